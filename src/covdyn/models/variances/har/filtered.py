"""Series of variances seen through a HAR process with fixed parameters."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_count, warn
from covdyn._panel import Columns, Panel
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.base import DAYS_IN_HISTORY, Filtered, History
from covdyn.models.forecast import Forecast
from covdyn.models.precision import normal_quantile
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.simulation.resampling import at_todays_level, recent_sizes, resample
from covdyn.models.simulation.steps import PIECE, Step, VarianceStep
from covdyn.models.variances.har import dynamics
from covdyn.models.variances.har.regression import conditional_means, regression_rows

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from covdyn.models.variances.har.process import HARProcess


@dataclass(frozen=True, slots=True, eq=False)
class IntervalForecast(Forecast):
    """A HAR forecast, with intervals for normal errors and known parameters.

    Attributes
    ----------
    std_errors : DataFrame or ndarray
        The standard deviation of each forecast's error, with horizons down and series across.
    lower, upper : DataFrame or ndarray
        The bounds of the intervals. A lower bound can be negative, even for a variance.
    level : float
        The intervals' nominal coverage.
    """

    std_errors: Columns
    lower: Columns
    upper: Columns
    level: float


@dataclass(frozen=True, slots=True, eq=False)
class _HARState:
    """`days` (max(lags), q) are the last ones."""

    process: HARProcess
    days: FloatArray

    def advanced(self, new: Panel) -> _HARState:
        return _HARState(self.process, np.vstack([self.days, new.rows])[len(new) :])

    def ahead(self, horizon: int) -> FloatArray:
        """(horizon, q)."""
        process, q = self.process, self.days.shape[1]
        no_errors = np.zeros((1, horizon, q))
        rows = dynamics.continued(process._coefficients, process.lags, self.days, no_errors)
        return rows[0, :, -q:]


class HARFiltered(Filtered):
    """Series under a HAR process with fixed parameters, as `filter` returns them.

    The first max(lags) days serve only as regressors, and have no fitted values.

    Attributes
    ----------
    process : HARProcess
        The parameters.

    Examples
    --------
    >>> import covdyn as cd
    >>> process = cd.HARProcess.exponential([0.1, 0.3], [[0.3, 0.2], [0.1, 0.25]], rates=0.5)
    >>> series = process.simulate(2000, seed=0)
    >>> filtered = process.filter(series)
    >>> filtered.residuals.std(axis=0).round(1).tolist()
    [1.0, 1.0]
    """

    _data: Panel

    def __init__(self, series: Panel, process: HARProcess) -> None:
        if len(series) < process.lags[-1]:
            raise InputError(
                f"the sample is too short: the longest window needs {process.lags[-1]} days, but "
                f"there are {len(series)}; to go on from the fitted sample, use append"
            )
        self._data, self.process = series, process

    @cached_property
    def _means(self) -> FloatArray:
        rows = regression_rows(self._data.rows, self.process.lags)
        return conditional_means(rows, self.process._coefficients)

    @property
    def _state(self) -> _HARState:
        return _HARState(self.process, self._data.rows[-self.process.lags[-1] :])

    def _ahead(self, horizon: int) -> FloatArray:
        return self._state.ahead(horizon)

    def _accept(self, data: Columns) -> Panel:
        return Panel.of_variances(data).aligned_with(self.process._names, self.process._labelled)

    def _on(self, data: Panel) -> HARFiltered:
        return HARFiltered(data, self.process)

    def _each(self, data: Panel, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        rows, reach = Panel.of_variances(data).rows, self.process.lags[-1]
        if ends[0] < reach:
            raise InputError(f"a forecast needs {reach} days up to its origin, not {ends[0]}")
        return (_HARState(self.process, rows[end - reach : end]).ahead(horizon) for end in ends)

    @property
    def _path_size(self) -> PathSize:
        return PathSize.of_variances(len(self._data.assets))

    @property
    def _observed(self) -> FloatArray:
        return self._data.rows[self.process.lags[-1] :]

    @property
    def conditional_mean(self) -> Columns:
        """Each day's forecast from the days before it."""
        return self._data.table(self._means)

    @property
    def residuals(self) -> Columns:
        """The data less their conditional mean: the one-day forecast errors."""
        return self._data.table(self._observed - self._means)

    @property
    def fitted(self) -> Columns:
        """The same as `conditional_mean`."""
        return self.conditional_mean

    @property
    def resid(self) -> Columns:
        """The same as `residuals`."""
        return self.residuals

    @property
    def std_resid(self) -> Columns:
        """The residuals over the fitted standard deviation of their equation's errors."""
        deviations = np.sqrt(np.diagonal(self.process._covariance))
        return self._data.table((self._observed - self._means) / deviations)

    def forecast(self, horizon: int = 1, *, level: float = 0.95) -> IntervalForecast:
        """Forecast each series on each of the next days.

        Parameters
        ----------
        horizon : int
            The number of days.
        level : float
            The coverage of the intervals, which assume normal errors of constant variance. For
            volatility data, prefer those of `simulated_forecast`.

        Returns
        -------
        IntervalForecast
        """
        return self._forecast_from(None, self._data.dates, horizon, level)

    def _forecast_from(
        self, state: _HARState | None, dates: pd.Index, horizon: int, level: float = 0.95
    ) -> IntervalForecast:
        horizon, series, process = check_count("horizon", horizon), self._data, self.process
        quantile, q = normal_quantile(level), len(series.assets)
        check_memory("a forecast", horizon, "days", lambda h: (len(process.lags) + 3) * h * q * q)
        model = process._coefficients, process.lags
        mean = (state or self._state).ahead(horizon)
        with np.errstate(over="ignore", invalid="ignore"):
            errors = np.sqrt(dynamics.forecast_variances(*model, process._covariance, horizon))
        if not (np.isfinite(mean).all() and np.isfinite(errors).all()):
            raise InputError(f"the forecast overflows within {horizon} days: the model explodes")
        negative = (mean < 0).any(axis=0)
        if negative.any() and (negative := negative & (series.rows >= 0).all(axis=0)).any():
            warn(
                f"the forecast of {series.assets[negative.argmax()]} is negative, though its data "
                "never are; a model of the logarithms cannot do that"
            )
        steps = pd.RangeIndex(1, horizon + 1, name="horizon")
        mean, errors, lower, upper = (
            series.table(values, steps)
            for values in (mean, errors, mean - quantile * errors, mean + quantile * errors)
        )
        return IntervalForecast(mean, dates[-1], errors, lower, upper, level, _past=dates)

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        values, lags, errors = self._data.rows, self.process.lags, self._observed - self._means
        errors = at_todays_level(errors, recent_sizes(values, len(errors)))
        n, start = values.shape[1], values[-lags[-1] :]
        paths = np.empty((draws, horizon, n))
        for day in range(horizon):
            paths[:, day] = resample(errors, draws, rng)
        at_once = max(PIECE // ((len(lags) + 1) * horizon * n), 1)
        for some in np.array_split(paths, -(-draws // at_once)):
            some[:] = dynamics.continued(self.process._coefficients, lags, start, some)[..., -n:]
        for day in range(horizon):
            yield VarianceStep(paths[:, day])

    def history(self) -> History:
        data = self._data
        recent = pd.DataFrame(data.rows, data.dates, data.assets).iloc[-DAYS_IN_HISTORY:]
        return History(recent, "Observed", data.dates, data.labelled, self._path_size, True)

    def plot(self) -> Figure:
        """Plot the first few series with their conditional means, and their residuals."""
        from covdyn.plotting.har import plot_fitted

        dates, names = self._data.dates[self.process.lags[-1] :], self._data.assets
        observed, means = (pd.DataFrame(v, dates, names) for v in (self._observed, self._means))
        return plot_fitted(observed, means)
