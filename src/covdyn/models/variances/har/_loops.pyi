import numpy as np
from numpy.typing import NDArray

from covdyn._typing import FloatArray

def propagate(
    coefficients: FloatArray,
    lags: NDArray[np.intp],
    start: FloatArray,
    errors: FloatArray,
    columns: FloatArray,
) -> None: ...
def best_rates(moments: FloatArray, products: FloatArray, p: int, rates: FloatArray) -> None: ...
