from covdyn._typing import FloatArray
from covdyn.models.numerics._bfgs import Objective
from covdyn.models.numerics._sweep import Sweep

def log_density(
    y: FloatArray,
    log_det_y: FloatArray,
    sigma: FloatArray,
    n: int,
    nu: FloatArray,
    daily: FloatArray,
    slope: FloatArray,
) -> bool: ...

class Evaluator(Objective):
    sweep: Sweep
    def __init__(
        self, sweep: Sweep, y: FloatArray, log_det_y: float, n: int, degrees: int
    ) -> None: ...
    def slope_in_nu1(self, theta: FloatArray) -> float | None: ...

class Rescaled(Objective):
    def __init__(
        self, evaluator: Evaluator, floor: FloatArray, units: FloatArray, hold_nu1: bool
    ) -> None: ...
    def parameters(self, x: FloatArray) -> tuple[FloatArray, FloatArray]: ...
