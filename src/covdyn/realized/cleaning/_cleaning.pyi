from typing import Any

import numpy as np
from numpy.typing import NDArray

from covdyn._typing import FloatArray, IntArray

def find_days(
    starts: IntArray,
    ends: IntArray,
    opens: IntArray,
    closes: IntArray,
    days: NDArray[np.int32],
    out: NDArray[np.int32],
) -> None: ...
def count_groups(keys: NDArray[np.int32], bounds: IntArray) -> bool: ...
def scatter(
    keys: NDArray[np.int32], values: NDArray[Any], places: IntArray, out: NDArray[Any]
) -> None: ...
def least_steps(times: IntArray, bounds: IntArray, out: IntArray) -> None: ...
def merge_ties(
    times: IntArray, prices: FloatArray, bounds: IntArray, spare: NDArray[np.uint8]
) -> None: ...
def flag_outliers(
    prices: FloatArray, bounds: IntArray, deviations: float, floor: float, out: NDArray[np.uint8]
) -> None: ...
