"""A fitted HAR model, of any kind."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, check_count
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray, Seed
from covdyn.models.precision import FEW_REVERSIONS, effective_days, mean_doubts
from covdyn.models.residual_tests import Rows, wild_ljung_box_rows
from covdyn.models.results import MOST_FOR_COVARIANCE, Results, Uncertainty, Variances
from covdyn.models.variances.har.diagnostics import residual_diagnostics
from covdyn.models.variances.har.filtered import HARFiltered
from covdyn.models.variances.har.process import (
    HARProcess,
    parameter_labels,
)
from covdyn.models.variances.har.regression import Lags, Regression, errors_of, term_labels

# As FEW_REVERSIONS, for errors of constant variance.
FEW_FOR_EVEN_ERRORS = 25


@dataclass(frozen=True, slots=True)
class ErrorModel:
    """What is assumed of the errors, and the standard errors that go with it."""

    errors: str
    std_errors: str | None
    hac_lags: int | None

    def __post_init__(self) -> None:
        check_choice("errors", self.errors, ("correlated", "independent", "identical"))
        if self.std_errors is not None:
            check_choice("std_errors", self.std_errors, ("classical", "hc3", "hac"))
        if self.hac_lags is not None:
            check_count("hac_lags", self.hac_lags, 0)
            if self.std_errors != "hac":
                raise InputError('hac_lags has no effect without std_errors="hac"')

    def shaped(self, covariance: FloatArray) -> FloatArray:
        """Theorem 3, corollary 1 and theorem 2 of Hong, Lee and Hwang (2020), in that order."""
        if self.errors == "correlated":
            return (covariance + covariance.T) / 2
        variances = np.diagonal(covariance)
        return np.eye(len(variances)) * (
            variances.mean() if self.errors == "identical" else variances
        )

    def _jackknifed(self, regression: Regression) -> bool:
        if self.std_errors is None:
            return self.errors == "correlated" and regression.variance_changes
        return self.std_errors == "hc3"

    def uncertainty(
        self, regression: Regression, influence: FloatArray | None = None
    ) -> Uncertainty:
        """Of the least-squares coefficients, or of estimates that `influence` makes of them."""
        method = self.method(regression)
        if self._jackknifed(regression):
            effects = np.vstack(list(regression.jackknife_effects()))
            effects = effects if influence is None else influence @ effects
            return Uncertainty(effects @ effects.T, method, degrees=effective_days(effects))
        covariance = self._covariance(regression)
        return Uncertainty(
            covariance if influence is None else influence @ covariance @ influence.T, method
        )

    def _covariance(self, regression: Regression) -> FloatArray:
        if self.std_errors == "hac":
            return regression.hac_covariance(self._lags(regression))
        errors = self.shaped(regression.error_covariance)
        return np.asarray(np.kron(errors, regression.inverse), np.float64)

    def by_equation(self, regression: Regression) -> Iterator[FloatArray]:
        """The blocks on the diagonal of the coefficients' covariance."""
        if self._jackknifed(regression):
            return (effects @ effects.T for effects in regression.jackknife_effects())
        if self.std_errors == "hac":
            return regression.hac_blocks(self._lags(regression))
        variances = np.diagonal(self.shaped(regression.error_covariance))
        return (variance * regression.inverse for variance in variances)

    def method(self, regression: Regression) -> str:
        if self._jackknifed(regression):
            return "jackknife (HC3), for errors whose variance changes"
        if self.std_errors == "hac":
            return f"Newey-West, {self._lags(regression)} lags"
        return f"classical, for {self.errors} errors"

    def _lags(self, regression: Regression) -> int:
        """By default, the rule of Newey and West (1994)."""
        usual = int(4 * (regression.nobs / 100) ** (2 / 9))
        return usual if self.hac_lags is None else self.hac_lags


@dataclass(frozen=True, slots=True, eq=False)
class Sample:
    series: Panel
    lags: Lags
    regression: Regression


class HARResults(HARFiltered, Results):
    """A fitted HAR model, with every member of `Results`.

    `params` runs equation by equation, with the constant first. `A:B[5]` is the effect on A of
    the mean of B over the last 5 days.

    Attributes
    ----------
    process : HARProcess
        The fitted process, with the coefficients as a table and the errors' covariance.

    Examples
    --------
    >>> import covdyn as cd
    >>> process = cd.HARProcess.exponential([0.1, 0.3], [[0.3, 0.2], [0.1, 0.25]], rates=0.5)
    >>> series = process.simulate(2000, seed=0)
    >>> fit = cd.HAR(series).fit()
    >>> fit.nobs, fit.stationary, fit.process.coefficients.shape
    (1978, True, (2, 7))
    """

    _title = "HAR"

    def __init__(self, sample: Sample, coefficients: FloatArray, error_model: ErrorModel) -> None:
        series, self._regression, self._error_model = sample.series, sample.regression, error_model
        self.nobs = self._regression.nobs
        self.model = f"{self._title}, lags {', '.join(map(str, sample.lags))}"
        if error_model.hac_lags is not None and error_model.hac_lags >= self.nobs:
            raise InputError(f"hac_lags must be less than the {self.nobs} days that are fitted")
        errors = errors_of(self._regression.rows, coefficients)
        self._squares = error_model.shaped(errors.T @ errors)
        table = pd.DataFrame(coefficients, series.assets) if series.labelled else coefficients
        covariance = self._squares / (self.nobs - self._terms_per_equation)
        super().__init__(series, HARProcess(table, covariance=covariance, lags=sample.lags))

    @property
    def _terms_per_equation(self) -> int:
        return self._regression.width + 1

    @cached_property
    def params(self) -> pd.Series:
        """The estimates, equation by equation with the constant first."""
        names = self._data.assets
        labels = parameter_labels(names, term_labels(names, self.process.lags))
        return pd.Series(self.process._coefficients.ravel(), labels, name="estimate")

    @cached_property
    def loglik(self) -> float:
        """The Gaussian log-likelihood, conditional on the first max(lags) days."""
        scaled = 2 * math.pi * math.e * self._squares / self.nobs
        return float(-self.nobs / 2 * np.linalg.slogdet(scaled)[1])

    @cached_property
    def _uncertainty(self) -> Uncertainty | Variances:
        errors, regression = self._error_model, self._regression
        if regression.coefficients.size <= MOST_FOR_COVARIANCE:
            return errors.uncertainty(regression)
        variances = np.concatenate(
            [block.diagonal().copy() for block in errors.by_equation(regression)]
        )
        return Variances(variances, self._covariance, 3, errors.method(regression))

    def _covariance(self) -> FloatArray:
        return self._error_model.uncertainty(self._regression).covariance

    @property
    def _doubts(self) -> list[str]:
        few = FEW_REVERSIONS if self._regression.variance_changes else FEW_FOR_EVEN_ERRORS
        return mean_doubts("the constants", self.nobs, self.spectral_radius, few)

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        if self.process.stationary:
            return ()
        return ("The fitted process is not stationary, so its standard errors do not hold.",)

    def _summary_facts(self) -> dict[str, str]:
        return {"Spectral radius": f"{self.process.spectral_radius:.4f}"}

    @property
    def spectral_radius(self) -> float:
        """The largest modulus of an eigenvalue of the companion matrix, as for a VAR."""
        return self.process.spectral_radius

    @property
    def stationary(self) -> bool:
        """Whether the spectral radius is below one."""
        return self.process.stationary

    def _variance_tests(self) -> Rows:
        errors = self._observed - self._means
        return wild_ljung_box_rows(errors, self._data.assets, "residuals", self._bases())

    def _bases(self) -> Iterator[FloatArray]:
        """Of the directions in which each equation was fitted."""
        return itertools.repeat(self._regression.basis)

    def diagnostics(self, *, lags: int = 10) -> pd.DataFrame:
        """Measure each equation's fit, and test its residuals.

        Parameters
        ----------
        lags : int
            The lags of the Ljung-Box tests, and their degrees of freedom. These are the
            textbook tests, for errors of constant variance and with no allowance for estimation.
            `tests` gives the first a p-value that needs neither.

        Returns
        -------
        DataFrame
            A row for each series, with RMSE, MAE and R squared, Ljung-Box tests of the residuals
            and of their squares, and the Jarque-Bera test of normality.
        """
        table = residual_diagnostics(self._observed, self._observed - self._means, lags)
        return pd.DataFrame(table, self._data.assets)

    def filter(self, series: Columns) -> HARFiltered:
        """Apply the fitted coefficients to other data.

        To continue from the end of the fitted sample, use `append`.

        Parameters
        ----------
        series : DataFrame, Series or array
            At least max(lags) days. Series are matched by name.

        Returns
        -------
        HARFiltered
        """
        return self._on(self._to_filter(series))

    def simulate(self, nobs: int, seed: Seed = None, *, burn: int = 500) -> Columns:
        """Simulate the fitted model, with whole days of residuals resampled as its errors.

        The path continues the sample. For normal errors, use `process.simulate`.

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
        days = check_count("nobs", nobs) + check_count("burn", burn, 0)
        errors = self._observed - self._means
        drawn = np.random.default_rng(seed).integers(self.nobs, size=days)
        last_days = self._data.rows[-self.process.lags[-1] :]
        return self.process._drive(last_days, (errors - errors.mean(axis=0))[drawn], nobs)
