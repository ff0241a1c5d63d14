"""What a comparison's HTML page says, and the CSVs behind it."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from covdyn.evaluation import findings
from covdyn.evaluation.scores import MEASURES
from covdyn.io.output import write_csv, write_text

TITLE = "Which model forecasts best?"
PAGE = "index.html"


def write_tables(report: findings.Report, folder: Path) -> None:
    for name, frame in report.files().items():
        write_csv(frame, folder / name, digits=8)


def write_page(
    report: findings.Report, title: str, caveat: str, path: Path, html: Callable[..., str]
) -> None:
    """It holds a copy of the CSVs that `write_tables` put beside it. `html` lays it out."""
    files = [
        (name, what, path.with_name(name).read_bytes()) for name, what in findings.FILES.items()
    ]
    page = html(
        title=title or TITLE,
        caveat=caveat,
        report=report,
        level=f"{100 * report.level:g}%",
        main=MEASURES[report.main_loss],
        verdict=findings.verdict(report),
        caveats=findings.caveats(report),
        sections=[_section(report, horizon) for horizon in report.horizons],
        files=files,
    )
    write_text(page, path)


def _section(report: findings.Report, horizon: int) -> dict[str, Any]:
    cells = findings.cells(report, horizon).rename(columns=MEASURES)
    pvalues = report.against_best(report.main_loss, horizon).map(findings.pvalue)
    cells["p-value"] = pd.Series(pvalues, cells.index, dtype=object).fillna("")
    replaced = report.ranked("frobenius", horizon)["replaced"]
    if replaced.any():
        cells["Days replaced"] = replaced.map("{:,}".format)
    return {
        "heading": findings.ahead(horizon).capitalize(),
        "header": list(cells.columns),
        "rows": [(model, list(row)) for model, row in cells.iterrows()],
        "losses": report.tested_losses(horizon),
    }
