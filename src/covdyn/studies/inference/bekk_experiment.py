"""The full BEKK model. The null is the diagonal one, which has no spillovers."""

from __future__ import annotations

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.returns.bekk.model import BEKK
from covdyn.models.returns.bekk.stationary_results import BEKKResults
from covdyn.studies.inference.outcomes import Outcomes
from covdyn.studies.inference.returns_nulls import (
    record_intervals,
    record_residual_tests,
    stationary_sample,
)

GROUPS = {"A": "^A", "B": "^B", "intercept": "^Omega"}
MODEL = "BEKK"


def null(returns: FloatArray) -> BEKKResults:
    return BEKK(returns, structure="diagonal").fit()


def replicate(design: tuple[BEKKResults, int], rng: np.random.Generator) -> dict[str, float]:
    (known, days), outcomes = design, Outcomes()
    y, params = stationary_sample(known, days, rng), known.params.to_numpy()
    fit = BEKK(y).fit()
    if not fit.converged:
        return {"converged": False}
    a, b, _ = known._dynamics.matrices(known._phi)
    truth = np.concatenate([a.ravel(), b.ravel(), params[4:], [known.persistence]])
    record_intervals(outcomes, MODEL, fit, truth, GROUPS, rng)
    if fit._daily_effects is not None:
        outcomes.bootstrap_test(MODEL, "spillover", fit._spillover(*rng.permutation([1, 2])), rng)
    record_residual_tests(outcomes, MODEL, fit)
    return outcomes.values
