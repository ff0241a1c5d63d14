"""A comparison as jobs of a few refits each, which are forecast and scored in worker processes."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
from tqdm import tqdm

from covdyn._dataset import Dataset, Needs
from covdyn._errors import InputError
from covdyn._sizes import BYTES, check_memory, free_shared_memory
from covdyn._typing import FloatArray
from covdyn.evaluation.candidates import Candidate
from covdyn.evaluation.engine import NOT_CONVERGED, PIECE, Block, Piece, blocks_of, roll
from covdyn.evaluation.scores import FAILED, Problem, Scored, StandIn, score
from covdyn.evaluation.workers import in_workers

# So many refits make one job, in which each starts from the last. The number is fixed, so that the
# results do not depend on the number of cores.
REFITS_IN_A_JOB = 10
# Of a worker with its libraries loaded, before it has any data.
WORKER_BYTES = 200_000_000
# If all forecasts together have more numbers, they are scored and let go.
MOST_KEPT = 60_000_000


@dataclass(frozen=True, slots=True)
class Design:
    """The settings of a comparison, as the arguments of `compare` describe them."""

    window: int
    expanding: bool
    refit: int
    horizons: list[int]
    target: str
    level: float
    seed: int


@dataclass(frozen=True, slots=True, eq=False)
class Done:
    """By model. `forecasts` are (origins, horizons, n, n), or absent if they were not kept."""

    scores: dict[str, list[Scored]] = field(default_factory=dict)
    forecasts: dict[str, FloatArray] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)


def run_jobs(
    models: dict[str, Candidate],
    data: Dataset,
    design: Design,
    cores: int | None,
    progress: bool = False,
    keep: bool = False,
) -> Done:
    horizons, outcomes = design.horizons, data.outcomes
    blocks = blocks_of(len(data), design.window, design.refit, horizons[0], design.expanding)
    runs = [blocks[k : k + REFITS_IN_A_JOB] for k in range(0, len(blocks), REFITS_IN_A_JOB)]
    matrices = len(models) * len(horizons) * (len(data) - design.window)
    keep = keep or matrices * data.n**2 <= MOST_KEPT
    held = 2 * matrices * keep + 12 * len(horizons) + len(runs)
    check_memory("a comparison", data.n, "assets", lambda n: held * n * n, "use fewer horizons")
    stand_ins = [StandIn.after(outcomes[: design.window])]
    for run in runs[:-1]:
        stand_ins.append(stand_ins[-1].advanced(outcomes[run[0].end : run[-1].origins.stop + 1]))

    def job(name: str, k: int) -> tuple[object, ...]:
        first, stop = runs[k][0].first, runs[k][-1].origins.stop + horizons[-1]
        shifted = [block.shifted(-first) for block in runs[k]]
        return name, models[name], data[first:stop], shifted, horizons, stand_ins[k], keep

    jobs = [(name, k) for name in models for k in range(len(runs))]
    done, workers = Done(), _count_workers(cores, data, runs, models)
    bar = tqdm(total=len(models) * len(blocks), unit="fit", leave=False, disable=not progress)
    with bar, in_workers(_job, (job(*pair) for pair in jobs), workers) as results:
        for name, own in groupby(zip(jobs, results, strict=True), lambda pair: pair[0][0]):
            forecasts = []
            for (_, k), (scored, values, problems) in own:
                done.scores.setdefault(name, []).extend(scored)
                done.problems.extend(problems)
                forecasts += values
                bar.update(len(runs[k]))
            if keep:
                done.forecasts[name] = np.concatenate(forecasts)
    return done


def forecasts_again(
    models: dict[str, Candidate], data: Dataset, design: Design, cores: int | None, name: str
) -> FloatArray:
    """One model's forecasts, where those of all were too large to keep."""
    return run_jobs({name: models[name]}, data, design, cores, keep=True).forecasts[name]


def _count_workers(
    cores: int | None, data: Dataset, runs: list[list[Block]], models: dict[str, Candidate]
) -> int:
    """No more than there are jobs, nor than fit in half the free memory."""
    from joblib import cpu_count

    days = max(run[-1].origins.stop - run[0].first for run in runs)
    lean = data.realized is None and all(Needs.RETURNS in m.needs for m in models.values())
    numbers = 10 * PIECE + 100 * data.n**2 if lean else 10 * days * data.n**2
    room = free_shared_memory() / 2 // (WORKER_BYTES + numbers * BYTES)
    return max(min(cores or cpu_count(), len(models) * len(runs), int(room)), 1)


def _job(
    name: str,
    model: Candidate,
    data: Dataset,
    blocks: list[Block],
    horizons: list[int],
    stand_in: StandIn,
    keep: bool,
) -> tuple[list[Scored], list[FloatArray], list[Problem]]:
    """`stand_in` is that of the first origin."""
    import scipy.linalg  # noqa: F401  (its BLAS must be loaded before the limit is set)
    from threadpoolctl import threadpool_limits

    scored, kept, outcomes = [], [], data.outcomes
    problems: dict[Problem, None] = {}
    with threadpool_limits(1), np.errstate(all="ignore"):
        for piece in roll({name: model}, data, blocks, horizons):
            origin = outcomes.dates[piece.block.end - 1]
            problems |= dict.fromkeys(Problem(name, origin, *found) for found in _problems(piece))
            scored.append(score(piece.values, piece.origins, horizons, outcomes, stand_in))
            stand_in = stand_in.advanced(outcomes[piece.origins.start + 1 : piece.origins.stop + 1])
            kept += [piece.values] * keep
    return scored, kept, list(problems)


def _problems(piece: Piece) -> list[tuple[str, str]]:
    if (error := piece.error) is not None:
        return [(FAILED, str(error) if isinstance(error, InputError) else repr(error))]
    overflow = [(FAILED, "a forecast is not finite")] * (not np.isfinite(piece.values).all())
    return overflow + [(NOT_CONVERGED, "")] * (not piece.converged)
