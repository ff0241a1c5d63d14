"""An out-of-sample comparison of every model that the data allow."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import nullcontext
from functools import partial

from covdyn._dataset import Dataset, Needs, gather, mean_of, variances_of
from covdyn._errors import InputError, check_count, check_horizons, listing, warn
from covdyn._matrices import day_label, positive_definite
from covdyn._panel import Columns, check_positive
from covdyn._progress import working
from covdyn._typing import Matrices
from covdyn.evaluation.candidates import Models, candidates
from covdyn.evaluation.jobs import Design, forecasts_again, run_jobs
from covdyn.evaluation.results import Comparison
from covdyn.evaluation.scores import collect

LONGEST_DEFAULT_WINDOW = 1000
LEAST_WINDOW = 30
LEAST_FORECASTS = 10


def compare(
    data: Matrices | Columns,
    returns: Columns = None,
    *,
    models: Models = None,
    window: int | None = None,
    expanding: bool = False,
    refit: int = 22,
    horizons: int | Iterable[int] = (1, 5, 10),
    target: str | None = None,
    level: float = 0.9,
    seed: int = 0,
    cores: int | None = None,
    progress: bool = False,
) -> Comparison:
    """Forecast each day after the first window with each model, and rank the models.

    The main loss is QLIKE, log det H + tr(H^-1 Y), for a forecast H and an outcome Y. Differences
    are judged by Diebold-Mariano tests and the model confidence set.

    Parameters
    ----------
    data : DataFrame or array
        Realized covariance matrices, or daily returns.
    returns : DataFrame or array, optional
        Daily returns to go with the matrices, so that the models of returns can take part.
    models : list of str or dict, optional
        Names; by default all that suit the data. Or a mapping from names of your choice to those,
        or to model classes and functions as in `rolling_forecasts`.
    window : int, optional
        Days in each fit; by default half the sample, and at most 1,000.
    expanding : bool
        Keep the first day of the window, so that `window` is the length of the first fit only.
    refit : int
        Days between fits. In between, new days are filtered with fixed parameters.
    horizons : int or list of int
        Each forecast is of the single day so many days ahead.
    target : {"realized", "returns"}, optional
        What is forecast: the realized matrix, if there is one, or r r'. Models of the other kind
        of data are rescaled to it, by the means of both over their window.
    level : float
        Of the model confidence set.
    seed : int
        Of its bootstrap.
    cores : int, optional
        By default all. The results do not depend on it.
    progress : bool
        Show a progress bar.

    Returns
    -------
    Comparison

    References
    ----------
    Hansen, Lunde and Nason (2011), The model confidence set, Econometrica 79.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2)).simulate(600, seed=0)
    >>> result = cd.compare(returns, models=["bekk", "ewma"], horizons=1, refit=100, cores=1)
    >>> result.table().index[0]
    'bekk'
    """
    days, notes = gather(data, returns, target)
    days = days.screened()
    if not (steps := check_horizons(horizons)):
        raise InputError("give at least one horizon")
    design = Design(
        window=default_window(window, days, steps[-1]),
        expanding=bool(expanding),
        refit=check_count("refit", refit),
        horizons=steps,
        target=days.target,
        level=check_positive("level", level, below=1),
        seed=check_count("seed", seed, 0),
    )
    cores = None if cores is None else check_count("cores", cores)
    chosen, first = candidates(models), days[: design.window]
    skipped = {
        name: why
        for name, model in chosen.items()
        if (why := model.unsuited(first, named=models is not None))
    }
    if models is not None and skipped:
        raise InputError("; ".join(f"{name} cannot run, as {why}" for name, why in skipped.items()))
    chosen = {name: model for name, model in chosen.items() if name not in skipped}
    _check_first_window(first)
    singular = [] if days.definite is None else days.outcomes.dates[~days.definite]
    if len(singular) and any(Needs.DEFINITE in model.needs for model in chosen.values()):
        notes.append(
            "The matrix-F and Wishart fits leave out the matrices that are not positive definite, "
            f"of {listing(map(day_label, singular))}. Their forecasts use them."
        )

    done = run_jobs(chosen, days, design, cores, progress)
    with working("scoring the forecasts") if progress else nullcontext():
        scores = collect(done.scores, days.outcomes.dates, design.window, steps, done.problems)
    if not scores.losses:
        reasons = " ".join(f"{name}: {why}." for name, why in scores.left_out.items())
        raise InputError(f"no model could be fitted. {reasons}")
    about = {name: model.about for name, model in chosen.items()}
    again = partial(forecasts_again, chosen, days, design, cores)
    forecasts = done.forecasts.__getitem__ if done.forecasts else again
    result = Comparison(design, days.outcomes, scores, forecasts, about, skipped, notes)
    if len(result.problems):
        counts = result.problems.groupby(["model", "problem"], sort=False).size()
        found = "; ".join(f"{name}: {what} ({count:,})" for (name, what), count in counts.items())
        warn(f"some fits or forecasts had problems (see problems). {found}")
    return result


def default_window(window: int | None, data: Dataset, horizon: int) -> int:
    days = len(data)
    if window is None:
        window = max(LEAST_WINDOW, min(LONGEST_DEFAULT_WINDOW, days // 2))
    window = check_count("window", window, 2)
    needed = window + horizon - 1 + max(LEAST_FORECASTS, 2 * horizon + 1)
    if days < needed:
        shortage = (
            f"the sample is too short: a window of {window:,} days and tests at horizon {horizon} "
            f"need at least {needed:,} days, but there are {days:,}"
        )
        raise InputError(data.with_cause(shortage))
    return window


def _check_first_window(first: Dataset) -> None:
    series = first.outcomes
    flat = series.assets[variances_of(series).sum(axis=0) <= 0]
    # With more assets than days the mean is singular anyway, and some models can still forecast.
    if len(flat) or (len(series) > series.n and not positive_definite(mean_of(series))):
        cause = f"{listing(flat)} has no variance" if len(flat) else "the assets are collinear"
        raise InputError(
            f"in the first window, which ends on {day_label(series.dates[-1])}, {cause}; choose "
            "other assets or a longer window"
        )
