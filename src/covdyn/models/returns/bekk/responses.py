"""Volatility impulse responses of a BEKK model (Hafner and Herwartz, 2006)."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from covdyn._matrices import MatrixSeries, pack, symmetric_power
from covdyn._typing import FloatArray, Matrices
from covdyn.models.numerics.recursion import Recursion
from covdyn.models.returns.bekk import process
from covdyn.models.returns.bekk.filtered import next_day

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def responses(recursion: Recursion, h: FloatArray, shock: FloatArray, horizon: int) -> FloatArray:
    """(horizon, n, n): the forecasts after a day with covariance h and this standardised shock,
    less the forecasts of the same days that were made before it."""
    y, n = symmetric_power(h, 0.5) @ shock, len(shock)
    after = next_day(recursion, pack(h)[:, None], y[:, None], y[:, None] < 0)[:, 0]
    loadings = np.broadcast_to(np.eye(n), (horizon + 1, n, n))
    before = process.forecast(recursion, pack(h), loadings)[1:]
    return process.forecast(recursion, after, loadings[1:]) - before


@dataclass(frozen=True, slots=True, eq=False)
class ImpulseResponse:
    """How one day's shock changes the expected covariance matrix of each day after it.

    It is what `BEKKResults.impulse_response` returns.

    Attributes
    ----------
    shock : Series
        The standardised shock e, for which the day's return is H^(1/2) e.

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(500, seed=0)
    >>> response = cd.BEKK(returns).fit().impulse_response([2.0], horizon=5)
    >>> response.mean.shape, bool((response.variances > 0).all(axis=None))
    ((5, 1, 1), True)
    """

    shock: pd.Series
    _steps: MatrixSeries = field(repr=False)

    @property
    def mean(self) -> Matrices:
        """The change in each step's matrix, laid out as `Forecast.mean`."""
        return self._steps.to_user("step")

    @property
    def variances(self) -> pd.DataFrame:
        """The changes in the variances, with steps down and assets across."""
        steps = self._steps
        variances = np.diagonal(steps.values, 0, 1, 2)
        return pd.DataFrame(variances, steps.dates.rename("step"), steps.assets, copy=True)

    def plot(self) -> Figure:
        """Plot the responses of the variances and covariances of the first six assets.

        Returns
        -------
        matplotlib.figure.Figure
        """
        from covdyn.plotting.returns import plot_responses

        return plot_responses(self._steps.assets, self._steps.values)
