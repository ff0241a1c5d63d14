"""One day's covariance matrix: synchronise, apply an estimator, and repair the result."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations

import numpy as np

from covdyn._matrices import positive_definite
from covdyn._typing import FloatArray
from covdyn.realized.estimators import dense, sparse
from covdyn.realized.estimators.synchronising import Day, returns_of
from covdyn.realized.settings import Settings

# A projected matrix's correlations have no eigenvalue below this.
EIGENVALUE_FLOOR = 1e-6

_OF_TICKS = {
    "subsampled": sparse.subsampled,
    "tarvm": sparse.tarvm,
    "hayashi-yoshida": dense.hayashi_yoshida,
}
_OF_PRICES = {
    "rcov": sparse.plain,
    "bipower": sparse.bipower,
    "semi": sparse.semi,
    "threshold": sparse.threshold,
    "preaveraged": dense.preaveraged,
}
_OF_PRICES_AND_NOISE = {
    "two-scale": dense.two_scale,
    "kernel": dense.kernel,
    "composite-kernel": dense.kernel,
}
# From the synchronised prices of some assets, and their places among the day's.
Formula = Callable[[FloatArray, list[int]], FloatArray]


def estimate(day: Day, settings: Settings) -> FloatArray:
    """Every asset has two prices or more. The result is NaN if they share no return."""
    name = settings.estimator
    if name in _OF_TICKS:
        return _OF_TICKS[name](day, settings)
    formula = _formula(day, settings)
    if settings.sync == "pairwise":
        return _pairwise(day, formula, composite=name == "composite-kernel")
    if settings.sync == "grid":
        prices = day.on_grid(settings.every, skip_idle=name != "rcov")
    else:
        prices = day.at_refresh_times()
    if prices.shape[1] < 2:
        return np.full((day.n, day.n), np.nan)
    return formula(prices, list(range(day.n)))


def _formula(day: Day, settings: Settings) -> Formula:
    name = settings.estimator
    if name in _OF_PRICES:
        return lambda prices, _: _OF_PRICES[name](prices, settings)
    noise = dense.noise_ratios(day)
    return lambda prices, assets: _OF_PRICES_AND_NOISE[name](prices, settings, noise[assets])


def _pairwise(day: Day, formula: Formula, composite: bool) -> FloatArray:
    """Variances from each asset's own ticks, and the rest from each pair's refresh times.

    The composite of Lunde, Shephard and Sheppard (2016) takes only its correlation from a pair.
    Two assets that never trade in the same hours get a covariance of zero.
    """
    own = [
        day.log_prices[None, start:stop] for start, stop in zip(day.starts, day.stops, strict=True)
    ]
    matrix = np.diag([formula(prices, [a])[0, 0] for a, prices in enumerate(own)])
    for i, j in combinations(range(day.n), 2):
        prices = day.select([i, j]).at_refresh_times()
        if prices.shape[1] < 2:
            continue
        (first, entry), (_, second) = formula(prices, [i, j]).tolist()
        if composite and first * second > 0:
            entry *= (max(matrix[i, i] * matrix[j, j], 0) / (first * second)) ** 0.5
        matrix[i, j] = matrix[j, i] = entry
    return matrix


def restore_variances(matrix: FloatArray, day: Day, settings: Settings) -> bool:
    """In place, give an asset that moved, yet has no positive variance, its plain one."""
    lacking = np.flatnonzero(matrix.diagonal() <= 0)
    if not len(lacking):
        return False
    day = day.select(lacking)
    plain = np.square(returns_of(day.on_grid(settings.every))).sum(axis=1)
    if settings.sync != "grid":
        plain = np.where(plain > 0, plain, day.squared_changes()[0])
    matrix[lacking, lacking] = plain
    return bool(plain.any())


def project(matrix: FloatArray) -> bool:
    """In place, raise the correlations' eigenvalues to a small floor, and keep the variances.

    Assets whose variance is zero stay as they are. Return whether anything had to change.
    """
    block = np.ix_(*[matrix.diagonal() > 0] * 2)
    if not matrix[block].size or positive_definite(matrix[block]):
        return False
    deviations = np.sqrt(matrix[block].diagonal())
    eigenvalues, vectors = np.linalg.eigh(matrix[block] / np.outer(deviations, deviations))
    root = vectors * np.sqrt(np.maximum(eigenvalues, EIGENVALUE_FLOOR))
    root *= (deviations / np.linalg.norm(root, axis=1))[:, None]
    matrix[block] = root @ root.T
    return True
