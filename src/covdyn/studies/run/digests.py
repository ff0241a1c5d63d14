"""Checksums of files, remembered so that an unchanged file is not read again."""

from __future__ import annotations

import hashlib
import json
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from covdyn._atomic import atomic
from covdyn._errors import InputError
from covdyn.studies.data.pins import sha256

STORE = Path(".snakemake/digests.json")
# A file may change again within one tick of the clock that dates it.
SETTLED_NANOSECONDS = 2 * 10**9


def file_state(path: Path) -> tuple[int, ...]:
    """It differs after any write, since no program can set the last field back."""
    status = path.stat()
    return status.st_size, status.st_ino, status.st_mtime_ns, status.st_ctime_ns


class Digests:
    """`store` is only a cache: without it, every file is read once more."""

    def __init__(self, store: Path) -> None:
        self._store, self._grown = store.absolute(), False
        self._known: dict[str, list[str]] = {}
        with suppress(OSError, ValueError, TypeError):
            self._known = dict(json.loads(store.read_text(encoding="utf-8")))

    def of(self, path: Path, digest: Callable[[Path], str] = sha256) -> str:
        """Of a file, or of all the visible files in a folder."""
        if path.is_dir():
            files = sorted(part for part in path.iterdir() if not part.name.startswith("."))
            listing = [(part.name, self.of(part, digest)) for part in files]
            return hashlib.sha256(json.dumps(listing).encode()).hexdigest()
        key, state = f"{digest.__name__} {path}", file_state(path)
        known_state, value = self._known.get(key, ("", ""))
        if known_state != str(state):
            settled = time.time_ns() - state[-1] > SETTLED_NANOSECONDS
            value = digest(path)
            if settled:
                self._known[key], self._grown = [str(state), value], True
        return value

    def save(self) -> None:
        if self._grown:
            with suppress(InputError), atomic(self._store) as temporary:
                temporary.write_text(json.dumps(dict(self._known)), encoding="utf-8")
