from covdyn._typing import FloatArray

def matrix_f(
    y: FloatArray,
    log_det_y: FloatArray,
    sigma: FloatArray,
    n: int,
    nu1: float,
    nu2: float,
    daily: FloatArray,
    slope: FloatArray,
) -> bool: ...
def wishart(
    y: FloatArray,
    log_det_y: FloatArray,
    sigma: FloatArray,
    n: int,
    nu: float,
    daily: FloatArray,
    slope: FloatArray,
) -> bool: ...
