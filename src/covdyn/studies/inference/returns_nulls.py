"""What the experiments on models with BEKK dynamics share."""

from __future__ import annotations

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.returns.bekk.resampling import sampler
from covdyn.models.returns.bekk.results import DynamicsResults
from covdyn.models.returns.bekk.stationary_results import BEKKResults
from covdyn.models.returns.multiplicative.results import MultiplicativeResults
from covdyn.studies.inference.outcomes import Outcomes, matching, or_nan


def stationary_sample(null: BEKKResults, days: int, rng: np.random.Generator) -> FloatArray:
    """(days, n), with the fit's residuals resampled."""
    loadings = np.repeat(np.diag(null._sizes)[:, :, None], days, axis=2)
    return sampler(null._likelihood.state(null._maximum.x), loadings)(rng).T


def moving_sample(
    null: MultiplicativeResults, days: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    """Likewise, with its Sigma: a random stretch of the fitted path, which is mirrored at its ends
    so that it is long enough and moves no faster than it did."""
    places = (rng.integers(null.nobs) + np.arange(days)) % (2 * null.nobs)
    places = np.minimum(places, 2 * null.nobs - 1 - places)
    return sampler(null._final, null._own_loadings[:, :, places])(rng).T, null._sigma[places]


def record_intervals(
    outcomes: Outcomes,
    model: str,
    fit: DynamicsResults,
    truth: FloatArray,
    groups: dict[str, str],
    rng: np.random.Generator,
) -> None:
    """The bootstrap intervals. `truth` ends with the persistence."""
    own, size = fit._estimates, len(fit._dynamics)
    truth = np.append(
        truth[:size] * fit._dynamics.signs(truth[:size], own.values[:size]), truth[size:]
    )
    ratios, draw = own.t_ratios(truth), fit._redrawing()
    drawn = np.broadcast_to(or_nan(lambda: draw(rng).t_ratios(own.values)), ratios.shape)
    names = [*fit.params.index, "persistence"]
    for what, pattern in (groups | {"persistence": "^persistence"}).items():
        chosen = matching(pattern, names)
        outcomes.bootstrap_intervals(model, what, ratios[chosen], drawn[chosen])


def record_residual_tests(outcomes: Outcomes, model: str, fit: DynamicsResults) -> None:
    outcomes.test(model, "portmanteau", fit.portmanteau_test()["pvalue"])
    outcomes.test(model, "squared residuals", [p for _, p in fit._variance_tests().values()])
