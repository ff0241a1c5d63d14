"""The whole workflow at full size, from an empty folder, on two cores."""

from __future__ import annotations

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks._data import MIRROR
from benchmarks._measure import Row

CORES = 2


def _wall_seconds(folder: str) -> float:
    command = ["-m", "covdyn", "replicate", "--cores", str(CORES), "--directory", folder]
    environment = {**os.environ, "COVDYN_DATA_MIRROR": str(MIRROR)}
    started = time.perf_counter()
    done = subprocess.run([sys.executable, *command], env=environment, capture_output=True)
    if done.returncode:
        raise SystemExit(f"the replication failed:\n{done.stderr.decode()}")
    return time.perf_counter() - started


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        seconds = _wall_seconds(folder)
        (record,) = Path(folder, "results/runs").iterdir()
        studies = json.loads(record.read_text(encoding="utf-8"))["studies"].values()
        peak = max(study["peak_megabytes"] for study in studies)
        # Idle cores count as overhead too.
        overhead = 1 - sum(study["cpu_seconds"] for study in studies) / (CORES * seconds)
        work = f"the full replication: {peak:,} MB in its largest job, {overhead:.0%} overhead"
        yield Row(work, seconds, time_goal=600)
        yield Row("the same again, with nothing to do", _wall_seconds(folder), time_goal=5)
