from covdyn._typing import FloatArray

def log_density(
    y: FloatArray,
    log_det_y: FloatArray,
    sigma: FloatArray,
    n: int,
    nu: FloatArray,
    daily: FloatArray,
    slope: FloatArray,
) -> list[float] | None: ...
