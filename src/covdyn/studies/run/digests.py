"""Checksums of data files, remembered so that an unchanged file is not read again."""

from __future__ import annotations

import json
import time
from contextlib import suppress
from pathlib import Path

from covdyn._atomic import atomic
from covdyn._errors import InputError
from covdyn.studies.data.pins import sha256

# A file may change again within one tick of the clock that stamps it.
SETTLED_NANOSECONDS = 2 * 10**9


class Digests:
    def __init__(self, store: Path) -> None:
        self._store = store.absolute()
        self._known: dict[str, list[str]] = {}
        with suppress(OSError, ValueError):
            self._known = json.loads(store.read_text(encoding="utf-8"))
        self.seen: dict[str, str] = {}

    def of(self, path: str | Path) -> str:
        name = str(path)
        if name not in self.seen:
            status = Path(path).stat()
            # No program can set the time of the last change of status back.
            state = f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns} {status.st_ino}"
            known_state, digest = self._known.get(name, ("", ""))
            self.seen[name] = digest if known_state == state else sha256(Path(path))
            if time.time_ns() - status.st_ctime_ns > SETTLED_NANOSECONDS:
                self._known[name] = [state, self.seen[name]]
        return self.seen[name]

    def save(self) -> None:
        if self.seen:
            with suppress(InputError), atomic(self._store) as temporary:
                temporary.write_text(json.dumps(self._known), encoding="utf-8")
