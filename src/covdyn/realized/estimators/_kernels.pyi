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
    fresh: NDArray[np.uint8],
) -> None: ...
def refresh_time(
    times: IntArray, prices: FloatArray, rows: IntArray, stops: IntArray, out: FloatArray
) -> int: ...
def sum_outer_products(x: FloatArray, y: FloatArray, out: FloatArray) -> None: ...
def sum_squared_changes(
    prices: FloatArray,
    starts: IntArray,
    stops: IntArray,
    steps: IntArray,
    out: FloatArray,
    moves: IntArray,
) -> None: ...
def moving_sums(x: FloatArray, weights: FloatArray, out: FloatArray) -> None: ...
def bipower(r: FloatArray, out: FloatArray) -> None: ...
def truncate(r: FloatArray, share: float) -> None: ...
def hayashi_yoshida(
    times: IntArray, prices: FloatArray, starts: IntArray, stops: IntArray, out: FloatArray
) -> None: ...
