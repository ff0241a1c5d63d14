"""The experiment of Table 7, and of where the gain of the rate-adopted fit comes from."""

from __future__ import annotations

import numpy as np

from covdyn.models.variances.har import rates
from covdyn.models.variances.har.cusum import moving_mean
from covdyn.models.variances.har.process import HARProcess
from covdyn.models.variances.har.regression import errors_of
from covdyn.studies.exp_har import designs
from covdyn.studies.har_shared.reporting import fit_measures

SIZES = (500, 1000)
WINDOW = 5
DESIGNS = {designs.rates_label(r): designs.process(designs.TABLE3, r) for r in designs.TABLE3_RATES}


def replicate(design: HARProcess, rng: np.random.Generator) -> dict[str, float]:
    """Efficiencies in percent, against least squares."""
    outcome: dict[str, float] = {"converged": True}
    for regression in designs.regressions(design, SIZES, rng):
        ratio = rates.ratio_coefficients(regression, rates.ratio_rates(regression, False))
        slopes = rates.restricted_slopes(regression, rates.restricted_rates(regression, False))
        ordinary, adopted, restricted = (
            errors_of(regression.rows, coefficients)
            for coefficients in (regression.coefficients, ratio, regression.with_constants(slopes))
        )
        fits = {
            "as published": adopted - moving_mean(adopted, WINDOW, WINDOW),
            "least squares, adjusted alike": ordinary - moving_mean(ordinary, WINDOW, WINDOW),
            "adjusted by past days only": adopted - moving_mean(adopted, WINDOW, -1),
            "shifted by the mean residual": adopted - adopted.mean(axis=0),
            "not adjusted": adopted,
            "restricted least squares": restricted,
        }
        # One contiguous column for each fit and equation, with least squares first.
        measures = fit_measures(np.asfortranarray(np.hstack([ordinary, *fits.values()])), 0)
        for loss in ("rmse", "mae"):
            benchmark, *others = measures[loss].reshape(-1, 2)
            for name, values in zip(fits, others, strict=True):
                for j, gain in enumerate(100 * (benchmark / values - 1), 1):
                    outcome[f"{name} {loss} n={regression.nobs} j={j}"] = gain
    return outcome
