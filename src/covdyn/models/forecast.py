"""The forecast of a fitted model."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import listing, warn
from covdyn._future_dates import future_dates
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._panel import Columns
from covdyn._typing import Matrices


@dataclass(frozen=True, slots=True, eq=False)
class Forecast:
    """Forecasts made at the end of one day, for each of the days after it.

    Attributes
    ----------
    mean : DataFrame or array
        The expected covariance matrix of each single day, indexed by (step, asset); or, if the data
        were an array, of shape (horizon, n, n). A model of variances alone has a row for each step.
    origin
        The last day whose data the forecast uses.

    Examples
    --------
    >>> import pandas as pd
    >>> import covdyn as cd
    >>> returns = pd.DataFrame({"A": [1.0, -1.0, 1.0]}, pd.bdate_range("2024-01-03", periods=3))
    >>> forecast = cd.EWMA(returns, half_life=10).fit().forecast(2)
    >>> forecast.variances["A"].round(6).tolist(), str(forecast.dates[0].date())
    ([1.0, 1.0], '2024-01-08')
    """

    mean: Matrices
    origin: Any
    _past: pd.Index | None = field(default=None, kw_only=True, repr=False)

    @property
    def variances(self) -> Columns:
        """The variances in `mean`, with steps down and assets across."""
        mean = self.mean
        if not isinstance(mean, pd.DataFrame):
            return np.array(mean if np.ndim(mean) == 2 else np.diagonal(mean, 0, 1, 2))
        if mean.index.nlevels == 1:
            return mean.copy()
        n = mean.shape[1]
        variances = np.diagonal(mean.to_numpy().reshape(-1, n, n), 0, 1, 2)
        return pd.DataFrame(variances, mean.index.get_level_values(0)[::n], mean.columns)

    @property
    def dates(self) -> pd.Index:
        """The date of each step, on the weekdays (or weeks, or months) that the data use."""
        return self.dates_on(None)

    def dates_on(self, exchange: str | None) -> pd.Index:
        """The date of each step, without an exchange's holidays.

        Parameters
        ----------
        exchange : str
            Its code in `exchange_calendars`, such as "XNYS".

        Returns
        -------
        Index
        """
        past = pd.Index([self.origin]) if self._past is None else self._past
        return future_dates(past, len(self.variances), exchange).rename("date")


def warn_if_indefinite(matrices: MatrixSeries, what: str) -> None:
    bad = ~positive_definite(matrices.values)
    if bad.any():
        warn(f"{what} {listing(map(day_label, matrices.dates[bad]))} is not positive definite")
