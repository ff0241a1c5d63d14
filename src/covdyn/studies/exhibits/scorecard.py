"""Writing the scorecard: a row for each published number, and a row for each table."""

from __future__ import annotations

from collections import Counter
from dataclasses import astuple, fields
from pathlib import Path

import pandas as pd

from covdyn.io.output import write_csv
from covdyn.studies.exhibits.agreement import EVIDENCE
from covdyn.studies.exhibits.cells import Cell, read_cells
from covdyn.studies.exhibits.table_measures import placebo_share, rms_z
from covdyn.studies.exhibits.verdicts import COMPARED, JudgedTable, Verdict

COLUMNS = [
    *("study", "item", "row", "column", "statistic", "published", "ours"),
    *(field.name for field in fields(Verdict)),
]
COUNTED = (*COMPARED, "other-data", "not-computable", *EVIDENCE)


def score(study: str, item: str, published: Path, cells: list[Cell]) -> list[list[object]]:
    """The scorecard's rows for one table."""
    return _rows(study, item, JudgedTable(f"{study}/{item}", published, cells))


def _rows(study: str, item: str, table: JudgedTable) -> list[list[object]]:
    return [
        [study, item, *key, table.published[key].value, table.stated(key).value, *astuple(verdict)]
        for key, verdict in table.verdicts.items()
    ]


def _summary(study: str, item: str, table: JudgedTable) -> dict[str, object]:
    counts = Counter(word for v in table.verdicts.values() for word in (v.verdict, v.evidence))
    return {
        "study": study,
        "item": item,
        "placebo_share": placebo_share(table),
        "rms_z": rms_z(table),
        "rms_z_corrected": rms_z(table, corrected=True),
        **{word.replace("-", "_"): counts[word] for word in COUNTED},
    }


def write_scorecard(
    published: list[Path], ours: list[Path], names: list[str], card: Path, tables: Path
) -> None:
    """The three lists run in step, and `names` are study/item."""
    rows, summaries = [], []
    for name, printed, cells in zip(names, published, ours, strict=True):
        (study, item), table = name.split("/"), JudgedTable(name, printed, read_cells(cells))
        rows += _rows(study, item, table)
        summaries.append(_summary(study, item, table))
    write_csv(pd.DataFrame(rows, columns=COLUMNS).astype({"tried": "Int64"}), card, digits=8)
    write_csv(pd.DataFrame(summaries), tables, digits=4)
