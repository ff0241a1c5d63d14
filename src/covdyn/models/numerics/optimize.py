"""The optimiser behind every likelihood: BFGS, started from the outer product of the scores.

SciPy's BFGS does not serve: its line search cannot step back from a point where the likelihood
does not exist, and its stopping rule depends on the parameters' units.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from covdyn._progress import working
from covdyn._typing import FloatArray
from covdyn.models.numerics import _bfgs

# Converged when a Newton step promises less than this much log-likelihood, which puts every
# parameter within about 1e-4 standard errors of the maximum.
TOLERANCE = 1e-9
# Added to the information of parameters of size one, to bound first steps where scores vanish.
RIDGE = 10.0
# After a distant start, the curvature is taken afresh once a step promises less than this.
NEAR = 1.0
# Relative rounding error of a log-likelihood, below which values cannot be told apart.
ROUNDING = 1e-10

# The log-likelihood and its gradient, or None outside the parameter space.
Objective = Callable[[FloatArray], tuple[float, FloatArray] | None]


@dataclass(frozen=True, slots=True, eq=False)
class Maximum:
    x: FloatArray
    value: float
    converged: bool
    n_iter: int


def maximize(
    objective: Objective,
    scores: Callable[[FloatArray], FloatArray],
    x: FloatArray,
    max_iterations: int,
    give_up: Callable[[FloatArray], bool] = lambda _: False,
) -> Maximum:
    """Climb from the feasible point x, whose entries should be of size one or so.

    `scores` returns each day's gradient, (parameters, T). A terminal shows a long climb.
    """
    with working("fitting") as say:
        return _climb(objective, scores, x, max_iterations, give_up, say)


def _climb(
    objective: Objective,
    scores: Callable[[FloatArray], FloatArray],
    x: FloatArray,
    max_iterations: int,
    give_up: Callable[[FloatArray], bool],
    say: Callable[[str], None],
) -> Maximum:
    here = objective(x)
    if here is None:
        raise ValueError("the optimiser's starting point is not feasible")
    value, gradient = here
    inverse, fresh = _inverse_information(scores(x)), True
    far = float(gradient @ inverse @ gradient) > 10 * NEAR
    for iteration in range(max_iterations + 1):
        direction = inverse @ gradient
        promise = float(gradient @ direction)
        if 0 <= promise < 2 * TOLERANCE:
            return Maximum(x, value, True, iteration)
        if iteration == max_iterations or give_up(x):
            break
        if iteration:
            say(f"iteration {iteration} of at most {max_iterations}, up {value - here[0]:.2f}")
        if far and promise < NEAR and not fresh:
            inverse, fresh, far = _inverse_information(scores(x)), True, False
            continue
        found = _line_search(objective, x, value, direction, promise) if promise > 0 else None
        if found is None:
            if fresh:
                break
            inverse, fresh = _inverse_information(scores(x)), True
            continue
        step, value, new_gradient = found
        _bfgs.update(inverse, step, gradient - new_gradient, direction)
        x, gradient, fresh = x + step, new_gradient, False
    return Maximum(x, value, False, iteration)


def _inverse_information(scores: FloatArray) -> FloatArray:
    information = scores @ scores.T
    # Beside a nearly singular day's scores, the usual ridge would be lost in rounding.
    ridge = max(RIDGE, 1e-13 * float(np.trace(information)))
    return np.asarray(np.linalg.inv(information + ridge * np.eye(len(scores))), np.float64)


def _line_search(
    objective: Objective, x: FloatArray, value: float, direction: FloatArray, slope: float
) -> tuple[FloatArray, float, FloatArray] | None:
    """Shorten the step until it gains, or lengthen it while the slope has not eased."""
    largest = _bfgs.largest(direction)
    length = 1 / max(1.0, largest)
    best, shortened = None, False
    for _ in range(40):
        step = length * direction
        there = objective(x + step)
        if there is not None:
            gain, new_slope = there[0] - value, float(there[1] @ direction)
            level = abs(gain) < ROUNDING * (1 + abs(value)) and abs(new_slope) < slope
            if (gain >= 1e-4 * length * slope or level) and (best is None or there[0] >= best[1]):
                best = (step, *there)
                if shortened or new_slope < 0.9 * slope or length * largest > 0.5:
                    return best
                length *= 3
                continue
        if best is not None:
            return best
        # The peak of the parabola through the value and slope here and the value there.
        peak = 0.0 if there is None else 0.5 * slope * length / max(slope * length - gain, 1e-300)
        length *= min(0.5, max(0.2, peak))
        shortened = True
    return best
