"""The exponentially weighted HAR model of Hong and Hwang (2022)."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._dataset import Needs
from covdyn._errors import InputError, check_choice, check_count, listing, warn
from covdyn._panel import Columns, Panel
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Seed
from covdyn.models.base import Model
from covdyn.models.results import MOST_FOR_COVARIANCE, Uncertainty, Variances
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.variances.har import cusum, rate_tests, rates
from covdyn.models.variances.har.model import warn_of_notes
from covdyn.models.variances.har.process import parameter_labels
from covdyn.models.variances.har.regression import (
    USUAL_LAGS,
    check_lags,
    check_length,
    checked_regression,
)
from covdyn.models.variances.har.results import ErrorModel, HARResults, Sample

VALID_TESTS = ("bootstrap", "asymptotic")
INVALID = "the published {} test does not hold its size; for inference use the default method"


class ExpHAR(Model):
    """A HAR model whose slopes decay from window to window: b[j, k, i] = c[j, k] rate[j]^(i - 1).

    Each equation has its own rate, unless `common_rate` ties them, as in Hong, Lee and Hwang
    (2020), section 4. The data are as for `HAR`.
    """

    needs = Needs.VARIANCES

    def __init__(
        self, series: Columns, lags: Iterable[int] = USUAL_LAGS, *, common_rate: bool = False
    ) -> None:
        data, windows = Panel.of_variances(series), check_lags(lags)
        p, q = len(windows), len(data.assets)
        check_length(data, windows[-1], p)
        check_memory("exponential HAR", q, "series", lambda q: (max(p * p, 2 * p) + 1) * q**3)
        self._sample = Sample(data, windows, checked_regression(data, windows))
        self._common = bool(common_rate)
        if p < 2:
            raise InputError(f"a decay rate needs at least two windows, not {windows}")
        self.path_size = PathSize.of_variances(q)

    @shown_as("fitting")
    def fit(
        self,
        *,
        method: str = "restricted",
        errors: str = "correlated",
        std_errors: str = "hac",
        hac_lags: int | None = None,
        start: pd.Series | None = None,
    ) -> ExpHARResults:
        """Estimate by "restricted" least squares, or by the papers' "ratio" of HAR slopes.

        The ratio keeps the unrestricted constant, and so can miss the level of the series by far.
        The other options are those of `HAR.fit`, but the standard errors are "hac" by default.
        """
        check_choice("method", method, ("restricted", "ratio"))
        error_model = ErrorModel(errors, std_errors, hac_lags)
        fit = ExpHARResults(self._sample, self._common, method == "ratio", error_model)
        if not self._rolling:  # the check of stationarity costs more than the fit
            warn_of_notes(fit)
        return fit


class ExpHARResults(HARResults):
    """For each equation the constant, the loadings c and the rate. A common rate comes last."""

    needs = Needs.VARIANCES

    def __init__(self, sample: Sample, common: bool, ratio: bool, error_model: ErrorModel) -> None:
        regression, self._common, self._ratio = sample.regression, common, ratio
        self._title = f"Exponential HAR by {'ratios' if ratio else 'restricted least squares'}"
        if ratio:
            self._rates = rates.ratio_rates(regression, common)
            coefficients = rates.ratio_coefficients(regression, self._rates)
        else:
            self._rates = rates.restricted_rates(regression, common)
            coefficients = regression.with_constants(
                rates.restricted_slopes(regression, self._rates)
            )
        self._loadings = coefficients[:, 1 :: regression.p]
        super().__init__(sample, coefficients, error_model)

    @property
    def _terms_per_equation(self) -> int:
        return self._regression.q + 2

    @property
    def rates(self) -> pd.Series:
        return pd.Series(self._rates, self._data.assets, name="rate")

    @cached_property
    def params(self) -> pd.Series:
        names = self._data.assets
        terms = ["const", *(f"c[{name}]" for name in names)] + ["rate"] * (not self._common)
        labels = parameter_labels(names, terms) + ["rate"] * self._common
        table = np.column_stack([self.process._coefficients[:, 0], self._loadings, self._rates])
        return pd.Series(rates.as_parameters(table, self._common), labels, name="estimate")

    @cached_property
    def _uncertainty(self) -> Uncertainty | Variances:
        """Both estimators are functions of the unrestricted one, so the delta method applies."""
        regression, errors = self._regression, self._error_model
        if self._common or regression.coefficients.size <= MOST_FOR_COVARIANCE:
            return Uncertainty(self._covariance(), errors.method(regression))
        influences = rates.own_influences(regression, self._loadings, self._rates, self._ratio)
        pairs = zip(influences, errors.by_equation(regression), strict=True)
        variances = [np.sum(influence @ source * influence, axis=1) for influence, source in pairs]
        return Variances(np.concatenate(variances), self._covariance, 2, errors.method(regression))

    def _covariance(self) -> FloatArray:
        regression, common, p = self._regression, self._common, self._regression.p
        check_memory(
            "the covariance of all the estimates",
            regression.q,
            "series",
            lambda q: (2 * p * p + 2 * p) * q**4 + 3 * p * q * q * self.nobs,
        )
        if self._ratio:
            influence = rates.ratio_influence(regression, common)
        else:
            influence = rates.restricted_influence(regression, self._loadings, self._rates, common)
        return influence @ self._error_model.covariance(regression) @ influence.T

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        names = ["all series"] if self._common else self._data.assets
        found = list(zip(names, self._rates, strict=False))
        causes = {
            "the slopes alternate in sign instead of decaying": lambda rate: rate <= 0,
            "the longer windows weigh no less than the shorter": lambda rate: rate >= 1,
        }
        notes = [
            f"The rate lies outside (0, 1) for {listing(outside)}: {cause}."
            for cause, applies in causes.items()
            if (outside := [f"{name} ({rate:.3g})" for name, rate in found if applies(rate)])
        ]
        if not self._ratio and (np.abs(self._rates) == 1).any():
            notes.append(
                "A rate is held at its bound of -1 or 1, where standard errors do not hold."
            )
        return (*notes, *super()._fit_notes)

    def rate_estimates(self) -> pd.DataFrame:
        """Every estimator's rate, for each series and, in the column "common", for all.

        "ratio" divides the second window's slopes by the first's, "ratio 3/2" the third's by the
        second's, and so on (2020, remark 1). "regression" is the first slope of equation 4 (2022),
        which has no common form.
        """
        regression = self._regression
        sums = rates.window_sums(regression)
        sums = np.vstack([sums, sums.sum(axis=0)])
        own, common = (rates.restricted_rates(regression, tied) for tied in (False, True))
        table = {"restricted": [*own, common[0]]}
        for i in range(1, regression.p):
            table["ratio" if i == 1 else f"ratio {i + 1}/{i}"] = list(sums[:, i] / sums[:, i - 1])
        table["regression"] = [*cusum.Differences(regression).powers[:, 0], np.nan]
        return pd.DataFrame(table, [*self._data.assets, "common"]).T

    def restriction_test(
        self, *, method: str = "bootstrap", draws: int = 999, seed: Seed = 0
    ) -> pd.DataFrame:
        """Test, for each equation, that its slopes decay exponentially.

        "bootstrap" holds its size in small samples and under changing variance; "asymptotic" takes
        the same statistic to be chi-square. "cusum" and "cusum-centred" are the paper's theorem 1
        with its two variances. They are for replication, and draw a warning.
        """
        check_choice("method", method, (*VALID_TESTS, "cusum", "cusum-centred"))
        regression, names = self._regression, self._data.assets
        if regression.p < 3 and (regression.q < 2 or method not in VALID_TESTS):
            raise InputError(f"this test needs at least three windows, not {self.process.lags}")
        if method in VALID_TESTS:
            return pd.DataFrame(self._valid_test(False, method, draws, seed), names)
        raw, centred, _ = cusum.cusum(cusum.Differences(regression).of_residuals)
        return pd.DataFrame(_published_test("CUSUM", raw if method == "cusum" else centred), names)

    def common_rate_test(
        self, *, method: str = "bootstrap", draws: int = 999, seed: Seed = 0
    ) -> pd.Series:
        """Test that all equations have one rate, given that each has a rate.

        The methods are "bootstrap" and "asymptotic", as for `restriction_test`, and "cusumsq", the
        paper's theorem 2, which is for replication and draws a warning.
        """
        check_choice("method", method, (*VALID_TESTS, "cusumsq"))
        if self._regression.q < 2:
            raise InputError("a test of a common rate needs at least two series")
        if method in VALID_TESTS:
            outcome = self._valid_test(True, method, draws, seed)
        else:
            path = cusum.cusumsq_path(cusum.Differences(self._regression).of_squares)
            outcome = _published_test("CUSUMSQ", path.max(keepdims=True))
        return pd.DataFrame(outcome).iloc[0].rename("common rate")

    def _valid_test(self, common: bool, method: str, draws: int, seed: Seed) -> dict[str, object]:
        from scipy.special import chdtrc

        regression, lags = self._regression, self.process.lags
        statistic = rate_tests.statistic_of(common)(regression)
        freedom = rate_tests.degrees_of_freedom(regression, common)
        if method == "asymptotic":
            return {"statistic": statistic, "df": freedom, "pvalue": chdtrc(freedom, statistic)}
        start, rng = self._data.rows[: lags[-1]], np.random.default_rng(seed)
        draws = check_count("draws", draws, 19)
        pvalue = rate_tests.bootstrap_pvalues(regression, lags, start, common, draws, rng)
        return {"statistic": statistic, "df": freedom, "pvalue": pvalue}

    def adjusted_residuals(self, *, window: int = 5) -> Columns:
        """The residuals less their mean over `window` days either side (equations 11 and 12).

        The paper measures its fit by these. They use later days, so they are not forecast errors.
        """
        errors, window = self._observed - self._means, check_count("window", window)
        return self._data.table(errors - cusum.moving_mean(errors, window, window))


def _published_test(name: str, statistic: FloatArray) -> dict[str, object]:
    from scipy.special import kolmogorov

    warn(INVALID.format(name))
    return {"statistic": statistic, "pvalue": kolmogorov(statistic)}
