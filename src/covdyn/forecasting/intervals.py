"""A forecast with dates, simulated intervals, and a portfolio's risk."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from covdyn._dataset import Sample, sample_of
from covdyn._errors import InputError, check_count
from covdyn._future_dates import future_dates
from covdyn._matrices import MatrixSeries
from covdyn._panel import check_positive
from covdyn._progress import working
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices, Seed
from covdyn.forecasting.portfolio import Portfolio, check_weights, snapped
from covdyn.models.base import Filtered
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.simulation.steps import PIECE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LEAST_DRAWS = 100


@dataclass(frozen=True, slots=True, eq=False)
class SimulatedForecast:
    """A forecast by date, with simulated intervals and a portfolio's risk.

    Attributes
    ----------
    origin
        The last day whose data are used.
    targets : Index
        The days that are forecast.
    mean, lower, upper : DataFrame or array
        A matrix for each target or, for a model of variances, a row.
    level : float
        Of the intervals.
    portfolio : DataFrame or None
        `variance`, `lower` and `upper` are of the single day. `total_variance`, `value_at_risk` and
        `expected_shortfall` are of the return from the origin to that day's end, with losses
        positive.

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(500, seed=0)
    >>> forecast = cd.simulated_forecast(cd.BEKK(returns).fit(), 5)
    >>> bool(forecast.lower[4] < forecast.mean[4] < forecast.upper[4])
    True
    """

    origin: Any
    targets: pd.Index
    mean: Matrices
    lower: Matrices
    upper: Matrices
    level: float
    portfolio: pd.DataFrame | None
    _variances: FloatArray = field(repr=False)
    _past: tuple[pd.DataFrame, str] = field(repr=False)

    def plot(self) -> Figure:
        """The last volatilities of the first six assets, and their forecasts."""
        from covdyn.plotting.comparison import plot_forecast

        return plot_forecast(*self._past, self.targets, list(self._variances), self.level)


def simulated_forecast(
    fit: Any,
    horizon: int = 1,
    *,
    weights: Any = None,
    level: float = 0.95,
    var_level: float = 0.99,
    correlations: Matrices = None,
    draws: int = 5000,
    seed: Seed = 0,
    exchange: str | None = None,
) -> SimulatedForecast:
    """Forecast by date, with intervals and portfolio risk from simulated paths.

    The paths resample whole days of the model's own residuals (filtered historical simulation), and
    treat the parameters as known. An interval is for the day's realized value. For a model of
    returns it is for the conditional covariance, which is known one day ahead.

    Parameters
    ----------
    fit : Results
        Or what its `filter` or `append` returns.
    horizon : int
        The number of days.
    weights : dict, Series or list, optional
        A portfolio, as {asset: weight} or in the order of the assets.
    level : float
        Of the intervals.
    var_level : float
        Of the portfolio's Value at Risk and expected shortfall. Under a model of realized
        variances, the return is taken as normal given the day's variance.
    correlations : DataFrame or array, optional
        Realized matrices or returns. A HAR model has only variances, so its portfolio takes the
        correlations of their EWMA.
    draws : int
        The number of paths.
    seed : int or Generator
    exchange : str, optional
        A code such as "XNYS". The dates then skip its holidays.

    Returns
    -------
    SimulatedForecast

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2)).simulate(500, seed=0)
    >>> fit = cd.BEKK(returns, structure="scalar").fit()
    >>> risk = cd.simulated_forecast(fit, 10, weights=[0.5, 0.5]).portfolio
    >>> bool((risk["expected_shortfall"] > risk["value_at_risk"]).all())
    True
    """
    horizon, draws = check_count("horizon", horizon), check_count("draws", draws, LEAST_DRAWS)
    tail = (1 - check_positive("level", level, below=1)) / 2
    tails = [tail, 1 - tail]
    if check_positive("var_level", var_level, below=1) <= 0.5:
        raise InputError(f"var_level must be above 0.5, such as 0.99; got {var_level!r}")
    if not isinstance(fit, Filtered):
        raise InputError(f"need a fitted model, as .fit() returns, not this {type(fit).__name__}")
    past = fit.history()
    check_size(past.path_size, horizon, draws)
    paths = fit.paths(horizon, draws, np.random.default_rng(seed))
    rows, assets = past.variances_only, past.variances.columns
    n, targets = len(assets), future_dates(past.dates, horizon, exchange).rename("date")
    mean = np.asarray(fit.forecast(horizon).mean)
    mean = mean[:, :, None] * np.eye(n) if rows else mean.reshape(horizon, n, n)
    source = _check_correlations(correlations, rows and weights is not None, assets, past.labelled)
    held = None
    if weights is not None:
        held = Portfolio(check_weights(weights, assets, past.left_out), source, tails, var_level)

    bounds = np.empty((2, horizon, n, n))
    with working("simulating") as say, np.errstate(over="ignore", invalid="ignore"):
        for k, step in enumerate(paths):
            say(f"day {k + 1:,} of {horizon:,}")
            if not (
                np.isfinite(step.state).all() and np.isfinite(ends := step.quantiles(tails)).all()
            ):
                raise InputError(f"the simulation overflows at step {k + 1}: the model explodes")
            bounds[:, k] = snapped(ends, mean[k])
            if held is not None:
                held.advance(step, mean[k])
    if not (past.variances < 0).any(axis=None):  # a least-squares model's paths can go below zero
        bounds[..., range(n), range(n)] = np.maximum(bounds[..., range(n), range(n)], 0)

    bands = np.array([bounds[0], mean, bounds[1]])
    variances = np.diagonal(bands, axis1=2, axis2=3)
    if rows:
        lower, centre, upper = (
            pd.DataFrame(band, targets, assets) if past.labelled else band.copy()
            for band in variances
        )
    else:
        lower, centre, upper = (
            MatrixSeries(band, targets, assets, past.labelled).to_user() for band in bands
        )
    table = None if held is None else held.table(targets)
    shown = past.variances, past.kind
    return SimulatedForecast(
        past.dates[-1], targets, centre, lower, upper, level, table, variances, shown
    )


def check_size(size: PathSize, horizon: int, draws: int) -> None:
    """Refuse a simulated forecast that would not fit in memory."""

    def numbers(days: int, paths: int) -> float:
        work = 8 * days * size.assets**2 + paths * size.numbers(days)
        return work + min(2 * PIECE, paths * size.assets**2)

    otherwise = "use fewer assets"
    check_memory("a forecast", horizon, "days", lambda days: numbers(days, LEAST_DRAWS), otherwise)
    otherwise += " or a shorter horizon" * (horizon > 1)
    check_memory("a simulation", draws, "draws", lambda paths: numbers(horizon, paths), otherwise)


def _check_correlations(
    correlations: Matrices, needed: bool, assets: pd.Index, labelled: bool
) -> Sample | None:
    if correlations is None:
        if needed and len(assets) > 1:
            raise InputError(
                "a HAR model forecasts variances only, so a portfolio needs correlations: pass a "
                "series of covariance matrices as correlations="
            )
        return None
    if not needed:
        raise InputError("correlations has no effect, except on a HAR model with weights")
    return sample_of(correlations).aligned_with(assets, labelled)
