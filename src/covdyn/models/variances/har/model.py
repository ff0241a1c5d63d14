"""The multivariate HAR model of Hong, Lee and Hwang (2020)."""

from __future__ import annotations

from collections.abc import Iterable

import pandas as pd

from covdyn._dataset import Needs
from covdyn._errors import InputError, check_choice, warn
from covdyn._panel import Columns, Panel
from covdyn._progress import shown_as
from covdyn.models.base import Model
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.variances.har.lasso import LassoResults, lasso_coefficients
from covdyn.models.variances.har.regression import USUAL_LAGS, check_lags, checked_regression
from covdyn.models.variances.har.results import ErrorModel, HARResults, Sample


def warn_of_notes(fit: HARResults) -> None:
    for note in fit._fit_notes:
        warn(f"{fit.model}: {note}")


class HAR(Model):
    r"""The multivariate heterogeneous autoregression (HAR).

    Each of :math:`q` series is regressed on a constant and on the recent means of all of them:

    .. math::

        Y_{j,t} = b_{j0} + \sum_k \sum_i b_{jki} M_{ki,t} + e_{j,t} ,

    where :math:`M_{ki,t}` is the mean of series :math:`k` over the :math:`h_i` days before
    :math:`t`, and the errors have mean zero given the past.

    Parameters
    ----------
    series : DataFrame, Series or array
        Dates down and series across, such as realized variances or their logarithms. Of
        covariance matrices, the variances are taken.
    lags : iterable of int
        The increasing lengths h_i of the windows. The first max(lags) days serve only as
        regressors.

    See Also
    --------
    ExpHAR : The same with slopes that decay from window to window.
    select_har_lags : Choose the windows.

    References
    ----------
    Corsi, F. (2009). A simple approximate long-memory model of realized volatility. Journal of
    Financial Econometrics 7, 174-196.

    Hong, W.-T., Lee, J. and Hwang, E. (2020). A note on the asymptotic normality theory of the
    least squares estimates in multivariate HAR-RV models. Mathematics 8, 2083.

    Examples
    --------
    >>> import covdyn as cd
    >>> process = cd.HARProcess.exponential([0.1, 0.3], [[0.3, 0.2], [0.1, 0.25]], rates=0.5)
    >>> series = process.simulate(2000, seed=0)
    >>> fit = cd.HAR(series).fit()
    >>> list(fit.params.index[:5])
    ['1:const', '1:1[1]', '1:1[5]', '1:1[22]', '1:2[1]']
    >>> fit.forecast(5).mean.shape
    (5, 2)
    """

    needs = Needs.VARIANCES

    def __init__(self, series: Columns, lags: Iterable[int] = USUAL_LAGS) -> None:
        data, windows = Panel.of_variances(series), check_lags(lags)
        self._sample = Sample(data, windows, checked_regression(data, windows))
        self.path_size = PathSize.of_variances(self._sample.regression.q)

    @shown_as("fitting")
    def fit(
        self,
        *,
        method: str = "ols",
        errors: str = "correlated",
        std_errors: str | None = None,
        hac_lags: int | None = None,
        start: pd.Series | None = None,
    ) -> HARResults:
        """Estimate the coefficients, equation by equation.

        Parameters
        ----------
        method : {"ols", "lasso"}
            Least squares, or the lasso with a cross-validated penalty. The lasso has no standard
            errors.
        errors : {"correlated", "independent", "identical"}
            The errors of one day: correlated across series, independent, or independent with one
            variance. This affects the likelihood and the standard errors, but not the estimates.
        std_errors : {"classical", "hc3", "hac"}, optional
            "classical" assumes errors of constant variance, as the paper's theorems do. "hc3" (the
            jackknife) does not, and "hac" (Newey-West) allows for autocorrelation too. The default
            is "hc3" if `errors` are "correlated" and Glejser's test finds at 1% that their variance
            changes, as it does in most volatility data, and otherwise "classical".
        hac_lags : int, optional
            The Newey-West lags. The default for n days is 4 (n / 100)^(2/9), rounded down.
        start : Series, optional
            Ignored, as the estimator needs no starting values.

        Returns
        -------
        HARResults
        """
        check_choice("method", method, ("ols", "lasso"))
        error_model, regression = ErrorModel(errors, std_errors, hac_lags), self._sample.regression
        if method == "ols":
            fit = HARResults(self._sample, regression.coefficients, error_model)
        elif std_errors in ("hac", "hc3"):
            raise InputError("the lasso has no standard errors, so std_errors has no effect")
        else:
            fit = LassoResults(self._sample, lasso_coefficients(regression), error_model)
        if not self._rolling:  # the check of stationarity costs more than the fit
            warn_of_notes(fit)
        return fit
