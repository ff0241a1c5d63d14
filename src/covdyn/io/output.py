"""Writing our files, with users' text kept as text."""

from __future__ import annotations

import json
import math
import re
from itertools import compress
from pathlib import Path
from typing import Any

import pandas as pd

from covdyn._atomic import atomic
from covdyn._typing import PathLike

# A spreadsheet runs a cell that starts like this as a formula.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
MANY_CELLS = 200_000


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
    header = [protect(str(name)) for name in frame.columns]
    with atomic(path) as temporary:
        if digits is None and frame.size > MANY_CELLS:
            _write_with_arrow(safe, header, temporary)
        else:
            form = None if digits is None else f"%.{digits}g"
            safe.to_csv(
                temporary, index=False, header=header, float_format=form, lineterminator="\n"
            )


def _write_with_arrow(frame: pd.DataFrame, header: list[str], path: Path) -> None:
    """It is as exact as pandas, and several times faster."""
    import pyarrow
    import pyarrow.csv

    texts = [column.dtype.kind not in "fiu" for _, column in frame.items()]
    columns = [
        c.astype("str") if text else c for text, (_, c) in zip(texts, frame.items(), strict=True)
    ]
    # Arrow quotes all text or none.
    special = any(c.str.contains('[,"\r\n]').any() for c in compress(columns, texts))
    options = pyarrow.csv.WriteOptions(
        include_header=False, quoting_style="needed" if special else "none"
    )
    with path.open("wb") as file:
        file.write(frame.iloc[:0].to_csv(index=False, header=header, lineterminator="\n").encode())
        pyarrow.csv.write_csv(
            pyarrow.table(list(map(pyarrow.array, columns)), header), file, options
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
