"""The asymptotic covariance of the estimates: Theorems 3.2 and 5.2 of Zhou et al. (2022)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import BoolArray, FloatArray
from covdyn.models.matrix_f.estimation import Estimate
from covdyn.models.recursion import apply


@dataclass(frozen=True, slots=True, eq=False)
class Expansion:
    """To first order, the estimate's error is the sum of the columns of `influence`.

    The entries of a vanished matrix are not `regular`, and have zeros throughout.
    """

    influence: FloatArray  # (parameters, T)
    inverse_hessian: FloatArray  # zero in the rows and columns of a targeted mean
    regular: BoolArray


def expand(found: Estimate) -> Expansion | None:
    """None if the likelihood does not curve down in every direction."""
    likelihood, point = found.likelihood, found.point
    size, days = len(point.theta), len(likelihood.series)
    regular = np.ones(size, dtype=bool)
    regular[likelihood.dynamics] = ~found.vanished
    searched = np.flatnonzero(regular[: likelihood.dynamics.stop if likelihood.targeting else size])

    curvature = _curvature(found, searched.tolist())
    if curvature is None:
        return None
    inverse = _invert(curvature[:, searched], likelihood.degrees)
    if inverse is None:
        return None

    influence = np.zeros((size, days))
    scores = likelihood.scores(point)[searched]
    if likelihood.targeting:
        # The first step: the sample mean is an average of filtered surprises Y - Sigma.
        recursion = point.recursion
        surprise = likelihood.series.packed - point.sigma[:, recursion.q :]
        feedback = recursion.coefficients[recursion.p :].sum(axis=0)
        influence[likelihood.level] = recursion.solve(surprise - apply(feedback, surprise)) / days
        scores -= curvature[:, likelihood.level] @ influence[likelihood.level]
    influence[searched] = inverse @ scores
    inverse_hessian = np.zeros((size, size))
    inverse_hessian[np.ix_(searched, searched)] = inverse
    return Expansion(influence, inverse_hessian, regular)


def _curvature(found: Estimate, rows: list[int]) -> FloatArray | None:
    """Those rows of minus the Hessian, by differences of the analytic gradient."""
    likelihood, theta = found.likelihood, found.point.theta
    here = likelihood.gradient(found.point)

    def gradient_at(index: int, step: float) -> FloatArray:
        moved = theta.copy()
        moved[index] += step
        point = likelihood.at(moved)
        return np.full(len(theta), np.nan) if point is None else likelihood.gradient(point)

    curvature = np.empty((len(rows), len(theta)))
    for row, index in zip(curvature, rows, strict=True):
        if index < likelihood.degrees:
            # A long, central step, because the likelihood is very flat in a large nu.
            step = 3e-3 * (theta[index] - likelihood.series.n + 1 - 2 * index)
            row[:] = (gradient_at(index, -step) - gradient_at(index, step)) / (2 * step)
        else:
            step = 1e-7 * likelihood.units[index]
            row[:] = (here - gradient_at(index, step)) / step
    return curvature if np.isfinite(curvature).all() else None


def _invert(curvature: FloatArray, degrees: int) -> FloatArray | None:
    curvature = curvature.copy()
    curvature[degrees:, :degrees] = curvature[:degrees, degrees:].T  # the more accurate side
    if np.diagonal(curvature).min() <= 0:
        return None
    scale = np.sqrt(np.diagonal(curvature))
    scales = np.outer(scale, scale)
    eigenvalues, vectors = np.linalg.eigh((curvature + curvature.T) / (2 * scales))
    return (vectors / eigenvalues) @ vectors.T / scales if eigenvalues[0] > 1e-9 else None
