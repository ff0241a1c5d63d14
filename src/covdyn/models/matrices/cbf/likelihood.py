"""The log-likelihood of a CBF or CAW model, with its gradient and its daily scores.

The parameter vector is (nu, dynamics, level): one or two degrees of freedom, the free entries of
the A and B matrices, and the packed mean S under targeting or else the packed intercept Omega.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from covdyn._matrices import MatrixSeries, triangle, unpack
from covdyn._typing import FloatArray
from covdyn.models.matrices.cbf import _likelihood
from covdyn.models.matrices.cbf.distribution import log_density
from covdyn.models.numerics._sweep import Sweep
from covdyn.models.numerics.recursion import Recursion, Windows, apply
from covdyn.models.numerics.structure import QuadraticMap, Structure


@dataclass(frozen=True, slots=True, eq=False)
class Point:
    """The likelihood at `theta`, with what its derivatives need."""

    theta: FloatArray
    recursion: Recursion
    sigma: FloatArray  # (m, q + T)
    daily: FloatArray  # each day's log-density, then its derivatives in nu
    slope: FloatArray  # its derivative in each day's sigma
    loglik: float


@dataclass(frozen=True, eq=False)
class Likelihood:
    series: MatrixSeries
    log_det: FloatArray
    mean: FloatArray  # packed; it starts the recursion, and is held fixed in every derivative
    x: FloatArray
    windows: Windows
    structure: Structure
    targeting: bool
    degrees: int  # 2 for the matrix-F distribution and 1 for the Wishart

    def wishart(self) -> Likelihood:
        return replace(self, degrees=1)

    @cached_property
    def dynamics(self) -> slice:
        return slice(self.degrees, self.degrees + len(self.structure))

    @cached_property
    def level(self) -> slice:
        return slice(self.dynamics.stop, self.dynamics.stop + len(self.mean))

    @property
    def searched(self) -> int:
        """How many of the parameters the optimiser moves: all but a targeted mean."""
        return self.dynamics.stop if self.targeting else self.level.stop

    @cached_property
    def deviations(self) -> FloatArray:
        return np.sqrt(unpack(self.mean).diagonal())

    @cached_property
    def units(self) -> FloatArray:
        """The size that the data's units give each parameter."""
        sd, (i, j) = self.deviations, triangle(self.series.n)
        row, column = self.structure.places[:, 2:].T
        return np.concatenate([np.ones(self.degrees), sd[row] / sd[column], sd[i] * sd[j]])

    def recursion(self, theta: FloatArray) -> Recursion:
        coefficients, omega = self.structure.coefficients(theta[self.dynamics]), theta[self.level]
        if self.targeting:  # equation (5.1)
            omega = omega - apply(coefficients.sum(axis=0), omega[:, None])[:, 0]
        return Recursion(omega, coefficients, self.windows)

    def at(self, theta: FloatArray) -> Point | None:
        """None where a conditional mean is not positive definite, or overflows."""
        recursion = self.recursion(theta)
        sigma = recursion.filter(self.x, self.mean)
        nu = theta[: self.degrees]
        density = log_density(self.series.packed, self.log_det, sigma, self.series.n, nu)
        if density is None:
            return None
        loglik = float(density[0][0].sum())
        return Point(theta, recursion, sigma, *density, loglik) if math.isfinite(loglik) else None

    def sweep_at(self, point: Point) -> Sweep:
        """The recursion run at `point`, ready for derivatives in all of theta but nu."""
        sweep = Evaluator(self).sweep
        sweep.forward(point.theta[self.degrees :])
        return sweep

    def scores(self, point: Point) -> FloatArray:
        """Each day's gradient, (parameters, T). Under targeting the rows of S are left out."""
        sweep = self.sweep_at(point)
        scores = np.empty((self.searched, len(self.series)))
        scores[: self.degrees], sweep.slope[:] = point.daily[1:], point.slope
        sweep.scores(scores[self.degrees :])
        return scores


class Evaluator(_likelihood.Evaluator):
    """The value, gradient and scores alone, in arrays that each call writes over.

    The parameters are as in theta, but a targeted mean may be left out, and with a `factor` the
    level is that map of the last ones.
    """

    def __init__(self, likelihood: Likelihood, factor: QuadraticMap | None = None) -> None:
        structure, series, m = likelihood.structure, likelihood.series, len(likelihood.mean)
        lags = len(structure.index)
        sweep = Sweep(
            structure.operators.triples,
            len(structure),
            (lags, m, structure.operators.size // lags // m),
            likelihood.x,
            likelihood.mean,
            np.ones(lags) if likelihood.targeting else None,
            None if factor is None else factor.triples,
            structure.index,
        )
        super().__init__(
            sweep, series.packed, float(likelihood.log_det.sum()), series.n, likelihood.degrees
        )
        self._likelihood = likelihood

    def scores(self, theta: FloatArray) -> FloatArray | None:
        """Each day's gradient, (parameters, T), with no rows for a targeted mean."""
        likelihood, sweep = self._likelihood, self.sweep
        series, degrees = likelihood.series, likelihood.degrees
        table = np.empty((1 + likelihood.searched, len(series)))  # the log-density comes first
        sweep.forward(theta[degrees:])
        sample = series.packed, likelihood.log_det, sweep.sigma
        if not _likelihood.log_density(*sample, series.n, theta, table[: 1 + degrees], sweep.slope):
            return None
        sweep.scores(table[1 + degrees :])
        return table[1:]
