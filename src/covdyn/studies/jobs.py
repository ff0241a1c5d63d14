"""How a rule calls its one function: in a process of its own, which writes to the rule's log."""

from __future__ import annotations

import multiprocessing
import multiprocessing.connection
import os
import re
import resource
import sys
import threading
import time
import traceback
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from covdyn._errors import InputError
from covdyn.studies.code_hash import code_hash

# Importing these takes longer than most jobs do, so jobs are forked from a process that has them.
PRELOADED = (
    *("covdyn.studies.jobs", "pandas", "pyarrow.parquet", "pyarrow.dataset", "matplotlib.pyplot"),
    *("matplotlib.backends.backend_pdf", "scipy.optimize", "scipy.signal", "scipy.stats"),
)
# Starting a process polls all the others, which would race with the threads that wait for them.
_POLLING = threading.Lock()
_COST = re.compile(r"^took ([\d.]+) s, ([\d.]+) CPU-s and (\d+) MB\n\Z", re.MULTILINE)


class JobFailed(Exception):
    """The cause is at the end of the job's log."""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: int


def call(function: str, *also: str) -> str:
    """A rule's `call` parameter, from "module:function" under covdyn.studies.

    It carries a digest of that module's code, and of the modules `also`, so that the rule reruns
    when they change.
    """
    modules = [f"covdyn.studies.{name}" for name in (function.partition(":")[0], *also)]
    return f"covdyn.studies.{function}#{code_hash(*modules)}"


def run_job(inputs: Any, outputs: Any, parameters: Any, logs: Any) -> None:
    """Call the function with the rule's named inputs, outputs and other parameters as keywords."""
    arguments = dict(parameters.items())
    function = arguments.pop("call").partition("#")[0]
    for name, paths in [*inputs.items(), *outputs.items()]:
        arguments[name] = Path(paths) if isinstance(paths, str) else [Path(p) for p in paths]
    log = Path(logs[0])
    log.write_bytes(b"")

    context = multiprocessing.get_context("forkserver")
    # Each job imports the main script again, unless that was started with `python -m`.
    script = [] if getattr(sys.modules["__main__"], "__spec__", None) else ["snakemake.cli"]
    context.set_forkserver_preload([*PRELOADED, *script])
    process = context.Process(target=_work, args=(function, arguments, log))
    with _POLLING:
        process.start()
    multiprocessing.connection.wait([process.sentinel])
    with _POLLING:
        process.join()
    if (status := process.exitcode or 0) < 0:
        with log.open("a", encoding="utf-8") as file:
            hint = ", perhaps for want of memory" if status == -9 else ""
            print(f"error: the job was ended by signal {-status}{hint}", file=file)
    if status:
        raise JobFailed(f"see {log}")


def cost_in(log: Path) -> Cost | None:
    """What the job took, if it finished."""
    found = _COST.search(_text(log))
    return Cost(float(found[1]), float(found[2]), int(found[3])) if found else None


def error_in(log: Path) -> str:
    """Why the job failed, if it said."""
    _, marker, cause = f"\n{_text(log)}".rpartition("\nerror: ")
    return cause.strip() if marker else ""


def _text(log: Path) -> str:
    return log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""


def _work(function: str, arguments: dict[str, Any], log: Path) -> None:
    started = time.perf_counter()
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    sys.stdout = sys.stderr = log.open("a", encoding="utf-8", errors="replace", buffering=1)
    for descriptor in (1, 2):
        os.dup2(sys.stdout.fileno(), descriptor)
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}")
    module, _, name = function.partition(":")
    try:
        getattr(import_module(module), name)(**arguments)
    except InputError as error:
        _fail(str(error))
    except KeyboardInterrupt:
        _fail("interrupted")
    except Exception as error:
        traceback.print_exc()
        _fail(f"{type(error).__name__}: {error}")
    usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    cpu = sum(part.ru_utime + part.ru_stime for part in usage)
    peak = max(part.ru_maxrss for part in usage) // (2**20 if sys.platform == "darwin" else 2**10)
    print(f"took {time.perf_counter() - started:.2f} s, {cpu:.2f} CPU-s and {peak} MB")


def _fail(cause: str) -> None:
    print(f"error: {cause}")
    sys.exit(1)


def _end_with_the_run() -> None:
    """A job that outlived a killed run would write over the next run's files."""
    if run := multiprocessing.parent_process():
        run.join()
        os._exit(1)
