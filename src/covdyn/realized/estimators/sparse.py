"""Estimators that meet noise by sampling sparsely. `prices` are synchronised log prices."""

from __future__ import annotations

import numpy as np

from covdyn._typing import FloatArray
from covdyn.realized.estimators import _kernels
from covdyn.realized.estimators.synchronising import Day, outer_products, returns_of
from covdyn.realized.settings import Settings

SUBGRIDS = 5


def plain(prices: FloatArray, settings: Settings) -> FloatArray:
    """The sum of r r'."""
    return outer_products(returns_of(prices))


def bipower(prices: FloatArray, settings: Settings) -> FloatArray:
    """The bipower covariation of Barndorff-Nielsen and Shephard (2004)."""
    matrix = np.empty((len(prices), len(prices)))
    _kernels.bipower(np.ascontiguousarray(returns_of(prices)), matrix)
    return matrix


def semi(prices: FloatArray, settings: Settings) -> FloatArray:
    """A semicovariance of Bollerslev, Li, Patton and Quaedvlieg (2020). The three sum to r r'."""
    returns = returns_of(prices)
    if settings.part != "mixed":
        return outer_products(
            (np.minimum if settings.part == "negative" else np.maximum)(returns, 0)
        )
    ups, downs = np.maximum(returns, 0), np.minimum(returns, 0)
    return outer_products(np.hstack([ups, downs]), np.hstack([downs, ups]))


def threshold(prices: FloatArray, settings: Settings) -> FloatArray:
    """The threshold covariance of Mancini and Gobbi (2012).

    Of m returns, those above cutoff x sqrt(bipower variation) x m^-0.49 count as zero, as in
    Jacod and Todorov (2009).
    """
    returns = np.ascontiguousarray(returns_of(prices))
    _kernels.truncate(returns, settings.cutoff**2 * returns.shape[1] ** -0.98)
    return outer_products(returns)


def subsampled(day: Day, settings: Settings) -> FloatArray:
    """The mean over shifted grids. A shifted grid has m - 1 returns for m, and is scaled up."""
    shifts = settings.subgrids or SUBGRIDS
    prices = day.on_grid(settings.every, shifts)
    m = prices.shape[1] // shifts if shifts > 1 else 0
    # Prices no denser than the grid, such as its own bars, leave nothing to shift to.
    if m < 2 or day.counts.max() <= m + 1:
        return plain(prices[:, ::shifts], settings)
    returns = returns_of(prices, shifts)
    returns[:, np.arange(returns.shape[1]) % shifts > 0] *= np.sqrt(m / (m - 1))
    return outer_products(returns) / shifts


def shifted_returns(day: Day, every: int, shifts: int) -> FloatArray:
    """The returns of all shifted grids, each of which has a part return at either end."""
    prices = day.on_grid(every, shifts)
    places = np.arange(1 - shifts, prices.shape[1] + shifts - 1)
    return returns_of(prices.take(places, axis=1, mode="clip"), shifts)


def tarvm(day: Day, settings: Settings) -> FloatArray:
    """The thresholded average realized volatility matrix of Wang and Zou (2010).

    The plain matrices of K shifted grids are averaged. An asset with N tick returns, against m on
    a grid, has m/N of their sum of squares taken off its variance, as that much is noise. Then
    covariances smaller than a share of the day's median variance are set to zero.
    """
    shifts = settings.subgrids or SUBGRIDS
    returns = shifted_returns(day, settings.every, shifts)
    matrix = outer_products(returns) / shifts

    share = returns.shape[1] / shifts / (day.counts - 1)
    # With under two ticks to a grid return, as with bars, noise cannot be told from variance.
    share[share > 0.5] = 0
    # That share of the true variance goes too, and is put back as in Zhang et al. (2005).
    variances = np.diagonal(matrix).copy()
    corrected = (variances - share * day.squared_changes()[0]) / (1 - share)
    variances = np.where(corrected > 0, corrected, variances)

    matrix[np.abs(matrix) < settings.threshold * np.median(variances)] = 0
    np.fill_diagonal(matrix, variances)
    return matrix
