"""The asymptotic covariance of the estimates: Theorems 3.2 and 5.2 of Zhou et al. (2022)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import BoolArray, FloatArray
from covdyn.models.matrices.cbf.estimation import Estimate
from covdyn.models.matrices.cbf.likelihood import Evaluator
from covdyn.models.numerics.recursion import apply


@dataclass(frozen=True, slots=True, eq=False)
class Expansion:
    """To first order, the estimate's error is the sum over days of

        influence[:, t] = inverse_hessian score[:, t] + by_surprise (Y - Sigma)[:, t].

    The second term is the first step's, and zero without targeting. The entries of a vanished
    matrix, and a nu1 that is held, are not `regular`, and have zeros throughout.
    """

    influence: FloatArray  # (parameters, T)
    inverse_hessian: FloatArray  # zero in the rows and columns of a targeted mean
    by_surprise: FloatArray  # (parameters, m)
    regular: BoolArray

    def covariance(self, robust: bool) -> FloatArray:
        """The sandwich, if asked for or if there is a first step; else the inverse Hessian."""
        if robust or self.by_surprise.any():
            return self.influence @ self.influence.T
        return self.inverse_hessian.copy()


def expand(found: Estimate) -> Expansion | None:
    """None if the likelihood does not curve down in every direction."""
    likelihood, point, recursion = found.likelihood, found.point, found.point.recursion
    size, (m, days) = len(point.theta), point.slope.shape
    regular = np.ones(size, dtype=bool)
    regular[likelihood.dynamics] = ~found.vanished
    regular[0] = not found.nu1_held
    searched = np.flatnonzero(regular[: likelihood.dynamics.stop if likelihood.targeting else size])

    curvature = _curvature(found, searched.tolist())
    if curvature is None:
        return None
    inverse = _invert(curvature[:, searched], likelihood.degrees - found.nu1_held)
    if inverse is None:
        return None
    inverse_hessian = np.zeros((size, size))
    inverse_hessian[np.ix_(searched, searched)] = inverse

    by_surprise = np.zeros((size, m))
    if likelihood.targeting:
        # The sample mean's error is a multiple of the mean surprise, and moves the second step.
        feedback = recursion.coefficients[recursion.p :].sum(axis=0)
        first_step = recursion.solve(np.eye(m) - apply(feedback, np.eye(m))) / days
        by_surprise[likelihood.level] = first_step
        by_surprise[searched] = -inverse @ curvature[:, likelihood.level] @ first_step
    influence = by_surprise @ (likelihood.series.packed - point.sigma[:, recursion.q :])
    influence[searched] += inverse @ likelihood.scores(point)[searched]
    return Expansion(influence, inverse_hessian, by_surprise, regular)


def _curvature(found: Estimate, rows: list[int]) -> FloatArray | None:
    """Those rows of minus the Hessian, by differences of the analytic gradient."""
    likelihood, theta = found.likelihood, found.point.theta
    evaluate = Evaluator(likelihood)

    def gradient_at(index: int, step: float) -> FloatArray:
        moved = theta.copy()
        moved[index] += step
        there = evaluate(moved)
        return np.full(len(theta), np.nan) if there is None else there[1]

    here = gradient_at(0, 0)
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
