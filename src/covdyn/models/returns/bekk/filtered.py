"""Returns seen through a model with fixed parameters."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import day_label, positive_definite, triangle_side, unpack
from covdyn._panel import Columns, Panel
from covdyn._typing import BoolArray, FloatArray, Matrices
from covdyn.models.base import Filtered, State
from covdyn.models.forecast import warn_if_indefinite
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import Recursion, apply
from covdyn.models.returns.bekk import process
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.likelihood import news
from covdyn.models.returns.bekk.resampling import whitened
from covdyn.models.returns.diagnostics import portmanteau
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.simulation.resampling import resample, roots_of
from covdyn.models.simulation.steps import Step

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def next_day(recursion: Recursion, g: FloatArray, u: FloatArray, losses: BoolArray) -> FloatArray:
    """Packed G (m, paths) of the day after one with G and u (k, paths)."""
    terms = [packed.outer(u), packed.outer(u * losses)][: recursion.p]
    return recursion.omega[:, None] + sum(map(apply, recursion.coefficients, [*terms, g]))


@dataclass(frozen=True, slots=True, eq=False)
class _BEKKState:
    """`g` is the packed covariance of the next day."""

    recursion: Recursion
    g: FloatArray

    def advanced(self, new: Panel) -> _BEKKState:
        g = self.g[:, None]
        for day in new.rows[:, :, None]:
            g = next_day(self.recursion, g, day, day < 0)
        return _BEKKState(self.recursion, g[:, 0])

    def ahead(self, horizon: int) -> FloatArray:
        n = triangle_side(len(self.g))
        loadings = np.broadcast_to(np.eye(n), (horizon, n, n))
        return process.clear_of_rounding(process.forecast(self.recursion, self.g, loadings))


class FilteredReturns(Filtered):
    """y[t] = L[t] u[t], with u a BEKK process. In a plain BEKK model, L is the identity.

    `u` is (k, T), with k below n under reduced rank, and `loadings`, the L, are (T, n, k).
    """

    _data: Panel

    def __init__(
        self,
        returns: Panel,
        u: Panel,
        negative: BoolArray,
        dynamics: Dynamics,
        recursion: Recursion,
        start: FloatArray,
        loadings: FloatArray | None = None,
    ) -> None:
        self._data, self._u, self._dynamics = returns, u, dynamics
        self._recursion, self._start, self._loadings = recursion, start, loadings
        # One more day, whose own return is never used, carries the recursion to the first forecast.
        pad = ((0, 0), (0, 1))
        g = recursion.filter(
            news(np.pad(u.values, pad), np.pad(negative, pad), dynamics, start), start
        )
        self._g, self._next_g = g[:, 1:-1], g[:, -1]

    @cached_property
    def _means(self) -> FloatArray:
        g, loadings = unpack(self._g.T), self._loadings
        return process.clear_of_rounding(g if loadings is None else loadings @ g @ loadings.mT)

    @property
    def _path_size(self) -> PathSize:
        return PathSize.of_returns(self._data.n)

    @property
    def _state(self) -> State | None:
        return _BEKKState(self._recursion, self._next_g)

    def _ahead(self, horizon: int) -> FloatArray:
        return _BEKKState(self._recursion, self._next_g).ahead(horizon)

    def _on(self, data: Panel) -> FilteredReturns:
        losses = data.values < 0
        return FilteredReturns(data, data, losses, self._dynamics, self._recursion, self._start)

    def _after(self, end: int) -> FloatArray:
        """Packed G of the day after the first `end`."""
        return self._next_g if end == len(self._data) else self._g[:, end]

    def _each(self, data: Panel, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        filtered = self._on(data)
        return (_BEKKState(self._recursion, filtered._after(end)).ahead(horizon) for end in ends)

    def _loadings_ahead(self) -> tuple[FloatArray, FloatArray]:
        """L of the coming days, and its part that decides which entries of u count as losses."""
        return np.eye(self._u.n), np.eye(self._u.n)

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        errors = whitened(self._residuals)
        loadings, own = self._loadings_ahead()
        g = np.repeat(self._next_g[:, None], draws, axis=1)
        for _ in range(horizon):
            u = np.einsum("dij,dj->id", roots_of(g), resample(errors, draws, rng))
            yield Step(loadings @ unpack(g.T) @ loadings.T, (loadings @ u).T)
            g = next_day(self._recursion, g, u, own @ u < 0)

    @property
    def conditional_covariance(self) -> Matrices:
        """Each day's covariance matrix, given the returns before it; the same as `fitted`."""
        means = self._data.matrices(self._means.copy())
        if self._u.n == self._data.n:  # otherwise they are singular by design
            warn_if_indefinite(means, "the conditional covariance of")
        return means.to_user()

    @property
    def fitted(self) -> Matrices:
        """Each day's covariance matrix, given the returns before it."""
        return self.conditional_covariance

    @property
    def std_resid(self) -> Columns:
        """The same as `residuals`."""
        return self.residuals

    @property
    def conditional_mean(self) -> Matrices:
        """Not available, as returns have mean zero in this model. Use `fitted`."""
        raise AttributeError("returns have mean zero in this model; see conditional_covariance")

    @cached_property
    def _residuals(self) -> FloatArray:
        try:
            return packed.times(packed.full(packed.roots(self._g)[1]), self._u.values)
        except packed.NotDefiniteError:
            day = day_label(self._u.dates[positive_definite(unpack(self._g.T)).argmin()])
            raise InputError(
                f"the conditional covariance of {day} is not positive definite: the fitted "
                "intercept is not, and these returns expose it"
            ) from None

    @property
    def residuals(self) -> Columns:
        """G^(-1/2) u, with the symmetric root. Under the model their covariance is I."""
        return self._u.with_values(self._residuals).to_user()

    def portmanteau_test(self, lags: int = 10) -> pd.Series:
        """Test that the standardised residuals have no autocorrelation or lagged cross-correlation.

        The statistic is equation (33) of Hafner and Linton (2010), and is compared with chi-squared
        with lags n^2 degrees of freedom. After prewhitening with a VAR(p), about p n^2 fewer would
        be right, so the test is conservative.

        Parameters
        ----------
        lags : int

        Returns
        -------
        Series
            `statistic`, `df` and `pvalue`.
        """
        return portmanteau(self._residuals, lags)

    def _plotted(self) -> dict[str, FloatArray]:
        return {"Conditional": self._means}

    def plot(self) -> Figure:
        """Plot the volatilities and correlations of the first six assets over time.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from covdyn.plotting.returns import plot_paths

        return plot_paths(self._data.dates, self._data.assets, self._plotted())
