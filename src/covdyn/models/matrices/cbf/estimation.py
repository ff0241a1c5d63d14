"""Finding the maximum of a CBF or CAW likelihood, on its boundaries too."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from covdyn._errors import InputError
from covdyn._matrices import pack, triangle, unpack
from covdyn._typing import BoolArray, FloatArray
from covdyn.models.matrices.cbf._likelihood import Rescaled
from covdyn.models.matrices.cbf.likelihood import Evaluator, Likelihood, Point
from covdyn.models.numerics.optimize import maximize
from covdyn.models.numerics.structure import Structure, cholesky_map

# Beyond this nu2/nu1, matrix-F and Wishart log-likelihoods differ by about 0.01 over 2,000 days.
WISHART_RATIO = 1000
# Beyond this one, the Wishart model is fitted too, to see whether the data can tell them apart.
THIN_TAIL_RATIO = 5
# nu1 can diverge too, towards the inverse Wishart distribution. It is capped at this value.
LARGEST_NU1 = 1e5
# A matrix whose entries are all smaller has converged to zero.
VANISHED = 1e-3
# Zero is a stationary point of every matrix, so no search may start there.
LEAST_START = 0.05
NEARLY_SINGULAR = "the likelihood cannot be evaluated: the matrices are nearly singular"


@dataclass(frozen=True, eq=False)
class Estimate:
    """`likelihood` is the Wishart one if nu2 ran off to infinity."""

    likelihood: Likelihood
    point: Point
    converged: bool
    n_iter: int
    wishart_ratio: float = math.inf  # the likelihood-ratio statistic, where it was worked out
    nu1_held: bool = False

    @cached_property
    def vanished(self) -> BoolArray:
        """Which entries of the dynamics belong to a matrix that is zero."""
        return _small(self.likelihood, self.point.theta, VANISHED)


def estimate(likelihood: Likelihood, start: FloatArray | None, max_iterations: int) -> Estimate:
    with np.errstate(over="ignore", invalid="ignore"):
        warm = None if start is None else _warm_start(likelihood, start)
        starts = _cold_starts(likelihood) if warm is None else [warm]
        found = max(
            (_search_from(likelihood, theta, max_iterations) for theta in starts),
            key=lambda candidate: candidate.point.loglik + 1e-6 * candidate.converged,
        )
        return _tidy(_against_wishart(found, max_iterations))


class _Search:
    """The unconstrained coordinates: logs of nu above its bounds, the dynamics in neutral units
    and, without targeting, the Cholesky factor of Omega."""

    def __init__(self, likelihood: Likelihood, hold_nu1: bool) -> None:
        n = likelihood.series.n
        self.likelihood, self.hold_nu1 = likelihood, hold_nu1
        self.floor = (n - 1.0, n + 1.0)[: likelihood.degrees]
        self.nu, self.dynamics = slice(likelihood.degrees), likelihood.dynamics
        self.factor = None if likelihood.targeting else cholesky_map(n)
        rows = likelihood.deviations[triangle(n)[0]]
        # What the evaluator takes, over x; a row of the factor has its asset's unit.
        self.units = likelihood.units[: self.dynamics.stop]
        self.units = self.units if self.factor is None else np.concatenate([self.units, rows])
        self.evaluator = Evaluator(likelihood, self.factor)
        self.objective = Rescaled(self.evaluator, np.array(self.floor), self.units, hold_nu1)

    def to_free(self, theta: FloatArray) -> FloatArray:
        values = theta[: len(self.units)].copy()
        values[self.nu] = np.log(values[self.nu] - self.floor)
        values[self.dynamics] /= self.units[self.dynamics]
        if self.factor is not None:
            omega = (theta / self.likelihood.units)[self.likelihood.level]
            root = np.asarray(np.linalg.cholesky(unpack(omega)), np.float64)
            values[self.likelihood.level] = pack(root)
        return values

    def to_theta(self, x: FloatArray) -> FloatArray:
        values, where = self.objective.parameters(x)[0], self.likelihood.level
        level = self.likelihood.mean if self.factor is None else self.factor(values[where])
        return np.concatenate([values[: where.start], level])

    def point(self, x: FloatArray) -> Point:
        point = self.likelihood.at(self.to_theta(x))
        if point is None:
            raise InputError(NEARLY_SINGULAR)
        return point

    def scores(self, x: FloatArray) -> FloatArray:
        values, stretch = self.objective.parameters(x)
        if (scores := self.evaluator.scores(values)) is None:
            raise InputError(NEARLY_SINGULAR)
        scores *= stretch[:, None]
        return scores

    def runs_off(self, x: FloatArray) -> bool:
        nu = [
            floor + math.exp(min(log, 700))
            for floor, log in zip(self.floor, x.tolist(), strict=False)
        ]
        return nu[-1] > WISHART_RATIO * nu[0] or (_nu1_ran_off(nu) and not self.hold_nu1)


def _nu1_ran_off(nu: FloatArray | list[float]) -> bool:
    return bool(nu[0] > max(LARGEST_NU1, 100 * nu[-1]))


def _search_from(
    likelihood: Likelihood, theta: FloatArray, max_iterations: int, hold_nu1: bool = False
) -> Estimate:
    search = _Search(likelihood, hold_nu1)
    top = maximize(
        search.objective, search.scores, search.to_free(theta), max_iterations, search.runs_off
    )
    point = search.point(top.x)
    if not hold_nu1 and _nu1_ran_off(point.theta[search.nu]):
        start = _warm_start(likelihood, point.theta)
        if start is not None:
            start[0] = LARGEST_NU1
            held = _search_from(likelihood, start, max_iterations, hold_nu1=True)
            return replace(held, n_iter=top.n_iter + held.n_iter)
    return Estimate(likelihood, point, top.converged, top.n_iter, nu1_held=hold_nu1)


def _against_wishart(found: Estimate, max_iterations: int) -> Estimate:
    """Take the limit nu2 = infinity where it is as good as the best finite value."""
    theta, n = found.point.theta, found.likelihood.series.n
    if found.likelihood.degrees == 1 or theta[1] - n - 1 < THIN_TAIL_RATIO * theta[0]:
        return found
    wishart = found.likelihood.wishart()
    start = _warm_start(wishart, np.delete(theta, 1))
    if start is None:
        return found
    limit = _search_from(wishart, start, max_iterations)
    ratio = 2 * (found.point.loglik - limit.point.loglik)
    ran_off = theta[1] > WISHART_RATIO * theta[0]
    if ran_off or (found.converged and ratio <= 0):
        return replace(limit, n_iter=found.n_iter + limit.n_iter)
    return replace(found, wishart_ratio=ratio if found.converged else math.inf)


def _small(likelihood: Likelihood, theta: FloatArray, bound: float) -> BoolArray:
    dynamics, matrix = likelihood.dynamics, likelihood.structure.matrix
    small = np.abs(theta[dynamics]) < bound * likelihood.units[dynamics]
    return (np.bincount(matrix, ~small) == 0)[matrix]


def _tidy(found: Estimate) -> Estimate:
    """A and -A are one model: take the one with a positive trace. Round vanished ones to zero.

    The paper fixes the sign of the first entry instead. That is the same unless the entry is near
    zero, where noise in it would flip the whole matrix.
    """
    likelihood, structure = found.likelihood, found.likelihood.structure
    theta = found.point.theta.copy()
    values, on_diagonal = (
        theta[likelihood.dynamics],
        structure.places[:, 2] == structure.places[:, 3],
    )
    negative = (np.bincount(structure.matrix, values * on_diagonal) < 0)[structure.matrix]
    if not (negative | found.vanished).any():
        return found
    values[negative] *= -1
    values[found.vanished] = 0
    return replace(found, point=likelihood.at(theta) or found.point)


@lru_cache(maxsize=32)
def _identities(structure: Structure) -> FloatArray:
    """Identities as parameters, with the later terms of each lag small and unlike each other."""
    _, term, row, column = structure.places.T
    return np.where(row == column, np.cos(term * row) * np.where(term, 0.1, 1), 0)


def _warm_start(likelihood: Likelihood, start: FloatArray) -> FloatArray | None:
    """An earlier estimate, moved off its boundaries. None if it is not feasible on these data."""
    theta, n = start.copy(), likelihood.series.n
    if likelihood.degrees == 2:
        theta[:2] = np.minimum(theta[:2], n + 1 + 0.1 * WISHART_RATIO * theta[1::-1])
    if (stuck := _small(likelihood, theta, LEAST_START / 10)).any():
        theta[likelihood.dynamics][stuck] = LEAST_START * _identities(likelihood.structure)[stuck]
    if likelihood.targeting:
        theta[likelihood.level] = likelihood.mean
    else:
        units = likelihood.units[likelihood.level]
        lowest = np.linalg.eigvalsh(unpack(theta[likelihood.level] / units))[0]
        rows, columns = triangle(n)
        theta[likelihood.level] += max(0.0, 1e-6 - lowest) * units * (rows == columns)
    return None if Evaluator(likelihood).value(theta) is None else theta


def _cold_starts(likelihood: Likelihood) -> list[FloatArray]:
    """One start for each way of sharing the weight among lags, since higher orders have local
    maxima. For each, the overall weights are the best of a few by Stein's loss."""
    p = len(likelihood.windows)
    q, is_har = len(likelihood.structure.index) - p, likelihood.windows[-1][1] > p
    starts, wishart = [], Evaluator(likelihood.wishart())
    for weights in _lag_weights(p, q, is_har):
        candidates = (_start_at(likelihood, wishart, w) for w in weights)
        starts.append(min(candidates, key=lambda s: s[0])[1])
    return starts


@lru_cache(maxsize=32)
def _lag_weights(p: int, q: int, is_har: bool) -> FloatArray:
    """(ways of sharing, overall weights, lags)."""
    totals = [(0.25, 0.7), (0.4, 0.4), (0.2, 0.2)] if q else [(0.9, 0), (0.6, 0), (0.25, 0)]
    a_shares = [np.full(p, 1 / p)] if is_har else _shares(p)
    b_shares = _shares(q)
    shares = [(a, b_shares[0]) for a in a_shares] + [(a_shares[0], b) for b in b_shares[1:]]
    return np.array([[np.append(a * of_a, b * of_b) for a, b in totals] for of_a, of_b in shares])


def _shares(lags: int) -> list[FloatArray]:
    """Mostly on the first lag, alone or with one other."""
    if lags < 2:
        return [np.ones(lags)]
    shares = 0.05 + np.eye(lags)[0] + 0.7 * np.eye(lags)
    return list(shares / shares.sum(axis=1, keepdims=True))


def _start_at(
    likelihood: Likelihood, wishart: Evaluator, weights: FloatArray
) -> tuple[float, FloatArray]:
    """Stein's loss of scalar dynamics with these weights, and a start built on them."""
    n, mean, structure = likelihood.series.n, likelihood.mean, likelihood.structure
    theta = np.empty(likelihood.level.stop)
    theta[likelihood.dynamics] = np.sqrt(weights)[structure.places[:, 0]] * _identities(structure)
    theta[likelihood.level] = mean if likelihood.targeting else (1 - weights.sum()) * mean
    # At a very large nu, minus twice the Wishart score in nu is Stein's loss.
    theta[likelihood.degrees - 1] = 1e12
    slope = wishart.slope_in_nu1(theta[likelihood.degrees - 1 :])
    loss = math.inf if slope is None else -2 * slope / len(likelihood.series)
    if loss < 1e-8:
        raise InputError("the matrices are the same on every day, so there is nothing to fit")
    # The loss is about n (n + 1) / 2 times the sum of the reciprocals of the degrees of freedom.
    theta[: likelihood.degrees] = n + 2 + likelihood.degrees * n * (n + 1) / (2 * loss)
    return loss, theta
