# The public interface. __init__.py reads this list, and imports each name on first use.
from covdyn._dataset import Needs as Needs
from covdyn._errors import ConvergenceWarning as ConvergenceWarning
from covdyn._errors import CovdynWarning as CovdynWarning
from covdyn._errors import InputError as InputError
from covdyn._errors import NotAvailableError as NotAvailableError
from covdyn._panel import log_returns as log_returns
from covdyn.evaluation.backtest import backtest as backtest
from covdyn.evaluation.compare import compare as compare
from covdyn.evaluation.diebold_mariano import diebold_mariano as diebold_mariano
from covdyn.evaluation.rolling import rolling_forecasts as rolling_forecasts
from covdyn.forecasting.estimator import CovarianceForecaster as CovarianceForecaster
from covdyn.forecasting.intervals import simulated_forecast as simulated_forecast
from covdyn.io.prices.reader import read_prices as read_prices
from covdyn.io.rcov.files import read_rcov as read_rcov
from covdyn.io.rcov.files import write_rcov as write_rcov
from covdyn.io.screening.screen import screen as screen
from covdyn.io.ticks.reader import read_ticks as read_ticks
from covdyn.models.averages.ewma import EWMA as EWMA
from covdyn.models.averages.ewma import RandomWalk as RandomWalk
from covdyn.models.averages.mixture.model import Mixture as Mixture
from covdyn.models.base import Model as Model
from covdyn.models.matrices.cbf.distribution import MatrixF as MatrixF
from covdyn.models.matrices.cbf.model import CAW as CAW
from covdyn.models.matrices.cbf.model import CAWHAR as CAWHAR
from covdyn.models.matrices.cbf.model import CBF as CBF
from covdyn.models.matrices.cbf.model import CBFHAR as CBFHAR
from covdyn.models.matrices.cbf.process import CBFProcess as CBFProcess
from covdyn.models.matrices.factor import FactorCBF as FactorCBF
from covdyn.models.matrices.factor import eigenvalue_ratios as eigenvalue_ratios
from covdyn.models.matrices.har_drd.model import HARDRD as HARDRD
from covdyn.models.matrices.var_har import VARHAR as VARHAR
from covdyn.models.results import Results as Results
from covdyn.models.returns.bekk.model import BEKK as BEKK
from covdyn.models.returns.bekk.process import BEKKProcess as BEKKProcess
from covdyn.models.returns.dcc.model import DCC as DCC
from covdyn.models.returns.local_moments import local_autocorrelation as local_autocorrelation
from covdyn.models.returns.local_moments import (
    local_autocorrelation_matrix as local_autocorrelation_matrix,
)
from covdyn.models.returns.local_moments import local_cumulants as local_cumulants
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

__version__: str
