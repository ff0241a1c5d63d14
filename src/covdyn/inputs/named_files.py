"""The files of a command, each of which may name its asset as NAME=FILE."""

from __future__ import annotations

from pathlib import Path
from typing import Any, TypeAlias

from covdyn._errors import InputError, listing

# Each file's path, after the name that the user gave to its asset, if any.
Files: TypeAlias = list[tuple[str | None, str]]


def split_name(file: str) -> tuple[str | None, str]:
    name, _, path = file.partition("=")
    named = name and path and not Path(file).exists() and Path(path).exists()
    return (name, path) if named else (None, file)


def paths_of(files: Files) -> Any:
    names = [name for name, _ in files]
    if not any(names):
        return [path for _, path in files]
    if not all(names) or len(set(names)) < len(names):
        raise InputError("with NAME=FILE, each file of that kind needs a name of its own")
    return dict(files)


def listed(files: Files) -> str:
    return listing((path for _, path in files), 3)
