from covdyn._typing import FloatArray, IntArray

def feed_back(coefficients: FloatArray, p: int, sigma: FloatArray) -> None: ...
def forward(
    omega: FloatArray, coefficients: FloatArray, x: FloatArray, sigma: FloatArray
) -> None: ...
def propagate(
    omega: FloatArray,
    coefficients: FloatArray,
    windows: IntArray,
    start: int,
    shocks: FloatArray | None,
    y: FloatArray,
    sigma: FloatArray,
) -> int: ...
