"""Tests of exponential decay and of a common rate that hold their size."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from covdyn._errors import InputError
from covdyn._typing import FloatArray
from covdyn.models.variances.har.dynamics import continued
from covdyn.models.variances.har.rates import (
    best_loadings,
    decaying_slopes,
    restricted_rates,
    restricted_slopes,
    slope_in_rate,
)
from covdyn.models.variances.har.regression import Lags, Regression, errors_of

# Numbers held at once by a bootstrap.
BATCH = 2**20


def restriction_statistics(regression: Regression) -> FloatArray:
    """What the restriction adds to each equation's squared error, over the errors' variance.

    With errors of constant variance the limit is chi-square, q (p - 1) - 1 degrees of freedom.
    """
    gaps = regression.slopes - restricted_slopes(regression, restricted_rates(regression, False))
    variances = np.diagonal(regression.error_covariance, axis1=-2, axis2=-1)
    return np.vecdot(gaps @ regression.moments, gaps) / variances


def common_rate_statistic(regression: Regression) -> FloatArray:
    """The score statistic for a rate in each equation, at the best common rate.

    With errors of constant covariance the limit is chi-square, q - 1 degrees of freedom.
    """
    p, moments, rates = regression.p, regression.moments, restricted_rates(regression, True)
    loadings = best_loadings(regression, rates, regression.products)
    gaps = regression.slopes - decaying_slopes(loadings, rates, p)
    # What a change of rate does to the slopes that a change of loadings cannot do.
    moves = slope_in_rate(loadings, rates, p)
    moves = moves - decaying_slopes(best_loadings(regression, rates, moves @ moments), rates, p)
    weights = np.linalg.inv(regression.error_covariance)
    score = np.vecdot(weights @ gaps @ moments, moves)
    information = weights * (moves @ moments @ moves.mT)
    whole = np.vecdot(score, np.linalg.solve(information, score[..., None])[..., 0])
    # Moving all rates together gains nothing, unless the common rate is on its bound.
    together = score.sum(axis=-1) ** 2 / information.sum(axis=(-2, -1))
    return np.maximum(whole - together, 0)[..., None]


def ratio_statistics(regression: Regression) -> FloatArray:
    """The mean and the largest of the gaps Lambda between the p - 1 estimates of a common rate.

    Estimate i is the sum of all slopes of window i + 1 over that of window i (2020, remark 1).
    """
    slopes, p = regression.slopes, regression.p
    sums = slopes.reshape(*slopes.shape[:-2], -1, p).sum(axis=-2)
    ratios, (first, second) = sums[..., 1:] / sums[..., :-1], np.triu_indices(p - 1, 1)
    gaps = np.abs(ratios[..., first] - ratios[..., second])
    return np.stack([gaps.mean(axis=-1), gaps.max(axis=-1)], axis=-1)


def statistic_of(common: bool) -> Callable[[Regression], FloatArray]:
    return common_rate_statistic if common else restriction_statistics


def degrees_of_freedom(regression: Regression, common: bool) -> int:
    return regression.q - 1 if common else regression.q * (regression.p - 1) - 1


def bootstrap_pvalues(
    regression: Regression,
    lags: Lags,
    start: FloatArray,
    common: bool,
    draws: int,
    rng: np.random.Generator,
    statistic: Callable[[Regression], FloatArray] | None = None,
) -> FloatArray:
    """A wild bootstrap of the recursion under the null, from the sample's first days, `start`.

    Each day keeps its own vector of residuals, with a random sign. So the errors may be correlated
    across series, and their variance may change over time. Under the null each equation has a
    rate, or with `common` all have the same one. The default `statistic` is that null's own.
    """
    statistic = statistic or statistic_of(common)
    null = regression.with_constants(
        restricted_slopes(regression, restricted_rates(regression, common))
    )
    errors, observed = errors_of(regression.rows, null), statistic(regression)
    errors *= np.sqrt(regression.nobs / (regression.nobs - regression.q - 2))
    exceeded = np.zeros(len(observed))
    batch = max(1, BATCH // (regression.rows.size + regression.q * regression.width**2))
    for done in range(0, draws, batch):
        signs = np.copysign(1, rng.random((min(batch, draws - done), regression.nobs)) - 0.5)
        flipped = np.stack([signs * series for series in errors.T], axis=-1)
        with np.errstate(all="ignore"):
            try:
                drawn = statistic(Regression(continued(null, lags, start, flipped), len(lags)))
            except np.linalg.LinAlgError:
                drawn = np.array(np.nan)
        if not np.isfinite(drawn).all():
            raise InputError(
                "the bootstrap fails: under the null the fit explodes, as it can just after a "
                'spike, or is exact; try logs of the series, or method="asymptotic"'
            )
        exceeded += (drawn >= observed).sum(axis=0)
    return (1 + exceeded) / (1 + draws)
