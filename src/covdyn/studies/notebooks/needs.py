"""What a notebook depends on, read from its text, so that no list of it can fall out of date."""

from __future__ import annotations

import re
from pathlib import Path


def files(source: Path) -> list[str]:
    """The derived files that it reads, each written as `DATA / "daily/djia.parquet"`."""
    return sorted(set(re.findall(r'DATA / "([^"]+)"', _code(source))))


def _code(source: Path) -> str:
    return re.sub(r"(?m)^#.*", "", source.read_text(encoding="utf-8"))
