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


def code_hash(*modules: str, package: Path = PACKAGE) -> str:
    """Of these modules and all of covdyn's that they import. Comments do not count in Python."""
    digests: dict[str, str] = {}
    waiting = list(modules)
    while waiting:
        module = waiting.pop()
        source = _source(module, package)
        if source is None and module in modules:
            raise ValueError(f"there is no module {module}")
        if source is not None and module not in digests:
            digests[module], imported = _scan(source, source.stat().st_mtime_ns)
            waiting += imported
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()[:16]


def _source(module: str, package: Path) -> Path | None:
    stem = package.joinpath(*module.split(".")[1:])
    return next((p for p in map(stem.with_suffix, (".py", ".pyx", ".pxd")) if p.is_file()), None)


@cache
def _scan(source: Path, _modified: int) -> tuple[str, list[str]]:
    text = source.read_text(encoding="utf-8")
    imported = re.findall(r"^from (covdyn\.[\w.]+) cimport", text, re.MULTILINE)
    if source.suffix == ".py":
        tree = ast.parse(text)
        text = ast.dump(tree)
        imported = [name for name in _imports(tree, False) if name.startswith("covdyn.")]
    return hashlib.sha256(text.encode()).hexdigest(), imported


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
