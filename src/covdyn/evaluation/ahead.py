"""Forecasts from each of several days, under fixed parameters.

Each equals `fit.filter(days up to the origin).forecast(horizon)`. For our own models one pass of
the filter serves all origins, since a day's state depends on earlier days only.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from functools import singledispatch
from typing import Any

import numpy as np

from covdyn._errors import CovdynWarning, InputError
from covdyn._matrices import MatrixSeries, unpack
from covdyn._panel import Panel
from covdyn._typing import FloatArray
from covdyn.evaluation.baselines import ewma, with_variances
from covdyn.evaluation.dcc import DCCFit
from covdyn.evaluation.engine import Roller, for_user, from_last_day
from covdyn.models.matrices.factor import FactorResults
from covdyn.models.matrices.filtered import LinearFiltered
from covdyn.models.numerics import packed
from covdyn.models.returns.bekk import process
from covdyn.models.returns.bekk.model import BEKKResults
from covdyn.models.returns.multiplicative.results import MultiplicativeResults
from covdyn.models.variances.har import dynamics
from covdyn.models.variances.har.results import HARResults


def forecast_on(
    roller: Roller, window: MatrixSeries | Panel, days: MatrixSeries | Panel, origins: int
) -> FloatArray:
    """Fit the window, hold the estimates, and forecast from each of the last `origins` of `days`,
    which start where the window does: (origins, horizons, n, n)."""
    with warnings.catch_warnings(action="ignore", category=CovdynWarning):
        paths = from_each_day(roller.refit(window), days, origins, roller.horizon)
        return np.array([path[roller.steps] for path in paths])


def _ends(days: MatrixSeries | Panel, origins: int) -> range:
    return range(len(days) - origins + 1, len(days) + 1)


@singledispatch
def from_each_day(fit: Any, days: Any, origins: int, horizon: int) -> Iterator[FloatArray]:
    """(horizon, n, n) from each of the last `origins` of `days`. The first ends the fit."""
    yield from_last_day(fit, horizon, days.n)
    for end in _ends(days, origins)[1:]:
        if not hasattr(fit, "filter"):
            raise InputError("the fit has no filter(data), so it needs refit=1")
        yield from_last_day(fit.filter(for_user(days[:end])), horizon, days.n)


@from_each_day.register
def _linear(
    fit: LinearFiltered, days: MatrixSeries, origins: int, horizon: int
) -> Iterator[FloatArray]:
    # Unlike `filter`, this takes singular days: only a likelihood needs them definite.
    recursion, start = fit._recursion, fit._start
    y, sigma = days.packed, LinearFiltered(days, recursion, start)._sigma
    for end in _ends(days, origins):
        yield unpack(recursion.forecast(y[:, :end], sigma[:, :end], start, horizon))


@from_each_day.register
def _factor(
    fit: FactorResults, days: MatrixSeries, origins: int, horizon: int
) -> Iterator[FloatArray]:
    factors = fit._factors
    return map(factors.expand, _linear(fit.factor_fit, factors.reduce(days), origins, horizon))


@from_each_day.register
def _har(fit: HARResults, days: MatrixSeries, origins: int, horizon: int) -> Iterator[FloatArray]:
    """These models have variances only, and borrow the correlations of the EWMA."""
    variances, lags = np.diagonal(days.values, axis1=1, axis2=2), fit.process.lags
    coefficients, no_errors = fit.process._coefficients, np.zeros((1, horizon, days.n))
    ends = _ends(days, origins)
    for end, recent in zip(ends, ewma(days, origins), strict=True):
        rows = dynamics.continued(coefficients, lags, variances[end - lags[-1] : end], no_errors)
        yield with_variances(recent, rows[0, :, -days.n :])


def _next_states(filtered: Any, origins: int) -> FloatArray:
    """(origins, m): G of the day after each origin."""
    return np.column_stack([filtered._g[:, len(filtered._u) - origins + 1 :], filtered._next_g]).T


@from_each_day.register
def _bekk(fit: BEKKResults, days: Panel, origins: int, horizon: int) -> Iterator[FloatArray]:
    identities = np.broadcast_to(np.eye(days.n), (horizon, days.n, days.n))
    for state in _next_states(fit.filter(days), origins):
        yield process.forecast(fit._recursion, state, identities)


@from_each_day.register
def _multiplicative(
    fit: MultiplicativeResults, days: Panel, origins: int, horizon: int
) -> Iterator[FloatArray]:
    """Sigma is the one-sided average, and stays where it is on the day after the origin."""
    filtered = fit.filter(days)
    long_run = filtered._long_run
    sigma = np.column_stack([long_run.path[:, len(days) - origins + 1 :], long_run.ahead])
    roots = unpack(packed.roots(sigma)[0].T)
    for root, state in zip(roots, _next_states(filtered, origins), strict=True):
        g = process.forecast(fit._recursion, state, np.broadcast_to(root, (horizon, *root.shape)))
        yield long_run.of_assets(root @ g @ root, slice(-1, None))


@from_each_day.register
def _dcc(fit: DCCFit, days: Panel, origins: int, horizon: int) -> Iterator[FloatArray]:
    return fit.from_each_day(days, origins, horizon)
