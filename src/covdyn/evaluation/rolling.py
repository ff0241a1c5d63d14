"""Out-of-sample forecasts from a window that rolls forward a day at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from covdyn._dataset import Sample, gather, matrices_of
from covdyn._errors import InputError, check_choice, check_count, check_horizons, listing, warn
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._panel import Columns
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices
from covdyn.evaluation import losses
from covdyn.evaluation.candidates import candidates
from covdyn.evaluation.engine import INDEFINITE, NOT_CONVERGED, blocks_of, roll


class RollingForecasts:
    """The forecasts of `rolling_forecasts` and their losses, dated by the day that they are for.

    Attributes
    ----------
    window : int
        The days in each fit.
    horizons : list of int
    problems : DataFrame
        A row (model, origin, problem) for each window whose fit did not converge, and each origin
        whose forecast is not positive definite. Such forecasts are kept.

    Examples
    --------
    >>> import covdyn as cd
    >>> rcov = [[[1.0]], [[2.0]], [[4.0]]]
    >>> rolled = cd.rolling_forecasts({"last": cd.RandomWalk}, rcov, window=1)
    >>> rolled.losses("frobenius")["last"].tolist()
    [1.0, 2.0]
    """

    def __init__(
        self,
        series: Sample,
        window: int,
        horizons: list[int],
        values: dict[str, FloatArray],
        problems: pd.DataFrame,
    ) -> None:
        self._series, self._values = series, values
        self.window, self.horizons, self.problems = window, horizons, problems

    def _targets(self, horizon: int) -> Sample:
        if horizon not in self.horizons:
            raise InputError(
                f"no forecasts at horizon {horizon}; there are {listing(self.horizons)}"
            )
        return self._series[self.window + horizon - 1 :]

    def _forecasts(self, model: str, horizon: int) -> MatrixSeries:
        check_choice("model", model, self._values)
        targets = self._targets(horizon)
        return targets.matrices(self._values[model][self.horizons.index(horizon), : len(targets)])

    def forecasts(self, model: str, horizon: int = 1) -> Matrices:
        """Each day's matrix, as one model forecast it.

        Parameters
        ----------
        model : str
        horizon : int
            How many days before.

        Returns
        -------
        DataFrame or array
        """
        return self._forecasts(model, horizon).to_user()

    def losses(self, loss: str = "frobenius", horizon: int = 1) -> pd.DataFrame:
        """Each day's loss.

        Parameters
        ----------
        loss : {"frobenius", "spectral", "qlike"}
            A norm of the error, or log det H + tr(H^-1 Y). QLIKE is NaN, with a warning, where the
            forecast is not positive definite.
        horizon : int

        Returns
        -------
        DataFrame
            Days down and models across.
        """
        measures = losses.NORMS | {"qlike": _qlike}
        check_choice("loss", loss, measures)
        targets = matrices_of(self._targets(horizon))
        columns = {
            model: measures[loss](self._forecasts(model, horizon).values, targets.values)
            for model in self._values
        }
        table = pd.DataFrame(columns, index=targets.dates.rename("date"))
        if len(undefined := table.columns[table.isna().any()]):
            warn(f"QLIKE is NaN where a forecast of {listing(undefined)} is not positive definite")
        return table


def _qlike(forecast: FloatArray, actual: FloatArray) -> FloatArray:
    found, usable = np.full(len(actual), np.nan), positive_definite(forecast)
    inverse = np.linalg.inv(forecast[usable]).astype(np.float64, copy=False)
    found[usable] = losses.qlike(forecast[usable], inverse, actual[usable])
    return found


def rolling_forecasts(
    models: Mapping[str, str | Callable[[Any], Any]],
    rcov: Matrices | Columns,
    *,
    window: int,
    horizons: int | Iterable[int] = 1,
    returns: Columns = None,
    refit: int = 1,
    progress: bool = False,
) -> RollingForecasts:
    """Refit each model to a rolling window, and collect its forecasts.

    A forecast uses nothing after its origin. Unlike `compare`, this stops at the first fit that
    fails, and replaces no forecast.

    Parameters
    ----------
    models : dict
        From names to model classes, to the names that `compare` knows, or to functions from a
        window of the data to a model, such as `functools.partial(cd.CBF, q=3)`. A model of your own
        needs `fit().forecast(horizon).mean`. A model of variances gets the correlations of an EWMA.
    rcov : DataFrame or array
        Realized covariance matrices, or daily returns, whose r r' is then the outcome.
    window : int
        The days in each fit.
    horizons : int or list of int
        Each forecast is of the single day so many days ahead.
    returns : DataFrame or array, optional
        Daily returns to go with the matrices, for the models of returns.
    refit : int
        Days between fits.
    progress : bool
        Show a progress bar.

    Returns
    -------
    RollingForecasts

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(305, seed=0)
    >>> cd.rolling_forecasts({"garch": cd.BEKK}, returns, window=300).losses("qlike").shape
    (5, 1)
    """
    (data, notes), window = gather(rcov, returns), check_count("window", window)
    steps, dates, n = check_horizons(horizons), data.outcomes.dates, data.n
    if not steps or not isinstance(models, Mapping) or not models:
        raise InputError("give at least one horizon, and models as {name: model class}")
    if len(data) < window + steps[-1]:
        raise InputError(
            f"the sample is too short: a window of {window} days and horizon {steps[-1]} need at "
            f"least {window + steps[-1]} days, but there are {len(data)}"
        )
    for note in notes:
        warn(note)

    origins = len(data) - window - steps[0] + 1
    count, otherwise = len(models) * len(steps) * origins, "use fewer models, horizons or days"
    check_memory("a rolling forecast", n, "assets", lambda n: count * n * n, otherwise)
    values = {name: np.empty((len(steps), origins, n, n)) for name in models}
    chosen = dict(zip(models, candidates(models).values(), strict=True))
    blocks = blocks_of(len(data), window, check_count("refit", refit), steps[0], expanding=False)
    problems = []
    for piece in roll(chosen, data, tqdm(blocks, unit="window", disable=not progress), steps):
        name, last = piece.model, dates[piece.block.end - 1]
        if piece.error is not None and not isinstance(piece.error, InputError):
            raise piece.error
        if not np.isfinite(piece.values).all():
            cause = piece.error or "the forecast overflows: the model explodes"
            raise InputError(f"{name}, in the window that ends on {day_label(last)}: {cause}")
        first = piece.origins.start - window + 1
        values[name][:, first : first + len(piece.origins)] = piece.values.swapaxes(0, 1)
        if not piece.converged and piece.origins.start == piece.block.origins.start:
            problems.append((name, last, NOT_CONVERGED))
        for k in np.flatnonzero(~positive_definite(piece.values).all(axis=1)):
            problems.append((name, dates[piece.origins[k]], INDEFINITE))

    report = pd.DataFrame(problems, columns=["model", "origin", "problem"])
    if problems:
        counts = report.groupby(["model", "problem"]).size()
        found = "; ".join(f"{name}: {what} in {count}" for (name, what), count in counts.items())
        warn(f"of {origins:,} windows, some had problems (see .problems). {found}")
    return RollingForecasts(data.outcomes, window, steps, values, report)
