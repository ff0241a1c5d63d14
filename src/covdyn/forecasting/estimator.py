"""Any model of the registry as a scikit-learn covariance estimator."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted, validate_data

from covdyn._dataset import Dataset, Needs
from covdyn._errors import InputError, check_choice, check_count
from covdyn._matrices import day_label, positive_definite
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray
from covdyn.models.registry import MODELS


class CovarianceForecaster(BaseEstimator):
    """A forecast of the covariance of returns, with scikit-learn's conventions.

    Parameters
    ----------
    model : str
        A model of daily returns, by the name that the command line gives it.
    horizon : int
        `covariance_` is the mean of the daily forecasts over so many days, and so stays in daily
        units.
    options : dict, optional
        Keywords of the model's class.

    Attributes
    ----------
    covariance_ : ndarray
        The forecast (n, n) from the last row seen. An asset that the model leaves out, with a
        warning, has a row and a column of NaN.
    precision_ : ndarray
        Its inverse.
    location_ : ndarray
        Zeros: the models give returns a mean of zero.
    results_ : Results
        The fitted model.
    n_features_in_ : int
    feature_names_in_ : ndarray
        Set only if the columns have names.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2)).simulate(500, seed=0)
    >>> cd.CovarianceForecaster(horizon=21).fit(returns).covariance_.shape
    (2, 2)
    """

    def __init__(
        self, model: str = "mixture", horizon: int = 1, options: Mapping[str, Any] | None = None
    ) -> None:
        self.model, self.horizon, self.options = model, horizon, options

    def __sklearn_tags__(self) -> Any:
        tags, entry = super().__sklearn_tags__(), MODELS.get(str(self.model))
        tags.input_tags.allow_nan = entry is not None and Needs.GAPS in entry.load().needs
        return tags

    def _returns(self, X: Columns, reset: bool) -> Panel:
        values = validate_data(
            self, X, reset=reset, dtype=np.float64, ensure_all_finite="allow-nan"
        )
        dated = isinstance(getattr(X, "index", None), pd.DatetimeIndex)
        frame = pd.DataFrame(values, X.index if dated else None, getattr(X, "columns", None))
        panel = Panel.of(frame, gaps=self.__sklearn_tags__().input_tags.allow_nan)
        return replace(panel, dates=pd.RangeIndex(len(panel)), labelled=False)

    def fit(self, X: Columns, y: object = None) -> Self:
        """Fit the model, and forecast from the last row.

        Parameters
        ----------
        X : DataFrame or array
            Returns (T, n), oldest first.
        y
            Not used.

        Returns
        -------
        CovarianceForecaster
        """
        check_choice("model", self.model, MODELS)
        entry, horizon = MODELS[self.model], check_count("horizon", self.horizon)
        if Needs.RETURNS not in (kind := entry.load()).needs:
            suited = [name for name, other in MODELS.items() if Needs.RETURNS in other.load().needs]
            raise InputError(f"{self.model} does not take returns; these do: {', '.join(suited)}")
        returns = self._returns(X, reset=True)
        data = Dataset(returns=returns, target="returns", horizons=(horizon,))
        self.results_ = kind.from_data(data, **{**entry.preset, **(self.options or {})}).fit()
        self._assets, self._last_date = returns.assets, _date(X, -1)
        return self._forecast(self.results_)

    def partial_fit(self, X: Columns, y: object = None) -> Self:
        """Go on through later rows with the same parameters; the first call fits the model.

        Parameters
        ----------
        X : DataFrame or array
            The returns that follow those already seen.
        y
            Not used.

        Returns
        -------
        CovarianceForecaster
        """
        if not hasattr(self, "results_"):
            return self.fit(X)
        returns, first, last = self._returns(X, reset=False), _date(X, 0), self._last_date
        if first is not None and last is not None and first <= last:
            raise InputError(
                f"partial_fit takes days after {day_label(last)}, but the first new one is "
                f"{day_label(first)}; use fit to start again"
            )
        self._forecast(self._seen.append(returns))
        self._last_date = _date(X, -1)
        return self

    def _forecast(self, seen: Any) -> Self:
        mean, n = seen.forecast(self.horizon).mean.mean(axis=0), self.n_features_in_
        if not positive_definite(mean):
            raise InputError(
                f"the forecast of {self.model} is not positive definite, so an optimiser cannot "
                "use it; choose another model, such as mixture"
            )
        self._seen, self.location_ = seen, np.zeros(n)
        covered = np.ones(n, bool) if len(mean) == n else self._assets.isin(seen.covered)
        self.covariance_: FloatArray = np.full((n, n), np.nan)
        self.covariance_[np.ix_(covered, covered)] = mean
        return self

    @property
    def precision_(self) -> FloatArray:
        """The inverse of `covariance_`, over the assets that it covers."""
        check_is_fitted(self, "covariance_")
        covered = ~np.isnan(np.diagonal(self.covariance_))
        block, inverse = np.ix_(covered, covered), np.full(self.covariance_.shape, np.nan)
        inverse[block] = np.linalg.inv(self.covariance_[block])
        return inverse

    def score(self, X: Columns, y: object = None) -> float:
        """The mean Gaussian log-likelihood of later returns under `covariance_`.

        Parameters
        ----------
        X : DataFrame or array
            Returns (T, n). Each row counts the assets that it has and the forecast covers.
        y
            Not used.

        Returns
        -------
        float
        """
        check_is_fitted(self, "covariance_")
        rows, total = self._returns(X, reset=False).rows, 0.0
        known = ~np.isnan(rows + np.diagonal(self.covariance_))
        for pattern in np.unique(known, axis=0):
            block = self.covariance_[np.ix_(pattern, pattern)]
            r = rows[(known == pattern).all(axis=1)][:, pattern]
            total += len(r) * np.linalg.slogdet(2 * math.pi * block)[1]
            total += np.sum(r.T * np.linalg.solve(block, r.T))
        return float(-total / 2 / len(rows))


def _date(X: Columns, row: int) -> pd.Timestamp | None:
    index = getattr(X, "index", None)
    return index[row].tz_localize(None) if isinstance(index, pd.DatetimeIndex) else None
