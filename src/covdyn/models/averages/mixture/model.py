"""The mixture of exponential averages."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Self

import numpy as np
import pandas as pd

from covdyn._dataset import Dataset, Needs, sample_of, variances_of
from covdyn._errors import ConvergenceWarning, InputError, check_horizons, warn
from covdyn._panel import Columns
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import Matrices
from covdyn.models.averages.mixture import correlations
from covdyn.models.averages.mixture.attendance import LEAST_DAYS, LONGEST_ABSENCE, Attendance
from covdyn.models.averages.mixture.estimation import count_origins, estimate
from covdyn.models.averages.mixture.results import MixtureResults, parameter_names
from covdyn.models.averages.mixture.state import Weights
from covdyn.models.averages.mixture.variances import parts_for
from covdyn.models.base import Model, check_start
from covdyn.models.simulation.path_size import PathSize

HORIZONS = (1, 5, 10)
# A horizon has weights of its own only if so many days have an outcome that far ahead.
LEAST_OUTCOMES = 7


class Mixture(Model):
    r"""A forecast that mixes exponential averages of many half-lives, for 1 to hundreds of assets.

    This is covdyn's own design, assembled from the ideas in the references. For each horizon
    :math:`h`,

    .. math::

        H = D C D, \qquad D_{ii}^2 = \sum_k a_{hk} V_{ki}, \qquad C = \sum_k b_{hk} R_k .

    The :math:`V_{ki}` are averages of an asset's past variances, and the same scaled by the
    market's recent rise or fall. The :math:`R_k` are correlation matrices: of averages of the
    standardised data, with all pairs equal, or with a few factors. The weights :math:`a` and
    :math:`b` are positive, add up to one, are shared by all assets, and minimise the QLIKE loss in
    the sample. Every forecast is positive definite.

    Assets may list late, leave or miss days. The forecast covers those with at least 22 days, of
    which one is among the last 11, and names the rest in a warning. After ten zeros in a row, a
    price is taken as stale: further zeros are ignored, and the asset's forecast is held.

    Parameters
    ----------
    data : DataFrame or array
        Daily returns (T, n), or realized covariance matrices, which may be singular. NaN marks a
        day on which an asset has no data.
    horizons : int or list of int
        The days ahead that get weights of their own. Between them the weights are interpolated in
        log h, and beyond them they are held.

    References
    ----------
    Oh and Patton (2016), High-dimensional copula-based distributions with mixed frequency data,
    Journal of Econometrics 193: variances apart from correlations.

    Bollerslev, Hood, Huss and Pedersen (2018), Risk everywhere: modeling and managing volatility,
    Review of Financial Studies 31: pooled exponential averages with a common factor.

    Engle and Kelly (2012), Dynamic equicorrelation, Journal of Business & Economic Statistics 30.

    Johansson, Ogut, Pelger, Schmelzer and Boyd (2023), A simple method for predicting covariance
    matrices of financial returns, Foundations and Trends in Econometrics 12.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(3), B=0.9 * np.eye(3)).simulate(800, seed=0)
    >>> returns[:700, 2] = np.nan  # a late listing
    >>> forecast = cd.Mixture(returns).fit().forecast(10).mean
    >>> forecast.shape, bool(np.linalg.eigvalsh(forecast).min() > 0)
    ((10, 3, 3), True)
    """

    needs = Needs.RETURNS | Needs.MATRICES | Needs.GAPS

    def __init__(self, data: Matrices | Columns, horizons: int | Iterable[int] = HORIZONS) -> None:
        self._data = data = sample_of(data, gaps=True)
        if not (wanted := check_horizons(horizons)):
            raise InputError("give at least one horizon")
        room = len(data) - LEAST_DAYS - LEAST_OUTCOMES
        self._horizons = tuple(horizon for horizon in wanted if horizon <= room)
        if not self._horizons:
            raise InputError(
                f"the sample is too short: the mixture needs {len(data) - room + wanted[0]} days, "
                f"but there are {len(data)}. Days go down and assets across"
            )
        self._notes = [
            f"The sample is too short for weights at horizon {horizon}."
            for horizon in wanted[len(self._horizons) :]
        ]
        if not Attendance.empty(data.n).following(variances_of(data))[-1:].covered.any():
            raise InputError(
                f"no asset can be forecast: one needs {LEAST_DAYS} days since it first moved, with "
                f"one among the last {LONGEST_ABSENCE + 1}"
            )

        def numbers(n: int) -> int:
            parts = len(correlations.NAMES) * count_origins(len(data), n) // 2
            return (parts + 40) * n * n + 24 * len(data) * n

        check_memory("the mixture", data.n, "assets", numbers)
        self.path_size = PathSize.of_feedback(data)

    @classmethod
    def from_data(cls, data: Dataset, *, rolling: bool = False, **options: Any) -> Self:
        """Build the model with weights for the horizons that will be forecast.

        Parameters
        ----------
        data : Dataset
        rolling : bool
            Leave out the horizons that the forecasts will not reach.
        **options
            Keywords of the class.

        Returns
        -------
        Mixture
        """
        longest = max(data.horizons, default=HORIZONS[-1])
        horizons = [*HORIZONS, *(horizon for horizon in data.horizons if horizon > HORIZONS[-1])]
        if rolling:
            horizons = horizons[: int(np.searchsorted(horizons, longest)) + 1]
        return super().from_data(data, rolling=rolling, **{"horizons": horizons, **options})

    @shown_as("fitting")
    def fit(self, *, start: pd.Series | None = None) -> MixtureResults:
        """Estimate the weights.

        Parameters
        ----------
        start : Series, optional
            The `params` of an earlier fit with the same horizons. By default all weights are equal.

        Returns
        -------
        MixtureResults
        """
        weights = None if start is None else self._weights_of(start)
        state, minimiser = estimate(self._data, self._horizons, weights)
        if not minimiser.converged:
            warn("the mixture's weights did not converge", ConvergenceWarning)
        return MixtureResults(self._data, state, minimiser, self._notes)

    def _weights_of(self, start: pd.Series) -> Weights:
        values = check_start(start, parameter_names(self._data, self._horizons))
        if not (np.isfinite(values) & (values > 0)).all():
            raise InputError("the starting weights must be positive")
        sides = np.hsplit(values.reshape(len(self._horizons), -1), [len(parts_for(self._data))])
        return Weights(self._horizons, *(side / side.sum(axis=1, keepdims=True) for side in sides))
