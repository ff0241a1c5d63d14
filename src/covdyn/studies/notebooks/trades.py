"""A pinned set's trades as one file, of the kind that a user would give to `read_ticks`."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from covdyn.io.output import write_parquet
from covdyn.studies.data.matrices import ticks_of
from covdyn.studies.data.provenance import provenance_of


def write_trades(raw: list[Path], source: dict[str, Any], seed: int, trades: Path) -> None:
    pieces = [part[["time", "asset", "price"]] for part in ticks_of(raw, source, {}, seed)[0]]
    frame = pd.concat(pieces, ignore_index=True).astype({"asset": "category"})
    frame.attrs = {"provenance": provenance_of(source)}
    write_parquet(frame.sort_values("time", kind="stable", ignore_index=True), trades)
