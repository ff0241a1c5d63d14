"""A series of matrices with a model's conditional means, from which forecasts go on."""

from __future__ import annotations

from abc import ABC, abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_count, listing, warn
from covdyn._matrices import MatrixSeries, day_label, positive_definite, unpack
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices
from covdyn.models.numerics.recursion import Recursion, regressors
from covdyn.models.results import Forecast
from covdyn.models.simulation.path_size import PathSize

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def warn_if_indefinite(matrices: MatrixSeries, what: str) -> None:
    bad = ~positive_definite(matrices.values)
    if bad.any():
        warn(f"{what} {listing(map(day_label, matrices.dates[bad]))} is not positive definite")


def as_simulation(values: FloatArray, assets: pd.Index, labelled: bool) -> MatrixSeries:
    return MatrixSeries(values, pd.RangeIndex(len(values)), assets, labelled)


class Filtered(ABC):
    """Data seen through a model with fixed parameters."""

    _series: MatrixSeries

    @property
    @abstractmethod
    def _means(self) -> FloatArray:
        """(T, n, n)."""

    @abstractmethod
    def _ahead(self, horizon: int) -> FloatArray:
        """(horizon, n, n), unchecked."""

    @property
    @abstractmethod
    def _path_size(self) -> PathSize: ...

    def _finite_ahead(self, horizon: int) -> FloatArray:
        horizon, n = check_count("horizon", horizon), self._series.n
        check_memory("a forecast", horizon, "days", lambda days: 3 * days * n * n)
        with np.errstate(over="ignore", invalid="ignore"):
            values = self._ahead(horizon)
        if not np.isfinite(values).all():
            raise InputError(f"the forecast overflows within {horizon} steps: the model explodes")
        return values

    @property
    def conditional_mean(self) -> Matrices:
        """The expected matrix of each day, given the days before it."""
        means = self._series.with_values(self._means.copy())
        warn_if_indefinite(means, "the conditional mean of")
        return means.to_user()

    def forecast(self, horizon: int = 1) -> Forecast:
        """The expected matrix of each of the next `horizon` days; single days, not their sum."""
        values = self._finite_ahead(horizon)
        series = self._series
        steps = MatrixSeries(values, pd.RangeIndex(1, horizon + 1), series.assets, series.labelled)
        warn_if_indefinite(steps, "the forecast for step")
        return Forecast(steps.to_user("step"), series.dates[-1])

    def plot(self) -> Figure:
        """Realized and fitted volatilities and correlations, of the first six assets."""
        from covdyn.plotting.matrices import plot_fit

        return plot_fit(self._series, {"Conditional mean": self._means})


class LinearFiltered(Filtered):
    """The means come from a `Recursion` that starts at the packed matrix `start`."""

    def __init__(self, series: MatrixSeries, recursion: Recursion, start: FloatArray) -> None:
        self._series, self._recursion, self._start = series, recursion, start

    @property
    def _path_size(self) -> PathSize:
        return PathSize.of_added_errors(self._series.n, self._recursion.reach)

    @cached_property
    def _sigma(self) -> FloatArray:
        x = regressors(self._series.packed, self._recursion.windows, self._start)
        return self._recursion.filter(x, self._start)[:, self._recursion.q :]

    @cached_property
    def _means(self) -> FloatArray:
        return unpack(self._sigma.T)

    def _ahead(self, horizon: int) -> FloatArray:
        packed = self._recursion.forecast(self._series.packed, self._sigma, self._start, horizon)
        return unpack(packed)
