"""Digests of covdyn's own modules, since Snakemake does not see what a job imports."""

from __future__ import annotations

import ast
import hashlib
import re
from pathlib import Path

from covdyn.studies.run.digests import Digests, file_state

PACKAGE = Path(__file__).parents[2]
SOURCES = (".py", ".pyx", ".pxd", ".c", ".h")
_CIMPORT = re.compile(r"^(?:from|cimport) (covdyn\.[\w.]+)", re.MULTILINE)
_C_FILE = re.compile(r'^\s*(?:cdef extern from|#\s*include|include) "([^"]+)"', re.MULTILINE)
_DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def source_digest(source: Path) -> str:
    """In Python, comments, docstrings and layout do not count."""
    content = source.read_bytes()
    if source.suffix == ".py":
        try:
            tree = ast.parse(content)
        except (SyntaxError, ValueError):  # the job that imports it will say where
            return "broken"
        for node in ast.walk(tree):
            if isinstance(node, _DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
                del node.body[0]
        content = ast.dump(tree).encode()
    return hashlib.sha256(content).hexdigest()


class CodeDigests:
    """The package's source, as it is when a run starts."""

    def __init__(self, digests: Digests, package: Path = PACKAGE) -> None:
        self._digests, self._package = digests, package.resolve()
        files = (path for path in self._package.rglob("*") if path.suffix in SOURCES)
        self._states = {path: file_state(path) for path in files if path.is_file()}
        self._known: dict[str, str] = {}

    def of(self, module: str) -> str:
        """A compiled module includes all that it is compiled from."""
        if module not in self._known:
            parts = sorted(self._digests.of(path, source_digest) for path in self._files(module))
            self._known[module] = hashlib.sha256("".join(parts).encode()).hexdigest()[:16]
        return self._known[module]

    def changed_since_start(self, module: str) -> bool:
        return any(self._states.get(path) != file_state(path) for path in self._files(module))

    def _files(self, module: str) -> set[Path]:
        waiting, found = self._sources(module), set()
        while waiting:
            if (source := waiting.pop()) not in found:
                found.add(source)
                waiting += [] if source.suffix == ".py" else self._included(source)
        return found

    def _sources(self, module: str) -> list[Path]:
        stem = self._package.joinpath(*module.split(".")[1:])
        candidates = [stem / "__init__.py", *map(stem.with_suffix, (".py", ".pyx", ".pxd"))]
        return [path for path in candidates if path.is_file()]

    def _included(self, source: Path) -> list[Path]:
        """What a Cython or C file names, with each header's own source."""
        text = source.read_text(encoding="utf-8")
        found = [path for module in _CIMPORT.findall(text) for path in self._sources(module)]
        for name in _C_FILE.findall(text):
            for folder in (source.parent, self._package.parent):
                header = (folder / name).resolve()
                found += [path for path in {header, header.with_suffix(".c")} if path.is_file()]
        return [path for path in found if path.suffix != ".py"]
