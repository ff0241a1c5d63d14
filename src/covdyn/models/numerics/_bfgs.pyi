from collections.abc import Callable

from covdyn._typing import FloatArray

class Objective:
    def __call__(self, x: FloatArray) -> tuple[float, FloatArray] | None: ...
    def gradients(self, points: FloatArray) -> FloatArray: ...
    def value(self, x: FloatArray) -> float | None: ...

def iterate(
    objective: Callable[[FloatArray], tuple[float, FloatArray] | None],
    inverse_information: Callable[[FloatArray], FloatArray],
    start: FloatArray,
    max_iterations: int,
    give_up: Callable[[FloatArray], bool] | None,
    report: Callable[[int, float], None] | None,
) -> tuple[FloatArray, float, bool, int]: ...
