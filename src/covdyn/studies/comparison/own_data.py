"""From a user's daily files or matrices to the inputs of a comparison."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from covdyn._errors import InputError
from covdyn.inputs.loading import load
from covdyn.io.output import write_parquet
from covdyn.studies.data.provenance import Provenance


def from_own_files(
    raw: list[Path],
    name: str,
    assets: list[str] | None,
    reading: dict[str, Any],
    rcov: Path,
    returns: Path,
) -> None:
    files, gaps = [str(path) for path in raw], reading.get("missing") == "keep"
    data = load(files, assets, with_returns=False, gaps=gaps, **reading)
    inputs, notes = data.for_comparison(None)
    if "models" in inputs:
        raise InputError(f"{raw[0]}: holds variances alone, which only `covdyn compare` takes")
    matrices = pd.DataFrame() if data.realized is None else data.realized.to_frame()
    matrices.attrs = {"provenance": Provenance(title=name, credit="", caveat=""), "notes": notes}
    write_parquet(matrices, rcov)
    panel = inputs.get("returns", data.returns)
    write_parquet(pd.DataFrame() if panel is None else panel.to_user(), returns)
