"""The exponentially weighted HAR model of Hong and Hwang (2022)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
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
    orthonormal,
)
from covdyn.models.variances.har.results import ErrorModel, HARResults, Sample

VALID_TESTS = ("bootstrap", "asymptotic")
INVALID = "the published {} test does not hold its size; for inference use the default method"


class ExpHAR(Model):
    r"""A multivariate HAR model whose slopes decay exponentially from window to window.

    In the notation of `HAR`, the slope of series :math:`k` and window :math:`i` in equation
    :math:`j` is

    .. math::

        b_{jki} = c_{jk} \, \lambda_j^{i - 1} ,

    where :math:`\lambda_j` is the equation's decay rate. With :math:`q` series there are
    :math:`q (q + 2)` parameters, however many windows there are.

    Parameters
    ----------
    series : DataFrame, Series or array
        Dates down and series across, such as realized variances or their logarithms. Of
        covariance matrices, the variances are taken.
    lags : iterable of int
        The increasing lengths h_i of the windows. The first max(lags) days serve only as
        regressors. There must be two or more.
    common_rate : bool
        Give all equations one rate, as in section 4 of Hong, Lee and Hwang (2020).

    References
    ----------
    Hong, W.-T. and Hwang, E. (2022). Exponentially weighted multivariate HAR model with
    applications in the stock market. Entropy 24, 937.

    Hong, W.-T., Lee, J. and Hwang, E. (2020). A note on the asymptotic normality theory of the
    least squares estimates in multivariate HAR-RV models. Mathematics 8, 2083.

    Examples
    --------
    >>> import covdyn as cd
    >>> process = cd.HARProcess.exponential([0.1, 0.3], [[0.3, 0.2], [0.1, 0.25]], rates=0.5)
    >>> series = process.simulate(2000, seed=0)
    >>> fit = cd.ExpHAR(series, common_rate=True).fit()
    >>> lower, upper = fit.conf_int().loc["rate"]
    >>> lower < 0.5 < upper
    True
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
        std_errors: str | None = None,
        hac_lags: int | None = None,
        start: pd.Series | None = None,
    ) -> ExpHARResults:
        """Estimate the constants, the loadings c and the rates.

        Parameters
        ----------
        method : {"restricted", "ratio"}
            Restricted least squares, with rates in [-1, 1]; or the papers' ratio of unrestricted
            slopes. The ratio has heavy tails. It also keeps the unrestricted constant, so its
            fitted values can miss the level of a series by far.
        errors : {"correlated", "independent", "identical"}
            The errors of one day: correlated across series, independent, or independent with one
            variance. This affects the likelihood and the standard errors, but not the estimates.
        std_errors : {"hc3", "hac", "classical"}, optional
            As in `HAR.fit`. The default is "hc3", or "hac" if `hac_lags` is given.
        hac_lags : int, optional
            The Newey-West lags. The default for n days is 4 (n / 100)^(2/9), rounded down.
        start : Series, optional
            Ignored, as the estimator needs no starting values.

        Returns
        -------
        ExpHARResults
        """
        check_choice("method", method, ("restricted", "ratio"))
        if std_errors is None:
            std_errors = "hc3" if hac_lags is None else "hac"
        error_model = ErrorModel(errors, std_errors, hac_lags)
        fit = ExpHARResults(self._sample, self._common, method == "ratio", error_model)
        if not self._rolling:  # the check of stationarity costs more than the fit
            warn_of_notes(fit)
        return fit


class ExpHARResults(HARResults):
    """A fitted exponential HAR model, with every member of `HARResults`.

    The tests of the rates depend on the data and the windows, and not on the options of `fit`.

    Examples
    --------
    >>> import covdyn as cd
    >>> process = cd.HARProcess.exponential([0.1, 0.3], [[0.3, 0.2], [0.1, 0.25]], rates=0.5)
    >>> series = process.simulate(2000, seed=0)
    >>> fit = cd.ExpHAR(series).fit()
    >>> list(fit.params.index[:4])
    ['1:const', '1:c[1]', '1:c[2]', '1:rate']
    >>> fit.restriction_test(draws=99)["pvalue"].gt(0.05).tolist()
    [True, True]
    """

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
        """Each equation's decay rate."""
        return pd.Series(self._rates, self._data.assets, name="rate")

    @cached_property
    def params(self) -> pd.Series:
        """Each equation's constant, loadings and rate. A common rate comes once, last."""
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
            return self._whole_uncertainty()
        influences = rates.own_influences(regression, self._loadings, self._rates, self._ratio)
        pairs = zip(influences, errors.by_equation(regression), strict=True)
        variances = [np.sum(influence @ source * influence, axis=1) for influence, source in pairs]
        return Variances(np.concatenate(variances), self._covariance, 2, errors.method(regression))

    def _covariance(self) -> FloatArray:
        return self._whole_uncertainty().covariance

    def _bases(self) -> Iterator[FloatArray]:
        regression, p = self._regression, self._regression.p
        means = regression.rows[:, : regression.width]
        in_rates = rates.slope_in_rate(self._loadings, self._rates, p)
        for rate, in_rate in zip(self._rates, in_rates, strict=True):
            sums = means.reshape(self.nobs, -1, p) @ rate ** np.arange(p)
            yield orthonormal(np.column_stack([sums, means @ in_rate]))

    def _whole_uncertainty(self) -> Uncertainty:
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
        return self._error_model.uncertainty(regression, influence)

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
        """Estimate the rates by every estimator of the two papers, and by ours.

        Returns
        -------
        DataFrame
            A column for each series, and "common" for all together. The rows are "restricted"
            least squares; "ratio", the second window's slopes over the first's; "ratio 3/2" and
            so on for later windows; and "regression", the first slope of equation 4 in Hong and
            Hwang (2022), which has no common form.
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
        """Test, for each equation, the null that its slopes decay exponentially.

        The statistic is the rise in the squared error under the restriction, over the errors'
        variance.

        Parameters
        ----------
        method : {"bootstrap", "asymptotic", "cusum", "cusum-centred", "sum"}
            "bootstrap" is a wild bootstrap, for short samples and changing variance.
            "asymptotic" takes the statistic to be chi-square. The other three are the statistics
            of theorem 1 in Hong and Hwang (2022). They do not hold their size, and warn.
        draws : int
            The number of bootstrap samples.
        seed : int or numpy.random.Generator
            The bootstrap's seed.

        Returns
        -------
        DataFrame
            A row for each series, with `statistic`, `pvalue` and, for our tests, `df`.
        """
        check_choice("method", method, (*VALID_TESTS, "cusum", "cusum-centred", "sum"))
        regression, names = self._regression, self._data.assets
        if regression.p < 3 and (regression.q < 2 or method not in VALID_TESTS):
            raise InputError(f"this test needs at least three windows, not {self.process.lags}")
        if method in VALID_TESTS:
            return pd.DataFrame(self._valid_test(False, method, draws, seed), names)
        differences = cusum.Differences(regression).of_residuals
        if method == "sum":
            return pd.DataFrame(_full_sum_test(cusum.full_sum(differences)), names)
        raw, centred, _ = cusum.cusum(differences)
        return pd.DataFrame(_published_test("CUSUM", raw if method == "cusum" else centred), names)

    def common_rate_test(
        self, *, method: str = "bootstrap", draws: int = 999, seed: Seed = 0
    ) -> pd.Series:
        """Test the null that all equations have the same rate, given that each has one.

        Parameters
        ----------
        method : {"bootstrap", "asymptotic", "cusumsq"}
            A score test with a wild-bootstrap or a chi-square p-value; or theorem 2 of Hong and
            Hwang (2022), which does not hold its size, and warns.
        draws : int
            The number of bootstrap samples.
        seed : int or numpy.random.Generator
            The bootstrap's seed.

        Returns
        -------
        Series
            With `statistic`, `pvalue` and, for our tests, `df`.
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

    def ratio_test(self, *, draws: int = 999, seed: Seed = 0) -> pd.DataFrame:
        """Test the null that all slopes decay at one rate, by comparing successive windows.

        The summed slopes of each window, over those of the window before, estimate the rate.
        Remark 1 of Hong, Lee and Hwang (2020) proposes the absolute differences Lambda between
        these ratios as a test, but gives no distribution. We use a wild bootstrap. The test has
        little power, so prefer `restriction_test` and `common_rate_test`.

        Parameters
        ----------
        draws : int
            The number of bootstrap samples.
        seed : int or numpy.random.Generator
            The bootstrap's seed.

        Returns
        -------
        DataFrame
            The `statistic` and `pvalue` of the "mean" and of the "max" of the differences. With
            three windows there is one difference, and the two rows are equal.
        """
        regression, lags = self._regression, self.process.lags
        if regression.p < 3:
            raise InputError(f"this test needs at least three windows, not {lags}")
        start, rng = self._data.rows[: lags[-1]], np.random.default_rng(seed)
        draws, statistic = check_count("draws", draws, 19), rate_tests.ratio_statistics
        pvalue = rate_tests.bootstrap_pvalues(regression, lags, start, True, draws, rng, statistic)
        return pd.DataFrame({"statistic": statistic(regression), "pvalue": pvalue}, ["mean", "max"])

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

    def adjusted_residuals(self, *, window: int | None = 5) -> Columns:
        """Return the residuals less their moving mean, by which the paper measures its fit.

        See remark 3 of Hong and Hwang (2022). The mean includes later days, so these are not
        forecast errors.

        Parameters
        ----------
        window : int or None
            The number m of days on either side. None subtracts the mean of the whole sample,
            which is the remark's other adjustment.

        Returns
        -------
        DataFrame or ndarray
            Days down and series across.
        """
        errors = self._observed - self._means
        window = self.nobs if window is None else check_count("window", window)
        return self._data.table(errors - cusum.moving_mean(errors, window, window))


def _published_test(name: str, statistic: FloatArray) -> dict[str, object]:
    from scipy.special import kolmogorov

    warn(INVALID.format(name))
    return {"statistic": statistic, "pvalue": kolmogorov(statistic)}


def _full_sum_test(statistic: FloatArray) -> dict[str, object]:
    from scipy.special import ndtr

    warn(INVALID.format("full-sum"))
    return {"statistic": statistic, "pvalue": 2 * ndtr(-np.abs(statistic))}
