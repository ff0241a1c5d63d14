"""A digest of the code that a job runs, since Snakemake does not see a script's imports."""

from __future__ import annotations

import ast
import hashlib
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
# A result's plot method imports this on demand; its numbers do not depend on it.
PLOTTING = "covdyn.plotting"
_CIMPORT = re.compile(r"^(?:from|cimport) (covdyn\.[\w.]+)", re.MULTILINE)
_C_FILE = re.compile(r'^\s*(?:cdef extern from|#\s*include|include) "([^"]+)"', re.MULTILINE)


def code_hash(*modules: str, package: Path = PACKAGE) -> str:
    """Of these modules and all of covdyn's that they import. Comments do not count in Python."""
    package = package.resolve()
    if missing := [module for module in modules if _source(module, package) is None]:
        raise ValueError(f"there is no module {missing[0]}")
    digests: dict[Path, str] = {}
    waiting = [source for module in modules if (source := _source(module, package))]
    while waiting:
        source = waiting.pop()
        if source not in digests:
            digests[source], used = _scan(source, package)
            waiting += used
    return hashlib.sha256("".join(sorted(digests.values())).encode()).hexdigest()[:16]


def _headers(source: Path, package: Path) -> Iterator[Path]:
    """The C files that this one names, with each header's own source."""
    for name in _C_FILE.findall(source.read_text(encoding="utf-8")):
        for folder in (source.parent, package.parent):
            found = (folder / name).resolve()
            yield from (path for path in {found, found.with_suffix(".c")} if path.is_file())


@cache
def _source(module: str, package: Path) -> Path | None:
    stem = package.joinpath(*module.split(".")[1:])
    return next((p for p in map(stem.with_suffix, (".py", ".pyx", ".pxd")) if p.is_file()), None)


@cache
def _scan(source: Path, package: Path) -> tuple[str, list[Path]]:
    """A file's digest, and the files that it uses."""
    text = source.read_text(encoding="utf-8")
    if source.suffix == ".py":
        tree = ast.parse(text)
        text, imported, used = ast.dump(tree), list(_imports(tree, False)), []
    else:
        imported, used = _CIMPORT.findall(text), list(_headers(source, package))
    ours = [_source(name, package) for name in imported if name.startswith("covdyn.")]
    return hashlib.sha256(text.encode()).hexdigest(), [*used, *filter(None, ours)]


def _imports(node: ast.AST, deferred: bool) -> Iterator[str]:
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom) and node.module:
        if not (deferred and node.module.startswith(PLOTTING)):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif not isinstance(node, ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imports(child, deferred or isinstance(node, ast.FunctionDef))
