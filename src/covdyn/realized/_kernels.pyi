import numpy as np
from numpy.typing import NDArray

from covdyn._typing import FloatArray, IntArray

def previous_tick(
    times: IntArray,
    prices: FloatArray,
    starts: IntArray,
    stops: IntArray,
    grid: IntArray,
    out: FloatArray,
) -> None: ...
def sum_outer_products(returns: FloatArray, out: FloatArray) -> None: ...
def sum_squared_changes(
    prices: FloatArray, starts: IntArray, stops: IntArray, out: FloatArray
) -> None: ...
def flag_outliers(
    prices: FloatArray, bounds: IntArray, deviations: float, floor: float, out: NDArray[np.uint8]
) -> None: ...
