from covdyn._typing import FloatArray, IntArray

class Search:
    def __init__(
        self,
        x: FloatArray,
        trial: FloatArray,
        direction: FloatArray,
        value: FloatArray,
        promise: FloatArray,
        length: FloatArray,
        lower: FloatArray,
        upper: FloatArray,
        tolerance: float,
    ) -> None: ...
    def advance(
        self, problems: IntArray, values: FloatArray, gradients: FloatArray, hessians: FloatArray
    ) -> int: ...
