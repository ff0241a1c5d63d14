"""The protocol that every model follows: `Model`, and the `Filtered` data that its fit extends.

A new model writes `fit`, and for its results `_means`, `_ahead` and `_on`. The other members have
defaults that are made from those three, and that a model may replace with faster ones.
docs/contributing.md describes these hooks for users, so their names and meanings are fixed.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, Self

import numpy as np
import pandas as pd

from covdyn._dataset import Dataset, Needs, Sample, joined, sample_of, variances_of
from covdyn._errors import InputError, check_count, listing, warn
from covdyn._matrices import MatrixSeries, day_label, positive_definite, symmetric_power
from covdyn._panel import Columns, Panel, holds_matrices
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices
from covdyn.models.forecast import Forecast, warn_if_indefinite
from covdyn.models.simulation.path_size import PathSize

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from covdyn.models.results import Results
    from covdyn.models.simulation.steps import Step

# A recursion has not forgotten its starting value within so many days.
START_UP_DAYS = 100
# Without dates, only so few days are taken as a sign that the user meant to append them.
FEW_DAYS = 5
DAYS_IN_HISTORY = 60


class Model(ABC):
    """A model with its data, ready to be fitted. Subclass it to add a model of your own.

    A subclass takes its data as the first argument, says in `needs` which data those are, and
    returns `Results` from `fit`. It then works in `compare`, `rolling_forecasts` and `backtest`.

    Attributes
    ----------
    needs : Needs
        The data that the model takes.
    notes : tuple of str
        The defaults that `from_data` changed to suit the data.

    Examples
    --------
    >>> import covdyn as cd
    >>> class ScalarBEKK(cd.BEKK):
    ...     def __init__(self, returns):
    ...         super().__init__(returns, structure="scalar")
    >>> issubclass(ScalarBEKK, cd.Model), ScalarBEKK.needs
    (True, <Needs.RETURNS: 1>)
    """

    needs: ClassVar[Needs]
    notes: tuple[str, ...] = ()
    # The memory that a simulated path will take, where that is known before the fit.
    path_size: PathSize | None = None
    # Whether this is one of many fits whose only use is to forecast.
    _rolling = False

    @classmethod
    def from_data(cls, data: Dataset, *, rolling: bool = False, **options: Any) -> Self:
        """Build the model with defaults that suit the data, as the command line does.

        Parameters
        ----------
        data : Dataset
            Aligned returns and matrices, of which the model takes what it `needs`.
        rolling : bool
            Choose defaults for one of many refits, whose only use is to forecast.
        **options
            Keywords of the class, which override the defaults.

        Returns
        -------
        Model
        """
        sample = data.to_fit(cls.needs)
        options, notes = cls._suited(sample, rolling, options)
        model = cls(handed_to(cls, sample), **options)  # type: ignore[call-arg]
        model.notes, model._rolling = (*model.notes, *notes), rolling
        return model

    @classmethod
    def _suited(
        cls, sample: Sample, rolling: bool, options: dict[str, Any]
    ) -> tuple[dict[str, Any], list[str]]:
        """The options with any defaults that depend on the data, and notes on those."""
        return options, []

    @abstractmethod
    def fit(self, *, start: pd.Series | None = None) -> Results:
        """Estimate the parameters.

        Parameters
        ----------
        start : Series, optional
            The `params` of an earlier fit, as starting values for an iterative estimator.

        Returns
        -------
        Results
        """


def handed_to(code: object, sample: Sample) -> Any:
    """Our own code takes a sample as it is. A user's gets a copy, as a DataFrame or an array."""
    if getattr(code, "__module__", "").startswith("covdyn."):
        return sample
    return sample.with_values(sample.values.copy()).to_user()


def check_start(start: pd.Series, names: Sequence[str] | pd.Index) -> FloatArray:
    """Starting values, in the order of a model's parameters."""
    if not isinstance(start, pd.Series):
        raise InputError(
            "start must be the params of an earlier fit; n_starts= counts starting points"
        )
    if isinstance(names, pd.Index) and start.index.equals(names):
        return start.to_numpy(np.float64, copy=True)
    if len(unmatched := start.index.symmetric_difference(names)):
        raise InputError(f"start does not match the model's parameters: {listing(unmatched)}")
    return np.array(start[names], dtype=np.float64)


class State(Protocol):
    """All that a recursive model remembers at the end of a day."""

    def advanced(self, new: Any) -> State:
        """The state after these further days."""

    def ahead(self, horizon: int) -> FloatArray:
        """The forecasts (horizon, n, n)."""


@dataclass(frozen=True, slots=True, eq=False)
class History:
    """What a forecast with intervals shows of the past. `kind` says what the variances are."""

    variances: pd.DataFrame
    kind: str
    dates: pd.Index
    labelled: bool
    path_size: PathSize
    variances_only: bool = False
    # The data's assets that have no forecast.
    left_out: tuple[Any, ...] = ()


class Filtered(ABC):
    """Data seen through a model with fixed parameters, as `filter` and `append` return them.

    Each day's `fitted` value uses only the days before it, and `forecast` goes on from the last.
    Results are DataFrames if the data were, and otherwise arrays.

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(500, seed=0)
    >>> fit = cd.BEKK(returns[:400]).fit()
    >>> later = fit.append(returns[400:])
    >>> later.fitted.shape, later.forecast(5).variances.shape
    ((500, 1, 1), (5, 1))
    """

    # The days seen: matrices, or else returns.
    _data: Sample
    _takes_gaps: ClassVar[bool] = False

    def __init__(self, data: Any) -> None:
        """Check the data and keep them as `_data`, so that a user's class needs no internals."""
        checked = isinstance(data, MatrixSeries | Panel)
        self._data = data if checked else sample_of(data, gaps=self._takes_gaps)

    @property
    @abstractmethod
    def _means(self) -> FloatArray:
        """Each day's conditional mean, (T, n, n)."""

    @abstractmethod
    def _ahead(self, horizon: int) -> FloatArray:
        """The forecasts (horizon, n, n), unchecked."""

    @abstractmethod
    def _on(self, data: Any) -> Filtered:
        """The same parameters on a sample that has been checked and aligned."""

    @property
    def _state(self) -> State | None:
        """A recursive model's state after the last day, which makes `append` cheap."""
        return None

    @property
    def _variances(self) -> FloatArray:
        """The diagonals of `_means`, (T, n)."""
        return np.diagonal(self._means, 0, 1, 2)

    @property
    def fitted(self) -> Matrices:
        """Each day's conditional covariance matrix; for a model of variances, its variances."""
        return self._data.matrices(self._means.copy()).to_user()

    @property
    def resid(self) -> Matrices | Columns:
        """The data less their conditional mean. Returns have mean zero, so they are their own."""
        data = self._data
        if isinstance(data, Panel):
            return data.to_user()
        return data.with_values(data.values - self._means).to_user()

    @property
    def std_resid(self) -> Matrices | Columns:
        """H^(-1/2) r for returns, and H^(-1/2) Y H^(-1/2) - I for matrices, with symmetric roots.

        Models that are fitted by least squares divide `resid` by its standard deviation instead.
        """
        data, means = self._data, self._means
        # An absent asset stands apart with unit variance, so that the others' block is its own.
        seen = ~np.isnan(variances_of(data) + np.diagonal(means, 0, 1, 2))
        pairs, unit = seen[:, :, None] & seen[:, None, :], np.eye(data.n)
        means = np.where(pairs, means, unit) if self._takes_gaps else means
        if (bad := ~positive_definite(means)).any():
            raise InputError(
                f"the conditional mean of {listing(map(day_label, data.dates[bad]))} is not "
                "positive definite, so the residuals cannot be standardised"
            )
        inverse = symmetric_power(means, -0.5)
        if isinstance(data, Panel):
            rows = np.einsum("tij,tj->ti", inverse, np.where(seen, data.rows, 0))
            return data.table(np.where(seen, rows, np.nan))
        values = inverse @ np.where(pairs, data.values, unit) @ inverse - unit
        return data.with_values(np.where(pairs, values, np.nan)).to_user()

    def forecast(self, horizon: int = 1) -> Forecast:
        """Forecast the covariance matrix of each of the next days: single days, not their sum.

        Parameters
        ----------
        horizon : int
            The number of days.

        Returns
        -------
        Forecast
        """
        return self._forecast_from(None, self._data.dates, horizon)

    def _forecast_from(self, state: Any, dates: pd.Index, horizon: int) -> Forecast:
        """From a later state than the last day's, if one is given. `dates` end with its day."""
        return self._labelled_forecast(self._finite_ahead(horizon, state), self._data.assets, dates)

    def _labelled_forecast(self, values: FloatArray, assets: pd.Index, dates: pd.Index) -> Forecast:
        steps = MatrixSeries(values, pd.RangeIndex(1, len(values) + 1), assets, self._data.labelled)
        warn_if_indefinite(steps, "the forecast for step")
        return Forecast(steps.to_user("step"), dates[-1], _past=dates)

    def _checked_horizon(self, horizon: int) -> int:
        horizon, n = check_count("horizon", horizon), self._data.n
        check_memory("a forecast", horizon, "days", lambda days: 3 * days * n * n)
        return horizon

    def _finite_ahead(self, horizon: int, state: State | None = None) -> FloatArray:
        horizon = self._checked_horizon(horizon)
        with np.errstate(over="ignore", invalid="ignore"):
            values = self._ahead(horizon) if state is None else state.ahead(horizon)
        if not np.isfinite(values).all():
            raise InputError(f"the forecast overflows within {horizon} steps: the model explodes")
        return values

    def filter(self, data: Matrices | Columns) -> Filtered:
        """Run the model with the same parameters over other data, from its starting values.

        To go on from the last day instead, use `append`.

        Parameters
        ----------
        data : DataFrame or array
            Of the kind that the model was fitted to. Assets are matched by name.

        Returns
        -------
        Filtered
        """
        return self._on(self._to_filter(data))

    def _accept(self, data: Any) -> Sample:
        own = self._data
        if holds_matrices(data) == isinstance(own, Panel):
            kinds = ["matrices", "returns"][:: -1 if isinstance(own, Panel) else 1]
            raise InputError(f"the model was fitted to {kinds[0]}, but these are {kinds[1]}")
        return sample_of(data, gaps=self._takes_gaps).aligned_with(own.assets, own.labelled)

    def _to_filter(self, data: Any) -> Any:
        new, own = self._accept(data), self._data
        if _dated_alike(own, new):
            follows = new.dates[0] > own.dates[-1] and len(new) < START_UP_DAYS
        else:
            follows = len(new) <= min(FEW_DAYS, len(own) - 1)
        if follows:
            warn(
                f"filter starts the model again on these {len(new)} days, and forgets the fitted "
                "sample; to go on from that sample, use append"
            )
        return new

    def append(self, new: Matrices | Columns) -> Filtered:
        """Go on from the last day through new days, with the same parameters.

        The result is that of `filter` on the old days and the new together. For a recursive model,
        appending and forecasting take no longer as the sample grows.

        Parameters
        ----------
        new : DataFrame, Series or array
            One or more days, dated after the last.

        Returns
        -------
        Filtered
        """
        from covdyn.models.appended import Appended

        days, state = self._following(new, self._data.dates), self._state
        if state is None:
            return self._on(joined(self._data, days))
        return Appended(self, [days], state.advanced(days), self._data.dates)

    def _following(self, new: Any, dates: pd.Index) -> Sample:
        """New days that come after `dates`. Those of an array are numbered on from there."""
        own = self._data
        if isinstance(new, pd.Series) and own.labelled and own.assets.isin(new.index).all():
            new = new.to_frame().T
        elif isinstance(new, np.ndarray) and new.shape == (own.n,) * (own.values.ndim - 1):
            new = new[None]
        days = self._accept(new)
        if not own.labelled:
            numbers = pd.RangeIndex(dates[-1] + 1, dates[-1] + 1 + len(days))
            return replace(days, dates=numbers, assets=own.assets, labelled=False)
        if not _dated_alike(own, days):
            raise InputError("the new days need dates of the same kind as the fitted sample's")
        if days.dates[0] <= dates[-1]:
            raise InputError(
                f"append takes days after {day_label(dates[-1])}, but the first new one is "
                f"{day_label(days.dates[0])}; use filter to run the model over other days"
            )
        return days

    def forecasts_from(
        self, data: Matrices | Columns, origins: Sequence[int], horizons: Sequence[int]
    ) -> FloatArray:
        """Forecast from each of several days, using nothing after that day.

        Parameters
        ----------
        data : DataFrame or array
            As for `filter`.
        origins : sequence of int
            Increasing positions in `data` of the days to forecast from.
        horizons : sequence of int
            Increasing numbers of days ahead.

        Returns
        -------
        ndarray
            Of shape (origins, horizons, n, n); for a model of variances, (origins, horizons, n).
        """
        sample = data if isinstance(data, MatrixSeries | Panel) else self._accept(data)
        ends, steps = [origin + 1 for origin in origins], np.array(horizons) - 1
        increasing = ends and steps.size and min(np.diff([0, *ends])) > 0
        if not (increasing and ends[-1] <= len(sample) and np.diff(steps, prepend=-1).min() > 0):
            raise InputError("origins must increase within the data, and horizons from 1 or more")
        with np.errstate(over="ignore", invalid="ignore"):
            return np.array([path[steps] for path in self._each(sample, ends, horizons[-1])])

    def _each(self, data: Any, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        """The forecasts after the first `end` days of `data`, for each of `ends`."""
        return (self._on(data[:end])._ahead(horizon) for end in ends)

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        """Simulate the coming days by resampling the standardised residuals.

        This is the engine of `simulated_forecast`, which most users should call instead.

        Parameters
        ----------
        horizon, draws : int
            The numbers of days and of paths.
        rng : numpy.random.Generator

        Yields
        ------
        Step
            One day of all paths: the realized matrices or, for a model of returns, the conditional
            covariances and the returns.
        """
        from covdyn.models.simulation.feedback import Feedback, simulate

        means = self._finite_ahead(horizon)
        return simulate(self._data, self._variances, means, Feedback(), draws, rng)

    @property
    def _path_size(self) -> PathSize:
        return PathSize.of_feedback(self._data)

    def history(self) -> History:
        """The recent variances and the labels that `simulated_forecast` needs."""
        data, last = self._data, slice(-DAYS_IN_HISTORY, None)
        of_returns = isinstance(data, Panel)
        variances = self._variances if of_returns else variances_of(data)
        recent = pd.DataFrame(variances[last], data.dates[last], data.assets)
        kind = "Conditional" if of_returns else "Realized"
        return History(recent, kind, data.dates, data.labelled, self._path_size)

    def plot(self) -> Figure:
        """Plot the fitted volatilities and correlations of the first six assets.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from covdyn.plotting.matrices import MOST_ASSETS, plot_fit
        from covdyn.plotting.returns import plot_paths

        data, means = self._data, self._leading_means(MOST_ASSETS)
        if isinstance(data, Panel):
            return plot_paths(data.dates, data.assets, {"Conditional": means})
        return plot_fit(data, {"Conditional mean": means})

    def _leading_means(self, assets: int) -> FloatArray:
        """`_means` of at least the first so many assets."""
        return self._means


def _dated_alike(own: Sample, new: Sample) -> bool:
    """Whether both have labels for their days, and these can be compared."""
    if not (own.labelled and new.labelled):
        return False
    try:
        max(new.dates[0], own.dates[-1])
    except TypeError:
        return False
    return True
