"""How long the command line takes to print its help."""

from __future__ import annotations

import resource
import statistics
import subprocess
import sys
from collections.abc import Iterator

from benchmarks._measure import Row


def _cpu_seconds(*arguments: str) -> float:
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, *arguments], stdout=subprocess.DEVNULL, check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def rows() -> Iterator[Row]:
    seconds = statistics.median(_cpu_seconds("-m", "covdyn", "--help") for _ in range(7))
    yield Row("`covdyn --help`", seconds, time_goal=0.3)
