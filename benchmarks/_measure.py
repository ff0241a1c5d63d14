"""What a benchmark measures with, and the rows that it yields."""

from __future__ import annotations

import multiprocessing
import statistics
import time
import tracemalloc
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np

T = TypeVar("T")


@dataclass(frozen=True)
class Row:
    """One line of the table. Times are in seconds."""

    work: str
    ours: float
    baseline: float | None = None
    against: str = ""  # the baseline's name
    ratio_goal: float | None = None  # the least baseline / ours; 0.5 is "within twice"
    time_goal: float | None = None  # the most seconds

    @property
    def ratio(self) -> float | None:
        return None if self.baseline is None else self.baseline / self.ours


@dataclass(frozen=True)
class Growth:
    """The factors by which time and peak memory grow with the input, and the arithmetic does."""

    work: str
    time: float
    memory: float
    arithmetic: float
    data: float


def timed(work: Callable[[], T], budget: float = 2.0) -> tuple[float, T]:
    """The median CPU seconds of the calls that fit in `budget` seconds, and the last answer."""
    seconds: list[float] = []
    while sum(seconds) < budget:
        started = time.process_time()
        answer = work()
        seconds.append(time.process_time() - started)
    return statistics.median(seconds), answer


def peak_memory(work: Callable[[], object]) -> int:
    """Bytes that Python and NumPy allocate at the call's peak."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def in_new_process(
    work: Callable[..., object], *arguments: object, **options: object
) -> tuple[float, float]:
    """The call's CPU seconds, and the most bytes that its process held (NaN off Linux)."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_cost, work, arguments, options).result()


def _cost(work: Callable[..., object], arguments: tuple, options: dict) -> tuple[float, float]:
    seconds, _ = timed(lambda: work(*arguments, **options))
    # getrusage would count the parent's peak too.
    status = Path("/proc/self/status")
    if not status.exists():
        return seconds, np.nan
    return seconds, 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])


def growth(
    work: str,
    small: Callable[[], object],
    large: Callable[[], object],
    arithmetic: float,
    data: float,
) -> Growth:
    slower = timed(large)[0] / timed(small)[0]
    return Growth(work, slower, peak_memory(large) / peak_memory(small), arithmetic, data)


def agree(work: str, ours: object, theirs: object, rtol: float = 1e-9, atol: float = 0) -> None:
    """Stop the benchmark unless the answers are the same."""
    try:
        np.testing.assert_allclose(ours, theirs, rtol=rtol, atol=atol, equal_nan=False)
    except AssertionError as error:
        raise SystemExit(f"{work}: the answers differ.\n{error}") from None
