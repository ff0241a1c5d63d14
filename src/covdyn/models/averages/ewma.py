"""The exponentially weighted moving average, and the random walk that is its limit."""

from __future__ import annotations

from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._dataset import Needs, Sample, leading, mean_of, sample_of, variances_of
from covdyn._errors import InputError, listing, warn
from covdyn._panel import Columns, Panel, check_positive
from covdyn._progress import shown_as
from covdyn._typing import FloatArray, Matrices
from covdyn.models.averages import _averages
from covdyn.models.averages.recent import Average, decay_of
from covdyn.models.averages.stale import LONGEST_STILL, ever_stale
from covdyn.models.base import Model
from covdyn.models.recursive import RecursiveFiltered
from covdyn.models.results import Results
from covdyn.models.simulation.feedback import Feedback, Response
from covdyn.models.simulation.path_size import PathSize


class EWMA(Model):
    r"""The exponentially weighted moving average of past matrices, or of r r'.

    With :math:`Y_t` the realized matrix or the outer product of the returns, and a half-life of
    :math:`\tau` days,

    .. math::

        H_{t+1} = \lambda H_t + (1 - \lambda) Y_t, \qquad \lambda = 2^{-1 / \tau} .

    It starts from the sample's mean, and the forecast is the same at every horizon.

    Parameters
    ----------
    data : DataFrame or array
        Daily returns (T, n), or realized covariance matrices, which may be singular.
    half_life : float, optional
        In days; RiskMetrics' decay of 0.94 is 11.2. By default it is the one whose one-day
        forecasts have the least QLIKE loss in the sample's last three quarters, among the assets
        whose price never stands still for more than ten days.

    References
    ----------
    J.P. Morgan and Reuters (1996), RiskMetrics Technical Document, 4th edition.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.94 * np.eye(2)).simulate(1000, seed=0)
    >>> fit = cd.EWMA(returns).fit()
    >>> bool(5 < fit.params["half_life"] < 60), fit.forecast(3).mean.shape
    (True, (3, 2, 2))
    """

    needs = Needs.RETURNS | Needs.MATRICES

    def __init__(self, data: Matrices | Columns, half_life: float | None = None) -> None:
        self._data = sample_of(data)
        self._half_life = None if half_life is None else check_positive("half_life", half_life)
        self.path_size = PathSize.of_feedback(self._data)
        if (flat := ~(variances_of(self._data) > 0).any(axis=0)).any():
            raise InputError(f"{listing(self._data.assets[flat])} has no variance; leave it out")

    @shown_as("fitting")
    def fit(self, *, start: pd.Series | None = None) -> AverageResults:
        """Choose the half-life, unless it was given.

        Parameters
        ----------
        start : Series, optional
            Not used: the search needs no starting value.

        Returns
        -------
        AverageResults
        """
        if (stale := ever_stale(variances_of(self._data[-LONGEST_STILL - 1 :]))).any():
            warn(
                f"the price of {listing(self._data.assets[stale])} has not moved in the last "
                f"{LONGEST_STILL + 1} days or more, so its variance decays to zero; check the "
                "data, or leave such assets out"
            )
        if self._half_life is not None:
            return AverageResults(self._data, "EWMA", self._half_life)
        from covdyn.models.averages.half_life import best_half_life

        return AverageResults(self._data, "Tuned EWMA", *best_half_life(self._data))


class RandomWalk(Model):
    """The last day's matrix, as the forecast for every later day.

    It is a baseline for realized matrices. Of returns, the forecast r r' is singular.

    Parameters
    ----------
    data : DataFrame or array
        Realized covariance matrices, or daily returns (T, n).

    Examples
    --------
    >>> import covdyn as cd
    >>> cd.RandomWalk([[[1.0]], [[4.0]]]).fit().forecast(2).variances
    array([[4.],
           [4.]])
    """

    needs = Needs.RETURNS | Needs.MATRICES

    def __init__(self, data: Matrices | Columns) -> None:
        self._data = sample_of(data)
        self.path_size = PathSize.of_feedback(self._data)

    def fit(self, *, start: pd.Series | None = None) -> AverageResults:
        """Return the results; there is nothing to estimate.

        Parameters
        ----------
        start : Series, optional
            Not used.

        Returns
        -------
        AverageResults
        """
        return AverageResults(self._data, "Random walk", 0.0)


class AverageFiltered(RecursiveFiltered):
    """Data with their exponential average."""

    _initial: Average

    def _on(self, data: Sample) -> AverageFiltered:
        return AverageFiltered(data, self._initial)

    @cached_property
    def _variances(self) -> FloatArray:
        squares = np.ascontiguousarray(variances_of(self._data))
        path = np.empty((len(squares) + 1, self._data.n))
        path[0] = np.diagonal(self._initial.matrix)
        _averages.smooth(squares, self._initial.decay, path)
        return path[:-1]

    def _leading_means(self, assets: int) -> FloatArray:
        first = Average(self._initial.decay, self._initial.matrix[:assets, :assets])
        return AverageFiltered(leading(self._data, assets), first)._means

    @property
    def _feedback(self) -> Feedback:
        decay = self._initial.decay
        if decay == 0 and isinstance(self._data, Panel):
            raise InputError(
                "a random walk of returns forecasts r r', which is singular and has no intervals; "
                "give realized covariances, or choose ewma"
            )
        return Feedback((Response(1 - decay, decay),), news=1 - decay, decay=decay)


class AverageResults(AverageFiltered, Results):
    """A fitted `EWMA` or `RandomWalk`. An average has no likelihood and no standard errors.

    `params` holds the EWMA's `half_life` in days and its `decay`.

    Examples
    --------
    >>> import covdyn as cd
    >>> cd.EWMA([0.5, -1.0, 0.2], half_life=1).fit().params.to_dict()
    {'half_life': 1.0, 'decay': 0.5}
    """

    def __init__(self, data: Sample, title: str, half_life: float, note: str = "") -> None:
        super().__init__(data, Average(decay_of(half_life), mean_of(data)))
        self.model, self.nobs, self._half_life, self._note = title, len(data), half_life, note

    @property
    def params(self) -> pd.Series:
        values = {"half_life": self._half_life, "decay": self._initial.decay}
        return pd.Series(values if self._half_life else {}, dtype=float, name="estimate")

    @property
    def spectral_radius(self) -> float:
        """One: the weights add up to one, so forecasts do not revert to a mean."""
        return 1.0

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        return (self._note,) * bool(self._note)
