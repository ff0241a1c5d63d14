"""A series of matrices with a model's conditional means, from which forecasts go on."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from covdyn._matrices import MatrixSeries, unpack
from covdyn._typing import FloatArray, Matrices
from covdyn.models.base import Filtered
from covdyn.models.forecast import warn_if_indefinite
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import Recursion, apply, regressors, with_start_up
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.simulation.resampling import at_todays_level, recent_sizes, resample
from covdyn.models.simulation.steps import PackedStep, Step

# From packed conditional means (m, draws) to the matrices that are drawn around them.
Shock = Callable[[FloatArray], FloatArray]


def as_simulation(values: FloatArray, assets: pd.Index, labelled: bool) -> MatrixSeries:
    return MatrixSeries(values, pd.RangeIndex(len(values)), assets, labelled)


class FilteredMatrices(Filtered):
    """Realized matrices seen through a model with fixed parameters."""

    _data: MatrixSeries

    @property
    def conditional_mean(self) -> Matrices:
        """The expected matrix of each day, given the days before it; the same as `fitted`."""
        means = self._data.with_values(self._means.copy())
        warn_if_indefinite(means, "the conditional mean of")
        return means.to_user()

    @property
    def fitted(self) -> Matrices:
        """The expected matrix of each day, given the days before it."""
        return self.conditional_mean


@dataclass(frozen=True, slots=True, eq=False)
class _LinearState:
    """The last packed matrices and their means, each (m, days)."""

    recursion: Recursion
    start: FloatArray
    y: FloatArray
    sigma: FloatArray

    def advanced(self, new: MatrixSeries) -> _LinearState:
        y, sigma, keep = self.y, self.sigma, slice(-self.recursion.reach, None)
        for day in new.packed.T:
            mean = self.recursion.forecast(y, sigma, self.start, 1)[0]
            y, sigma = np.column_stack([y[:, keep], day]), np.column_stack([sigma[:, keep], mean])
        return _LinearState(self.recursion, self.start, y, sigma)

    def ahead(self, horizon: int) -> FloatArray:
        return unpack(self.recursion.forecast(self.y, self.sigma, self.start, horizon))


class LinearFiltered(FilteredMatrices):
    """The means come from a `Recursion` that starts at the packed matrix `start`."""

    def __init__(self, series: MatrixSeries, recursion: Recursion, start: FloatArray) -> None:
        self._data, self._recursion, self._start = series, recursion, start

    @property
    def _path_size(self) -> PathSize:
        return PathSize.of_added_errors(self._data.n, self._recursion.reach)

    @cached_property
    def _sigma(self) -> FloatArray:
        x = regressors(self._data.packed, self._recursion.windows, self._start)
        return self._recursion.filter(x, self._start)[:, self._recursion.q :]

    @cached_property
    def _means(self) -> FloatArray:
        return unpack(self._sigma.T)

    @property
    def _state(self) -> _LinearState:
        return _LinearState(self._recursion, self._start, self._data.packed, self._sigma)

    def _ahead(self, horizon: int) -> FloatArray:
        return self._state.ahead(horizon)

    def _on(self, data: MatrixSeries) -> LinearFiltered:
        return LinearFiltered(data, self._recursion, self._start)

    def _each(self, data: MatrixSeries, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        y, sigma = data.packed, (self if data is self._data else self._on(data))._sigma
        for end in ends:
            yield unpack(self._recursion.forecast(y[:, :end], sigma[:, :end], self._start, horizon))

    @property
    def std_resid(self) -> Matrices:
        """Each entry of `resid` over its root mean square."""
        errors = self._data.values - self._means
        sizes = np.sqrt(np.mean(errors**2, axis=0))
        return self._data.with_values(errors / np.where(sizes > 0, sizes, 1)).to_user()

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        return self._shocked(self._shock(draws, rng), horizon)

    def _shocked(self, shock: Shock, horizon: int) -> Iterator[Step]:
        recursion = self._recursion
        y, sigma = (
            list(with_start_up(past, self._start, recursion.reach).T[-recursion.reach :, :, None])
            for past in (self._data.packed, self._sigma)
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

    def _shock(self, draws: int, rng: np.random.Generator) -> Shock:
        """Add past errors, scaled to the present level of the variances."""
        series = self._data
        errors = (series.packed - self._sigma).T[self._recursion.reach :]
        sizes = recent_sizes(np.diagonal(series.values, axis1=1, axis2=2), len(errors))
        errors = at_todays_level(errors, packed.outer(np.sqrt(sizes).T).T)
        return lambda mean: mean + resample(errors, draws, rng).T
