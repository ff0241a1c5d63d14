"""One day's covariance matrix, from that day's cleaned log prices."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from covdyn._errors import InputError
from covdyn._typing import FloatArray, IntArray
from covdyn.realized import _kernels

MOST_GRID_PRICES = 200_000_000
# A projected matrix's correlations have no eigenvalue below this.
EIGENVALUE_FLOOR = 1e-6


@dataclass(frozen=True, slots=True, eq=False)
class Day:
    """Asset a's prices are the rows starts[a] to stops[a] - 1, at least two."""

    times: IntArray
    log_prices: FloatArray
    starts: IntArray
    stops: IntArray
    open: int

    def on_grid(self, every: int, parts: int = 1) -> FloatArray:
        """Previous-tick log prices (n, points), `parts` points to each `every` from the open.

        The grid covers only the hours that have prices, so a short day has fewer points.
        """
        first = max(int(self.times[self.starts].min()) - self.open, 0) // every
        last = -((self.open - int(self.times[self.stops - 1].max())) // every)
        points = max(last - first, 1) * parts + 1
        if points * len(self.starts) > MOST_GRID_PRICES:
            raise InputError(f"a grid of {points:,} points a day is too fine; take a longer every")
        grid = self.open + first * every + np.arange(points) * every // parts
        prices = np.empty((len(self.starts), points))
        _kernels.previous_tick(self.times, self.log_prices, self.starts, self.stops, grid, prices)
        return prices


@dataclass(frozen=True, slots=True)
class Settings:
    every: int
    subgrids: int
    threshold: float


def _sum_outer_products(returns: FloatArray) -> FloatArray:
    matrix = np.empty((len(returns), len(returns)))
    _kernels.sum_outer_products(np.ascontiguousarray(returns), matrix)
    return matrix


def plain(day: Day, settings: Settings) -> FloatArray:
    """The sum of r r' over the grid's returns."""
    return _sum_outer_products(np.diff(day.on_grid(settings.every)))


def tarvm(day: Day, settings: Settings) -> FloatArray:
    """The thresholded average realized volatility matrix of Wang and Zou (2010).

    The plain matrices of K shifted grids are averaged. An asset with N tick returns, against m on
    a grid, has m/N of their sum of squares taken off its variance, as that much is noise. Then
    covariances smaller than a share of the day's median variance are set to zero.
    """
    shifts = settings.subgrids
    prices = day.on_grid(settings.every, shifts)
    # Repeating the end prices gives each shifted grid a part return at either end of the day.
    prices = np.pad(prices, [(0, 0), (shifts - 1, shifts - 1)], mode="edge")
    returns = prices[:, shifts:] - prices[:, :-shifts]
    matrix = _sum_outer_products(returns) / shifts

    tick_variances = np.empty(len(matrix))
    _kernels.sum_squared_changes(day.log_prices, day.starts, day.stops, tick_variances)
    share = returns.shape[1] / shifts / (day.stops - day.starts - 1)
    # With under two ticks to a grid return, as with bars, noise cannot be told from variance.
    share[share > 0.5] = 0
    # That share of the true variance goes too, and is put back as in Zhang et al. (2005).
    variances = np.diagonal(matrix).copy()
    corrected = (variances - share * tick_variances) / (1 - share)
    variances = np.where(corrected > 0, corrected, variances)

    matrix[np.abs(matrix) < settings.threshold * np.median(variances)] = 0
    np.fill_diagonal(matrix, variances)
    return matrix


def project(matrix: FloatArray) -> FloatArray:
    """Raise the correlations' eigenvalues to a small floor, and keep the variances."""
    deviations = np.sqrt(np.diagonal(matrix))
    eigenvalues, vectors = np.linalg.eigh(matrix / np.outer(deviations, deviations))
    root = vectors * np.sqrt(np.maximum(eigenvalues, EIGENVALUE_FLOOR))
    root *= (deviations / np.linalg.norm(root, axis=1))[:, None]
    return root @ root.T


ESTIMATORS: dict[str, Callable[[Day, Settings], FloatArray]] = {"rcov": plain, "tarvm": tarvm}
CAN_BE_INDEFINITE = {"tarvm"}
