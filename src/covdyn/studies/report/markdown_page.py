"""The report as Markdown, with links to the figures' files."""

from __future__ import annotations

import re

from covdyn.studies.report.document import (
    EXHIBIT,
    MARKS,
    Document,
    Entry,
    Exhibit,
    Grid,
    Picture,
    text,
)


def markdown_page(document: Document) -> str:
    page = re.sub(
        rf"{EXHIBIT}(\d+)", lambda found: _exhibit(document.exhibits[int(found[1])]), document.prose
    )
    return re.sub(r"\n{3,}", "\n\n", page).strip() + "\n"


def _exhibit(exhibit: Exhibit) -> str:
    if isinstance(exhibit, Picture):
        path = exhibit.path.as_posix()
        return f"{_anchor(exhibit.anchor)}![{text(path)}]({path})\n\n{exhibit.caption}"
    if isinstance(exhibit, Grid):
        caveat = f"**{exhibit.caveat}**" * bool(exhibit.caveat)
        caption = _anchor(exhibit.anchor) + exhibit.caption
        return "\n\n".join([caption, caveat, _table(exhibit), *exhibit.notes])
    return ""  # viewers of Markdown make their own contents


def _anchor(name: str) -> str:
    return f'<a id="{name}"></a>' * bool(name)


def _table(grid: Grid) -> str:
    """Markdown has one header row, so each column's headings are joined."""
    levels = [[entry.content for entry in row for _ in range(entry.span)] for row in grid.header]
    header = [", ".join(filter(None, headings)) for headings in zip(*levels, strict=True)]
    rule = ["---" if side == "l" else "---:" for side in grid.align]
    body = [list(map(_cell, row)) for block in grid.blocks for row in block]
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, rule, *body])


def _cell(entry: Entry) -> str:
    return f"{entry.content} {MARKS.get(entry.role, '')}".strip()
