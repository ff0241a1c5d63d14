"""Checks for what a model has left in its residuals."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_count
from covdyn._typing import FloatArray

_TEST_ROWS = pd.Index(["statistic", "df", "pvalue"])


def chi_squared_test(statistic: float, df: int) -> pd.Series:
    from scipy.special import chdtrc

    return pd.Series(
        np.array([statistic, df, chdtrc(df, statistic)], np.float64), _TEST_ROWS.view()
    )


def check_lag(what: str, lag: int, days: int) -> int:
    if check_count(what, lag) >= days:
        raise InputError(f"{what} must be less than the {days} days of the sample; got {lag}")
    return int(lag)


def portmanteau(residuals: FloatArray, lags: int) -> pd.Series:
    """(33), of residuals (n, T)."""
    n, days = residuals.shape
    lags = check_lag("lags", lags, days)
    white = np.linalg.solve(np.linalg.cholesky(residuals @ residuals.T / days), residuals)
    terms = [np.sum((white[:, i:] @ white[:, :-i].T) ** 2) / (days - i) for i in range(1, lags + 1)]
    return chi_squared_test(float(sum(terms)), lags * n * n)
