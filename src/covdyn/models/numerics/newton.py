"""Newton's method within bounds, for many small likelihoods that are evaluated together."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.models.numerics import _newton

# Converged when a step promises less than this much log-likelihood, as in `maximize`.
TOLERANCE = 1e-9
MOST_EVALUATIONS = 300

# From some problems' numbers and their points, to their values, gradients and Hessians.
Objectives = Callable[[IntArray, FloatArray], tuple[FloatArray, FloatArray, FloatArray]]


def maximize_each(
    objectives: Objectives, starts: FloatArray, lower: FloatArray, upper: FloatArray
) -> tuple[FloatArray, FloatArray, BoolArray]:
    """For each row of `starts`: the local maximum, its value, and whether the search converged."""
    trial, count = np.clip(starts, lower, upper, order="C"), len(starts)
    x, value = trial.copy(), np.full(count, -np.inf)
    promise, length = np.ones(count), np.zeros(count)
    search = _newton.Search(
        x, trial, np.zeros_like(x), value, promise, length, lower, upper, TOLERANCE
    )
    problems = np.arange(count)
    for _ in range(MOST_EVALUATIONS):
        problems = problems[: search.advance(problems, *objectives(problems, trial[problems]))]
        if not len(problems):
            break
    return x, value, promise < 2 * TOLERANCE
