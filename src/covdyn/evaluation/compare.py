"""An out-of-sample comparison of every model that the data allow."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from covdyn._errors import InputError, check_count, listing, warn
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._panel import Columns, check_positive
from covdyn._progress import working
from covdyn._sizes import BYTES, check_memory, free_shared_memory
from covdyn._typing import FloatArray, Matrices
from covdyn.evaluation.ahead import forecast_on
from covdyn.evaluation.baselines import ewma
from covdyn.evaluation.contenders import DEFINITE, Contender, Days, Models, contenders, gather
from covdyn.evaluation.engine import NOT_CONVERGED, Roller, check_horizons
from covdyn.evaluation.results import Comparison, Design
from covdyn.evaluation.scores import FAILED, Problem, score
from covdyn.evaluation.workers import in_workers

LONGEST_DEFAULT_WINDOW = 1000
LEAST_WINDOW = 30
LEAST_FORECASTS = 10
# So many refits make one job, in which each starts from the last. The number is fixed, so that the
# results do not depend on the number of cores.
REFITS_IN_A_JOB = 10
# Of a worker with its libraries loaded, before it has any data.
WORKER_BYTES = 200_000_000


class Block(NamedTuple):
    """A fit to the days [first, end), and forecasts from its last day and `origins` - 1 more."""

    first: int
    end: int
    origins: int

    @property
    def stop(self) -> int:
        return self.end + self.origins - 1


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

    data: realized covariance matrices, or daily returns. With matrices, `returns` adds the returns.
    models: names, by default all that the data allow; or a mapping from names of your choice to
        those, or to model classes and functions as in `rolling_forecasts`.
    window: days in each fit, by default half the sample and at most 1,000. If `expanding`, it is
        the first fit's.
    refit: days between fits. In between, new days are filtered with fixed parameters.
    horizons: forecasts are of the single day so many days ahead.
    target: what is forecast: the "realized" matrix, if there is one, or r r' of the "returns".
        Models of the other are rescaled to it, by the means of their window.
    level, seed: of the model confidence set and its bootstrap.
    cores: by default all. The results do not depend on it.
    """
    days, notes = gather(data, returns, target)
    if not (steps := check_horizons(horizons)):
        raise InputError("give at least one horizon")
    design = Design(
        window=_window(window, len(days), steps[-1]),
        expanding=bool(expanding),
        refit=check_count("refit", refit),
        horizons=steps,
        target=days.target,
        level=check_positive("level", level, below=1),
        seed=check_count("seed", seed, 0),
    )
    cores = None if cores is None else check_count("cores", cores)
    chosen, first = contenders(models), days[: design.window]
    skipped = {name: why for name, model in chosen.items() if (why := first.lack(model.needs))}
    if models is not None and skipped:
        raise InputError("; ".join(f"{name} cannot run, as {why}" for name, why in skipped.items()))
    chosen = {name: model for name, model in chosen.items() if name not in skipped}
    _check_size(days, design, len(chosen))
    _check_first_window(first)
    singular = days.matrices().dates[~days.definite]
    if len(singular) and any(model.needs == DEFINITE for model in chosen.values()):
        notes.append(
            "The matrix-F and Wishart fits leave out the matrices that are not positive definite, "
            f"of {listing(map(day_label, singular))}. Their forecasts use them."
        )

    forecasts, problems = _roll(chosen, days, design, cores, progress)
    with working("scoring the forecasts") if progress else nullcontext():
        actual = days.matrices()
        fallback = _fallback(actual, design)
        scores = score(forecasts, actual, fallback, design.window, steps, problems)
    if not scores.losses:
        raise InputError("no model could be fitted. " + " ".join(_reasons(scores.left_out)))
    about = {name: model.about for name, model in chosen.items()}
    result = Comparison(design, actual, scores, about, skipped, notes)
    if len(result.problems):
        counts = result.problems.groupby(["model", "problem"], sort=False).size()
        found = "; ".join(f"{name}: {what} ({count:,})" for (name, what), count in counts.items())
        warn(f"some fits or forecasts had problems (see problems). {found}")
    return result


def _reasons(left_out: dict[str, str]) -> Iterator[str]:
    return (f"{name}: {why}." for name, why in left_out.items())


def _window(window: int | None, days: int, horizon: int) -> int:
    if window is None:
        window = max(LEAST_WINDOW, min(LONGEST_DEFAULT_WINDOW, days // 2))
    window = check_count("window", window, 2)
    needed = window + horizon - 1 + max(LEAST_FORECASTS, 2 * horizon + 1)
    if days < needed:
        raise InputError(
            f"the sample is too short: a window of {window:,} days and tests at horizon {horizon} "
            f"need at least {needed:,} days, but there are {days:,}"
        )
    return window


def _check_size(days: Days, design: Design, models: int) -> None:
    """Of the forecasts, which are all kept. A model whose own fit is too large is left out."""
    origins = len(days) - design.window
    matrices = ((models + 2) * len(design.horizons) + 2) * origins + 2 * len(days)
    otherwise = "use fewer models, horizons or days"
    check_memory("a comparison", days.n, "assets", lambda n: matrices * n * n, otherwise)


def _count_workers(cores: int | None, days: Days, runs: list[list[Block]], models: int) -> int:
    """No more than there are jobs, nor than fit in half the free memory."""
    from joblib import cpu_count

    longest = max(run[-1].stop - run[0].first for run in runs)
    room = free_shared_memory() / 2 // (WORKER_BYTES + 10 * longest * days.n**2 * BYTES)
    return max(min(cores or cpu_count(), models * len(runs), int(room)), 1)


def _check_first_window(first: Days) -> None:
    series = first.matrices()
    mean = series.values.mean(axis=0)
    if not positive_definite(mean):
        flat = series.assets[np.diagonal(mean) <= 0]
        cause = f"{listing(flat)} has no variance" if len(flat) else "the assets are collinear"
        raise InputError(
            f"in the first window, which ends on {day_label(series.dates[-1])}, {cause}; choose "
            "other assets or a longer window"
        )


def _fallback(actual: MatrixSeries, design: Design) -> FloatArray:
    """What stands in for a forecast that is missing or cannot be inverted, from each origin."""
    known = actual[: len(actual) - design.horizons[0]]
    recent = ewma(known, len(known) - design.window + 1)
    recent[~positive_definite(recent)] = actual.values[: design.window].mean(axis=0)
    return recent


def _roll(
    chosen: dict[str, Contender], days: Days, design: Design, cores: int | None, progress: bool
) -> tuple[dict[str, FloatArray], list[Problem]]:
    """Each model's forecasts (origins, horizons, n, n), which are NaN where it failed."""
    last = len(days) - design.horizons[0] + 1
    blocks = [
        Block(0 if design.expanding else end - design.window, end, min(design.refit, last - end))
        for end in range(design.window, last, design.refit)
    ]
    runs = [blocks[k : k + REFITS_IN_A_JOB] for k in range(0, len(blocks), REFITS_IN_A_JOB)]
    jobs = [(name, run) for name in chosen for run in runs]
    parts: dict[str, list[FloatArray]] = {name: [] for name in chosen}
    problems: list[Problem] = []
    bar = tqdm(total=len(chosen) * len(blocks), unit="fit", leave=False, disable=not progress)
    given = (
        (chosen[name], days[run[0].first : run[-1].stop], run, design.horizons)
        for name, run in jobs
    )
    with bar, in_workers(_job, given, _count_workers(cores, days, runs, len(chosen))) as done:
        for (values, found), (name, run) in zip(done, jobs, strict=True):
            parts[name].append(values)
            problems += [Problem(name, *problem) for problem in found]
            bar.update(len(run))
    return {name: np.concatenate(parts.pop(name)) for name in chosen}, problems


def _job(
    model: Contender, days: Days, blocks: list[Block], horizons: list[int]
) -> tuple[FloatArray, list[tuple[Any, str, str]]]:
    """`days` start with the first block."""
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded before the limit is set)
    from threadpoolctl import threadpool_limits

    roller, parts, problems = Roller(model.build, horizons), [], []
    data, offset = days.data(model.needs), blocks[0].first
    with threadpool_limits(1), np.errstate(all="ignore"):
        for block in blocks:
            fitted = slice(block.first - offset, block.end - offset)
            window, origin = data[fitted], data.dates[fitted.stop - 1]
            if model.needs == DEFINITE and isinstance(window, MatrixSeries):
                window = window[days.definite[fitted]]
            try:
                through = data[fitted.start : block.stop - offset]
                values = forecast_on(roller, window, through, block.origins)
                if (scaling := days[fitted].to_target(model.needs)) is not None:
                    values = scaling @ values @ scaling.T
            except Exception as error:  # whatever one model does, the others go on
                cause = str(error) if isinstance(error, InputError) else repr(error)
                problems.append((origin, FAILED, cause))
                values = np.full((block.origins, len(horizons), data.n, data.n), np.nan)
            else:
                if not np.isfinite(values).all():
                    problems.append((origin, FAILED, "a forecast is not finite"))
                if not roller.converged:
                    problems.append((origin, NOT_CONVERGED, ""))
            parts.append((values + values.mT) / 2)
    return np.concatenate(parts), problems
