"""What a benchmark measures with, and the rows that it yields."""

from __future__ import annotations

import shutil
import statistics
import subprocess
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import dataclass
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


def timed(work: Callable[[], T], budget: float = 0.5) -> tuple[float, T]:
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


def has_r_package(name: str) -> bool:
    command = ["Rscript", "-e", f"library({name})"]
    return bool(shutil.which("Rscript")) and not (
        subprocess.run(command, capture_output=True, check=False).returncode
    )
