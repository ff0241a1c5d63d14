"""The CUSUM and CUSUMSQ statistics of Hong and Hwang (2022), as published.

Neither has the Brownian-bridge limit that its theorem claims: the differences are moving averages,
scaled as if they were uncorrelated. With three windows the CUSUM does not even depend on the
departure from the null, which cancels. The valid tests are in `rate_tests`.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.variances.har.rates import ratio_rates
from covdyn.models.variances.har.regression import Regression


class Differences:
    """The series behind both statistics. The axes are the regression's samples, if it has several,
    then the equation, and time last."""

    def __init__(self, regression: Regression) -> None:
        p, q, columns = regression.p, regression.q, regression.rows.mT
        self._regression, self._steps = regression, np.arange(1, p)
        by_window = columns[..., : p * q, :].reshape(*columns.shape[:-2], q, p, -1).swapaxes(-3, -2)
        weighted = (regression.slopes[..., None, :, ::p].copy() @ by_window).swapaxes(-3, -2)
        self.weighted_means = weighted[..., 1:, :]  # W, equation 3
        constants = regression.coefficients[..., :1]
        self._remainders = columns[..., p * q :, :] - constants - weighted[..., 0, :]  # eta

    @cached_property
    def powers(self) -> FloatArray:
        """(q, p - 1): the estimates of rate, rate^2, ... from the regression of equation 4."""
        means = self.weighted_means
        moments = np.vecdot(means[..., None, :], means[..., None, :, :])
        solved = np.linalg.solve(moments, means @ self._remainders[..., None])
        return np.asarray(solved[..., 0], np.float64)

    @property
    def departures(self) -> FloatArray:
        """Equation 5. The first is zero."""
        return self.powers - self.powers[..., :1] ** self._steps

    @property
    def of_residuals(self) -> FloatArray:
        """D of equation 6."""
        return (self.departures[..., None, :] @ self.weighted_means)[..., 0, :]

    @property
    def of_squares(self) -> FloatArray:
        """d of theorem 2."""
        rates = ratio_rates(self._regression, common=False)
        powers = rates[..., None, :, None] ** self._steps
        errors = self._remainders[..., None, :] - powers @ self.weighted_means
        each = np.arange(self._regression.q)
        own = errors[..., each, each, :]
        errors[..., each, each, :] = -np.inf
        return own**2 - errors.max(axis=-2) ** 2


def bridge(terms: FloatArray) -> FloatArray:
    """The numerator of equation 8 at z = u / n, over the square root of n."""
    days = terms.shape[-1]
    return np.cumsum(terms - terms.sum(axis=-1, keepdims=True) / days, axis=-1) / np.sqrt(days)


def cusum(terms: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The supremum of equation 8 with the raw and centred variances of equation 7, and mean(D)."""
    days, path = terms.shape[-1], bridge(terms)
    mean, square = terms.sum(axis=-1) / days, np.vecdot(terms, terms) / days
    # z is real, so the path drifts by mean(D) before each of its jumps.
    drift = mean / np.sqrt(days)
    supremum = np.maximum(
        path.max(axis=-1) - np.minimum(drift, 0), np.maximum(drift, 0) - path.min(axis=-1)
    )
    return supremum / np.sqrt(square), supremum / np.sqrt(square - mean**2), mean


def full_sum(terms: FloatArray) -> FloatArray:
    """S of theorem 1, with the raw variance. The theorem claims that it is standard normal."""
    return terms.sum(axis=-1) / np.sqrt(np.vecdot(terms, terms))


def cusumsq_path(differences: FloatArray) -> FloatArray:
    """|T*(u / n)| of theorem 2, from the d."""
    total = (differences**2).sum(axis=-2)
    return np.abs(bridge(total)) / total.std(axis=-1, keepdims=True)


def moving_mean(errors: FloatArray, before: int, after: int) -> FloatArray:
    """The mean of the days t - before to t + after, cut at the ends: equation 11 if equal."""
    series, days = errors.mT, np.arange(errors.shape[-2])
    first, stop = np.maximum(days - before, 0), np.minimum(days + after + 1, len(days))
    sums = np.zeros((*series.shape[:-1], len(days) + 1))
    np.cumsum(series, axis=-1, out=sums[..., 1:])
    return ((sums.take(stop, -1) - sums.take(first, -1)) / np.maximum(stop - first, 1)).mT
