"""What the regressions see of each day, and its means over the last day, week and month."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from covdyn._errors import InputError, listing
from covdyn._matrices import MatrixSeries, positive_definite, symmetric_power, with_variances
from covdyn._typing import FloatArray

WINDOWS = (1, 5, 22)
MONTH = WINDOWS[-1]
# A variance below this share of the asset's median is that of a day without trading.
IDLE = 1e-4
# A correlation matrix may have an eigenvalue so far below zero by rounding alone.
ROUNDING = 1e-10


class Days(NamedTuple):
    """Days go down. `ratios` are variances over their mean, and zero on a day without trading.
    `gaps` are the correlations below the diagonal, less their mean."""

    ratios: FloatArray
    gaps: FloatArray

    def followed_by(self, new: Days) -> Days:
        return Days(*map(np.concatenate, zip(self, new, strict=True)))

    def last_month(self) -> Days:
        return Days(self.ratios[-MONTH:].copy(), self.gaps[-MONTH:].copy())

    def variance_terms(self) -> FloatArray:
        """(days - 21, n, terms), after each day from the 22nd on: one, the logs of the asset's
        three means, and for several assets those logs' means over the assets."""
        sums, counts = _window_sums(self.ratios), _window_sums(self.ratios > 0)
        logs = np.zeros((len(WINDOWS) + 1, *sums.shape[1:]))
        for k in reversed(range(len(WINDOWS))):  # a window without trading takes the next longer
            traded = counts[k] > 0
            logs[k] = logs[k + 1]
            np.log(sums[k] / np.maximum(counts[k], 1), out=logs[k], where=traded)
        own = np.moveaxis(logs[:-1], 0, -1)
        market = [np.broadcast_to(own.mean(axis=1, keepdims=True), own.shape)] * (own.shape[1] > 1)
        return np.concatenate([np.ones_like(own[..., :1]), own, *market], axis=-1)

    def correlation_terms(self) -> FloatArray:
        """(3, days - 21, pairs), likewise."""
        sums = _window_sums(self.gaps)
        sums /= np.array(WINDOWS)[:, None, None]
        return sums


def _window_sums(values: np.ndarray) -> FloatArray:
    """(3, days - 21, columns). Not by running sums, in which one huge day would swamp the rest."""
    windows = np.lib.stride_tricks.sliding_window_view(values, MONTH, axis=0)
    return np.array([windows[..., -days:].sum(axis=-1, dtype=np.float64) for days in WINDOWS])


@dataclass(frozen=True, slots=True, eq=False)
class Levels:
    """The fitted sample's mean variances and correlations, and the least variances that count."""

    variances: FloatArray
    least: FloatArray
    correlations: FloatArray

    @classmethod
    def of(cls, series: MatrixSeries) -> tuple[Levels, Days]:
        variances = _variances(series)
        if (flat := ~(variances > 0).any(axis=0)).any():
            raise InputError(f"{listing(series.assets[flat])} has no variance; leave it out")
        least = IDLE * np.nanmedian(np.where(variances > 0, variances, np.nan), axis=0)
        variances, correlations = _parts(series, least)
        means = variances.sum(axis=0) / np.count_nonzero(variances, axis=0)
        levels = cls(means, least, correlations.mean(axis=0))
        values, vectors = np.linalg.eigh(levels.matrices(np.zeros(series.n), 0.0, unit=True))
        if values[0] < 1e-8:
            involved = series.assets[np.abs(vectors[:, 0]) > 1e-3]
            raise InputError(f"{listing(involved)} are collinear on every day; leave one out")
        return levels, Days(variances / means, correlations - levels.correlations)

    def days(self, series: MatrixSeries) -> Days:
        variances, correlations = _parts(series, self.least)
        return Days(variances / self.variances, correlations - self.correlations)

    def start(self) -> Days:
        """The month before the sample, at the means."""
        return Days(np.ones((MONTH, len(self.least))), np.zeros((MONTH, len(self.correlations))))

    def matrices(
        self, logs: FloatArray, gaps: FloatArray | float, unit: bool = False
    ) -> FloatArray:
        """From log variance ratios (..., n) and gaps; with `unit`, the correlations alone."""
        n = logs.shape[-1]
        rows, columns = np.tril_indices(n, -1)
        matrices = np.ones((*logs.shape, n))
        matrices[..., rows, columns] = matrices[..., columns, rows] = self.correlations + gaps
        return matrices if unit else with_variances(matrices, self.variances * np.exp(logs))


def _variances(series: MatrixSeries) -> FloatArray:
    variances = np.diagonal(series.values, 0, 1, 2)
    if (variances < 0).any():
        t, i = np.argwhere(variances < 0)[0]
        raise InputError(
            f"{series.describe(t)} has a negative variance for {series.assets[i]} "
            f"({variances[t, i]:.3g}), which has no logarithm"
        )
    return variances


def _parts(series: MatrixSeries, least: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The variances, and correlations that form a semidefinite matrix. Both are zero for an asset
    on a day without trading."""
    variances, n = _variances(series), series.n
    variances = np.where(variances > least, variances, 0)
    matrices = with_variances(series.values, np.sign(variances))
    matrices[:, range(n), range(n)] = 1 + ROUNDING
    if (indefinite := ~positive_definite(matrices)).any():  # as pairwise estimators can be
        root = symmetric_power(matrices[indefinite], 0.5)
        matrices[indefinite] = with_variances(root @ root, np.ones(n))
    rows, columns = np.tril_indices(n, -1)
    return variances, np.ascontiguousarray(matrices[:, rows, columns])
