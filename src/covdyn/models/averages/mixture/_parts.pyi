import numpy as np
from numpy.typing import NDArray

from covdyn._typing import FloatArray, IntArray

def variance_parts(
    squares: FloatArray,
    core: NDArray[np.uint8],
    decays: FloatArray,
    recipe: IntArray,
    floor: float,
    means: FloatArray,
    totals: FloatArray,
    floored: FloatArray,
    parts: FloatArray,
) -> None: ...
def sums_of_matrices(
    days: FloatArray, ends: IntArray, decays: FloatArray, sums: FloatArray, found: FloatArray
) -> None: ...
def sums_of_products(
    days: FloatArray, ends: IntArray, decays: FloatArray, sums: FloatArray, found: FloatArray
) -> None: ...
def correlation_parts(
    sums: FloatArray, core: NDArray[np.uint8], equal: IntArray, factors: IntArray, parts: FloatArray
) -> int: ...
