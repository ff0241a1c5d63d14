"""Finding a data set: in data/raw/, in a mirror, at its pinned address, or else not at all.

The workflow asks while it builds the DAG, and only for the sets that its targets need. So raw
files are no rule's output, which Snakemake might delete, and each run looks anew for a set that
the last one had to stand in for.
"""

from __future__ import annotations

import shutil
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from covdyn._atomic import atomic
from covdyn._errors import InputError, listing
from covdyn.studies.data.download import Downloader, Unavailable
from covdyn.studies.data.pins import LFS_POINTER, FilePin, file_pins, is_lfs_pointer, sha256


@dataclass
class Source:
    """Where one data set came from. It has no `files` if it was not available, for `reason`."""

    name: str
    pin: dict[str, Any]
    files: list[Path] = field(default_factory=list)
    origins: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    reason: str = ""

    def describe(self) -> str:
        if not self.files:
            return f"NOT AVAILABLE, so a stand-in takes its place ({self.reason})"
        origin = " and ".join(dict.fromkeys(self.origins))
        if self.changed:
            return f"{origin}; DIFFERS from the expected checksum in {listing(self.changed)}"
        return f"{origin}; checksum verified"

    def as_parameter(self) -> dict[str, Any]:
        """All that a job may depend on, beside the files themselves."""
        facts = {key: self.pin[key] for key in self.pin if key not in ("files", "folder")}
        owners = [pin.asset for pin in file_pins(self.pin)]
        state = {"stand_in": not self.files, "changed": self.changed}
        return {"name": self.name, **facts, "file_assets": owners, **state}


class Resolver:
    def __init__(
        self,
        pins: dict[str, dict[str, Any]],
        raw: Path,
        mirrors: Sequence[Path],
        downloader: Downloader | None,
        announce: Callable[[str], None],
        digest: Callable[[Path], str] = sha256,
    ) -> None:
        self._pins, self._raw, self._mirrors = pins, raw, mirrors
        self._downloader, self._announce, self._digest = downloader, announce, digest
        self.sources: dict[str, Source] = {}
        self.other_sources: dict[str, str] = {}  # data that have no pin, described

    def resolve(self, name: str, look_only: bool = False) -> Source:
        """With `look_only`, as in a dry run, nothing is copied or downloaded."""
        if name not in self.sources:
            source = Source(name, self._pins[name])
            try:
                for pin in file_pins(source.pin):
                    self._find(pin, source, look_only)
            except Unavailable as fault:
                source = Source(name, source.pin, reason=f"{pin.name}: {fault}")
                self._announce(f"{name}: {source.describe()}")
            except OSError as error:
                raise InputError(f"{error.filename}: cannot be read: {error.strerror}") from None
            self.sources[name] = source
        return self.sources[name]

    def _find(self, pin: FilePin, source: Source, look_only: bool) -> None:
        relative = Path(source.pin["folder"], pin.name)
        path, origin = self._raw / relative, f"{self._raw}/"
        if path.is_file():
            if is_lfs_pointer(path):
                raise Unavailable(f"{path} {LFS_POINTER}")
            if self._digest(path) != pin.sha256 and not pin.matches(path):
                source.changed.append(pin.name)
        elif (copy := self._in_mirror(pin, relative)) is not None:
            origin = "the mirror"
            if look_only:
                path = copy
            else:
                with atomic(path) as temporary:
                    shutil.copyfile(copy, temporary)
        elif self._downloader is None or look_only:
            why = "downloads are off" if self._downloader is None else "a dry run downloads nothing"
            raise Unavailable(f"not in {self._raw}/ or a mirror, and {why}")
        else:
            origin = "the pinned address"
            self._downloader.fetch(pin, path)
        source.files.append(path)
        self._digest(path)  # the caller keeps it for the run's record
        source.origins.append(origin)

    def _in_mirror(self, pin: FilePin, relative: Path) -> Path | None:
        for copy in (mirror / relative for mirror in self._mirrors):
            if copy.is_file():
                pointer = is_lfs_pointer(copy)
                if not pointer and pin.matches(copy):
                    return copy
                fault = LFS_POINTER if pointer else "does not have the expected checksum"
                self._announce(f"{copy} {fault}, and is skipped")
        return None

    def described(self) -> dict[str, str]:
        return {name: s.describe() for name, s in self.sources.items()} | self.other_sources

    def summary(self) -> str:
        described = self.described()
        if not described:
            return ""
        width = max(map(len, described))
        rows = [f"  {name:{width}}  {described[name]}" for name in sorted(described)]
        if not all(source.files for source in self.sources.values()):
            rows.append(
                "Results from a stand-in are marked, and rebuilt once the real data are available."
            )
        return "\n".join(["Data sources:", *rows])
