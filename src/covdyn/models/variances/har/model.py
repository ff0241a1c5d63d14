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
    """Each series, regressed on a constant and on every series' means over the last `lags` days.

        Y[j, t] = b[j, 0] + sum over k, i of b[j, k, i] mean(Y[k, t - h_i], ..., Y[k, t - 1]) + e

    `series` has dates down and series across. Of realized covariances, the variances are taken.
    The first max(lags) days serve only as regressors.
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
        std_errors: str = "classical",
        hac_lags: int | None = None,
        start: pd.Series | None = None,
    ) -> HARResults:
        """Estimate by least squares, "ols", or by the cross-validated "lasso".

        The `errors` of one day are "correlated", "independent", or "identical": independent with
        one variance. `std_errors` are "classical", as in the paper's theorems, or "hac", which
        also hold when the errors' variance changes, as it does in volatility data.
        """
        check_choice("method", method, ("ols", "lasso"))
        error_model, regression = ErrorModel(errors, std_errors, hac_lags), self._sample.regression
        if method == "ols":
            fit = HARResults(self._sample, regression.coefficients, error_model)
        elif std_errors == "hac":
            raise InputError("the lasso has no standard errors, so std_errors has no effect")
        else:
            fit = LassoResults(self._sample, lasso_coefficients(regression), error_model)
        if not self._rolling:  # the check of stationarity costs more than the fit
            warn_of_notes(fit)
        return fit
