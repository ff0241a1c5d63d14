from covdyn._typing import FloatArray, IntArray

class Recursion:
    def __init__(
        self,
        rows: IntArray,
        columns: IntArray,
        own: IntArray,
        level: FloatArray,
        loss_level: FloatArray,
        asymmetric: bool,
    ) -> None: ...
    def advance(
        self, z: FloatArray, a: float, b: float, g: float, state: FloatArray, q: FloatArray
    ) -> None: ...
    def normalise(self, q: FloatArray, scales: FloatArray, r: FloatArray) -> None: ...
    def to_slope_in_q(
        self, r: FloatArray, scales: FloatArray, slope: FloatArray, stretch: FloatArray
    ) -> None: ...
    def add_scores(
        self,
        z: FloatArray,
        q: FloatArray,
        slope: FloatArray,
        b: float,
        tangents: FloatArray,
        scores: FloatArray,
    ) -> None: ...
    def pull_back(
        self,
        z: FloatArray,
        slope: FloatArray,
        a: float,
        b: float,
        g: float,
        later: FloatArray,
        intercept: FloatArray,
        in_log_z: FloatArray,
    ) -> None: ...
    def pair_densities(
        self, z: FloatArray, r: FloatArray, nu: float, work: FloatArray, slope: FloatArray
    ) -> None: ...
