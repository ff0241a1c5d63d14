"""The second step's likelihood of the standardised returns: in full, or summed over pairs.

It works through the days in spans, so that no array holds a matrix for every day.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from covdyn._matrices import triangle
from covdyn._typing import FloatArray, IntArray
from covdyn.models.returns.bekk import _density
from covdyn.models.returns.dcc import kernels, student

LIKELIHOODS = ("full", "pairs", "contiguous")
# Numbers in each array of a span: few enough for the processor's cache.
SPAN = 24_000


class Dynamics(NamedTuple):
    """`nu` is 0 for the Gaussian distribution."""

    a: float = 0.0
    b: float = 0.0
    g: float = 0.0
    nu: float = 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Targets:
    """The means of z z' and, in an asymmetric model, of n n', where n = min(z, 0)."""

    level: FloatArray
    loss_level: FloatArray | None = None

    def intercept(self, dynamics: Dynamics) -> FloatArray:
        intercept = (1 - dynamics.a - dynamics.b) * self.level
        return intercept if self.loss_level is None else intercept - dynamics.g * self.loss_level

    def cost_of_asymmetry(self) -> float:
        """The intercept is positive definite while a + b + g times this is below one."""
        from scipy.linalg import eigvalsh

        return float(eigvalsh(self.loss_level, self.level)[-1])

    def leading(self, count: int) -> Targets:
        losses = None if self.loss_level is None else self.loss_level[:count, :count]
        return Targets(self.level[:count, :count], losses)


def span_days(entries: int, days: int) -> int:
    return min(max(SPAN // entries, math.isqrt(days)), days)


def _entries(n: int, kind: str) -> tuple[IntArray, IntArray]:
    if kind != "contiguous":
        return triangle(n)
    places = np.arange(2 * n - 1)
    return (places + 1) // 2, places // 2


class Likelihood:
    """Of z (n, T). A sum over pairs is scaled to count as n - 1 of them."""

    def __init__(self, z: FloatArray, targets: Targets, kind: str) -> None:
        (n, self.days), self._full = z.shape, kind == "full"
        self.rows, self.columns = entries = _entries(n, kind)
        self._level, m = targets.level[entries], len(self.rows)
        losses = np.zeros(m) if targets.loss_level is None else targets.loss_level[entries]
        own = np.flatnonzero(self.rows == self.columns)
        self._recursion = kernels.recursion(
            *entries, own, self._level, losses, targets.loss_level is not None
        )
        self._weight = 1.0 if self._full else (n - 1) / (m - n)
        step = span_days(m, self.days)
        self._spans = [z[:, t : t + step].copy() for t in range(0, self.days, step)]
        lengths = {span.shape[1] for span in self._spans}
        self._work = {days: _Work(n, m, days, self._full) for days in lengths}

    def __call__(self, dynamics: Dynamics) -> tuple[float, FloatArray] | None:
        """The value, and each day's derivatives (4, T); or None if a matrix is singular."""
        state, tangents = self._level.copy(), np.zeros((3, len(self._level)))
        total, scores = 0.0, []
        for z in self._spans:
            work, daily = self._work[z.shape[1]], np.zeros((4, z.shape[1]))
            if (value := self._span(z, dynamics, state, daily[3])) is None:
                return None
            self._recursion.add_scores(z, work.q, work.slope, dynamics.b, tangents, daily)
            total += value
            scores.append(daily)
        return self._weight * total, self._weight * np.concatenate(scores, axis=1)

    def _span(
        self, z: FloatArray, dynamics: Dynamics, state: FloatArray, in_nu: FloatArray
    ) -> float | None:
        """Fill the span's work arrays and `in_nu`, move `state` on, and return the value."""
        (n, days), (a, b, g, nu) = z.shape, dynamics
        recursion, work = self._recursion, self._work[days]
        recursion.advance(z, a, b, g, state, work.q)
        recursion.normalise(work.q, work.scales, work.r)
        if self._full:
            value = _density.log_density(work.r, z, nu, work.terms[:, 0], work.slope)
        else:
            recursion.pair_densities(z, work.r, nu, work.terms, work.slope)
            value = _sum_over_pairs(work.terms, nu)
        if value is None or not math.isfinite(value):
            return None
        recursion.to_slope_in_q(work.r, work.scales, work.slope, work.stretch)
        distances, size = work.terms[1], n if self._full else 2
        if not nu:
            return value - distances.size * size / 2 * math.log(2 * math.pi)
        in_nu += student.score(nu, size, distances).sum(axis=0)
        return value + distances.size * float(student.constant(nu, size)[0])

    def sensitivities(self, dynamics: Dynamics) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The derivatives in log |z| (n, T), up to a constant, and in the two targets' entries."""
        a, b, g, _ = dynamics
        state, firsts = self._level.copy(), []
        for z in self._spans:
            firsts.append(state.copy())
            self._recursion.advance(z, a, b, g, state, self._work[z.shape[1]].q)
        later, intercept, parts = np.zeros_like(state), np.zeros_like(state), []
        for z in reversed(self._spans):
            work = self._work[z.shape[1]]
            self._span(z, dynamics, firsts.pop(), np.zeros(z.shape[1]))
            parts.append(-work.stretch)
            self._recursion.pull_back(z, work.slope, a, b, g, later, intercept, parts[-1])
        in_log_z, weight = np.concatenate(parts[::-1], axis=1), self._weight
        return (
            weight * in_log_z,
            weight * (later + (1 - a - b) * intercept),
            -weight * g * intercept,
        )


class _Work:
    """The arrays of one span."""

    def __init__(self, n: int, m: int, days: int, full: bool) -> None:
        self.q, self.slope, self.r = (
            np.empty((m, days)),
            np.empty((m, days)),
            np.empty((m, days + 1)),
        )
        self.scales, self.stretch = np.empty((n, days)), np.empty((n, days))
        self.terms = np.empty((2, 1 if full else m - n, days))


def _sum_over_pairs(terms: FloatArray, nu: float) -> float | None:
    determinants, distances = terms
    if not determinants.min() > 0:
        return None
    penalty = (nu + 2) * np.log1p(distances / (nu - 2)).sum() if nu else distances.sum()
    return -float(np.log(determinants, out=determinants).sum() + penalty) / 2
