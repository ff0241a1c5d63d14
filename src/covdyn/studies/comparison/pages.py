"""Each data set's page and figure, and the list of the pages."""

from __future__ import annotations

import os
from pathlib import Path

from covdyn.evaluation import findings, page
from covdyn.io.output import write_text
from covdyn.plotting.comparison import plot_cumulative
from covdyn.plotting.pages import comparison_page, list_page
from covdyn.studies.comparison.saved import Saved
from covdyn.studies.exhibits.figures import save_figure


def write_page(saved: list[Path], html: Path, tables: list[Path]) -> None:
    """`tables` are the CSVs that stand beside the page."""
    found = Saved.read(saved)
    page.write_page(found.report, found.title, found.caveat, html, comparison_page)


def write_list(saved: list[Path], pages: list[Path], fits: list[Path], html: Path) -> None:
    """`fits` are the summaries that stand beside the pages of users' sets."""
    entries = [
        {
            "link": Path(os.path.relpath(path, html.parent)).as_posix(),
            "fitted": path.with_name("fits.txt") in fits,
            "title": found.title,
            "caveat": found.caveat,
            "verdict": findings.verdict(found.report),
        }
        for found, path in zip(Saved.read_several(saved), pages, strict=True)
    ]
    write_text(list_page(page.TITLE, entries), html)


def draw_losses(saved: list[Path], pdf: Path, png: Path) -> None:
    found = Saved.read(saved)
    report, first = found.report, found.report.horizons[0]
    figure = plot_cumulative(report.tested_losses(first), list(report.about))
    title = f"{found.title}: cumulative losses {findings.ahead(first)}"
    save_figure(figure, title, found.caveat, pdf, png)
