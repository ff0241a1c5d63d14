"""A data set's matrices and returns on disk. Of a user's set, either file may be empty."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from covdyn._matrices import MatrixSeries
from covdyn._panel import Panel
from covdyn.studies.data.provenance import Provenance


def load_inputs(
    rcov: Path, returns: list[Path]
) -> tuple[MatrixSeries | None, Panel | None, Provenance, list[str]]:
    """`returns` is one file or none. The last item has the readers' notes."""
    matrices, *others = map(pd.read_parquet, [rcov, *returns])
    provenance = matrices.attrs["provenance"]
    series = None if matrices.empty else MatrixSeries.of(matrices)
    panel = Panel.of(others[0]) if others and not others[0].empty else None
    return series, panel, provenance, list(matrices.attrs.get("notes", []))
