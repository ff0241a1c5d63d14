"""The asymptotic covariance of the estimates: Theorems 3.2 and 5.2 of Zhou et al. (2022)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.models.matrices.cbf.estimation import Estimate
from covdyn.models.matrices.cbf.likelihood import Evaluator
from covdyn.models.numerics.packed import row_products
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
            return row_products(self.influence, self.influence)
        return self.inverse_hessian.copy()


def expand(found: Estimate) -> Expansion | None:
    """None if the Hessian of the log-likelihood is not negative definite."""
    likelihood, point, recursion = found.likelihood, found.point, found.point.recursion
    size, (m, days) = len(point.theta), point.slope.shape
    regular = np.ones(size, dtype=bool)
    regular[likelihood.dynamics] = ~found.vanished
    regular[0] = not found.nu1_held
    searched = regular[: likelihood.searched].nonzero()[0]

    curvature = _curvature(found, searched)
    if curvature is None:
        return None
    inverse = _invert(curvature[:, searched], likelihood.degrees - found.nu1_held)
    if inverse is None:
        return None
    inverse_hessian = np.zeros((size, size))
    inverse_hessian[searched[:, None], searched] = inverse

    influence = inverse_hessian[:, : likelihood.searched] @ likelihood.scores(point)
    by_surprise = np.zeros((size, m))
    if likelihood.targeting:
        # The sample mean's error is a multiple of the mean surprise, and moves the second step.
        feedback = recursion.coefficients[recursion.p :].sum(axis=0)
        first_step = recursion.solve(np.eye(m) - apply(feedback, np.eye(m))) / days
        by_surprise[likelihood.level] = first_step
        by_surprise[searched] = -inverse @ curvature[:, likelihood.level] @ first_step
        influence += by_surprise @ (likelihood.series.packed - point.sigma[:, recursion.q :])
    return Expansion(influence, inverse_hessian, by_surprise, regular)


def _curvature(found: Estimate, rows: IntArray) -> FloatArray | None:
    """Those rows of minus the Hessian, by differences of the analytic gradient."""
    likelihood, theta = found.likelihood, found.point.theta
    steps, degrees = 1e-7 * likelihood.units, likelihood.degrees
    # Long, central steps in nu, because the likelihood is very flat in a large one.
    steps[:degrees] = 3e-3 * (theta[:degrees] - likelihood.series.n + (1, -1)[:degrees])
    moves, central = np.diag(steps)[rows], np.count_nonzero(rows < degrees)
    points = np.concatenate([theta + moves, theta - moves[:central], theta[None]])
    gradients = Evaluator(likelihood).gradients(points)
    curvature = gradients[-1] - gradients[: len(rows)]
    curvature[:central] = (gradients[len(rows) : -1] - gradients[:central]) / 2
    return curvature / steps[rows, None] if np.isfinite(curvature).all() else None


def _invert(curvature: FloatArray, degrees: int) -> FloatArray | None:
    curvature = curvature.copy()
    curvature[degrees:, :degrees] = curvature[:degrees, degrees:].T  # the more accurate side
    if np.diagonal(curvature).min() <= 0:
        return None
    scale = np.sqrt(np.diagonal(curvature))
    scales = np.outer(scale, scale)
    eigenvalues, vectors = np.linalg.eigh((curvature + curvature.T) / (2 * scales))
    return (vectors / eigenvalues) @ vectors.T / scales if eigenvalues[0] > 1e-9 else None
