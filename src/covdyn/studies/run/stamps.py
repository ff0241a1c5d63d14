"""A stamp for each output: what it was made from, and what it then held.

An output is up to date if its stamp names today's parameters, code and inputs, and the output's own
content. Only a job that succeeds writes a stamp, and no date enters it. So a failure, a kill, a
copy or an edit cannot make a stale file look fresh, nor a fresh one stale.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from covdyn._atomic import atomic
from covdyn._errors import InputError
from covdyn.studies.run.code_digests import CodeDigests
from covdyn.studies.run.digests import Digests

# Each has a folder `stamps`, which is not hidden, so that it goes with any copy of the results.
OUTPUT_FOLDERS = ("results/quick", "results", "data/derived")
# In a stamp this stands for the folder of the workflow's own files, wherever that is installed.
PROJECT = "<covdyn>/"


@dataclass(frozen=True, slots=True)
class Recipe:
    """One job: `function` is called with the others as keywords. Files are a path or a list."""

    function: str
    parameters: dict[str, Any]
    inputs: dict[str, str | list[str]]
    outputs: dict[str, str | list[str]]

    @property
    def input_files(self) -> list[str]:
        return list(_flat(self.inputs.values()))

    @property
    def output_files(self) -> list[str]:
        return list(_flat(self.outputs.values()))


@dataclass(frozen=True, slots=True)
class Stamp:
    """Digests: of the recipe, of each module that the job loaded, and of each file."""

    recipe: str
    code: dict[str, str]
    inputs: dict[str, str]
    outputs: dict[str, str]


class Stamps:
    """Those under one working `folder`, to which paths are relative."""

    def __init__(self, folder: Path, project: Path, digests: Digests, code: CodeDigests) -> None:
        self._folder, self._project = folder.absolute(), f"{project.absolute()}/"
        self._digests, self._code = digests, code

    def read(self, output: str) -> Stamp | None:
        if (path := self._beside(output, "stamp")) is not None:
            with suppress(OSError, ValueError, TypeError):
                stamp = Stamp(**json.loads(path.read_bytes()))
                if all(type(part) is dict for part in (stamp.code, stamp.inputs, stamp.outputs)):
                    return stamp
        return None

    def inputs_now(self, recipe: Recipe) -> dict[str, str]:
        return {name: self._content(name) for name in map(self._portable, recipe.input_files)}

    def write(self, recipe: Recipe, inputs: dict[str, str], modules: Iterable[str]) -> None:
        """After a job, which found these `inputs` at its start and loaded these `modules`."""
        code = {module: self._code.of(module) for module in sorted(modules)}
        moved = [name for name, now in self.inputs_now(recipe).items() if now != inputs[name]]
        if moved := moved + list(filter(self._code.changed_since_start, code)):
            raise InputError(f"{moved[0]} changed during the run; start the run again")
        outputs = {name: self._content(name) for name in recipe.output_files}
        text = json.dumps(asdict(Stamp(self._digest_of(recipe), code, inputs, outputs)), indent=0)
        for output in outputs:
            if (path := self._beside(output, "stamp")) is None:
                raise ValueError(f"the output {output} lies outside {OUTPUT_FOLDERS}")
            with atomic(path) as temporary:
                temporary.write_text(text, encoding="utf-8")
        self.mark(recipe, "")

    def why_rerun(self, recipe: Recipe) -> str:
        """Why the job must run, or nothing. A missing output that nothing needs is no reason."""
        stamp = self.read(recipe.output_files[0])
        if stamp is None or any(self.read(output) != stamp for output in recipe.output_files[1:]):
            return "there is no record (stamp) of how it was made"
        if stamp.recipe != self._digest_of(recipe):
            return self._why_changed(stamp) or "a setting, or the list of its inputs, has changed"
        return self._why_changed(stamp)

    def mark(self, recipe: Recipe, reason: str) -> None:
        """Keep a run's finding until the job succeeds, since `why_stale` knows no settings."""
        for output in recipe.output_files:
            if (path := self._beside(output, "stale")) is None:
                continue
            if not reason:
                if path.exists():
                    with suppress(OSError):
                        path.unlink()
            elif (self._folder / output).exists() or path.with_suffix(".stamp").exists():
                with atomic(path) as temporary:
                    temporary.write_text(reason, encoding="utf-8", errors="backslashreplace")

    def why_stale(self, output: str, known: dict[str, str] | None = None) -> str:
        """Why this file, or one that it descends from, is out of date; or nothing."""
        known = {} if known is None else known
        if output not in known:
            known[output], stamp = "", self.read(output)
            reason = "" if stamp is None else self._why_changed(stamp)
            if not reason and (mark := self._beside(output, "stale")) and mark.is_file():
                cause = mark.read_text(encoding="utf-8", errors="replace")
                reason = f"the last run found that {cause}, but did not rebuild it"
            earlier = (self.why_stale(name, known) for name in (stamp.inputs if stamp else ()))
            known[output] = reason or next(filter(None, earlier), "")
        return known[output]

    def _why_changed(self, stamp: Stamp) -> str:
        for name, digest in stamp.outputs.items():
            if self._content(name) not in (digest, ""):
                return f"{name} was changed after it was made"
        for name, digest in stamp.inputs.items():
            if self._content(name) not in (digest, ""):
                return f"{name} has changed"
        for module, digest in stamp.code.items():
            if self._code.of(module) != digest:
                return f"the code of {module} has changed"
        return ""

    def _content(self, name: str) -> str:
        """A deleted output counts as what it was, so deleting one rebuilds nothing by itself."""
        inside = name.startswith(PROJECT)
        path = Path(self._project, name.removeprefix(PROJECT)) if inside else self._folder / name
        try:
            return self._digests.of(path)
        except (FileNotFoundError, NotADirectoryError):
            return stamp.outputs.get(name, "") if (stamp := self.read(name)) else ""
        except OSError as error:
            raise InputError(f"{name}: cannot be read: {error.strerror or error}") from None

    def _portable(self, name: str) -> str:
        return (
            PROJECT + name.removeprefix(self._project) if name.startswith(self._project) else name
        )

    def _digest_of(self, recipe: Recipe) -> str:
        inputs = {key: list(map(self._portable, _flat([v]))) for key, v in recipe.inputs.items()}
        text = json.dumps([recipe.function, recipe.parameters, inputs, recipe.outputs], default=str)
        return hashlib.sha256(text.encode()).hexdigest()

    def _beside(self, output: str, ending: str) -> Path | None:
        path = PurePosixPath(output)
        for folder in filter(path.is_relative_to, OUTPUT_FOLDERS):
            return self._folder / folder / "stamps" / f"{path.relative_to(folder)}.{ending}"
        return None


def _flat(files: Iterable[str | list[str]]) -> Iterator[str]:
    for entry in files:
        yield from [entry] if isinstance(entry, str) else entry
