"""The multiplicative model under its own fit, with every default."""

from __future__ import annotations

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK
from covdyn.models.returns.multiplicative.results import MultiplicativeResults
from covdyn.studies.inference.outcomes import WARNED, Outcomes
from covdyn.studies.inference.returns_nulls import (
    moving_sample,
    record_intervals,
    record_residual_tests,
)

MODEL = "Multiplicative"


def null(returns: FloatArray) -> MultiplicativeResults:
    return MultiplicativeBEKK(returns).fit()


def replicate(
    design: tuple[MultiplicativeResults, int], rng: np.random.Generator
) -> dict[str, float]:
    (known, days), outcomes = design, Outcomes()
    fit = MultiplicativeBEKK(moving_sample(known, days, rng)[0]).fit()
    if not fit.converged:
        return {"converged": False}
    truth = np.append(known.params, known.persistence)
    record_intervals(outcomes, MODEL, fit, truth, {"A": "^A", "B": "^B"}, rng)
    outcomes.covered(MODEL, "B", bool(fit._doubts), WARNED)
    outcomes.bootstrap_test(MODEL, "split sample", fit._split_sample(), rng)
    record_residual_tests(outcomes, MODEL, fit)
    return outcomes.values
