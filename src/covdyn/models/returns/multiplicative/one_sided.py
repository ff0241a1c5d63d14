"""The multiplicative model out of sample (section 7.1): forecasts, and one-sided filtering."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._dataset import joined
from covdyn._errors import InputError, check_count, warn
from covdyn._matrices import (
    MatrixSeries,
    day_label,
    pack,
    positive_definite,
    symmetric_power,
    unpack,
)
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray, Matrices
from covdyn.models.base import Filtered
from covdyn.models.forecast import Forecast
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import Recursion, with_start_up
from covdyn.models.returns.bekk import process
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.filtered import FilteredReturns, next_day
from covdyn.models.returns.multiplicative.covariates import factors
from covdyn.models.returns.multiplicative.long_run import final_slope
from covdyn.models.returns.multiplicative.smoothing import Smoother

# On new data Sigma is at least this share of the fitted sample's covariance, in every direction.
# With less, the first return after a long halt would be standardised to thousands.
LEAST_SHARE = 1e-4


@dataclass(frozen=True, eq=False)
class Effects:
    """The covariates that a model was fitted to, and their coefficients once standardised."""

    sample: Panel
    eta: FloatArray

    def __call__(self, covariates: Panel) -> FloatArray:
        """The diagonal of H."""
        new = standardised(
            covariates.aligned_with(self.sample.assets, self.sample.labelled), self.sample
        )
        return factors(self.eta, new, standardised(self.sample, self.sample))


def standardised(covariates: Panel, sample: Panel) -> FloatArray:
    mean, sd = sample.values.mean(axis=1, keepdims=True), sample.values.std(axis=1, keepdims=True)
    return (covariates.values - mean) / sd


def for_each_day(data: Columns, returns: Panel, what: str) -> Panel:
    """A row for each day of the returns: by date where both have dates."""
    if returns.labelled and isinstance(data, pd.DataFrame | pd.Series) and data.index.is_unique:
        if len(absent := returns.dates.difference(data.index)):
            raise InputError(
                f"the {what} lack {len(absent):,} of the returns' dates, first {absent[0]}"
            )
        data = data.reindex(returns.dates)
    panel = Panel.of(data, what)
    if len(panel) != len(returns):
        raise InputError(f"the {what} have {len(panel)} rows, but the returns have {len(returns)}")
    return panel


def factors_of(returns: Panel, basis: FloatArray | None) -> Panel:
    if basis is None:
        return returns
    values = np.ascontiguousarray(np.einsum("tik,it->kt", basis, returns.values))
    return replace(
        returns, values=values, assets=pd.Index([f"F{k + 1}" for k in range(len(values))])
    )


def from_the_past(squares: FloatArray, start: FloatArray, smoother: Smoother) -> FloatArray:
    """Sigma (m, T + 1). Column t uses the days before t, and `start` before the sample."""
    padded = with_start_up(squares, start, smoother.reach + 1)
    return replace(smoother, days=padded.shape[1], side="past")(padded)[:, smoother.reach :]


def _floored(sigma: FloatArray, start: FloatArray, dates: pd.Index) -> FloatArray:
    """`sigma` is as `from_the_past` returns it."""
    if packed.all_definite(sigma - LEAST_SHARE * start[:, None]):
        return sigma
    root = np.linalg.cholesky(unpack(start))
    inverse = np.linalg.inv(root)
    shares, vectors = np.linalg.eigh(inverse @ unpack(sigma.T) @ inverse.T)
    low, vectors = shares[:, 0] < LEAST_SHARE, root @ vectors
    warn(
        f"the returns in the window that ends on {day_label(dates[low.argmax() - 1])} are all but "
        f"zero or collinear, so the long-run covariance is held at {LEAST_SHARE:g} of the sample's"
    )
    raised = pack(vectors * np.maximum(shares, LEAST_SHARE)[:, None] @ vectors.mT).T
    return np.where(low, raised, sigma)


@dataclass(frozen=True, eq=False)
class LongRun:
    """Sigma of each day, packed; that of the next day; and its daily change from there.

    Under reduced rank they belong to the factors, and `basis` (T, n, k) leads back to the assets.
    """

    path: FloatArray
    ahead: FloatArray
    slope: FloatArray
    basis: FloatArray | None

    def of_assets(self, matrices: FloatArray, days: slice | np.ndarray = slice(None)) -> FloatArray:
        return matrices if self.basis is None else self.basis[days] @ matrices @ self.basis[days].mT


@dataclass(frozen=True, eq=False)
class Parameters:
    """What a fit carries over to other data. `start`, packed, is Sigma before their first day."""

    dynamics: Dynamics
    phi: FloatArray
    effects: Effects | None
    smoother: Smoother
    start: FloatArray


def _carried(sigma: FloatArray, slope: FloatArray, horizon: int) -> FloatArray:
    """The roots (n, n, horizon) of Sigma, which moves by `slope` each day."""
    path = sigma[:, None] + np.outer(slope, np.arange(1, horizon + 1))
    if not (definite := positive_definite(unpack(path.T))).all():
        raise InputError(
            f"the trend makes Sigma indefinite at step {definite.argmin() + 1}"
            "; shorten the horizon, or pass trend=False"
        )
    return packed.full(packed.roots(path)[0])


def _expected(recursion: Recursion, g: FloatArray, loadings: FloatArray) -> FloatArray:
    loadings = loadings.transpose(2, 0, 1)
    unit = process.forecast(recursion, g, loadings)
    return process.clear_of_rounding(loadings @ unit @ loadings.mT)


@dataclass(frozen=True, slots=True, eq=False)
class _WindowState:
    """The packed r r' of the days within the kernel's reach, and the next day's Sigma and G."""

    parameters: Parameters
    recursion: Recursion
    squares: FloatArray
    sigma: FloatArray
    g: FloatArray
    trend: bool = False

    def advanced(self, new: Panel) -> _WindowState:
        start, smoother = self.parameters.start, self.parameters.smoother
        squares = np.column_stack([self.squares, packed.outer(new.values)])
        later = np.ascontiguousarray(from_the_past(squares, start, smoother)[:, -len(new) :])
        # A warning names the day before the one whose Sigma is floored.
        later = _floored(later, start, new.dates[1:].append(new.dates[:1]))
        inverse = packed.roots(np.column_stack([self.sigma, later[:, :-1]]))[1]
        u, g = packed.times(packed.full(inverse), new.values), self.g[:, None]
        for shock, day in zip(u.T[:, :, None], new.rows[:, :, None], strict=True):
            g = next_day(self.recursion, g, shock, day < 0)
        return replace(
            self, squares=squares[:, -smoother.reach - 1 :], sigma=later[:, -1], g=g[:, 0]
        )

    def ahead(self, horizon: int) -> FloatArray:
        slope = self.trend * final_slope(self.squares, self.parameters.smoother)
        return _expected(self.recursion, self.g, _carried(self.sigma, slope, horizon))


class MultiplicativeFiltered(FilteredReturns):
    """Returns seen through a long-run covariance and unit dynamics."""

    def __init__(
        self,
        returns: Panel,
        long_run: LongRun,
        parameters: Parameters,
        covariates: Panel | None,
    ) -> None:
        self._long_run, self._parameters, self._covariates = long_run, parameters, covariates
        dynamics, phi, self._effects = parameters.dynamics, parameters.phi, parameters.effects
        y, unit = factors_of(returns, long_run.basis), packed.identity(dynamics.n)
        root, inverse = map(packed.full, packed.roots(long_run.path))
        scale = np.sqrt(self._covariate_factors(covariates, len(returns)))
        u = y.with_values(packed.times(inverse, y.values) / scale)
        loadings = self._own_loadings = root * scale
        loadings = loadings.transpose(2, 0, 1)
        if long_run.basis is not None:
            loadings = long_run.basis @ loadings
        super().__init__(
            returns, u, y.values < 0, dynamics, dynamics.recursion(phi, unit), unit, loadings
        )

    @cached_property
    def _state(self) -> _WindowState | None:
        """None where `append` filters all the days again: with covariates, under reduced rank, or
        with a kernel that reaches beyond the fitted sample."""
        parameters, reach = self._parameters, self._parameters.smoother.reach
        plain = self._effects is None and self._long_run.basis is None
        if not plain or reach + 1 >= parameters.smoother.days:
            return None
        past = self._on(self._data)  # a fit's own Sigma looks ahead
        squares = np.column_stack([parameters.start, packed.outer(self._data[-reach - 1 :].values)])
        return _WindowState(
            parameters,
            self._recursion,
            squares[:, -reach - 1 :],
            past._long_run.ahead,
            past._next_g,
        )

    def _on(self, data: Panel, covariates: Panel | None = None) -> MultiplicativeFiltered:
        basis, parameters = self._long_run.basis, self._parameters
        if basis is not None:
            basis = np.broadcast_to(basis[-1], (len(data), *basis.shape[1:]))
        squares = packed.outer(factors_of(data, basis).values)
        sigma = from_the_past(squares, parameters.start, parameters.smoother)
        sigma = _floored(sigma, parameters.start, data.dates)
        slope = final_slope(np.column_stack([parameters.start, squares]), parameters.smoother)
        path = LongRun(sigma[:, :-1], sigma[:, -1], slope, basis)
        return MultiplicativeFiltered(data, path, parameters, covariates)

    def filter(self, returns: Columns, *, covariates: Columns = None) -> MultiplicativeFiltered:
        """Run returns through the fitted dynamics, so that each day uses only the days before it.

        Sigma is a one-sided average over as many days as the fit's window, and starts from the
        fitted sample's covariance. To continue from the end of the sample, use `append`.

        Parameters
        ----------
        returns : DataFrame or array
            Assets are matched by name.
        covariates : DataFrame, Series or array, optional
            A row for each day, if the model has covariates.

        Returns
        -------
        Filtered
        """
        new = self._to_filter(returns)
        given = None if covariates is None else for_each_day(covariates, new, "covariates")
        return self._on(new, given)

    def append(self, new: Columns, *, covariates: Columns = None) -> Filtered:
        """Continue through new days: the result of `filter` on the old days and the new together.

        Parameters
        ----------
        new : DataFrame, Series or array
            One or more days, dated after the last.
        covariates : DataFrame, Series or array, optional
            A row for each new day, if the model has covariates.

        Returns
        -------
        Filtered
        """
        if covariates is None and self._state is not None:
            return super().append(new)
        days, old = self._following(new, self._data.dates), self._covariates
        assert isinstance(days, Panel)
        given = None if covariates is None else for_each_day(covariates, days, "covariates")
        if given is not None and old is not None:
            given = Panel.of(joined(old, given.aligned_with(old.assets, old.labelled)))
        return self._on(Panel.of(joined(self._data, days)), given)

    def _each(self, data: Panel, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        """Sigma is the one-sided average, and stays where it is on the day after the origin."""
        filtered = self._on(data)
        long_run = filtered._long_run
        sigma = np.column_stack([long_run.path, long_run.ahead])[:, ends]
        roots = unpack(packed.roots(np.ascontiguousarray(sigma))[0].T)
        for root, end in zip(roots, ends, strict=True):
            loadings = np.broadcast_to(root, (horizon, *root.shape))
            g = process.forecast(self._recursion, filtered._after(end), loadings)
            yield long_run.of_assets(process.clear_of_rounding(root @ g @ root), slice(-1, None))

    def _loadings_ahead(self) -> tuple[FloatArray, FloatArray]:
        own, basis = symmetric_power(unpack(self._long_run.ahead), 0.5), self._long_run.basis
        return own if basis is None else basis[-1] @ own, own

    def _covariate_factors(self, covariates: Columns, days: int) -> FloatArray:
        if (covariates is None) != (self._effects is None):
            raise InputError(
                "the model has no covariates"
                if self._effects is None
                else f"the model has covariates: pass covariates= with {days} rows, one a day"
            )
        if self._effects is None:
            return np.ones((1, days))
        panel = Panel.of(covariates, "covariates")
        if len(panel) != days:
            raise InputError(f"the covariates need {days} rows, one a day, but have {len(panel)}")
        return self._effects(panel)

    @property
    def _sigma(self) -> FloatArray:
        return self._long_run.of_assets(unpack(self._long_run.path.T))

    @property
    def long_run_covariance(self) -> Matrices:
        """Sigma of each day. With covariates it is Psi, the part that they do not move."""
        return self._data.matrices(self._sigma).to_user()

    def _plotted(self) -> dict[str, FloatArray]:
        return {"Conditional": self._means, "Long-run": self._sigma}

    def _ahead(self, horizon: int, trend: bool = False, covariates: Columns = None) -> FloatArray:
        long_run = self._long_run
        roots = _carried(long_run.ahead, trend * long_run.slope, horizon)
        scale = np.sqrt(self._covariate_factors(covariates, horizon))
        means = _expected(self._recursion, self._next_g, roots * scale)
        return long_run.of_assets(means, slice(-1, None))

    def _forecast_from(
        self,
        state: _WindowState | None,
        dates: pd.Index,
        horizon: int,
        trend: bool = False,
        covariates: Columns = None,
    ) -> Forecast:
        if covariates is not None:  # one that has them has no state
            raise InputError("the model has no covariates")
        return super()._forecast_from(state and replace(state, trend=bool(trend)), dates, horizon)

    def forecast(
        self, horizon: int = 1, *, trend: bool = False, covariates: Columns = None
    ) -> Forecast:
        """Forecast the covariance matrix of each of the next days: single days, not their sum.

        Parameters
        ----------
        horizon : int
            The number of days, which should lie within the kernel's window.
        trend : bool
            Let Sigma continue along its last slope. Otherwise it stays at its last estimate.
        covariates : DataFrame, Series or array, optional
            A row for each step, if the model has covariates.

        Returns
        -------
        Forecast
        """
        if not trend and covariates is None and self._long_run.basis is None:
            return super().forecast(horizon)
        values = self._ahead(check_count("horizon", horizon), bool(trend), covariates)
        series = self._data
        steps = MatrixSeries(values, pd.RangeIndex(1, horizon + 1), series.assets, series.labelled)
        return Forecast(steps.to_user("step"), series.dates[-1], _past=series.dates)
