"""Filling the templates in paper/ from the results, and writing the three reports."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import jinja2
import pyarrow.parquet
import yaml
from markupsafe import Markup

from covdyn.io.output import write_text
from covdyn.models.registry import MODELS
from covdyn.studies.data.pins import load_pins
from covdyn.studies.exhibits.agreement import EQUIVALENCE_MARGIN, MONTE_CARLO_ERRORS, SHARE_ALLOWED
from covdyn.studies.exhibits.cells import read_cells
from covdyn.studies.exhibits.grades import GRADES
from covdyn.studies.exhibits.table_measures import LARGEST_RMS_Z
from covdyn.studies.report.chapter import Chapter, place
from covdyn.studies.report.document import (
    LABEL,
    MARKS,
    Contents,
    Document,
    Exhibit,
    Grid,
    Picture,
    digits,
    text,
)
from covdyn.studies.report.html_page import html_page
from covdyn.studies.report.markdown_page import markdown_page
from covdyn.studies.report.results import causes, read_measures, read_scores
from covdyn.studies.report.typst_page import write_pdf


@dataclass(frozen=True)
class Written:
    """A chapter as the frame sees it: its text, what its template set, and its study's results."""

    body: Markup
    exports: Any
    results: Chapter


def write_report(
    templates: list[Path],
    studies: list[str],
    card: Path,
    card_tables: Path,
    overview: list[Path],
    published: list[Path],
    names: list[str],
    tables: list[Path],
    figures: list[Path],
    sources: Path,
    data: list[Path],
    quick: bool,
    report: Path,
    html: Path,
    pdf: Path,
) -> None:
    """`templates` are files of one folder. `names` has the study/item of each of `published`.

    `overview` is the figure of all verdicts, as PDF and PNG.
    """
    paper, results = templates[0].parent, card.parent
    scores = read_scores(card, dict(zip(names, published, strict=True)))
    measures = read_measures(card_tables)
    cells = {f"{p.parent.name}/{p.stem}": read_cells(p) for p in tables if p.suffix == ".csv"}
    rules = yaml.safe_load((paper / "labels.yaml").read_text(encoding="utf-8"))
    exhibits: list[Exhibit] = []
    labels: dict[str, str] = {}
    environment = _environment(paper)
    environment.globals.update(quick=quick, tables=cells, sets=_data_sets(sources, data))
    chapters = []
    for study in studies:
        own = {k.partition("/")[2]: v for k, v in cells.items() if k.startswith(f"{study}/")}
        drawn = list(dict.fromkeys(path.stem for path in figures if path.parent.name == study))
        chapter = Chapter(
            study,
            results / study,
            own,
            drawn,
            scores.get(study, []),
            rules,
            exhibits,
            labels,
            measures.get(study, {}),
        )
        template = environment.select_template([f"{study}.md.j2", "plain.md.j2"])
        module = template.make_module({"study": study, **chapter.functions()})
        chapters.append(Written(Markup(str(module) + chapter.remainder()), module, chapter))

    def figure_of_verdicts(caller: Callable[[], str]) -> Markup:
        path = overview[0].relative_to(results).with_suffix(".png")
        return place(exhibits, Picture(path, " ".join(caller().split()), "scorecard"))

    prose = environment.get_template("report.md.j2").render(
        chapters=chapters,
        contents=partial(place, exhibits, Contents()),
        figure_of_verdicts=figure_of_verdicts,
    )
    document = _with_labels(Document(prose, exhibits), labels)
    write_pdf(document, paper / "report.typ", results, pdf)
    write_text(html_page(document, paper / "report.html", results), html)
    write_text(markdown_page(document), report)


def _environment(folder: Path) -> jinja2.Environment:
    """Whatever a template prints is escaped as Markdown, unless a macro or our code made it."""
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(folder),
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
        autoescape=True,
        finalize=text,
    )
    environment.filters.update(
        text=text, num=digits, percent=lambda share, decimals=0: digits(100 * share, decimals) + "%"
    )
    allowances = SHARE_ALLOWED | {"monte_carlo": MONTE_CARLO_ERRORS, "weak": EQUIVALENCE_MARGIN}
    environment.globals.update(
        marks=MARKS,
        grades=GRADES,
        allowances=allowances,
        largest_rms_z=LARGEST_RMS_Z,
        models=MODELS,
    )
    return environment


def _data_sets(sources: Path, data: list[Path]) -> dict[str, dict[str, Any]]:
    """Each pin, with the `caveat` that its derived file carries; `used` if there is such a file."""
    sets = {name: {**pin, "used": False, "caveat": ""} for name, pin in load_pins(sources).items()}
    for path in data:
        attributes = pyarrow.parquet.read_schema(path).metadata[b"PANDAS_ATTRS"]
        caveat = json.loads(attributes)["provenance"]["caveat"]
        sets.setdefault(path.stem, {}).update(used=True, caveat=caveat)
    return {name: {**facts, "cause": causes([facts["caveat"]])} for name, facts in sets.items()}


def _with_labels(document: Document, labels: dict[str, str]) -> Document:
    """A reference may come before its exhibit has a label, so they are filled in last."""

    def label(found: re.Match[str]) -> str:
        if found[1] not in labels:
            raise LookupError(f"a chapter refers to {found[1]}, which the report does not have")
        return labels[found[1]].replace(" ", "\N{NO-BREAK SPACE}", labels[found[1]].count(" ") == 1)

    fill = partial(re.compile(f"{LABEL}(.*?){LABEL}").sub, label)
    for exhibit in document.exhibits:
        if isinstance(exhibit, Grid | Picture):
            exhibit.caption = fill(exhibit.caption)
    return Document(fill(document.prose), document.exhibits)
