"""The likelihood of a BEKK model, with its gradient and the derivatives of each day's G."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from covdyn._matrices import triangle
from covdyn._typing import BoolArray, FloatArray
from covdyn.models.numerics import packed
from covdyn.models.numerics._sweep import Sweep
from covdyn.models.numerics.optimize import Objective
from covdyn.models.numerics.recursion import Recursion
from covdyn.models.numerics.structure import cholesky_map
from covdyn.models.returns.bekk import _density, _rescaling
from covdyn.models.returns.bekk.dynamics import Dynamics

# nu = 1 / (1 / MOST_DEGREES + z^2) for a free z, so Gaussian data give a regular maximum at z = 0.
MOST_DEGREES = 500.0


def degrees(z: float) -> float:
    return 1 / (1 / MOST_DEGREES + z * z)


def _degree_scores(z: float, n: int, q: FloatArray) -> FloatArray:
    """Each day's derivative in z, from its q = u' G^-1 u."""
    nu = degrees(z)
    in_tails = (nu + n) * q / (nu - 2) / (nu - 2 + q) - np.log1p(q / (nu - 2))
    in_nu = _density.constant_slope(n, nu) + in_tails / 2
    return -2 * z * nu * nu * in_nu


def news(u: FloatArray, negative: BoolArray, dynamics: Dynamics, start: FloatArray) -> FloatArray:
    """The regressors u u' and u* u*' of the day before, (p, m, T); `start` stands for day 0's."""
    series = [u, u * negative] if dynamics.asymmetric else [u]
    regressors = np.empty((len(series), len(start), u.shape[1]))
    for regressor, values, share in zip(regressors, series, dynamics.shares, strict=False):
        regressor[:, 0] = share * start
        packed.outer(values[:, :-1], regressor[:, 1:])
    return regressors


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Of u (n, T), whose bad days are `negative`. The recursion starts from the packed `level`.

    The parameters are phi; then, unless `level` is also the target, the intercept's Cholesky
    factor; then z for Student's distribution.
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

    @cached_property
    def _lagged(self) -> FloatArray:
        """u and u* of the day before, whose outer products are `news` from the second day on."""
        n, days = self.u.shape
        lagged = np.zeros((len(self.news) * n, days))
        lagged[:n, 1:] = self.u[:, :-1]
        if self.dynamics.asymmetric:
            lagged[n:, 1:] = (self.u * self.negative)[:, :-1]
        return lagged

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
        recursion, days = self.recursion(x), self.u.shape[1]
        g = recursion.filter(self.news, self.level)
        daily, slope = np.empty((2, days)), np.empty((len(g), days))
        value = self._value(x, g, daily, slope)
        return None if value is None else State(self, x, recursion, g, value, slope)

    def _value(
        self, x: FloatArray, g: FloatArray, daily: FloatArray, slope: FloatArray
    ) -> float | None:
        """It fills `daily` and `slope` as `_density.log_density` does."""
        (n, days), nu = self.u.shape, degrees(x[-1]) if self.student else 0.0
        if self.student and nu <= 2:
            return None
        total = _density.log_density(g, self.u, nu, daily, slope)
        if total is None or not math.isfinite(total):
            return None
        return total + days * _density.constant(n, nu)

    def objective(self) -> Objective:
        """A function for the value and gradient, with arrays of its own that each call reuses."""
        return self._evaluator()

    def _evaluator(self) -> _density.Evaluator:
        dynamics = self.dynamics
        sweep = Sweep(
            dynamics.operators.triples,
            len(dynamics),
            dynamics.shape,
            self.news,
            self.level,
            dynamics.shares if self.targeted else None,
            None if self.targeted else cholesky_map(dynamics.n).triples,
            dynamics.index,
            self._lagged if dynamics.kind == "full" else None,
        )
        return _density.Evaluator(sweep, self.u, MOST_DEGREES * self.student)

    def state(self, x: FloatArray) -> State:
        if (state := self.at(x)) is None:
            raise packed.NotDefiniteError
        return state

    def scores(self, x: FloatArray) -> FloatArray:
        """Each day's gradient, (parameters, T)."""
        evaluator, (n, days) = self._evaluator(), self.u.shape
        if evaluator.value(x) is None:
            raise packed.NotDefiniteError
        sweep, scores = evaluator.sweep, np.empty((len(x), days))
        sweep.scores(scores[: self.factor.stop])
        if self.student:
            daily = np.empty((2, days))
            self._value(x, sweep.sigma, daily, sweep.slope)
            scores[-1] = _degree_scores(x[-1], n, daily[1])
        return scores


@dataclass(frozen=True, eq=False)
class State:
    """The likelihood at one point. `slope` is each day's derivative in its packed G."""

    likelihood: Likelihood
    x: FloatArray
    recursion: Recursion
    g_with_start: FloatArray
    value: float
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

    def derivatives(self) -> Iterator[FloatArray]:
        """Of G (m, T), in each parameter but z."""
        sweep, size = self.likelihood._evaluator().sweep, self.likelihood.factor.stop
        sweep.forward(self.x[:size])
        return map(sweep.tangent, np.eye(size))

    def rescaled(self, change: FloatArray) -> FloatArray:
        """The derivative of u's covariance as the factor before u grows by `change` (n, n, T).

        It has a direct part, and one that reaches G through the past u, which shrink.
        """
        likelihood, zero = self.likelihood, np.zeros_like(self.recursion.omega)
        if change.shape != (len(likelihood.u), *likelihood.u.shape):
            raise ValueError(f"a change of shape {change.shape} does not fit the returns")
        change, moved = np.ascontiguousarray(change), np.empty_like(likelihood.news)
        negative = np.ascontiguousarray(likelihood.negative).view(np.uint8)
        _rescaling.moved_news(change, likelihood.u, negative, moved)
        response = replace(self.recursion, omega=zero).filter(moved, zero)
        _rescaling.add_direct(change, self.g_with_start, response)
        return response[:, 1:]

    def scores(self) -> FloatArray:
        """(parameters, T)."""
        return self.likelihood.scores(self.x)

    def standardised(self, derivatives: Iterator[FloatArray]) -> FloatArray:
        """The paper's rho: G^(-1/2) dG G^(-1/2) for each derivative, (k, m, T).

        Entries off the diagonal carry a factor sqrt(2), so that a dot product is a trace.
        """
        waiting = list(derivatives)
        rho = np.empty((len(waiting), *self.slope.shape))
        for out in rho[::-1]:
            packed.sandwich(self.inverse_roots, waiting.pop(), (1, math.sqrt(2)), out)
        return rho

    @property
    def zeta(self) -> FloatArray:
        """e e' - I, weighted likewise. A day's Gaussian score is rho . zeta / 2."""
        n = len(self.residuals)
        return (packed.outer(self.residuals) - packed.identity(n)[:, None]) * self._weights

    @property
    def _weights(self) -> FloatArray:
        return np.sqrt(2 - packed.identity(len(self.likelihood.u)))[:, None]
