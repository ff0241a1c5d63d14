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
    if progress.logs:
        data = {"sources": RESOLVER.described(), "sha256": DIGESTS.seen}
        try:
            facts, path = record.write_record(
                results / "runs", PROJECT, started, config, data, progress.logs
            )
        except InputError as error:
            say(f"warning: {error}")
        else:
            say(record.summary(facts))
            say(f"Results are in {results}, and this run's record in {path.relative_to(results)}")
    elif progress.up_to_date:
        say(f"Results are in {results}")


if workflow.is_main_process:
    join_live_runs(Path.cwd())
    PROGRESS = Progress(workflow)
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.filters.insert(0, PROGRESS)
    # Snakemake's own hooks do not run when there is nothing to do.
    atexit.register(close_run, PROGRESS, datetime.now(UTC), Path(RESULTS).absolute())
