"""Our matrices beside the figures in a data set's pin, which were worked out apart from covdyn."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from covdyn._errors import warn
from covdyn.studies.data.provenance import load_series
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, number

# The figures in the pins have nine digits.
RELATIVE_TOLERANCE = 1e-8


def write_check(rcov: Path, pin: dict[str, Any], csv: Path, tex: Path) -> None:
    series, provenance = load_series(rcov)
    figures = [("days", "all", len(series), pin["days"])]
    for figure, matrix in (("mean", series.values.mean(axis=0)), ("first", series.values[0])):
        for entry, pinned in pin["check"].get(figure, {}).items():
            i, j = series.assets.get_indexer(entry.split())
            figures.append((figure, entry, matrix[i, j], pinned))

    header = [["Figure", "Entry", "Ours", "Pin", "Agrees"]]
    table = Table(f"{provenance['title']}: check of the matrices", header, 2, provenance["caveat"])
    table.blocks.append([])
    labels = {"days": "Number of days", "mean": "Mean matrix", "first": "First day"}
    for figure, entry, ours, pinned in figures:
        agrees = math.isclose(ours, pinned, rel_tol=RELATIVE_TOLERANCE)
        if not agrees and not provenance["caveat"]:
            warn(f"{figure} of {entry} is {ours}, but the pin has {pinned}")
        values = {"ours": ours, "pin": pinned, "agrees": float(agrees)}
        table.cells += [Cell(figure, entry, name, v, Kind.EXACT) for name, v in values.items()]
        shown = [number(value, 0 if figure == "days" else 7) for value in (ours, pinned)]
        table.blocks[0].append([labels[figure], entry, *shown, "yes" if agrees else "NO"])
    table.notes.append("In squared percent a day. Agreement is to one part in 100 million.")
    table.write(csv, tex)
