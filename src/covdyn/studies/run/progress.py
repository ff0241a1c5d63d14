"""Progress and failures on the terminal, in place of Snakemake's listing of every job."""

from __future__ import annotations

import sys
import time
from collections.abc import Sequence
from pathlib import Path

from tqdm import tqdm

from covdyn.studies.run.jobs import error_in


class Progress:
    """It keeps the `logs` of the jobs that were started."""

    def __init__(self) -> None:
        self.logs: list[Path] = []
        self.causes: dict[Path, str] = {}  # of the failures in this process, by log
        self._reported: set[Path] = set()
        self._bar: tqdm | None = None
        self._started, self._tenths = time.monotonic(), 0

    @property
    def failed(self) -> bool:
        return bool(self._reported)

    def advance(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            if self._bar is None:
                layout = "{percentage:3.0f}% |{bar:30}| {n} of {total} jobs, {elapsed}"
                self._bar = tqdm(total=total, bar_format=layout, miniters=1, leave=False)
            self._bar.total = total
            self._bar.update(done - self._bar.n)
        elif done == 0 or 10 * done // total > self._tenths:
            self._tenths = 10 * done // total
            elapsed = tqdm.format_interval(time.monotonic() - self._started)
            print(f"{done} of {total} jobs done, {elapsed}", file=sys.stderr, flush=True)

    def report_failure(self, jobs: Sequence[tuple[str, list[Path]]], otherwise: str) -> None:
        """Each job is a rule and its logs. Of a cluster's group, name those that gave a cause."""
        for rule, logs in [job for job in jobs if self._cause(job[1])] or jobs[:1]:
            if logs and logs[0] not in self._reported:
                self._reported.add(logs[0])
                where = " and ".join(map(str, logs))
                self.error(f"{self._cause(logs) or otherwise}\n  in rule {rule}; log: {where}")

    def error(self, message: str) -> None:
        tqdm.write(f"covdyn: error: {message}", file=sys.stderr)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _cause(self, logs: list[Path]) -> str:
        return (self.causes.get(logs[0]) or error_in(logs[0])) if logs else ""
