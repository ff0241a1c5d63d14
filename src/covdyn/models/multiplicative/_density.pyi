from covdyn._typing import FloatArray

def log_density(
    g: FloatArray,
    u: FloatArray,
    nu: float,
    terms: FloatArray,
    distances: FloatArray,
    slope: FloatArray,
) -> bool: ...
