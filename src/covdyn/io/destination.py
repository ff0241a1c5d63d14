"""Where a command's outputs go: checked before the work, and written together or not at all.

A folder's manifest holds a digest of each file that covdyn put there. Only a file that still has
its digest is ever replaced or removed.
"""

from __future__ import annotations

import hashlib
import json
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import TypeAlias

from covdyn._errors import InputError, listing
from covdyn._signals import unwinding_on_termination
from covdyn._typing import PathLike
from covdyn.io.unrecorded import recognised_outputs

MANIFEST = ".covdyn-outputs.json"
# For outputs that were known by their content alone, and so may have been edited.
KEPT = ".covdyn-replaced"
_STAGING = ".covdyn-part-"
# Seconds to wait for a folder's lock, which may be the user's own, as under `flock`.
PATIENCE = 5.0

# Digests by name, of the folder's "outputs", and of the files in it that the user "named".
Manifest: TypeAlias = dict[str, dict[str, str]]


class Destination:
    """The outputs of one run. Making this object refuses at once what could not be written.

    After the writing, `notes` say what was kept that the user should know of.

    Parameters
    ----------
    folder, names
        A folder, or None, and the files that the run will put in it. Each may replace only an
        unchanged output of covdyn's. Earlier outputs of other names are removed.
    files
        Files that the user named one by one, which replace whatever is there.
    inputs
        The files that the run reads, which are neither replaced nor removed.

    Examples
    --------
    >>> from pathlib import Path
    >>> from covdyn.io.destination import Destination
    >>> with Destination("out", ["a.csv"]).writing() as staged:
    ...     _ = staged(Path("out/a.csv")).write_text("1,2")
    >>> Path("out/a.csv").read_text()
    '1,2'
    """

    def __init__(
        self,
        folder: PathLike | None = None,
        names: Iterable[str] = (),
        *,
        files: Iterable[PathLike] = (),
        inputs: Iterable[PathLike] = (),
    ) -> None:
        self.notes: list[str] = []
        self._inputs = {os.path.realpath(path) for path in inputs}
        self._named = {_located(Path(path)): Path(path) for path in files}
        self._folder = None if folder is None else Path(folder)
        self._home = None if folder is None else Path(os.path.realpath(folder))
        own = [] if folder is None else [Path(folder, name) for name in names]
        # Each output's true place, and its path as the user would write it.
        self._paths = {_located(path): path for path in own} | self._named
        for place, path in self._paths.items():
            with _writing_to(path):
                self._check_place(place, path)
        parents = {place.parent: path for place, path in self._paths.items()}
        for parent, path in parents.items():
            with _writing_to(path.parent if path in own else path):
                # Only trying tells: permissions say nothing of root, or of a read-only disk.
                nearest = next(p for p in (parent, *parent.parents) if p.exists())
                Path(tempfile.mkdtemp(prefix=".covdyn-", dir=nearest)).rmdir()
        if self._folder is not None:
            with _writing_to(self._folder):
                self._earlier_outputs(self._folder)

    def _check_place(self, place: Path, path: Path) -> None:
        if os.path.realpath(path) in self._inputs:
            raise InputError(f"{path} is an input too; write to another place")
        if path.is_dir() or any(place in other.parents for other in self._paths):
            raise InputError(f"{path}: cannot be written, as it is a folder")
        if blocked := next((p for p in path.parents if p.is_file()), None):
            raise InputError(f"{path}: cannot be written, as {blocked} is a file")

    def _earlier_outputs(self, folder: Path) -> tuple[list[Path], list[Path], list[str]]:
        """Those that are to go, known by their digest and by their content alone; and the names of
        changed ones that stay. Raises if a file that is neither is in the way."""
        home, manifest = Path(os.path.realpath(folder)), _read_manifest(folder)
        recorded = {} if manifest is None else manifest["outputs"] | manifest["named"]
        intact = {name for name, digest in recorded.items() if _digest(home / name) == digest}
        likely = recognised_outputs(home) if manifest is None else set()
        coming = {place.name for place in self._paths if place.parent == home}
        in_the_way = [
            name
            for name in sorted(coming - intact - likely)
            if os.path.lexists(home / name) and home / name not in self._named
        ]
        if in_the_way:
            raise InputError(_refusal(folder, in_the_way, recorded))
        leftovers = set() if manifest is None else manifest["outputs"].keys() - coming
        changed = [name for name in sorted(leftovers - intact) if os.path.lexists(home / name)]

        def unread(names: set[str]) -> list[Path]:
            return [home / name for name in sorted(names) if str(home / name) not in self._inputs]

        return unread(intact & (coming | leftovers)), unread(likely), changed

    @contextmanager
    def writing(self) -> Iterator[Callable[[Path], Path]]:
        """Yield a function from an output's path to a temporary one of the same name, at which to
        write it. If the block succeeds they all take their places; if not, nothing changes."""
        with unwinding_on_termination(), ExitStack() as stack:
            stagings: dict[Path, Path] = {}
            for place, path in self._paths.items():
                if (parent := place.parent) not in stagings:
                    with _writing_to(path):
                        stagings[parent] = stack.enter_context(_staging_in(parent, self._home))
            staged = {place: stagings[place.parent] / place.name for place in self._paths}
            try:
                yield lambda path: staged[_located(path)]
            except InputError as error:
                message = str(error)
                for place, path in self._paths.items():
                    message = message.replace(str(staged[place]), str(path))
                raise InputError(message) from None
            if staged:
                with _writing_to(self._folder or listing(self._named.values())):
                    self._put_in_place(staged, stagings)

    def _put_in_place(self, staged: dict[Path, Path], stagings: dict[Path, Path]) -> None:
        """The old files all leave before a new one comes, so that even a process that is killed
        outright never leaves the two mixed."""
        # Asked again, as the user may have saved a file there in the meantime.
        verified, unverified, changed = (
            ([], [], []) if self._folder is None else self._earlier_outputs(self._folder)
        )
        arriving = self._staged_manifests(staged, stagings, verified) | staged
        # A lone file is replaced in one step, so that it is never absent.
        replaced = [place for place in arriving if os.path.lexists(place) and len(arriving) > 1]
        old = [p for p in dict.fromkeys([*verified, *replaced]) if p not in unverified]
        moves = [(place, stagings[place.parent] / f".old-{k}") for k, place in enumerate(old)]
        with ExitStack() as stack:
            if self._folder is not None and unverified:
                places = (self._folder / (KEPT + f"-{k}" * (k > 1)) for k in count(1))
                kept = next(place for place in places if not os.path.lexists(place))
                stack.enter_context(_made(kept))
                moves += [(place, kept / place.name) for place in unverified]
                self.notes.append(f"The earlier outputs had no manifest, and are kept in {kept}.")
            _move_all([*moves, *((source, place) for place, source in arriving.items())])
        if changed:
            self.notes.append(
                f"Kept {listing(changed)} in {self._folder}: from an earlier run, but edited."
            )

    def _staged_manifests(
        self, staged: dict[Path, Path], stagings: dict[Path, Path], going: list[Path]
    ) -> dict[Path, Path]:
        """For the folder, and for any other that has a manifest and gets a named file."""
        manifests = {}
        for parent, staging in stagings.items():
            earlier = _read_manifest(parent)
            if earlier is None and parent != self._home:
                continue
            manifest: Manifest = {"outputs": {}, "named": {}}
            for kind, digests in (earlier or {}).items():
                for name, digest in digests.items():
                    place = parent / name
                    if place not in staged and place not in going and os.path.lexists(place):
                        manifest[kind][name] = digest
            for place, source in staged.items():
                if place.parent == parent:
                    kind = "named" if place in self._named else "outputs"
                    manifest[kind][place.name] = _digest(source)
            (staging / MANIFEST).write_text(json.dumps(manifest, indent=2, sort_keys=True) + "\n")
            manifests[parent / MANIFEST] = staging / MANIFEST
        return manifests


def _located(path: Path) -> Path:
    """One spelling for each place. A link as the last part stands for itself."""
    return Path(os.path.realpath(path.parent), path.name)


def _digest(path: Path) -> str:
    """Empty for anything but a plain file that can be read."""
    with suppress(OSError):
        if path.is_file() and not path.is_symlink():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def _read_manifest(folder: Path) -> Manifest | None:
    """None if there is none, or it is damaged. A name that leads out of the folder is dropped."""
    try:
        stored = json.loads((folder / MANIFEST).read_bytes())
        return {
            kind: {name: d for name, d in stored[kind].items() if d and Path(name).name == name}
            for kind in ("outputs", "named")
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return None


def _refusal(folder: Path, names: list[str], recorded: Mapping[str, str]) -> str:
    it = "it" if len(names) == 1 else "them"
    if all(name in recorded for name in names):
        cause = f"changed since covdyn wrote {it}"
    else:
        cause = "not written by covdyn, or edited since"
    paths = listing((folder / name for name in names), 12)
    return f"{paths}: {cause}, and would be lost; move {it} away, or write to another folder"


@contextmanager
def _writing_to(path: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


@contextmanager
def _made(folder: Path) -> Iterator[None]:
    """Make a folder and its parents, and remove again those that stay empty."""
    missing = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    finally:
        for path in missing:
            with suppress(OSError):
                path.rmdir()


@contextmanager
def _staging_in(folder: Path, home: Path | None) -> Iterator[Path]:
    """A temporary folder, from which a file moves to `folder` without being copied.

    In its `home` a run is alone, and clears away what killed runs left. Beside a named file, many
    runs may be at work.
    """
    with ExitStack() as stack:
        stack.enter_context(_made(folder))
        if folder == home and stack.enter_context(_locked(folder)):
            for abandoned in list(folder.glob(f"{_STAGING}*")):
                shutil.rmtree(abandoned, ignore_errors=True)
        made = tempfile.mkdtemp(prefix=_STAGING if folder == home else ".covdyn-", dir=folder)
        stack.callback(shutil.rmtree, made, ignore_errors=True)
        yield Path(made)


@contextmanager
def _locked(folder: Path) -> Iterator[bool]:
    """Wait a while for any other run that is writing there. False if the lock stays taken."""
    with ExitStack() as stack:
        locked, deadline = False, time.monotonic() + PATIENCE
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                stack.callback(os.close, descriptor := os.open(folder, os.O_RDONLY))
                while not locked and time.monotonic() < deadline:
                    try:
                        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                        locked = True
                    except BlockingIOError:
                        time.sleep(0.05)
        yield locked


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    begun = []
    try:
        for source, target in moves:
            begun.append((source, target))
            source.replace(target)
    except BaseException:
        for source, target in reversed(begun if moves[1:] else []):
            if not os.path.lexists(source) and os.path.lexists(target):
                target.replace(source)
        raise
