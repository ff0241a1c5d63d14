"""BEKK: the null is the diagonal model, which has no spillovers, and both structures are fitted."""

from __future__ import annotations

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.precision import normal_quantile
from covdyn.models.returns.bekk.model import BEKK
from covdyn.models.returns.bekk.stationary_results import BEKKResults
from covdyn.models.returns.local_moments import local_autocorrelation
from covdyn.models.returns.prewhitening import prewhiten
from covdyn.studies.inference.outcomes import ASYMPTOTIC, LEVEL, Outcomes
from covdyn.studies.inference.returns_nulls import (
    record_intervals,
    record_residual_tests,
    stationary_sample,
)

GROUPS = {"A": "^A", "B": "^B", "intercept": "^Omega"}
FULL, DIAGONAL = "BEKK", "Diagonal BEKK"
NORMAL = normal_quantile(1 - LEVEL)


def null(returns: FloatArray) -> BEKKResults:
    return BEKK(returns, structure="diagonal").fit()


def replicate(design: tuple[BEKKResults, int], rng: np.random.Generator) -> dict[str, float]:
    (known, days), outcomes = design, Outcomes()
    y, params = stationary_sample(known, days, rng), known.params.to_numpy()
    fit, diagonal = BEKK(y).fit(), BEKK(y, structure="diagonal").fit()
    if not (fit.converged and diagonal.converged):
        return {"converged": False}
    a, b, _ = known._dynamics.matrices(known._phi)
    truth = np.concatenate([a.ravel(), b.ravel(), params[4:], [known.persistence]])
    record_intervals(outcomes, FULL, fit, truth, GROUPS, rng)
    if fit._daily_effects is not None:
        outcomes.bootstrap_test(FULL, "spillover", fit._spillover(*rng.permutation([1, 2])), rng)
    record_residual_tests(outcomes, FULL, fit)

    outcomes.intervals(DIAGONAL, diagonal, params, GROUPS)
    _, error, lower, upper = diagonal.persistence_interval()
    if np.isfinite(error):
        near = abs(diagonal.persistence - known.persistence) <= NORMAL * error
        outcomes.covered(DIAGONAL, "persistence", lower <= known.persistence <= upper)
        outcomes.covered(DIAGONAL, "persistence", near, ASYMPTOTIC)

    var = prewhiten(y, order=1)
    outcomes.covered("prewhiten", "coefficients", var.params.abs() <= NORMAL * var.std_errors)
    shocks = known._residuals.T[rng.integers(known.nobs, size=days)]
    local = local_autocorrelation(np.abs(shocks))
    outcomes.covered("Local autocorr.", "band", local["estimate"].abs() <= local["bound"])
    return outcomes.values
