"""Estimators that use every tick. `prices` are synchronised log prices.

`noise` is each asset's ratio of noise variance to daily variance, from `noise_ratios`.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np

from covdyn._typing import FloatArray
from covdyn.realized.estimators import _kernels
from covdyn.realized.estimators.sparse import shifted_returns
from covdyn.realized.estimators.synchronising import Day, outer_products, returns_of
from covdyn.realized.settings import MINUTE, Settings

PARZEN_CONSTANT = 3.5134
# Averaging the two prices at either end loses 1.5 returns' worth of variance: under 1% of these.
LEAST_PRICES_TO_JITTER = 200
# The noise correction of pre-averaging takes a share of the true variance too.
SHARE_TO_RESTORE, SHARE_TO_GIVE_UP = 0.05, 0.5


def noise_ratios(day: Day) -> FloatArray:
    """As in Barndorff-Nielsen, Hansen, Lunde and Shephard (2009), who mean it to err upwards.

    The noise variance is half the mean square of the non-zero returns over about two minutes of
    ticks. The daily variance is subsampled from 20-minute returns.
    """
    returns = day.counts - 1
    spans = np.maximum(day.times[day.stops - 1] - day.times[day.starts], 1)
    steps = np.minimum(np.rint(returns * (2 * MINUTE / spans)), returns // 10)
    squares, moves = day.squared_changes(np.maximum(steps, 1).astype(np.int64))
    noise = squares / (2 * np.maximum(moves, 1))
    variances = np.square(shifted_returns(day, 20 * MINUTE, 20)).sum(axis=1) / 20
    return noise / np.maximum(variances, np.maximum(noise, np.finfo(float).tiny))


def _moving_sums(x: FloatArray, weights: FloatArray) -> FloatArray:
    sums = np.zeros((len(x), x.shape[1] - len(weights) + 1))
    _kernels.moving_sums(np.ascontiguousarray(x), weights, sums)
    return sums


@lru_cache(maxsize=512)
def _half_of_parzen(bandwidth: int, lags: int) -> FloatArray:
    """k(h / (H + 1)) from h = 0, where it is halved because both sides count that lag."""
    x = np.arange(lags) / (bandwidth + 1)
    weights = np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * (1 - x) ** 3)
    weights[0] = 0.5
    return weights


def kernel(prices: FloatArray, settings: Settings, noise: FloatArray) -> FloatArray:
    """The multivariate realized kernel of Barndorff-Nielsen, Hansen, Lunde and Shephard (2011).

    K is the sum over |h| <= H of k(h / (H + 1)) times the sum of r_t r_(t-h)', with Parzen's k.
    H is the mean over the assets of 3.5134 noise^(2/5) m^(3/5), for m returns.
    """
    n, count = prices.shape
    jitter = min(settings.jitter or (2 if count >= LEAST_PRICES_TO_JITTER else 1), count // 2)
    if jitter > 1:
        ends = prices[:, :jitter].sum(axis=1) / jitter, prices[:, -jitter:].sum(axis=1) / jitter
        prices = prices[:, jitter - 1 : count - jitter + 1].copy()
        prices[:, 0], prices[:, -1] = ends
    returns = returns_of(prices)
    m, bandwidth = returns.shape[1], settings.bandwidth
    if bandwidth is None:
        bandwidth = math.ceil(PARZEN_CONSTANT * (noise**0.4).sum() / n * m**0.6)
    weights = _half_of_parzen(bandwidth, min(bandwidth + 1, m))
    padded = np.zeros((n, m + len(weights) - 1))
    padded[:, :m] = returns
    half = returns @ _moving_sums(padded, weights).T
    return half + half.T


def two_scale(prices: FloatArray, settings: Settings, noise: FloatArray) -> FloatArray:
    """Zhang, Mykland and Aït-Sahalia (2005) for variances, and Zhang (2011) for covariances.

    The mean over K subgrids of the ticks, less the share of the tick-by-tick sum that is noise.
    Each paper has its own small-sample factor. K is their (12 noise^2)^(1/3) m^(2/3).
    """
    n, count = prices.shape
    fast, slow = outer_products(returns_of(prices)), settings.subgrids
    if slow is None:
        slow = max(2, round(((12 * noise**2) ** (1 / 3)).sum() / n * (count - 1) ** (2 / 3)))
    slow = min(slow, count // 2)
    if slow < 2:
        return fast
    share = (count - slow + 1) / slow / count
    corrected = outer_products(returns_of(prices, slow)) / slow - share * fast
    matrix = corrected / ((slow - 1) * share)
    np.fill_diagonal(matrix, corrected.diagonal() / (1 - share))
    return matrix


def preaveraged(prices: FloatArray, settings: Settings) -> FloatArray:
    """The modulated realized covariance of Christensen, Kinnebrock and Podolskij (2010).

    Returns are averaged over k = theta sqrt(m) ticks with the weights min(h/k, 1 - h/k).
    """
    returns = returns_of(prices)
    m, fast = returns.shape[1], outer_products(returns)
    k = min(math.floor(settings.theta * math.sqrt(m)), m)
    if k < 2:
        return fast
    weights = np.minimum(np.arange(1, k), np.arange(k - 1, 0, -1)) / k
    psi1, psi2 = (k - k % 2) / k, weights @ weights / k
    share = psi1 / (settings.theta**2 * psi2 * 2 * m)
    if share > SHARE_TO_GIVE_UP:
        return fast
    matrix = m / (m - k + 2) / (psi2 * k) * outer_products(_moving_sums(returns, weights))
    matrix -= share * fast
    return matrix / (1 - share) if share > SHARE_TO_RESTORE else matrix


def hayashi_yoshida(day: Day, settings: Settings) -> FloatArray:
    """Hayashi and Yoshida (2005): the sum of r_i r_j over the tick intervals that overlap."""
    day, matrix = day.without_ties(), np.empty((day.n, day.n))
    _kernels.hayashi_yoshida(day.times, day.log_prices, day.starts, day.stops, matrix)
    return matrix
