"""The diagonal BEKK model under its own fit, and the helpers that go with models of returns."""

from __future__ import annotations

import numpy as np

from covdyn.models.precision import normal_quantile
from covdyn.models.returns.bekk.model import BEKK
from covdyn.models.returns.bekk.stationary_results import BEKKResults
from covdyn.models.returns.local_moments import local_autocorrelation
from covdyn.models.returns.prewhitening import prewhiten
from covdyn.studies.inference.bekk_experiment import GROUPS
from covdyn.studies.inference.bekk_experiment import null as null
from covdyn.studies.inference.outcomes import ASYMPTOTIC, LEVEL, Outcomes
from covdyn.studies.inference.returns_nulls import stationary_sample

MODEL = "Diagonal BEKK"
NORMAL = normal_quantile(1 - LEVEL)


def replicate(design: tuple[BEKKResults, int], rng: np.random.Generator) -> dict[str, float]:
    (known, days), outcomes = design, Outcomes()
    y = stationary_sample(known, days, rng)
    fit = BEKK(y, structure="diagonal").fit()
    if not fit.converged:
        return {"converged": False}
    outcomes.intervals(MODEL, fit, known.params.to_numpy(), GROUPS)
    _, error, lower, upper = fit.persistence_interval()
    if np.isfinite(error):
        near = abs(fit.persistence - known.persistence) <= NORMAL * error
        outcomes.covered(MODEL, "persistence", lower <= known.persistence <= upper)
        outcomes.covered(MODEL, "persistence", near, ASYMPTOTIC)

    var = prewhiten(y, order=1)
    outcomes.covered("prewhiten", "coefficients", var.params.abs() <= NORMAL * var.std_errors)
    shocks = known._residuals.T[rng.integers(known.nobs, size=days)]
    local = local_autocorrelation(np.abs(shocks))
    outcomes.covered("Local autocorr.", "band", local["estimate"].abs() <= local["bound"])
    return outcomes.values
