"""Returns seen through a model with fixed parameters, and what fits of both models share."""

from __future__ import annotations

import math
from abc import abstractmethod
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import day_label, positive_definite, unpack
from covdyn._panel import Columns, Panel
from covdyn._typing import BoolArray, FloatArray, Matrices
from covdyn.models.matrices.filtered import Filtered
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import Recursion
from covdyn.models.results import Results
from covdyn.models.returns.bekk import process
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.likelihood import news
from covdyn.models.returns.diagnostics import portmanteau
from covdyn.models.simulation.path_size import PathSize

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class FilteredReturns(Filtered):
    """y[t] = L[t] u[t], with u a BEKK process. In a plain BEKK model, L is the identity.

    `u` is (k, T), with k below n under reduced rank, and `loadings`, the L, are (T, n, k).
    """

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
        self._returns, self._u, self._dynamics = returns, u, dynamics
        self._recursion, self._start, self._loadings = recursion, start, loadings
        y = returns.values.T
        self._series = returns.matrices(y[:, :, None] * y[:, None, :])
        # One more day, whose own return is never used, carries the recursion to the first forecast.
        pad = ((0, 0), (0, 1))
        g = recursion.filter(
            news(np.pad(u.values, pad), np.pad(negative, pad), dynamics, start), start
        )
        self._g, self._next_g = g[:, 1:-1], g[:, -1]

    @cached_property
    def _means(self) -> FloatArray:
        g, loadings = unpack(self._g.T), self._loadings
        return g if loadings is None else loadings @ g @ loadings.mT

    @property
    def _path_size(self) -> PathSize:
        return PathSize.of_returns(self._returns.n)

    def _ahead(self, horizon: int) -> FloatArray:
        identities = np.broadcast_to(np.eye(self._u.n), (horizon, self._u.n, self._u.n))
        return process.forecast(self._recursion, self._next_g, identities)

    @property
    def conditional_covariance(self) -> Matrices:
        """Each day's covariance matrix, given the returns before it."""
        if self._u.n < self._returns.n:  # singular by design, so not worth a warning
            return self._series.with_values(self._means).to_user()
        return super().conditional_mean

    @property
    def conditional_mean(self) -> Matrices:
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
        """The statistic (33) for autocorrelation in the residuals, against chi-squared(lags n^2).

        After prewhitening with a VAR(p), the test has about p n^2 fewer degrees of freedom.
        """
        return portmanteau(self._residuals, lags)

    def _paths(self) -> dict[str, FloatArray]:
        return {"Conditional": self._means}

    def plot(self) -> Figure:
        """Volatilities and correlations over time, of the first six assets."""
        from covdyn.plotting.returns import plot_paths

        return plot_paths(self._returns.dates, self._returns.assets, self._paths())


class DynamicsResults(Results):
    """A fit with BEKK dynamics."""

    _dynamics: Dynamics
    _recursion: Recursion

    @property
    @abstractmethod
    def _phi(self) -> FloatArray: ...

    @property
    def persistence(self) -> float:
        """The spectral radius of A (x) A + B (x) B + C (x) C / 2."""
        return self._dynamics.persistence(self._phi)

    @property
    def half_life(self) -> float:
        """The days in which a shock to the covariance halves."""
        persistence = max(self.persistence, 1e-300)
        return math.log(0.5) / math.log(persistence) if persistence < 1 else math.inf

    def _summary_facts(self) -> dict[str, str]:
        facts = {"Persistence": f"{self.persistence:.4f}, a half-life of {self.half_life:.1f} days"}
        if self._dynamics.kind == "full":
            facts["Spillovers"] = "A[i,j] and B[i,j] run from j to i"
        return facts

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        notes = []
        if self.persistence >= 1:
            notes.append("The persistence is not below one, so forecasts do not settle.")
        if not positive_definite(unpack(self._recursion.omega)):
            notes.append(
                "The intercept is not positive definite. Every fitted covariance is, but one "
                "filtered from other data or simulated may not be."
            )
        return tuple(notes)
