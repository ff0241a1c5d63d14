"""The sample autocorrelation, for tests of residuals and for plots."""

import numpy as np

from covdyn._typing import FloatArray


def autocorrelations(values: FloatArray, lags: int) -> FloatArray:
    """From lag 1, of values (T,) or of each column of values (T, q)."""
    centred = values - values.mean(axis=0)
    sums = [(centred[lag:] * centred[:-lag]).sum(axis=0) for lag in range(1, lags + 1)]
    return np.array(sums) / (centred**2).sum(axis=0)


def ljung_box(values: FloatArray, lags: int) -> FloatArray:
    """The statistic of each column, which is chi-squared(lags) without autocorrelation."""
    days = len(values)
    weights = days * (days + 2) / (days - np.arange(1, lags + 1))
    return weights @ autocorrelations(values, lags) ** 2
