"""A HAR process with given parameters, and data filtered by one."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from covdyn._errors import InputError, check_count, warn
from covdyn._matrices import positive_definite
from covdyn._panel import Columns, Panel
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Seed
from covdyn.models.variances.har import dynamics
from covdyn.models.variances.har.filtered import HARFiltered
from covdyn.models.variances.har.rates import decaying_slopes
from covdyn.models.variances.har.regression import (
    USUAL_LAGS,
    check_lags,
    term_labels,
)


class HARProcess:
    """A multivariate HAR process with known parameters.

    For q series and p windows, Y[t] = B x[t] + e[t]. The vector x[t] holds a one and each
    series' mean over each window before day t. The errors e[t] are independent and normal.

    Parameters
    ----------
    coefficients : array_like or DataFrame
        B, of shape (q, 1 + p q). A row has the constant, the p slopes of the first series, those
        of the second, and so on. A DataFrame's index names the series.
    covariance : array_like, optional
        The covariance matrix of the errors. The default is the identity.
    lags : iterable of int
        The increasing lengths of the windows.

    References
    ----------
    Hong, W.-T., Lee, J. and Hwang, E. (2020). A note on the asymptotic normality theory of the
    least squares estimates in multivariate HAR-RV models. Mathematics 8, 2083.

    Examples
    --------
    >>> import covdyn as cd
    >>> process = cd.HARProcess([[0.1, 0.4, 0.3, 0.2]])
    >>> process.stationary, process.unconditional_mean.round(6).tolist()
    (True, [1.0])
    >>> process.simulate(250, seed=0).shape
    (250, 1)
    """

    def __init__(
        self,
        coefficients: ArrayLike,
        *,
        covariance: ArrayLike | None = None,
        lags: Iterable[int] = USUAL_LAGS,
    ) -> None:
        self.lags = check_lags(lags)
        self._coefficients = np.atleast_2d(_numbers("coefficients", coefficients))
        q = len(self._coefficients)
        if self._coefficients.shape != (shape := (q, 1 + len(self.lags) * q)):
            raise InputError(
                f"{q} series with {len(self.lags)} windows need coefficients of shape {shape}, "
                f"not {self._coefficients.shape}"
            )
        self._labelled = isinstance(coefficients, pd.DataFrame)
        self._names = (
            pd.DataFrame(coefficients).index if self._labelled else pd.RangeIndex(1, q + 1)
        )
        if isinstance(coefficients, pd.DataFrame) and "const" in coefficients:
            terms = term_labels(self._names, self.lags)
            if set(terms) != set(coefficients.columns):
                raise InputError(
                    f"the columns of coefficients are not the terms of lags {self.lags}; "
                    "pass the lags that they were made with"
                )
            self._coefficients = _numbers("coefficients", coefficients[terms])
        if self._labelled and isinstance(covariance, pd.DataFrame):
            covariance = covariance.reindex(index=self._names, columns=self._names)
        given = np.eye(q) if covariance is None else _numbers("covariance", covariance)
        self._covariance = matrix = np.atleast_2d(given)
        if matrix.shape != (q, q) or not (
            np.allclose(matrix, matrix.T, atol=1e-8 * np.abs(matrix).max())
            and positive_definite(matrix)
        ):
            raise InputError(f"covariance must be a symmetric, positive definite {q} x {q} matrix")

    @classmethod
    def exponential(
        cls,
        constants: ArrayLike,
        loadings: ArrayLike,
        rates: ArrayLike,
        *,
        covariance: ArrayLike | None = None,
        lags: Iterable[int] = USUAL_LAGS,
    ) -> HARProcess:
        """Build a process whose slopes decay exponentially, as in `ExpHAR`.

        Parameters
        ----------
        constants : array_like
            The constant of each of the q equations.
        loadings : array_like
            Of shape (q, q). The slopes of series k in equation j are loadings[j, k] times 1,
            rates[j], rates[j]^2, and so on.
        rates : float or array_like
            One decay rate, or one for each equation.
        covariance, lags
            As for `HARProcess`.

        Returns
        -------
        HARProcess
        """
        labelled = [
            x for x in (constants, loadings, rates) if isinstance(x, pd.Series | pd.DataFrame)
        ]
        labels = [axis for x in labelled for axis in x.axes]
        if not all(axis.equals(labels[0]) for axis in labels):
            raise InputError("constants, loadings and rates must name the series in the same order")
        windows, levels = check_lags(lags), _numbers("constants", constants).ravel()
        first, decay = np.atleast_2d(_numbers("loadings", loadings)), _numbers("rates", rates)
        q = len(levels)
        if first.shape != (q, q) or decay.size not in (1, q):
            raise InputError(f"{q} constants need {q} x {q} loadings, and one rate or {q}")
        slopes = decaying_slopes(first, np.resize(decay, q), len(windows))
        rows = np.column_stack([levels, slopes])
        named = pd.DataFrame(rows, labels[0]) if labels else rows
        return cls(named, covariance=covariance, lags=windows)

    @property
    def coefficients(self) -> pd.DataFrame:
        """Equations down and regressors across. `A[5]` is the mean of A over the last 5 days."""
        return pd.DataFrame(self._coefficients, self._names, term_labels(self._names, self.lags))

    @property
    def covariance(self) -> pd.DataFrame:
        """The covariance matrix of the errors."""
        return pd.DataFrame(self._covariance, self._names, self._names)

    @cached_property
    def spectral_radius(self) -> float:
        """The largest modulus of an eigenvalue of the companion matrix, as for a VAR."""
        return dynamics.spectral_radius(self._coefficients, self.lags)

    @property
    def stationary(self) -> bool:
        """Whether the spectral radius is below one by more than rounding (2020, theorem 1)."""
        # Small absolute slopes settle it, and spare the eigenvalues of a large matrix.
        bound = np.abs(self._coefficients[:, 1:]).sum(axis=1).max()
        return bool(bound < 0.999) or self.spectral_radius < 1 - 1e-12

    def _check_stationary(self) -> None:
        if not self.stationary:
            raise InputError(
                "the process is not stationary, and so has no mean or variance: "
                f"its spectral radius is {self.spectral_radius:.4f}"
            )

    @property
    def unconditional_mean(self) -> pd.Series:
        """The mean of each series. A process that is not stationary raises `InputError`."""
        self._check_stationary()
        q = len(self._names)
        totals = self._coefficients[:, 1:].reshape(q, q, -1).sum(axis=2)
        mean = np.linalg.solve(np.eye(q) - totals, self._coefficients[:, 0])
        return pd.Series(mean, self._names, name="mean")

    @cached_property
    def _units(self) -> FloatArray:
        return np.sqrt(np.diagonal(self._covariance))

    @cached_property
    def _stacked(self) -> tuple[FloatArray, FloatArray]:
        """The companion matrix, and the stationary covariance of the last max(lags) days.

        Both are for errors of variance one, as mixed units would ruin the Lyapunov equation.
        """
        from scipy.linalg import solve_discrete_lyapunov

        self._check_stationary()
        q, units, reach = len(self._names), self._units, self.lags[-1]
        check_memory("the stationary covariance", q, "series", lambda q: 12 * (q * reach) ** 2)
        sizes = np.append(1, np.repeat(units, len(self.lags)))
        transition = dynamics.companion(self._coefficients * sizes / units[:, None], self.lags)
        shocks = np.pad(self._covariance / np.outer(units, units), (0, len(transition) - q))
        return transition, solve_discrete_lyapunov(transition, shocks)

    def autocovariance(self, lag: int = 0) -> pd.DataFrame:
        """Return the autocovariance matrix Gamma(lag) = Cov(Y[t], Y[t - lag]).

        The process must be stationary. Gamma(-lag) is the transpose of Gamma(lag).

        Parameters
        ----------
        lag : int
            Zero or more days.

        Returns
        -------
        DataFrame
            Entry [j, k] is the covariance of series j today with series k `lag` days earlier.

        Examples
        --------
        An AR(1) with slope 0.5 has variance 4/3, which each lag halves.

        >>> import covdyn as cd
        >>> cd.HARProcess([[0, 0.5]], lags=[1]).autocovariance(2).round(4).iloc[0].tolist()
        [0.3333]
        """
        lag, q = check_count("lag", lag, 0), len(self._names)
        transition, stacked = self._stacked
        neutral = np.linalg.matrix_power(transition, lag)[:q] @ stacked[:, :q]
        return pd.DataFrame(neutral * np.outer(self._units, self._units), self._names, self._names)

    def asymptotic_covariance(self) -> pd.DataFrame:
        """Return the limit of n times the covariance of least-squares estimates from n days.

        See theorems 2 and 3 of Hong, Lee and Hwang (2020). The process must be stationary.

        Returns
        -------
        DataFrame
            Labelled as the `params` of a fit.
        """
        q, p = len(self._names), len(self.lags)
        means, sizes = np.repeat(self.unconditional_mean.to_numpy(), p), np.repeat(self._units, p)
        averaging = dynamics.averaging(self.lags, q)
        centred = averaging @ self._stacked[1] @ averaging.T
        shift = np.vstack([-means, np.eye(p * q)]) / sizes
        inverse = shift @ np.linalg.solve(centred, shift.T)
        inverse[0, 0] += 1
        labels = parameter_labels(self._names, term_labels(self._names, self.lags))
        return pd.DataFrame(np.kron(self._covariance, inverse), labels, labels)

    def simulate(self, nobs: int, seed: Seed = None, *, burn: int = 500) -> Columns:
        """Simulate the process with normal errors, starting from zeros.

        Parameters
        ----------
        nobs : int
            The number of days.
        seed : int or numpy.random.Generator, optional
        burn : int
            The number of earlier days that are drawn and discarded.

        Returns
        -------
        DataFrame or ndarray
            Days down and series across.
        """
        q = len(self._names)
        days = check_count("nobs", nobs) + check_count("burn", burn, 0)
        errors = np.random.default_rng(seed).standard_normal((days, q)) @ self._root.T
        return self._drive(np.zeros((self.lags[-1], q)), errors, nobs)

    @cached_property
    def _root(self) -> FloatArray:
        return np.asarray(np.linalg.cholesky(self._covariance), np.float64)

    def _drive(self, start: FloatArray, errors: FloatArray, nobs: int) -> Columns:
        rows = dynamics.continued(self._coefficients, self.lags, start, errors[None])
        values = rows[0, -nobs:, -len(self._names) :].copy()
        radius = f"its spectral radius is {self.spectral_radius:.4f}"
        if not np.isfinite(values).all():
            raise InputError(f"the simulation overflows, as the process explodes: {radius}")
        if not self.stationary:
            warn(f"the simulated process is not stationary: {radius}")
        return pd.DataFrame(values, columns=self._names) if self._labelled else values

    def filter(self, series: Columns) -> HARFiltered:
        """Apply the process to data.

        Parameters
        ----------
        series : DataFrame, Series or array
            At least max(lags) days. Series are matched by name, where both sides have names.

        Returns
        -------
        HARFiltered
        """
        return HARFiltered(
            Panel.of_variances(series).aligned_with(self._names, self._labelled), self
        )

    def __repr__(self) -> str:
        return f"<HARProcess: {len(self._names)} series, lags {self.lags}>"


def parameter_labels(names: pd.Index, terms: list[str]) -> list[str]:
    return [f"{name}:{term}" for name in names for term in terms]


def _numbers(what: str, given: Any) -> FloatArray:
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be an array of numbers") from None
    if values.size == 0 or not np.isfinite(values).all():
        raise InputError(f"a value in {what} is missing or infinite")
    return values
