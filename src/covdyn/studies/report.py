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
    templates: list[Path],
    card: Path,
    tables: list[Path],
    figures: list[Path],
    quick: bool,
    report: Path,
) -> None:
    """The first template is the frame; each of the others is a study's chapter, named after it."""
    scorecard = pd.read_csv(card).query("verdict != 'input'")
    counts = pd.crosstab([scorecard["study"], scorecard["item"]], scorecard["verdict"])
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(templates[0].parent),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["text"] = lambda text: str(text).translate(_MARKUP)
    text = environment.get_template(templates[0].name).render(
        studies=[path.name.partition(".")[0] for path in templates[1:]],
        quick=quick,
        printed=scorecard.set_index(["study", "item", "row", "column", "statistic"])["published"],
        counts=counts.reindex(columns=VERDICTS, fill_value=0),
        tables={f"{path.parent.name}/{path.stem}": read_cells(path) for path in tables},
        figures=[f"{path.parent.name}/{path.name}" for path in figures],
    )
    write_text(text, report)
