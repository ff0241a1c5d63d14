# Around the jobs: the lock, the progress shown, the record and the closing summary.
import atexit
from datetime import UTC, datetime

from covdyn.studies.run import record
from covdyn.studies.run.lock import join_live_runs
from covdyn.studies.run.progress import Progress


def close_run(progress, started, results):
    progress.close()
    DIGESTS.save()
    if sources := RESOLVER.summary():
        say(sources)
    for log in progress.logs:
        for text in jobs.notices_in(log):
            say(f"note: {text}")
    if progress.logs:
        data = {"sources": RESOLVER.described(), "sha256": DATA_CHECKSUMS}
        try:
            facts, path = record.write_record(
                results / "runs", PROJECT, started, config, data, progress.logs
            )
        except InputError as error:
            say(f"warning: {error}")
        else:
            say(record.summary(facts))
            say(f"Results are in {results}, and this run's record in {path.relative_to(results)}")
    elif snakemake_adapter.had_nothing_to_do(workflow):
        say(f"Nothing to be done: all is up to date. Results are in {results}")


if workflow.is_main_process:
    join_live_runs(Path.cwd(), snakemake_adapter.LOCKS)
    PROGRESS = Progress()
    snakemake_adapter.TerminalFilter(workflow, PROGRESS).install()
    # Snakemake's own hooks do not run when there is nothing to do.
    atexit.register(close_run, PROGRESS, datetime.now(UTC), Path(RESULTS).absolute())
