"""A test of constant correlations, after Engle and Sheppard (2001)."""

from __future__ import annotations

import numpy as np

from covdyn._matrices import symmetric_power
from covdyn._typing import FloatArray


def constant_correlation_test(z: FloatArray, level: FloatArray, lags: int) -> tuple[float, float]:
    """The chi-squared(1) statistic and its p-value, from z (T, n) and their mean square `level`.

    With u = level^(-1/2) z, the products u[i] u[j] of all pairs have no autocorrelation under the
    null. Their autocovariances are summed over pairs and lags, and the sum's variance is estimated
    from its daily terms, which allows for heavy tails.
    """
    from scipy.special import chdtrc

    u, days = z @ symmetric_power(level, -0.5), len(z)
    squares = u**2
    daily = np.zeros(days - lags)
    for lag in range(1, lags + 1):
        now, before = slice(lags, None), slice(lags - lag, -lag)
        daily += np.einsum("ti,ti->t", u[now], u[before]) ** 2
        daily -= np.einsum("ti,ti->t", squares[now], squares[before])
    # The estimated level makes any two days' products a little opposed, which adds up over many
    # pairs. So each day is measured against its mean with all the other days.
    moment = u.T @ u
    with_all = np.einsum("ti,ti->t", u @ moment, u) - squares @ np.diagonal(moment)
    with_others = (with_all - squares.sum(axis=1) ** 2 + (squares**2).sum(axis=1)) / (days - 1)
    daily -= lags * with_others[lags:]
    statistic = float(daily.sum() ** 2 / (daily @ daily))
    return statistic, float(chdtrc(1, statistic))
