"""How a rule calls its one function: in a process of its own, which writes to the rule's log."""

from __future__ import annotations

import gc
import multiprocessing
import multiprocessing.connection
import multiprocessing.resource_tracker
import os
import re
import resource
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Iterable
from contextlib import suppress
from importlib import import_module
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NamedTuple

from covdyn._errors import InputError
from covdyn.studies.run.stamps import Recipe, Stamps

# Importing these takes longer than most jobs do, so jobs are forked from a process that has them.
PRELOADED = (
    *(__name__, "pandas", "pyarrow.parquet", "pyarrow.dataset", "matplotlib.pyplot"),
    *("matplotlib.backends.backend_pdf", "matplotlib.backends.backend_agg", "scipy.special"),
    *("scipy.linalg", "fontTools.cffLib"),
)
BYTECODE = Path(".snakemake/bytecode")
# Starting a process polls all the others, which would race with the threads that wait for them.
_POLLING = threading.Lock()
# What can change a result: not the table of exports, nor this machinery.
_OURS = re.compile(r"covdyn\.(?!studies\.run\b).+")
_LOADED_ELSEWHERE: set[str] = set()
_COST = re.compile(r"^took ([\d.]+) s, ([\d.]+) CPU-s and (\d+) MB\n\Z", re.MULTILINE)


class JobFailed(Exception):
    """The cause is also at the end of the job's log, unless that could not be written."""

    def __init__(self, cause: str, log: Path) -> None:
        super().__init__(cause)
        self.log = log


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: int


def run_job(recipe: Recipe, log: Path, stamps: Stamps) -> None:
    """Call the recipe's function, and stamp its outputs if it succeeds."""
    try:
        log.write_bytes(b"")
        inputs = stamps.inputs_now(recipe)
        stamps.write(recipe, inputs, _in_a_process(recipe, log))
    except (InputError, OSError) as error:
        with suppress(OSError), log.open("a", encoding="utf-8", errors="replace") as file:
            print(f"error: {describe(error)}", file=file)
        raise JobFailed(describe(error), log) from None


def describe(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename or Path.cwd()}: {error.strerror}"
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _in_a_process(recipe: Recipe, log: Path) -> list[str]:
    """Return the modules of covdyn that the job loaded, in whatever way."""
    arguments = dict(recipe.parameters)
    for name, paths in (recipe.inputs | recipe.outputs).items():
        arguments[name] = Path(paths) if isinstance(paths, str) else [Path(p) for p in paths]
    context = multiprocessing.get_context("forkserver")
    # Each job imports the main script again, unless that was started with `python -m`.
    script = [] if getattr(sys.modules["__main__"], "__spec__", None) else ["snakemake.cli"]
    context.set_forkserver_preload([*PRELOADED, *script])
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(recipe.function, arguments, log, sender))
    with _POLLING, sender:
        # The first start makes the server, which Ctrl-C must not reach in the middle of an import.
        multiprocessing.resource_tracker.ensure_running()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            process.start()
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
    outcome = None
    with receiver, suppress(EOFError):
        if receiver in multiprocessing.connection.wait([receiver, process.sentinel]):
            outcome = receiver.recv()
    multiprocessing.connection.wait([process.sentinel])
    with _POLLING:
        process.join()
    if isinstance(outcome, list):
        return outcome
    if (status := process.exitcode or 0) < 0:
        hint = ", perhaps because it ran out of memory" if status == -signal.SIGKILL else ""
        raise InputError(f"the job was ended by signal {-status}{hint}")
    raise InputError(outcome or f"the job ended with status {status}")


def also_loaded(modules: Iterable[str]) -> None:
    """In a job, name the modules that another process has loaded for it."""
    _LOADED_ELSEWHERE.update(modules)


def notice(text: str) -> None:
    """In a job, say something that the run's closing summary repeats."""
    print(f"notice: {' '.join(text.split())}")


def notices_in(log: Path) -> list[str]:
    return re.findall(r"^notice: (.*)$", _text(log), re.MULTILINE)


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


def _work(function: str, arguments: dict[str, Any], log: Path, result: Connection) -> None:
    """Send the list of the modules loaded, or else the cause of the failure."""
    try:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
        _call(function, arguments, log)
        loaded = {name for name in sys.modules if _OURS.fullmatch(name)}
        result.send(sorted(loaded | _LOADED_ELSEWHERE))
    except InputError as error:
        result.send(str(error))
    except KeyboardInterrupt:
        result.send("interrupted")
    except MemoryError:
        result.send("the job ran out of memory")
    except Exception as error:
        with suppress(OSError):
            traceback.print_exc()
        result.send(describe(error))


def _call(function: str, arguments: dict[str, Any], log: Path) -> None:
    started = time.perf_counter()
    # A collection that walked the preloaded objects would copy all their pages into this process.
    gc.freeze()
    gc.set_threshold(20_000)
    if sys.dont_write_bytecode:  # beside the sources; but each job would compile them anew
        sys.dont_write_bytecode, sys.pycache_prefix = False, str(BYTECODE.absolute())
    threading.Thread(target=_end_with_the_run, daemon=True).start()
    sys.stdout = sys.stderr = log.open("a", encoding="utf-8", errors="replace", buffering=1)
    for descriptor in (1, 2):
        os.dup2(sys.stdout.fileno(), descriptor)
    warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}")
    module, _, name = function.partition(":")
    getattr(import_module(f"covdyn.studies.{module}"), name)(**arguments)
    usage = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    cpu = sum(part.ru_utime + part.ru_stime for part in usage)
    peak = max(part.ru_maxrss for part in usage) // (2**20 if sys.platform == "darwin" else 2**10)
    print(f"took {time.perf_counter() - started:.2f} s, {cpu:.2f} CPU-s and {peak} MB")


def _end_with_the_run() -> None:
    """A job that outlived a killed run would write over the next run's files."""
    if run := multiprocessing.parent_process():
        run.join()
        os._exit(1)
