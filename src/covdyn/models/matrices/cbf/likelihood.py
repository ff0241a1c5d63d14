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
from covdyn.models.numerics._recursion import Sweep
from covdyn.models.numerics.recursion import Recursion, Windows, apply, transposed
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
    degrees: int  # 2 for the matrix-F law and 1 for the Wishart

    def wishart(self) -> Likelihood:
        return replace(self, degrees=1)

    @cached_property
    def dynamics(self) -> slice:
        return slice(self.degrees, self.degrees + len(self.structure))

    @cached_property
    def level(self) -> slice:
        return slice(self.dynamics.stop, self.dynamics.stop + len(self.mean))

    @cached_property
    def deviations(self) -> FloatArray:
        return np.sqrt(np.diagonal(unpack(self.mean)))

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

    def pull_back(self, point: Point, slope: FloatArray) -> FloatArray:
        """The gradient in theta of any sum whose derivative in each day's sigma is `slope`."""
        d_level, d_coefficients = point.recursion.pull_back(self.x, point.sigma, slope)
        if self.targeting:
            d_omega, target = d_level[:, None], point.theta[self.level]
            total = point.recursion.coefficients.sum(axis=0)
            d_coefficients -= d_omega * (target[:, None] if total.shape[1] == 1 else target)
            d_level = d_level - apply(transposed(total), d_omega)[:, 0]
        gradient = np.zeros(len(point.theta))
        gradient[self.level] = d_level
        gradient[self.dynamics] = self.structure.operators.pull_back(
            point.theta[self.dynamics], d_coefficients.ravel()
        )
        return gradient

    def push_forward(self, point: Point, direction: FloatArray) -> FloatArray:
        """The derivative of each day's sigma, (m, T), along `direction` in theta."""
        coefficients, d_omega = point.recursion.coefficients, direction[self.level, None]
        changes = self.structure.operators.push_forward(
            point.theta[self.dynamics], direction[self.dynamics]
        ).reshape(coefficients.shape)
        if self.targeting:
            d_omega = d_omega - apply(coefficients.sum(axis=0), d_omega)
            d_omega -= apply(changes.sum(axis=0), point.theta[self.level, None])
        moved = np.flatnonzero(changes.any(axis=(1, 2)))
        first, stop = (moved[0], moved[-1] + 1) if len(moved) else (0, 0)
        return point.recursion.tangent(
            self.x, point.sigma, d_omega[:, 0], changes[first:stop], first
        )

    def scores(self, point: Point) -> FloatArray:
        """Each day's gradient, (parameters, T). Under targeting the rows of S are left out."""
        recursion, slope = point.recursion, point.slope
        rows = [point.daily[1:]]
        if recursion.coefficients.shape[2] == 1:
            # Entries do not mix, so one pass gives the response to every coefficient of a lag.
            responses = np.concatenate([slope * recursion.respond(v) for v in self._inputs(point)])
            rows.append(self.structure.operators.jacobian(point.theta[self.dynamics]) @ responses)
            if not self.targeting:
                rows.append(slope * recursion.respond(np.ones_like(slope)))
        else:
            searched = slice(self.degrees, self.dynamics.stop if self.targeting else None)
            for unit in np.eye(len(point.theta))[searched]:
                rows.append(np.einsum("et,et->t", slope, self.push_forward(point, unit))[None])
        return np.concatenate(rows)

    def _inputs(self, point: Point) -> list[FloatArray]:
        """What each lag's coefficients multiply."""
        q, days = point.recursion.q, len(self.series)
        inputs = [*self.x, *(point.sigma[:, q - lag : q - lag + days] for lag in range(1, q + 1))]
        return [v - point.theta[self.level, None] for v in inputs] if self.targeting else inputs


class Evaluator:
    """The value and gradient alone, in arrays that each call writes over.

    The parameters are as in theta, but a targeted mean may be left out, and with a `factor` the
    level is that map of the last ones.
    """

    def __init__(self, likelihood: Likelihood, factor: QuadraticMap | None = None) -> None:
        structure, series = likelihood.structure, likelihood.series
        lags = len(structure.index)
        self._sweep = Sweep(
            structure.operators.triples,
            len(structure),
            (lags, len(likelihood.mean), structure.operators.size // lags // len(likelihood.mean)),
            likelihood.x,
            likelihood.mean,
            np.ones(lags) if likelihood.targeting else None,
            None if factor is None else factor.triples,
        )
        self._degrees, self._n = likelihood.degrees, series.n
        self._sample = series.packed, likelihood.log_det, self._sweep.sigma
        self._outputs = np.empty((1 + self._degrees, len(series))), self._sweep.slope

    def sums(self, theta: FloatArray) -> list[float] | None:
        """The log-likelihood, then its derivatives in nu. None where there is no likelihood."""
        self._sweep.forward(theta[self._degrees :])
        sums = _likelihood.log_density(*self._sample, self._n, theta, *self._outputs)
        return sums if sums and math.isfinite(sums[0]) else None

    def __call__(self, theta: FloatArray) -> tuple[float, FloatArray] | None:
        if (sums := self.sums(theta)) is None:
            return None
        gradient = np.empty(len(theta))
        gradient[: self._degrees] = sums[1:]
        self._sweep.backward(gradient[self._degrees :])
        return sums[0], gradient
