"""The short report: the verdicts counted, the papers' conclusions weighed, and the figures."""

from __future__ import annotations

from pathlib import Path

import jinja2
import pandas as pd

from covdyn.io.output import write_text
from covdyn.studies.cells import read_cells

VERDICTS = ("reproduced", "explained", "differs", "other-data", "not-computable")
_MARKUP = str.maketrans({character: "\\" + character for character in "\\`*_[]<>|&"})


def write_report(
    template: Path, card: Path, tables: list[Path], figures: list[Path], quick: bool, report: Path
) -> None:
    scorecard = pd.read_csv(card).query("verdict != 'input'")
    counts = pd.crosstab([scorecard["study"], scorecard["item"]], scorecard["verdict"])
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined, trim_blocks=True, keep_trailing_newline=True
    )
    environment.filters["text"] = lambda text: str(text).translate(_MARKUP)
    text = environment.from_string(template.read_text(encoding="utf-8")).render(
        quick=quick,
        printed=scorecard.set_index(["study", "item", "row", "column", "statistic"])["published"],
        counts=counts.reindex(columns=VERDICTS, fill_value=0),
        tables={f"{path.parent.name}/{path.stem}": read_cells(path) for path in tables},
        figures=[f"{path.parent.name}/{path.name}" for path in figures],
    )
    write_text(text, report)
