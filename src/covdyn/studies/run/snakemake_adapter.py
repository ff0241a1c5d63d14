"""All that covdyn assumes of Snakemake beyond the language of its rules.

Snakemake decides what to rerun by dates and by records that a failed job also writes; here the
stamps decide instead. Its log records are told apart by the events of its logger plugin interface.
A plugin proper would not serve, as Snakemake finds none in an editable install. Each assumption
has a test in test_snakemake_adapter.py.
"""

from __future__ import annotations

import asyncio
import logging
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import snakemake.api  # first: the modules below import one another in a circle
import snakemake.dag
import snakemake.executors.local
import snakemake.jobs
import snakemake.workflow
from snakemake.exceptions import WorkflowError
from snakemake.logging import logger
from snakemake_interface_logger_plugins.common import LogEvent

from covdyn._errors import InputError
from covdyn.studies.run.jobs import JobFailed, describe
from covdyn.studies.run.progress import Progress
from covdyn.studies.run.stamps import Recipe, Stamps

LOCKS = Path(".snakemake/locks")
OVERRIDDEN = (
    (snakemake.workflow, "DAG"),
    (snakemake.dag.DAG, "update_needrun"),
    (snakemake.dag.DAG, "finish"),
    (snakemake.dag.DAG, "update_groups"),
    (snakemake.jobs.Job, "output_mintime"),
)


def recipe_of(inputs: Any, outputs: Any, parameters: Any) -> Recipe:
    """From a job's named lists. The parameter `call` names the function."""
    others = dict(parameters.items())
    files: list[dict[str, str | list[str]]] = [
        {key: str(v) if isinstance(v, str) else list(map(str, v)) for key, v in named.items()}
        for named in (inputs, outputs)
    ]
    return Recipe(others.pop("call"), others, *files)


def is_running(workflow: Any) -> bool:
    """Not in a dry run, a listing or a cluster's job."""
    return bool(workflow.is_main_process and workflow.executor_plugin and not workflow.dryrun)


class UnthrottledDAG(snakemake.dag.DAG):
    """Local jobs need no limit on their rate. With one, each finished job leaves a timer that has
    Snakemake weigh all waiting jobs every second from then on, and the last delays its exit."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        settings = self.workflow.scheduling_settings
        if settings is not None and (self.workflow.local_exec or self.workflow.remote_exec):
            settings.max_jobs_per_timespan = None


class StampedDAG(UnthrottledDAG):
    """Runs the jobs whose stamps are out of date, and their descendants. A descendant is spared
    after all if its inputs come out as they were."""

    stamps: Stamps

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.spared = 0
        self._forced_by_user = set(self.forcefiles)
        self._judged: set[str] = set()
        self._must_run: set[Any] = set()

    async def update_needrun(self, create_inventory: bool = False) -> None:
        for job in list(self.jobs):
            # Until its checkpoint is done, a job does not know its inputs.
            waiting = any(file.flags.get("checkpoint_target") for file in job.input)
            if job.output and not waiting and job.output[0] not in self._judged:
                self._judged.add(job.output[0])
                # Without a checkpoint's output, the jobs behind it cannot be found to be judged.
                if self._why_rerun(job) or (job.is_checkpoint and not _complete(job)):
                    self.forcefiles.update(job.output)
        await super().update_needrun(create_inventory)

    async def finish(self, job: Any, update_checkpoint_dependencies: bool = True) -> bool:
        more = await super().finish(job, update_checkpoint_dependencies)
        while is_running(self.workflow) and (spare := self._next_to_spare()) is not None:
            self.spared += len(spare)
            self.register_running({spare})
            await super().finish(spare, update_checkpoint_dependencies)
        return more

    def _why_rerun(self, job: Any) -> str:
        recipe = recipe_of(job.input, job.output, job.params)
        reason = self.stamps.why_rerun(recipe)
        if is_running(self.workflow):
            self.stamps.mark(recipe, reason)
        elif reason and self.workflow.executor_plugin and _complete(job):
            logger.info(f"{job.output[0]} is out of date: {reason}")
        return reason

    def _next_to_spare(self) -> Any:
        for ready in self.ready_jobs:
            if all(map(self._can_be_spared, ready if ready.is_group() else [ready])):
                return ready
        return None

    def _can_be_spared(self, job: Any) -> bool:
        if job.rule in self.forcerules or not self._forced_by_user.isdisjoint(job.output):
            return False
        if job in self._must_run or not (job.output and _complete(job)) or self._why_rerun(job):
            self._must_run.add(job)
        return job not in self._must_run


def _complete(job: Any) -> bool:
    return all(Path(file).exists() for file in job.output)


class SubmittedDAG(UnthrottledDAG):
    """That of one submission to a cluster, whose jobs all belong together."""

    def update_groups(self) -> None:
        groups = [job.group for job in self.jobs]
        self.workflow.group_settings.group_components = dict.fromkeys(groups, len(groups))
        super().update_groups()


def _run_as_one_group() -> None:
    """The profiles' `group-components` and `force-use-threads` do not reach a cluster's node, where
    Snakemake would start itself again for each chain of a group, and again for each job."""
    always = property(lambda _: True, lambda *_: None)
    setattr(snakemake.workflow, "DAG", SubmittedDAG)  # noqa: B010
    setattr(snakemake.executors.local.Executor, "use_threads", always)  # noqa: B010


def decide_by(stamps: Stamps, workflow: Any) -> None:
    """Call this while the Snakefile is read. A cluster's job runs what it is told to."""
    if absent := [name for owner, name in OVERRIDDEN if not hasattr(owner, name)]:
        raise InputError(
            f"Snakemake {snakemake.__version__} has no {absent[0]}, which covdyn needs to tell "
            "what is out of date; install Snakemake 9.27"
        )
    if not workflow.is_main_process:
        _run_as_one_group()
        return

    async def undated(_: Any) -> None:
        return None

    StampedDAG.stamps = stamps
    setattr(snakemake.workflow, "DAG", StampedDAG)  # noqa: B010
    setattr(snakemake.jobs.Job, "output_mintime", property(undated))  # noqa: B010


def had_nothing_to_do(workflow: Any) -> bool:
    return is_running(workflow) and bool(workflow.scheduler) and not len(workflow.dag)


class TerminalFilter(logging.Filter):
    """Passes a run's events to `progress`, and keeps their listing off the terminal. That is still
    in .snakemake/log/, and is shown in a dry run or with --verbose."""

    def __init__(self, workflow: Any, progress: Progress) -> None:
        super().__init__()
        self._workflow, self._progress, self._folder = workflow, progress, Path.cwd()
        self._said: set[str] = set()

    def install(self) -> None:
        logging.raiseExceptions = (
            False  # or a full disk prints a traceback for each line of the log
        )
        for handler in logger.handlers:
            if getattr(handler, "stream", None) in (sys.stdout, sys.stderr):
                handler.filters.insert(0, self)

    def filter(self, record: logging.LogRecord) -> bool:
        facts, settings = vars(record), self._workflow.output_settings
        event = facts.get("event")
        preamble = record.funcName == "execute_workflow" and record.levelno < logging.WARNING
        if preamble or event == LogEvent.WORKFLOW_STARTED:
            return settings.verbose
        if event == LogEvent.ERROR and self._explain(sys.exception()):
            return settings.verbose
        if not is_running(self._workflow):
            return True
        if event == LogEvent.JOB_INFO:
            self._progress.logs += [self._folder / log for log in facts["log"]]
        elif event in (LogEvent.JOB_ERROR, LogEvent.GROUP_ERROR):
            of_the_cluster = facts.get("aux_logs", ())
            jobs = [
                (job["rule_name"], [self._folder / log for log in (*job["log"], *of_the_cluster)])
                for job in facts.get("job_error_info", [facts])
            ]
            self._progress.report_failure(jobs, facts.get("rule_msg") or "the job did not finish")
        elif event in (LogEvent.RUN_INFO, LogEvent.PROGRESS):
            total = facts.get("total") or facts.get("stats", {}).get("total")
            if total and not (settings.verbose or settings.quiet):
                self._progress.advance(facts.get("done", 0), total - self._workflow.dag.spared)
        elif record.levelno >= logging.WARNING:
            # After a job's failure, Snakemake's further errors only repeat it.
            return settings.verbose or record.levelno < logging.ERROR or not self._progress.failed
        return settings.verbose

    def _explain(self, error: BaseException | None) -> bool:
        """Put one line in the place of a traceback, where the cause is ours or the system's."""
        if _is_last_word(error) and self._workflow.scheduler:
            if not (self._progress.failed or self._said):
                self._progress.error("the run was stopped; repeat the command to resume it")
            return True
        for cause in _causes(error):
            if isinstance(cause, JobFailed):
                self._progress.causes[self._folder / cause.log] = str(cause)
                return True
            if isinstance(cause, BrokenPipeError | KeyboardInterrupt | asyncio.CancelledError):
                return True
            if isinstance(cause, InputError) or (isinstance(cause, OSError) and cause.errno):
                if (message := describe(cause)) not in self._said:
                    self._said.add(message)
                    self._progress.error(message)
                return True
        return False


def _is_last_word(error: BaseException | None) -> bool:
    """Whether it is the one with which `Workflow.execute` ends any run that did not finish."""
    frames = [frame for frame, _ in traceback.walk_tb(getattr(error, "__traceback__", None))]
    return isinstance(error, WorkflowError) and frames[-1].f_code.co_qualname == "Workflow.execute"


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    if error is not None:
        yield error
        for inner in [*getattr(error, "exceptions", ()), error.__cause__ or error.__context__]:
            yield from _causes(inner)
