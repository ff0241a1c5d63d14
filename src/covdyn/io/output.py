"""Writing our files, with users' text kept as text."""

from __future__ import annotations

import json
import math
import re
from typing import Any

import pandas as pd

from covdyn._atomic import atomic
from covdyn._typing import PathLike

# A spreadsheet runs a cell that starts like this as a formula.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


def protect(cell: Any) -> Any:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell


def unprotect(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def write_text(text: str, path: PathLike) -> None:
    with atomic(path) as temporary:
        temporary.write_text(text, encoding="utf-8")


def write_csv(frame: pd.DataFrame, path: PathLike, digits: int | None = None) -> None:
    """Without the index. `digits` rounds the numbers, which are otherwise written exactly."""
    safe = frame.copy(deep=False)
    for place, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            safe.isetitem(place, frame.iloc[:, place].map(protect))
    with atomic(path) as temporary:
        safe.to_csv(
            temporary,
            index=False,
            header=[protect(str(name)) for name in frame.columns],
            float_format=None if digits is None else f"%.{digits}g",
            lineterminator="\n",
        )


def write_parquet(frame: pd.DataFrame, path: PathLike) -> None:
    with atomic(path) as temporary:
        frame.to_parquet(temporary)


def to_json(content: Any) -> str:
    """Strict JSON, which has no NaN or infinity: they become null."""

    def strict(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: strict(item) for key, item in value.items()}
        if isinstance(value, list | tuple):
            return [strict(item) for item in value]
        return None if isinstance(value, float) and not math.isfinite(value) else value

    return json.dumps(strict(content), indent=2, allow_nan=False)
