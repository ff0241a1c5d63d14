"""Jobs in worker processes that end with the process that started them, and say nothing."""

from __future__ import annotations

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from typing import Any

from covdyn._errors import InputError
from covdyn._signals import unwinding_on_termination

# Seconds between a worker's looks at whether its parent is still there.
PATIENCE = 0.2


@contextmanager
def in_workers(
    function: Callable[..., Any], jobs: Iterable[tuple[Any, ...]], count: int
) -> Iterator[Iterator[Any]]:
    """Yield the results of `function(*job)` in order, from `count` processes or, if that is one,
    from this one. Leaving the block early stops the jobs."""
    if count == 1:
        yield (function(*job) for job in jobs)
        return

    from joblib import Parallel, delayed, parallel_config
    from joblib.externals.loky import BrokenProcessPool

    follow = {"initializer": _follow_parent, "initargs": (os.getpid(),)}
    with unwinding_on_termination(), ExitStack() as stack:
        stack.enter_context(parallel_config("loky", inner_max_num_threads=1, **follow))
        workers = Parallel(count, return_as="generator", max_nbytes=None)
        with _children_deaf_to_interrupts():
            results = workers(delayed(function)(*job) for job in jobs)
            stack.enter_context(closing(results))
        try:
            yield results
        except BrokenProcessPool as error:
            if "unexpectedly terminated" not in str(error):
                raise
            raise InputError(
                "a worker process was killed, perhaps because it ran out of memory; use fewer cores"
            ) from None


@contextmanager
def _children_deaf_to_interrupts() -> Iterator[None]:
    """Ctrl-C goes to every process of the command, and only this one should answer it. A child
    inherits the blocked signal, and so prints no traceback even while it starts."""
    if sys.platform == "win32":
        yield
        return
    from multiprocessing import resource_tracker

    from joblib.externals.loky.backend import resource_tracker as loky_tracker

    for tracker in (resource_tracker, loky_tracker):
        tracker.ensure_running()  # starting one later would unblock the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow_parent(parent: int) -> None:
    """A parent that is killed outright cannot stop its workers, so each watches for that."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(PATIENCE)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
