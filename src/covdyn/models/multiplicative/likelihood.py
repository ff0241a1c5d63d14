"""The likelihood of a BEKK model, with its gradient and the derivatives of each day's G."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from covdyn._matrices import triangle
from covdyn._typing import BoolArray, FloatArray
from covdyn.models import packed
from covdyn.models.multiplicative import _density
from covdyn.models.multiplicative.dynamics import Dynamics
from covdyn.models.recursion import Recursion, apply, with_start_up
from covdyn.models.structure import cholesky_map

# nu = 1 / (1 / MOST_DEGREES + z^2) for a free z, so Gaussian data give a regular maximum at z = 0.
MOST_DEGREES = 500.0


def degrees(z: float) -> float:
    return 1 / (1 / MOST_DEGREES + z * z)


def news(u: FloatArray, negative: BoolArray, dynamics: Dynamics, start: FloatArray) -> FloatArray:
    """The regressors u u' and u* u*' of the day before, (p, m, T); `start` stands for day 0's."""
    series = [u, u * negative] if dynamics.asymmetric else [u]
    lagged = zip(series, dynamics.shares, strict=False)
    return np.array([with_start_up(packed.outer(v[:, :-1]), s * start, 1) for v, s in lagged])


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Of u (n, T), whose bad days are `negative`. The recursion starts from the packed `level`.

    The parameters are phi; then, unless `level` is also the target, the intercept's Cholesky
    factor; then z for Student's law.
    """

    u: FloatArray
    negative: BoolArray
    dynamics: Dynamics
    level: FloatArray
    targeted: bool = True
    student: bool = False

    @cached_property
    def news(self) -> FloatArray:
        return news(self.u, self.negative, self.dynamics, self.level)

    @property
    def factor(self) -> slice:
        return slice(len(self.dynamics), len(self.dynamics) + len(self.level) * (not self.targeted))

    def recursion(self, x: FloatArray) -> Recursion:
        level = self.level if self.targeted else cholesky_map(len(self.u))(x[self.factor])
        return self.dynamics.recursion(x[: len(self.dynamics)], level, self.targeted)

    def completed(self, phi: FloatArray, room: float) -> FloatArray:
        """A starting point with dynamics phi, and `room` times the level as its intercept."""
        root = np.linalg.cholesky(room * packed.full(self.level))[triangle(len(self.u))]
        return np.concatenate([phi, [] if self.targeted else root, [0.35] * self.student])

    def at(self, x: FloatArray) -> State | None:
        """None outside the parameter space."""
        (n, days), nu = self.u.shape, degrees(x[-1]) if self.student else 0.0
        if self.student and nu <= 2:
            return None
        recursion = self.recursion(x)
        g = recursion.filter(self.news, self.level)
        terms, distances, slope = np.empty(days), np.empty(days), np.empty((len(g), days))
        if not _density.log_density(g, self.u, nu, terms, distances, slope):
            return None
        if self.student:
            constant = math.lgamma((nu + n) / 2) - math.lgamma(nu / 2)
            constant -= n / 2 * math.log((nu - 2) * math.pi)
        else:
            constant = -n / 2 * math.log(2 * math.pi)
        value = float(terms.sum()) + days * constant
        return (
            State(self, x, recursion, g, value, distances, slope) if math.isfinite(value) else None
        )

    def state(self, x: FloatArray) -> State:
        if (state := self.at(x)) is None:
            raise packed.NotDefiniteError
        return state

    def __call__(self, x: FloatArray) -> tuple[float, FloatArray] | None:
        state = self.at(x)
        return None if state is None else (state.value, state.gradient())

    def scores(self, x: FloatArray) -> FloatArray:
        return self.state(x).scores()


@dataclass(frozen=True, eq=False)
class State:
    """The likelihood at one point. `slope` is each day's derivative in its packed G."""

    likelihood: Likelihood
    x: FloatArray
    recursion: Recursion
    g_with_start: FloatArray
    value: float
    distances: FloatArray
    slope: FloatArray

    @property
    def g(self) -> FloatArray:
        return self.g_with_start[:, 1:]

    @property
    def phi(self) -> FloatArray:
        return self.x[: len(self.likelihood.dynamics)]

    @cached_property
    def inverse_roots(self) -> FloatArray:
        return packed.roots(self.g)[1]

    @cached_property
    def residuals(self) -> FloatArray:
        """G^(-1/2) u."""
        return packed.times(packed.full(self.inverse_roots), self.likelihood.u)

    def gradient(self) -> FloatArray:
        likelihood, dynamics = self.likelihood, self.likelihood.dynamics
        d_omega, d_operators = self.recursion.pull_back(
            likelihood.news, self.g_with_start, self.slope
        )
        rest = []
        if likelihood.targeted:
            dense = d_operators.shape[2] > 1
            level = likelihood.level if dense else likelihood.level[:, None]
            d_operators -= dynamics.shares[:, None, None] * (d_omega[:, None] * level)
        else:
            rest.append(cholesky_map(dynamics.n).pull_back(self.x[likelihood.factor], d_omega))
        if likelihood.student:
            rest.append(self._degree_scores().sum(keepdims=True))
        return np.concatenate([dynamics.pull_back(self.phi, d_operators), *rest])

    def derivatives(self) -> Iterator[FloatArray]:
        """Of G (m, T), in each parameter but z."""
        likelihood, dynamics = self.likelihood, self.likelihood.dynamics
        regressors = np.concatenate([likelihood.news, self.g_with_start[None, :, :-1]])
        if likelihood.targeted:
            regressors -= dynamics.shares[:, None, None] * likelihood.level[:, None]
        for matrix, slope in zip(
            dynamics.places[0], dynamics.operator_slopes(self.phi), strict=True
        ):
            yield self.recursion.respond(apply(slope, regressors[matrix]))
        if not likelihood.targeted:
            for slope in cholesky_map(dynamics.n).jacobian(self.x[likelihood.factor]):
                yield self.recursion.respond(np.broadcast_to(slope[:, None], self.slope.shape))

    def rescaled(self, change: FloatArray) -> FloatArray:
        """The derivative of u's covariance as the factor before u grows by `change` (n, n, T).

        It has a direct part, and one that reaches G through the past u, which shrink.
        """
        likelihood, moved = self.likelihood, packed.product(change, packed.full(self.g))
        u, du = likelihood.u, -packed.times(change, likelihood.u)
        pairs = [(u, du), (u * likelihood.negative, du * likelihood.negative)][: self.recursion.p]
        impulse = np.zeros_like(self.slope)
        for operator, pair in zip(self.recursion.coefficients, pairs, strict=False):
            impulse[:, 1:] += apply(operator, packed.symmetric_outer(*pair))[:, :-1]
        direct = (moved + moved.transpose(1, 0, 2))[triangle(len(u))]
        return direct + self.recursion.respond(impulse)

    def scores(self) -> FloatArray:
        """(parameters, T)."""
        rows = [np.einsum("et,et->t", self.slope, d) for d in self.derivatives()]
        return np.array([*rows, self._degree_scores()] if self.likelihood.student else rows)

    def _degree_scores(self) -> FloatArray:
        from scipy.special import digamma

        z, n, q = self.x[-1], len(self.likelihood.u), self.distances
        nu = degrees(z)
        constant = digamma((nu + n) / 2) - digamma(nu / 2) - n / (nu - 2)
        in_nu = (constant - np.log1p(q / (nu - 2)) + (nu + n) * q / (nu - 2) / (nu - 2 + q)) / 2
        return -2 * z * nu * nu * in_nu

    def standardised(self, derivatives: Iterator[FloatArray]) -> FloatArray:
        """The paper's rho: G^(-1/2) dG G^(-1/2) for each derivative, (k, m, T).

        Entries off the diagonal carry a factor sqrt(2), so that a dot product is a trace.
        """
        return (
            np.array([packed.sandwich(self.inverse_roots, d) for d in derivatives]) * self._weights
        )

    @property
    def zeta(self) -> FloatArray:
        """e e' - I, weighted likewise. A day's Gaussian score is rho . zeta / 2."""
        n = len(self.residuals)
        return (packed.outer(self.residuals) - packed.identity(n)[:, None]) * self._weights

    @property
    def _weights(self) -> FloatArray:
        return np.sqrt(2 - packed.identity(len(self.likelihood.u)))[:, None]
