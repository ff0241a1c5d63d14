"""The constancy test: the null is the multiplicative model with a constant long-run covariance."""

from __future__ import annotations

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.returns.bekk.estimation import count_starts, estimate
from covdyn.models.returns.bekk.likelihood import State
from covdyn.models.returns.bekk.resampling import sampler
from covdyn.models.returns.multiplicative import null_tests
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK
from covdyn.models.returns.multiplicative.steps import Design, Standardised
from covdyn.studies.inference.outcomes import Outcomes

Null = tuple[Design, Standardised, State]


def _fit(design: Design, y: FloatArray) -> tuple[Standardised, FloatArray]:
    """As in `constancy_test`, which needs nothing else of a multiplicative fit."""
    data = null_tests.with_constant_level(design, y)
    return data, estimate(data.likelihood, count_starts(None, design.dynamics)).x


def null(returns: FloatArray) -> Null:
    design = MultiplicativeBEKK(returns)._design
    data, x = _fit(design, np.ascontiguousarray(returns.T))
    return design, data, data.likelihood.state(x)


def replicate(given: tuple[Null, int], rng: np.random.Generator) -> dict[str, float]:
    ((design, data, state), days), outcomes = given, Outcomes()
    y = sampler(state, np.repeat(data.loadings(state)[:, :, :1], days, axis=2))(rng)
    test = null_tests.constancy(design, *_fit(design, y))
    outcomes.bootstrap_test("Multiplicative", "constancy", test, rng)
    return outcomes.values
