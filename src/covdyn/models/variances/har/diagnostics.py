"""Measures of fit and tests of the residuals, one for each column."""

from __future__ import annotations

import numpy as np

from covdyn._autocorrelation import ljung_box
from covdyn._errors import InputError, check_count
from covdyn._typing import FloatArray


def residual_diagnostics(
    observed: FloatArray, errors: FloatArray, lags: int
) -> dict[str, FloatArray]:
    from scipy.special import chdtrc

    days = len(errors)
    if check_count("lags", lags) >= days:
        raise InputError(f"lags must be less than the {days} days that are fitted; got {lags}")
    scores = (errors - errors.mean(axis=0)) / errors.std(axis=0)
    skewness, excess = (scores**3).mean(axis=0), (scores**4).mean(axis=0) - 3
    square = (errors**2).mean(axis=0)
    table = {
        "rmse": np.sqrt(square),
        "mae": np.abs(errors).mean(axis=0),
        "r2": 1 - square / observed.var(axis=0),
    }
    for name, statistic, freedom in (
        ("ljung_box", ljung_box(errors, lags), lags),
        ("ljung_box_squares", ljung_box(errors**2, lags), lags),
        ("jarque_bera", days / 6 * (skewness**2 + excess**2 / 4), 2),
    ):
        table |= {name: statistic, f"{name}_pvalue": chdtrc(freedom, statistic)}
    return table
