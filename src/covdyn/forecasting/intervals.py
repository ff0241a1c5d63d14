"""A forecast with dates, simulated intervals, and a portfolio's risk."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_count
from covdyn._future_dates import future_dates
from covdyn._matrices import MatrixSeries
from covdyn._panel import check_positive
from covdyn._progress import working
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices, Seed
from covdyn.evaluation.paths import simulate_paths
from covdyn.evaluation.steps import PIECE
from covdyn.forecasting.portfolio import Portfolio, snapped
from covdyn.models.returns.bekk.filtered import FilteredReturns
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.variances.har.process import HARFiltered

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DAYS_PLOTTED = 60
LEAST_DRAWS = 100


@dataclass(frozen=True, slots=True, eq=False)
class SimulatedForecast:
    """Made at the end of day `origin`, for the days `targets`.

    `mean`, `lower` and `upper` hold a matrix for each target, or of a HAR model a row. In
    `portfolio`, `variance` and its bounds are of the single day. The other columns are of the
    return from the origin to that day's end, with losses positive.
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
) -> SimulatedForecast:
    """`fit.forecast(horizon).mean` by date, with intervals from `draws` resampled futures.

    An interval is for the day's realized value. For a model of returns it is for the conditional
    covariance, which is known one day ahead.

    weights: a portfolio, as {asset: weight} or in the assets' order.
    var_level: of its Value at Risk and expected shortfall. Under a model of realized variances,
        the return is taken as normal given the day's variance.
    correlations: a HAR model has only variances, so its portfolio needs this series of matrices,
        whose EWMA gives the correlations.
    """
    horizon, draws = check_count("horizon", horizon), check_count("draws", draws, LEAST_DRAWS)
    tail = (1 - check_positive("level", level, below=1)) / 2
    tails = [tail, 1 - tail]
    if check_positive("var_level", var_level, below=1) <= 0.5:
        raise InputError(f"var_level must be above 0.5, such as 0.99; got {var_level!r}")
    paths = simulate_paths(fit, horizon, draws, np.random.default_rng(seed))
    check_size(fit._path_size, horizon, draws)
    rows, series = isinstance(fit, HARFiltered), fit._series
    assets, past = assets_of(fit), _past(fit)
    n, targets = len(assets), future_dates(series.dates, horizon).rename("date")
    mean = np.asarray(fit.forecast(horizon).mean)
    mean = mean[:, :, None] * np.eye(n) if rows else mean.reshape(horizon, n, n)
    source = _check_correlations(
        correlations, rows and weights is not None, assets, series.labelled
    )
    held = None if weights is None else Portfolio(weights, assets, source, tails, var_level)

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
    if (past[0] >= 0).all(axis=None):  # a least-squares model's paths can go below zero
        bounds[..., range(n), range(n)] = np.maximum(bounds[..., range(n), range(n)], 0)

    bands = np.array([bounds[0], mean, bounds[1]])
    variances = np.diagonal(bands, axis1=2, axis2=3)
    if rows:
        lower, centre, upper = (series.to_user(band.copy(), targets) for band in variances)
    else:
        lower, centre, upper = (
            MatrixSeries(band, targets, assets, series.labelled).to_user() for band in bands
        )
    table = None if held is None else held.table(targets)
    return SimulatedForecast(
        series.dates[-1], targets, centre, lower, upper, level, table, variances, past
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


def assets_of(fit: Any) -> pd.Index:
    return fit._series.names if isinstance(fit, HARFiltered) else fit._series.assets


def _past(fit: Any) -> tuple[pd.DataFrame, str]:
    """The last days' variances, and what they are."""
    series = fit._series
    if isinstance(fit, HARFiltered):
        return pd.DataFrame(series.values, series.dates, series.names).iloc[
            -DAYS_PLOTTED:
        ], "Observed"
    of_returns = isinstance(fit, FilteredReturns)
    variances = np.diagonal(fit._means if of_returns else series.values, axis1=1, axis2=2)
    frame = pd.DataFrame(variances, series.dates, series.assets).iloc[-DAYS_PLOTTED:]
    return frame, "Conditional" if of_returns else "Realized"


def _check_correlations(
    correlations: Matrices, needed: bool, assets: pd.Index, labelled: bool
) -> MatrixSeries | None:
    if correlations is None:
        if needed and len(assets) > 1:
            raise InputError(
                "a HAR model forecasts variances only, so a portfolio needs correlations: pass a "
                "series of covariance matrices as correlations="
            )
        return None
    if not needed:
        raise InputError("correlations has no effect, except on a HAR model with weights")
    return MatrixSeries.of(correlations).aligned_with(assets, labelled)
