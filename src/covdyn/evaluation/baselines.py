"""The forecasts that need no estimation: the random walk and the EWMA."""

from __future__ import annotations

import numpy as np

from covdyn._matrices import MatrixSeries, unpack
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.matrices.filtered import LinearFiltered
from covdyn.models.numerics.recursion import Recursion, lag_windows

DECAY = 0.94  # RiskMetrics' value for daily data


class _Smoothed(LinearFiltered):
    """Sigma[t] = (1 - decay) Y[t - 1] + decay Sigma[t - 1], from the window's mean."""

    decay: float

    def __init__(self, window: MatrixSeries) -> None:
        mean = window.packed.mean(axis=1)
        weights = np.array([1 - self.decay, self.decay])[:, None, None] * np.ones((len(mean), 1))
        super().__init__(window, Recursion(np.zeros_like(mean), weights, lag_windows(1)), mean)

    def fit(self) -> _Smoothed:
        return self


class RandomWalk(_Smoothed):
    decay = 0.0


class EWMA(_Smoothed):
    decay = DECAY


def ewma(days: MatrixSeries, origins: int = 1) -> FloatArray:
    """(origins, n, n): the forecast from each of the last days, started from the mean up to the
    first of them."""
    check_memory("the EWMA", days.n, "assets", lambda n: (2 * len(days) + origins) * n * n)
    first = len(days) - origins + 1
    path = [EWMA(days[:first])._ahead(1)[0]]
    for matrix in unpack(days.packed[:, first:].T):
        path.append((1 - DECAY) * matrix + DECAY * path[-1])
    return np.array(path)


def with_variances(matrix: FloatArray, variances: FloatArray) -> FloatArray:
    """Matrices (..., n, n) with these variances (..., n), and the correlations of `matrix`.

    A negative variance stays, with covariances of zero, so that the result shows as indefinite.
    """
    own = np.diagonal(matrix, axis1=-2, axis2=-1)
    scale = np.sqrt(np.maximum(variances, 0) / np.where(own > 0, own, np.inf))
    result = matrix * (scale[..., :, None] * scale[..., None, :])
    diagonal = np.arange(matrix.shape[-1])
    result[..., diagonal, diagonal] = variances
    return result
