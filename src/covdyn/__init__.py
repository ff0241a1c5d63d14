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
    from covdyn._returns import log_returns as log_returns
    from covdyn.evaluation.compare import compare as compare
    from covdyn.evaluation.diebold_mariano import diebold_mariano as diebold_mariano
    from covdyn.evaluation.rolling import rolling_forecasts as rolling_forecasts
    from covdyn.evaluation.simulated import simulated_forecast as simulated_forecast
    from covdyn.io.prices import read_prices as read_prices
    from covdyn.io.rcov import read_rcov as read_rcov
    from covdyn.io.rcov import write_rcov as write_rcov
    from covdyn.io.ticks import read_ticks as read_ticks
    from covdyn.models.har.exponential import ExpHAR as ExpHAR
    from covdyn.models.har.model import HAR as HAR
    from covdyn.models.har.process import HARProcess as HARProcess
    from covdyn.models.har.proxies import absolute_returns as absolute_returns
    from covdyn.models.har.proxies import rolling_volatility as rolling_volatility
    from covdyn.models.har.proxies import squared_returns as squared_returns
    from covdyn.models.har.selection import select_har_lags as select_har_lags
    from covdyn.models.matrix_f.distribution import MatrixF as MatrixF
    from covdyn.models.matrix_f.factor import FactorCBF as FactorCBF
    from covdyn.models.matrix_f.factor import eigenvalue_ratios as eigenvalue_ratios
    from covdyn.models.matrix_f.model import CAW as CAW
    from covdyn.models.matrix_f.model import CAWHAR as CAWHAR
    from covdyn.models.matrix_f.model import CBF as CBF
    from covdyn.models.matrix_f.model import CBFHAR as CBFHAR
    from covdyn.models.matrix_f.process import CBFProcess as CBFProcess
    from covdyn.models.matrix_f.var_har import VARHAR as VARHAR
    from covdyn.models.multiplicative.bekk import BEKK as BEKK
    from covdyn.models.multiplicative.diagnostics import (
        local_autocorrelation as local_autocorrelation,
    )
    from covdyn.models.multiplicative.model import MultiplicativeBEKK as MultiplicativeBEKK
    from covdyn.models.multiplicative.prewhitening import prewhiten as prewhiten
    from covdyn.models.multiplicative.process import BEKKProcess as BEKKProcess
    from covdyn.models.multiplicative.smoothing import kernel_smooth as kernel_smooth
    from covdyn.realized.covariance import realized_covariance as realized_covariance

_HOMES = {
    "BEKK": "models.multiplicative.bekk",
    "BEKKProcess": "models.multiplicative.process",
    "CAW": "models.matrix_f.model",
    "CAWHAR": "models.matrix_f.model",
    "CBF": "models.matrix_f.model",
    "CBFHAR": "models.matrix_f.model",
    "CBFProcess": "models.matrix_f.process",
    "ConvergenceWarning": "_errors",
    "CovdynWarning": "_errors",
    "ExpHAR": "models.har.exponential",
    "FactorCBF": "models.matrix_f.factor",
    "HAR": "models.har.model",
    "HARProcess": "models.har.process",
    "InputError": "_errors",
    "MatrixF": "models.matrix_f.distribution",
    "MultiplicativeBEKK": "models.multiplicative.model",
    "VARHAR": "models.matrix_f.var_har",
    "absolute_returns": "models.har.proxies",
    "compare": "evaluation.compare",
    "diebold_mariano": "evaluation.diebold_mariano",
    "eigenvalue_ratios": "models.matrix_f.factor",
    "kernel_smooth": "models.multiplicative.smoothing",
    "local_autocorrelation": "models.multiplicative.diagnostics",
    "log_returns": "_returns",
    "prewhiten": "models.multiplicative.prewhitening",
    "read_prices": "io.prices",
    "read_rcov": "io.rcov",
    "read_ticks": "io.ticks",
    "realized_covariance": "realized.covariance",
    "rolling_forecasts": "evaluation.rolling",
    "rolling_volatility": "models.har.proxies",
    "select_har_lags": "models.har.selection",
    "simulated_forecast": "evaluation.simulated",
    "squared_returns": "models.har.proxies",
    "write_rcov": "io.rcov",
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
