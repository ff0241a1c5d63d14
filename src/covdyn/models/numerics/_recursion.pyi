from covdyn._typing import FloatArray, IntArray

def feed_back(coefficients: FloatArray, p: int, sigma: FloatArray) -> None: ...
def forward(
    omega: FloatArray, coefficients: FloatArray, x: FloatArray, sigma: FloatArray
) -> None: ...
def backward(
    coefficients: FloatArray,
    x: FloatArray,
    sigma: FloatArray,
    slope: FloatArray,
    d_omega: FloatArray,
    d_coefficients: FloatArray,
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
def tangent(
    coefficients: FloatArray,
    x: FloatArray,
    sigma: FloatArray,
    d_omega: FloatArray,
    changes: FloatArray,
    first: int,
    out: FloatArray,
) -> None: ...
