"""A data set's matrices and returns on disk. Of a user's set, either file may be empty."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from covdyn._dataset import Sample
from covdyn._matrices import MatrixSeries
from covdyn._panel import Panel
from covdyn.studies.data.provenance import Provenance, joined


def load_inputs(
    rcov: list[Path], returns: list[Path]
) -> tuple[MatrixSeries | None, Panel | None, Provenance, list[str]]:
    """Each list has one file or none. The last item has the readers' notes."""
    matrices, daily = (
        pd.read_parquet(own[0]) if own else pd.DataFrame() for own in (rcov, returns)
    )
    sources = [
        table.attrs["provenance"] for table in (matrices, daily) if table.attrs.get("provenance")
    ]
    provenance = sources[0] | {"caveat": joined(*(source["caveat"] for source in sources))}
    series = None if matrices.empty else MatrixSeries.of(matrices, gaps=True)
    panel = None if daily.empty else Panel.of(daily, gaps=True)
    return series, panel, provenance, list(matrices.attrs.get("notes", []))


def shortened(
    parts: list[Sample | None], last_days: int | None, provenance: Provenance
) -> tuple[list[Sample], str]:
    """The parts that exist, on the last so many days of the first, and the caveat."""
    data = [part for part in parts if part is not None]
    if last_days is None or last_days >= len(data[0]):
        return data, provenance["caveat"]
    if len(data) > 1:  # a stand-in's calendar is not that of the real data beside it
        data[0] = data[0][data[0].dates.isin(data[1].dates)]
    first = data[0].dates[-last_days:][0]
    caveat = joined(provenance["caveat"], f"REDUCED RUN: only the last {last_days:,} days.")
    return [part[part.dates >= first] for part in data], caveat
