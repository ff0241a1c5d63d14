"""What the adapter assumes of Snakemake, so that a new version that breaks it says where.

That the stamps really decide is shown in test_never_stale.py, and that a dead run's locks go in
test_rebuilds.py.
"""

import inspect
import logging

import pytest
import snakemake.api
import snakemake.dag
import snakemake.exceptions
import snakemake.executors.local
import snakemake.logging
import snakemake.workflow
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake_interface_logger_plugins.common import LogEvent

import covdyn as cd
from covdyn.studies.run import snakemake_adapter
from runs import replicate


@pytest.mark.parametrize("method", ["update_needrun", "finish"])
def test_the_overridden_methods_keep_their_arguments(method):
    ours, theirs = (getattr(c, method) for c in (snakemake_adapter.StampedDAG, snakemake.dag.DAG))
    assert inspect.iscoroutinefunction(theirs)
    assert list(inspect.signature(ours).parameters) == list(inspect.signature(theirs).parameters)


@pytest.mark.parametrize(
    ("owner", "uses"),
    [
        (snakemake.workflow.Workflow._prepare_dag, ["= DAG("]),
        (snakemake.workflow.Workflow.execute, ["self.scheduler =", "raise WorkflowError("]),
        (snakemake.dag.DAG.update_needrun, ["self.forcefiles", "self.forcerules"]),
        (snakemake.dag.DAG.update_needrun, [".output_mintime", '"checkpoint_target"']),
        (JobScheduler, ["dag.finish(", "dag.register_running(", "dag.ready_jobs"]),
        (snakemake.executors.local.Executor.run_single_job, ["self.use_threads"]),
        (snakemake.dag.DAG, ["self.update_groups()", "group_settings.group_components"]),
        (JobScheduler, ["and self.workflow.scheduling_settings.max_jobs_per_timespan"]),
        (snakemake.api.DAGApi.execute_workflow, ["logger.info("]),
    ],
)
def test_snakemake_still_goes_through_the_hooks(owner, uses):
    assert [text for text in uses if text not in inspect.getsource(owner)] == []


def test_an_error_is_logged_as_an_event_while_it_is_being_handled(monkeypatch):
    seen, handler = [], logging.Handler()
    handler.emit = lambda record: seen.append(vars(record).get("event"))
    monkeypatch.setattr(snakemake.logging.logger, "handlers", [handler])
    snakemake.exceptions.print_exception(OSError(28, "No space left on device"))
    assert LogEvent.ERROR in seen


def test_a_snakemake_without_a_hook_is_refused(monkeypatch):
    monkeypatch.delattr(snakemake.dag.DAG, "update_needrun")
    with pytest.raises(cd.InputError, match="has no update_needrun"):
        snakemake_adapter.decide_by(None, None)


def test_the_terminal_has_our_lines_alone_and_forcing_still_works(tmp_path):
    first = replicate(tmp_path, "", "vector_har/table3").splitlines()[2:]  # after the config's
    assert [line.split(" jobs")[0] for line in first[:4]] == ["0 of 2", "1 of 2", "2 of 2", "2"]
    assert len(first) == 6
    assert "2 jobs finished" in replicate(tmp_path, "", "vector_har/table3", "--", "--forceall")
