from covdyn._typing import FloatArray

def log_density(
    g: FloatArray, u: FloatArray, nu: float, daily: FloatArray, slope: FloatArray
) -> float | None: ...
