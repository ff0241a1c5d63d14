"""The experiment of Table 7, and of where the gain of the rate-adopted fit comes from."""

from __future__ import annotations

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.variances.har import rates
from covdyn.models.variances.har.cusum import moving_mean
from covdyn.models.variances.har.process import HARProcess
from covdyn.models.variances.har.regression import errors_of
from covdyn.studies.exp_har import designs

SIZES = (500, 1000)
WINDOW = 5
DESIGNS = {designs.rates_label(r): designs.process(designs.TABLE3, r) for r in designs.TABLE3_RATES}


def replicate_together(
    design: HARProcess, rngs: list[np.random.Generator]
) -> dict[str, np.ndarray]:
    """Efficiencies in percent, against least squares."""
    outcome: dict[str, np.ndarray] = {"converged": np.full(len(rngs), True)}
    for regression in designs.joint_regressions(design, SIZES, rngs):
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
            "shifted by the mean residual": adopted - adopted.mean(axis=1, keepdims=True),
            "not adjusted": adopted,
            "restricted least squares": restricted,
        }
        benchmark, losses = _losses(ordinary), {name: _losses(e) for name, e in fits.items()}
        for loss, best in benchmark.items():
            for name, values in losses.items():
                for j, gain in enumerate(100 * (best / values[loss] - 1).T, 1):
                    outcome[f"{name} {loss} n={regression.nobs} j={j}"] = gain
    return outcome


def _losses(errors: FloatArray) -> dict[str, FloatArray]:
    """(samples, equations), from errors (samples, days, equations)."""
    return {"rmse": np.sqrt((errors**2).mean(axis=1)), "mae": np.abs(errors).mean(axis=1)}
