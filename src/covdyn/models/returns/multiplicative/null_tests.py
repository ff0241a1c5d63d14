"""The two score tests, each with the residual bootstrap of its null.

At the persistence of daily returns their chi-squared limits are far off, even with twenty years of
data. Each draw simulates the null as fitted, and repeats its fit from the fitted parameters.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.numerics import packed
from covdyn.models.precision import FEW_RETURNS
from covdyn.models.returns.bekk.estimation import estimate
from covdyn.models.returns.bekk.likelihood import State
from covdyn.models.returns.bekk.resampling import NullTest, sampler
from covdyn.models.returns.multiplicative import score_tests
from covdyn.models.returns.multiplicative.steps import Design, Standardised

# Beyond this, a short sample understates the persistence enough to mislead the bootstrap.
NEAR_ONE = 0.95


def with_constant_level(design: Design, y: FloatArray) -> Standardised:
    mean = packed.outer(y).mean(axis=1, keepdims=True)
    return design.standardise(y, np.repeat(mean, y.shape[1], axis=1))


def _test(
    statistic: Callable[[State, FloatArray], tuple[float, int]],
    standardise: Callable[[FloatArray], Standardised],
    data: Standardised,
    x: FloatArray,
    constrained: bool,
) -> NullTest:
    state = data.likelihood.state(x)
    sample = sampler(state, data.loadings(state))

    def draw(rng: np.random.Generator) -> float:
        drawn = standardise(sample(rng))
        found = estimate(drawn.likelihood, warm=x, constrained=constrained)
        return statistic(drawn.likelihood.state(found.x), drawn.root)[0]

    return NullTest(*statistic(state, data.root), draw)


def constancy(design: Design, data: Standardised, x: FloatArray) -> NullTest:
    """`x` is the fit to `data`, whose Sigma is constant."""
    standardise = partial(with_constant_level, design)
    test = _test(score_tests.constancy, standardise, data, x, design.constrained)
    days, persistence = data.y.shape[1], design.dynamics.persistence(x[: len(design.dynamics)])
    if days >= FEW_RETURNS or persistence < NEAR_ONE:
        return test
    doubt = (
        f"with {days:,} days and a persistence of {persistence:.3f} under its null, the constancy "
        "test may reject up to twice as often as its level"
    )
    return replace(test, doubt=doubt)


def split_sample(design: Design, data: Standardised, x: FloatArray) -> NullTest:
    """`data` and `x` are those of steps 1 and 2."""
    return _test(score_tests.split_sample, design.step1, data, x, design.constrained)
