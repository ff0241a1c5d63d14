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
from covdyn.models.numerics.packed import row_products

# Added to the information of parameters of size one, to bound first steps where scores vanish.
RIDGE = 10.0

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
    give_up: Callable[[FloatArray], bool] | None = None,
) -> Maximum:
    """Maximise from the feasible point x, whose entries should be of size one or so.

    `scores` returns each day's gradient, (parameters, T). The search ends early at a point where
    `give_up` is true. A terminal shows the progress of a long one.
    """
    with working("fitting") as say:

        def report(iteration: int, gain: float) -> None:
            say(f"iteration {iteration} of at most {max_iterations}, up {gain:.2f}")

        def inverse(x: FloatArray) -> FloatArray:
            return _inverse_information(scores(x))

        return Maximum(*_bfgs.iterate(objective, inverse, x, max_iterations, give_up, report))


def _inverse_information(scores: FloatArray) -> FloatArray:
    information = row_products(scores, scores)
    # Beside a nearly singular day's scores, the usual ridge would be lost in rounding.
    information.flat[:: len(scores) + 1] += max(RIDGE, 1e-13 * float(information.trace()))
    return np.asarray(np.linalg.inv(information), np.float64)
