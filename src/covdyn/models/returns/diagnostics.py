"""Checks for what a model has left in its residuals."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_count
from covdyn._matrices import day_label
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray
from covdyn.models.returns.multiplicative.smoothing import make_smoother

NORMAL_975 = 1.959963984540054


def chi_squared_test(statistic: float, df: int) -> pd.Series:
    from scipy.special import chdtrc

    return pd.Series({"statistic": statistic, "df": df, "pvalue": chdtrc(df, statistic)})


def _check_lag(what: str, lag: int, days: int) -> int:
    if check_count(what, lag) >= days:
        raise InputError(f"{what} must be less than the {days} days of the sample; got {lag}")
    return int(lag)


def portmanteau(residuals: FloatArray, lags: int) -> pd.Series:
    """(33), of residuals (n, T)."""
    n, days = residuals.shape
    lags = _check_lag("lags", lags, days)
    white = np.linalg.solve(np.linalg.cholesky(residuals @ residuals.T / days), residuals)
    terms = [np.sum((white[:, i:] @ white[:, :-i].T) ** 2) / (days - i) for i in range(1, lags + 1)]
    return chi_squared_test(float(sum(terms)), lags * n * n)


def local_autocorrelation(
    data: Columns, *, lag: int = 1, bandwidth: float = 0.05, kernel: str = "quartic"
) -> pd.DataFrame:
    """Each column's autocorrelation around each day, about that day's local mean.

    Pass absolute returns to see whether volatility clusters equally at all times. The columns
    ("estimate", name) hold the result, and ("bound", name) the half-width of the pointwise 95%
    band around zero for independent data.
    """
    panel = Panel.of(data, "data")
    lag, days = _check_lag("lag", lag, len(panel)), len(panel)
    panel.check_varies()
    smoother = make_smoother(kernel, bandwidth, days)
    x = panel.values - panel.values.mean(axis=1, keepdims=True)
    paired = np.broadcast_to(np.arange(days) >= lag, x.shape).astype(float)
    before, mean, squares = np.roll(x, lag, axis=1) * paired, smoother(x), smoother(x * x)
    variance = squares - mean**2
    if (flat := variance <= 1e-9 * squares).any():
        t, i = np.argwhere(flat.T)[0]
        raise InputError(
            f"{panel.assets[i]} is constant around {day_label(panel.dates[t])}; widen the bandwidth"
        )
    covariance = smoother(x * before) - mean * smoother(x * paired + before)
    covariance += mean**2 * smoother(paired)
    bound = np.broadcast_to(NORMAL_975 * np.sqrt(smoother.squared_weights), x.shape)
    parts = {"estimate": covariance / variance, "bound": bound}
    return pd.concat(
        {k: pd.DataFrame(v.T, panel.dates, panel.assets) for k, v in parts.items()}, axis=1
    )
