import numpy as np
from numpy.typing import NDArray

from covdyn._typing import FloatArray

def moved_news(
    change: FloatArray, u: FloatArray, negative: NDArray[np.uint8], out: FloatArray
) -> None: ...
def add_direct(change: FloatArray, g: FloatArray, out: FloatArray) -> None: ...
