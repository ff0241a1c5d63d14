from covdyn._typing import FloatArray, IntArray

PRODUCTS_FROM: int
VECTORS_FROM: int

class Sweep:
    sigma: FloatArray
    slope: FloatArray
    def __init__(
        self,
        operators: IntArray,
        size: int,
        shape: tuple[int, int, int],
        x: FloatArray,
        start: FloatArray,
        shares: FloatArray | None,
        factor: IntArray | None,
        index: IntArray | None = None,
        vectors: FloatArray | None = None,
    ) -> None: ...
    def forward(self, parameters: FloatArray) -> None: ...
    def backward(self, gradient: FloatArray) -> None: ...
    def scores(self, out: FloatArray) -> None: ...
    def tangent(self, direction: FloatArray) -> FloatArray: ...
