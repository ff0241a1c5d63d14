from covdyn._typing import FloatArray

def simulate(
    omega: FloatArray,
    coefficients: FloatArray,
    start: FloatArray,
    shocks: FloatArray,
    loadings: FloatArray,
    y: FloatArray,
) -> int: ...
