"""The pins in data/sources.yaml."""

from __future__ import annotations

import hashlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

LFS_POINTER = "is a Git LFS pointer, not the data that it points to"


@dataclass(frozen=True, slots=True)
class FilePin:
    """A file whose SHA-256 is unknown is pinned by its git blob id."""

    name: str
    url: str
    bytes: int | None = None
    sha256: str | None = None
    git_blob_sha1: str | None = None
    asset: str | None = None

    def matches(self, path: Path) -> bool:
        if self.sha256 is not None:
            return sha256(path) == self.sha256
        content = path.read_bytes()
        return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest() == self.git_blob_sha1


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def is_lfs_pointer(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(32).startswith(b"version https://git-lfs")


def load_pins(path: Path) -> dict[str, dict[str, Any]]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    return yaml.load(path.read_text(encoding="utf-8"), loader)


def file_pins(pin: dict[str, Any]) -> list[FilePin]:
    return [FilePin(name, **details) for name, details in pin["files"].items()]
