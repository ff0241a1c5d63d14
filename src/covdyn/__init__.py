"""Covariance dynamics: multivariate volatility models and the replication of their papers.

The names in `__all__` are the public interface; the subpackages are not. Each name is imported on
first use, so that the command line and the workflow's jobs start quickly.
"""

# Importing `typing` would lengthen the moment in which the command cannot yet catch Ctrl-C.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from covdyn._errors import ConvergenceWarning as ConvergenceWarning
    from covdyn._errors import CovdynWarning as CovdynWarning
    from covdyn._errors import InputError as InputError
    from covdyn._panel import log_returns as log_returns
    from covdyn.evaluation.compare import compare as compare
    from covdyn.evaluation.diebold_mariano import diebold_mariano as diebold_mariano
    from covdyn.evaluation.rolling import rolling_forecasts as rolling_forecasts
    from covdyn.forecasting.intervals import simulated_forecast as simulated_forecast
    from covdyn.io.prices.reader import read_prices as read_prices
    from covdyn.io.rcov.files import read_rcov as read_rcov
    from covdyn.io.rcov.files import write_rcov as write_rcov
    from covdyn.io.ticks.reader import read_ticks as read_ticks
    from covdyn.models.matrices.cbf.distribution import MatrixF as MatrixF
    from covdyn.models.matrices.cbf.model import CAW as CAW
    from covdyn.models.matrices.cbf.model import CAWHAR as CAWHAR
    from covdyn.models.matrices.cbf.model import CBF as CBF
    from covdyn.models.matrices.cbf.model import CBFHAR as CBFHAR
    from covdyn.models.matrices.cbf.process import CBFProcess as CBFProcess
    from covdyn.models.matrices.factor import FactorCBF as FactorCBF
    from covdyn.models.matrices.factor import eigenvalue_ratios as eigenvalue_ratios
    from covdyn.models.matrices.var_har import VARHAR as VARHAR
    from covdyn.models.returns.bekk.model import BEKK as BEKK
    from covdyn.models.returns.bekk.process import BEKKProcess as BEKKProcess
    from covdyn.models.returns.diagnostics import (
        local_autocorrelation as local_autocorrelation,
    )
    from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK as MultiplicativeBEKK
    from covdyn.models.returns.multiplicative.smoothing import kernel_smooth as kernel_smooth
    from covdyn.models.returns.prewhitening import prewhiten as prewhiten
    from covdyn.models.variances.har.exponential import ExpHAR as ExpHAR
    from covdyn.models.variances.har.model import HAR as HAR
    from covdyn.models.variances.har.process import HARProcess as HARProcess
    from covdyn.models.variances.har.selection import select_har_lags as select_har_lags
    from covdyn.models.variances.proxies import absolute_returns as absolute_returns
    from covdyn.models.variances.proxies import rolling_volatility as rolling_volatility
    from covdyn.models.variances.proxies import squared_returns as squared_returns
    from covdyn.realized.covariance import realized_covariance as realized_covariance

_HOMES = {
    "BEKK": "models.returns.bekk.model",
    "BEKKProcess": "models.returns.bekk.process",
    "CAW": "models.matrices.cbf.model",
    "CAWHAR": "models.matrices.cbf.model",
    "CBF": "models.matrices.cbf.model",
    "CBFHAR": "models.matrices.cbf.model",
    "CBFProcess": "models.matrices.cbf.process",
    "ConvergenceWarning": "_errors",
    "CovdynWarning": "_errors",
    "ExpHAR": "models.variances.har.exponential",
    "FactorCBF": "models.matrices.factor",
    "HAR": "models.variances.har.model",
    "HARProcess": "models.variances.har.process",
    "InputError": "_errors",
    "MatrixF": "models.matrices.cbf.distribution",
    "MultiplicativeBEKK": "models.returns.multiplicative.model",
    "VARHAR": "models.matrices.var_har",
    "absolute_returns": "models.variances.proxies",
    "compare": "evaluation.compare",
    "diebold_mariano": "evaluation.diebold_mariano",
    "eigenvalue_ratios": "models.matrices.factor",
    "kernel_smooth": "models.returns.multiplicative.smoothing",
    "local_autocorrelation": "models.returns.diagnostics",
    "log_returns": "_panel",
    "prewhiten": "models.returns.prewhitening",
    "read_prices": "io.prices.reader",
    "read_rcov": "io.rcov.files",
    "read_ticks": "io.ticks.reader",
    "realized_covariance": "realized.covariance",
    "rolling_forecasts": "evaluation.rolling",
    "rolling_volatility": "models.variances.proxies",
    "select_har_lags": "models.variances.har.selection",
    "simulated_forecast": "forecasting.intervals",
    "squared_returns": "models.variances.proxies",
    "write_rcov": "io.rcov.files",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> "Any":
    from importlib import import_module

    if name == "__version__":
        return import_module("importlib.metadata").version("covdyn")
    if name not in _HOMES:
        raise AttributeError(f"module 'covdyn' has no attribute {name!r}")
    return getattr(import_module(f"covdyn.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
