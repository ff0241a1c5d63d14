"""Progress and failures on the terminal, in place of Snakemake's listing of every job.

That listing is still in .snakemake/log/, and is shown in a dry run or with --verbose.
"""

from __future__ import annotations

import logging
import sys
import time
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.common import LogEvent
from tqdm import tqdm

from covdyn.studies.jobs import JobFailed, error_in

# Snakemake's own words about a failure that has been reported here.
_ECHOES = (
    JobFailed.__name__,
    "At least one job did not complete",
    "Exiting because a job execution failed",
)


class Progress(logging.Filter):
    """A filter for Snakemake's terminal handler. It keeps the logs of the jobs that it saw."""

    def __init__(self, workflow: Any) -> None:
        super().__init__()
        self.logs: list[Path] = []
        self.failed: list[Path] = []
        self.up_to_date = False
        self._workflow, self._directory = workflow, Path.cwd()
        self._bar: tqdm | None = None
        self._started, self._tenths = time.monotonic(), 0

    def filter(self, record: logging.LogRecord) -> bool:
        facts, text = vars(record), str(record.msg)
        event, settings = facts.get("event"), self._workflow.output_settings
        if event == LogEvent.WORKFLOW_STARTED or text.startswith("Assuming unrestricted"):
            return settings.verbose
        if self._workflow.executor_plugin is None or self._workflow.dryrun:
            return True
        if event == LogEvent.JOB_INFO:
            self.logs += [self._directory / log for log in facts["log"]]
        if event in (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR):
            self._report_failure(facts)
        elif event in (LogEvent.RUN_INFO, LogEvent.PROGRESS) and not settings.quiet:
            total = facts.get("total") or facts.get("stats", {}).get("total")
            if total and not settings.verbose:
                self._advance(facts.get("done", 0), total)
        elif text.startswith("Nothing to be done"):
            self.up_to_date = True
            return True
        elif record.levelno >= logging.WARNING and not any(echo in text for echo in _ECHOES):
            return True
        return settings.verbose

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()

    def _advance(self, done: int, total: int) -> None:
        if sys.stderr.isatty():
            if self._bar is None:
                layout = "{percentage:3.0f}% |{bar:30}| {n} of {total} jobs, {elapsed}"
                self._bar = tqdm(total=total, bar_format=layout, miniters=1, leave=False)
            self._bar.update(done - self._bar.n)
        elif done == 0 or 10 * done // total > self._tenths:
            self._tenths = 10 * done // total
            elapsed = tqdm.format_interval(time.monotonic() - self._started)
            print(f"{done} of {total} jobs done, {elapsed}", file=sys.stderr, flush=True)

    def _report_failure(self, facts: dict[str, Any]) -> None:
        jobs = facts.get("job_error_info", [facts])
        # Of a group of jobs on a cluster, name those that gave a cause, if any did.
        for job in [job for job in jobs if any(map(self._cause, job["log"]))] or jobs[:1]:
            logs = [self._directory / log for log in (*job["log"], *facts.get("aux_logs", ()))]
            if logs and logs[0] not in self.failed:
                self.failed.append(logs[0])
                cause = self._cause(logs[0]) or facts.get("rule_msg") or "the job did not finish"
                where = " and ".join(map(str, logs))
                message = f"covdyn: error: {cause}\n  in rule {job['rule_name']}; log: {where}"
                tqdm.write(message, file=sys.stderr)

    def _cause(self, log: str | Path) -> str:
        return error_in(self._directory / log)
