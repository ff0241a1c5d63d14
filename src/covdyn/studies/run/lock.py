"""Telling a dead run's locks from a live one's, which Snakemake cannot."""

from __future__ import annotations

import fcntl
import os
import shutil
from pathlib import Path


def join_live_runs(directory: Path, locks: Path) -> None:
    """Hold a lock that the system frees when this process ends, however it ends.

    If no other run holds it, whatever Snakemake locks and half-written files remain are a dead
    run's, and are removed. `locks` is Snakemake's folder of them.
    """
    state = (directory / locks).parent
    try:
        state.mkdir(exist_ok=True)
        descriptor = os.open(state / "live_runs", os.O_RDWR | os.O_CREAT, 0o666)
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            pass
        else:
            _clear(directory, directory / locks)
        fcntl.flock(descriptor, fcntl.LOCK_SH)
    except OSError:  # a file system without locks: Snakemake's own advice then holds
        return


def _clear(directory: Path, locks: Path) -> None:
    if not any(locks.glob("*.lock")):
        return
    for folder in ("results", "data/raw", "data/derived"):
        for part in (directory / folder).rglob(f".{'[0-9a-f]' * 32}.part"):
            part.unlink(missing_ok=True)
    shutil.rmtree(locks)
