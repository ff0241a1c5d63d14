"""Simulated futures of a fitted model, driven by its own past errors.

Whole days of errors are resampled (filtered historical simulation), since real data have heavier
tails than any of the models' laws. Parameters count as known.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from covdyn._errors import InputError
from covdyn._matrices import pack, positive_definite, unpack
from covdyn._typing import FloatArray, IntArray
from covdyn.evaluation.steps import PIECE, FactorStep, PackedStep, Step, VarianceStep
from covdyn.models.matrices.cbf.process import CBFFiltered
from covdyn.models.matrices.factor import FactorFiltered
from covdyn.models.matrices.filtered import LinearFiltered
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import apply, with_start_up
from covdyn.models.returns.bekk.filtered import FilteredReturns
from covdyn.models.returns.multiplicative.one_sided import MultiplicativeFiltered
from covdyn.models.variances.har import dynamics
from covdyn.models.variances.har.process import HARFiltered

# A least-squares model's errors are rescaled by the level of the variances over so many days.
RECENT_DAYS = 22


Pick = Callable[[int], IntArray]


def simulate_paths(fit: Any, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
    """Of a model of returns, the matrices are the conditional covariances; otherwise the data."""

    def pick(days: int) -> IntArray:
        """Each past day about equally often, which takes most of the noise out of a quantile."""
        return rng.permutation(np.resize(rng.permutation(days), draws))

    if isinstance(fit, FactorFiltered):
        inner = simulate_paths(fit._inner, horizon, draws, rng)
        return (FactorStep(step, fit._factors.loadings, fit._factors.static) for step in inner)
    if isinstance(fit, LinearFiltered):
        shock = _multiplied(fit, pick) if isinstance(fit, CBFFiltered) else _added(fit, pick)
        return _linear(fit, shock, horizon)
    if isinstance(fit, FilteredReturns):
        return _returns(fit, pick, horizon, draws)
    if isinstance(fit, HARFiltered):
        return _har(fit, pick, horizon, draws)
    raise InputError(f"need a fitted model, as .fit() returns, not this {type(fit).__name__}")


def _power(matrices: FloatArray, exponent: float) -> FloatArray:
    """Symmetric. An eigenvalue that an indefinite intercept has made negative counts as zero."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * np.maximum(values, 0)[..., None, :] ** exponent) @ vectors.mT


def _roots(sigma: FloatArray) -> FloatArray:
    """(draws, n, n) from packed (m, draws)."""
    try:
        return unpack(packed.roots(sigma)[0].T)
    except packed.NotDefiniteError:
        return _power(unpack(sigma.T), 0.5)


def _linear(
    fit: LinearFiltered, shock: Callable[[FloatArray], FloatArray], horizon: int
) -> Iterator[Step]:
    recursion = fit._recursion
    y, sigma = (
        list(with_start_up(past, fit._start, recursion.reach).T[-recursion.reach :, :, None])
        for past in (fit._series.packed, fit._sigma)
    )
    for _ in range(horizon):
        terms: list[Any] = [
            sum(y[-lag] for lag in range(first, last + 1)) / (last - first + 1)
            for first, last in recursion.windows
        ]
        terms += sigma[::-1][: recursion.q]
        mean = recursion.omega[:, None] + sum(map(apply, recursion.coefficients, terms))
        y, sigma = [*y[1:], shock(mean)], [*sigma, mean][-max(recursion.q, 1) :]
        yield PackedStep(y[-1].T)


def _multiplied(fit: CBFFiltered, pick: Pick) -> Callable[[FloatArray], FloatArray]:
    """Y = Sigma^(1/2) E Sigma^(1/2), with the past E adjusted to a mean of I."""
    usable = positive_definite(fit._means)
    inverse = _power(fit._means[usable], -0.5)
    errors = inverse @ fit._series.values[usable] @ inverse
    centring = _power(errors.mean(axis=0), -0.5)
    errors = centring @ errors @ centring

    def shock(mean: FloatArray) -> FloatArray:
        root = _roots(mean)
        return pack(root @ errors[pick(len(errors))] @ root).T

    return shock


def _at_todays_level(errors: FloatArray, levels: FloatArray) -> FloatArray:
    """Errors (T, m), as large as they would be now. `levels` (T + 1, m) ends with the origin's."""
    scaled = np.divide(errors, levels[:-1], out=np.zeros_like(errors), where=levels[:-1] > 0)
    return (scaled - scaled.mean(axis=0)) * levels[-1]


def _recent_sizes(values: FloatArray, days: int) -> FloatArray:
    """(days + 1, n): the mean size of the values before each of the last days, and the next."""
    totals = np.vstack([np.zeros(values.shape[1]), np.cumsum(np.abs(values), axis=0)])
    ends = np.arange(len(values) - days, len(values) + 1)
    starts = np.maximum(ends - RECENT_DAYS, 0)
    return (totals[ends] - totals[starts]) / (ends - starts)[:, None]


def _added(fit: LinearFiltered, pick: Pick) -> Callable[[FloatArray], FloatArray]:
    series, reach = fit._series, fit._recursion.reach
    errors = (series.packed - fit._sigma).T[reach:]
    sizes = _recent_sizes(np.diagonal(series.values, axis1=1, axis2=2), len(errors))
    errors = _at_todays_level(errors, packed.outer(np.sqrt(sizes).T).T)
    return lambda mean: mean + errors[pick(len(errors))].T


def _har(fit: HARFiltered, pick: Pick, horizon: int, draws: int) -> Iterator[Step]:
    values, lags, errors = fit._series.values, fit.process.lags, fit._observed - fit._means
    errors = _at_todays_level(errors, _recent_sizes(values, len(errors)))
    n, start = values.shape[1], values[-lags[-1] :]
    paths = np.empty((draws, horizon, n))
    for day in range(horizon):
        paths[:, day] = errors[pick(len(errors))]
    at_once = max(PIECE // ((len(lags) + 1) * horizon * n), 1)
    for some in np.array_split(paths, -(-draws // at_once)):
        some[:] = dynamics.continued(fit.process._coefficients, lags, start, some)[..., -n:]
    for day in range(horizon):
        yield VarianceStep(paths[:, day])


def _returns(fit: FilteredReturns, pick: Pick, horizon: int, draws: int) -> Iterator[Step]:
    recursion, errors = fit._recursion, fit._residuals.T
    errors = errors - errors.mean(axis=0)  # the models give returns a mean of zero
    errors = errors @ _power(errors.T @ errors / len(errors), -0.5)
    own = loadings = np.eye(fit._u.n)
    if isinstance(fit, MultiplicativeFiltered):
        own = loadings = _power(unpack(fit._long_run.ahead), 0.5)
        if fit._long_run.basis is not None:
            loadings = fit._long_run.basis[-1] @ own
    g = np.repeat(fit._next_g[:, None], draws, axis=1)
    for _ in range(horizon):
        u = np.einsum("dij,dj->id", _roots(g), errors[pick(len(errors))])
        yield Step(loadings @ unpack(g.T) @ loadings.T, (loadings @ u).T)
        news = [packed.outer(u), packed.outer(u * (own @ u < 0))][: recursion.p]
        g = recursion.omega[:, None] + sum(map(apply, recursion.coefficients, [*news, g]))
