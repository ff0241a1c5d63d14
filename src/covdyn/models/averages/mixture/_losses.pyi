import numpy as np
from numpy.typing import NDArray

from covdyn._typing import FloatArray

def variance_loss(
    parts: FloatArray,
    outcomes: FloatArray,
    weights: FloatArray,
    gradient: FloatArray,
    information: FloatArray,
) -> float: ...
def correlation_loss(
    parts: FloatArray,
    roots: FloatArray,
    used: NDArray[np.uint8],
    stride: int,
    weights: FloatArray,
    gradient: FloatArray,
    information: FloatArray,
) -> float: ...
def best_step(
    weights: FloatArray,
    gradient: FloatArray,
    information: FloatArray,
    prior: float,
    step: FloatArray,
) -> float: ...
