"""A HAR process with given parameters, and data filtered by one."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from covdyn._errors import InputError, check_count, warn
from covdyn._matrices import positive_definite
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray, Seed
from covdyn.models.variances.har import dynamics
from covdyn.models.variances.har.filtered import HARFiltered
from covdyn.models.variances.har.rates import decaying_slopes
from covdyn.models.variances.har.regression import (
    USUAL_LAGS,
    check_lags,
    term_labels,
)

if TYPE_CHECKING:
    pass


class HARProcess:
    """Y[t] = B x[t] + e[t], where x[t] holds 1 and each series' mean over each lag window.

    `coefficients`, B, has a row for each of the q series: the constant, the first series' p
    slopes, the second's, and so on. A DataFrame's index names the series. The errors are normal,
    with the identity as their `covariance` unless one is given.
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
        """The slopes of series k in equation j are loadings[j, k] (1, rate[j], rate[j]^2, ...)."""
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
        return pd.DataFrame(self._covariance, self._names, self._names)

    @cached_property
    def spectral_radius(self) -> float:
        """Of the companion matrix of the VAR that the process is."""
        return dynamics.spectral_radius(self._coefficients, self.lags)

    @property
    def stationary(self) -> bool:
        """Theorem 1 of Hong, Lee and Hwang (2020), with room for rounding at a unit root."""
        return self.spectral_radius < 1 - 1e-12

    @property
    def unconditional_mean(self) -> pd.Series:
        if not self.stationary:
            raise InputError(
                "the process is not stationary, and so has no mean or variance: "
                f"its spectral radius is {self.spectral_radius:.4f}"
            )
        q = len(self._names)
        totals = self._coefficients[:, 1:].reshape(q, q, -1).sum(axis=2)
        mean = np.linalg.solve(np.eye(q) - totals, self._coefficients[:, 0])
        return pd.Series(mean, self._names, name="mean")

    def asymptotic_covariance(self) -> pd.DataFrame:
        """The limit of n times the covariance of least-squares estimates (theorems 2 and 3)."""
        from scipy.linalg import solve_discrete_lyapunov

        q, p, units = len(self._names), len(self.lags), np.sqrt(np.diagonal(self._covariance))
        means, sizes = np.repeat(self.unconditional_mean.to_numpy(), p), np.repeat(units, p)
        # The Lyapunov equation is solved with errors of variance one, as mixed units would ruin it.
        neutral = self._coefficients * np.append(1, sizes) / units[:, None]
        transition = dynamics.companion(neutral, self.lags)
        shocks = np.pad(self._covariance / np.outer(units, units), (0, len(transition) - q))
        averaging = dynamics.averaging(self.lags, q)
        centred = averaging @ solve_discrete_lyapunov(transition, shocks) @ averaging.T
        shift = np.vstack([-means, np.eye(p * q)]) / sizes
        inverse = shift @ np.linalg.solve(centred, shift.T)
        inverse[0, 0] += 1
        labels = parameter_labels(self._names, term_labels(self._names, self.lags))
        return pd.DataFrame(np.kron(self._covariance, inverse), labels, labels)

    def simulate(self, nobs: int, seed: Seed = None, *, burn: int = 500) -> Columns:
        """Draw `nobs` days, after `burn` days that start from zeros."""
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
        """Apply the process to data, matched by name where both have names."""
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
