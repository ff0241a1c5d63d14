"""The functions that a chapter's template calls. docs/report.md describes them."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import ascii_uppercase
from typing import Any

from markupsafe import Markup

from covdyn.studies.exhibits.cells import Cell
from covdyn.studies.exhibits.grades import paper_order
from covdyn.studies.report.compared import Comparison, Layout
from covdyn.studies.report.document import EXHIBIT, LABEL, Exhibit, Grid, Picture, text
from covdyn.studies.report.latex_tables import read_table
from covdyn.studies.report.results import Numbers, Score, Tally, causes, caveats_of, matches

Caller = Callable[[], str] | None
FUNCTIONS = (
    *(
        "cells",
        "numbers",
        "value",
        "printed",
        "remarks",
        "tally",
        "measures",
        "unjudged",
        "finding",
    ),
    *("table", "compared", "figure", "ref", "items"),
)


@dataclass
class Chapter:
    """`tables` and `figures` are keyed by item. `exhibits` and `labels` are the whole report's."""

    study: str
    folder: Path
    tables: Mapping[str, list[Cell]]
    figures: Sequence[str]
    scores: Sequence[Score]
    label_rules: Mapping[str, str]
    exhibits: list[Exhibit]
    labels: dict[str, str]
    table_measures: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    _placed: set[str | Score] = field(default_factory=set)
    _lettered: dict[str, int] = field(default_factory=dict)

    def functions(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in FUNCTIONS}

    def cells(
        self, item: str, row: str = "*", column: str = "*", statistic: str = "*", variant: str = ""
    ) -> list[Cell]:
        patterns = row, column, statistic, variant
        return [cell for cell in self.tables[item] if matches((*cell.key, cell.variant), patterns)]

    def numbers(self, item: str, *patterns: str, **named: str) -> Numbers:
        return Numbers(cell.value for cell in self.cells(item, *patterns, **named))

    def value(self, item: str, *patterns: str, **named: str) -> float:
        found = self.numbers(item, *patterns, **named)
        if len(found) != 1:
            raise LookupError(f"{self.study}/{item} has {len(found)} cells like {patterns} {named}")
        return found[0]

    def _scores(
        self, item: str = "*", row: str = "*", column: str = "*", statistic: str = "*"
    ) -> list[Score]:
        patterns = item, row, column, statistic
        return [score for score in self.scores if matches((score.item, *score.key), patterns)]

    def printed(self, *patterns: str, **named: str) -> Numbers:
        return Numbers(float(s.printed) for s in self._scores(*patterns, **named) if s.printed)

    def remarks(self, *patterns: str, **named: str) -> list[Score]:
        return [score for score in self._scores(*patterns, **named) if score.remark]

    def tally(self, *patterns: str, **named: str) -> Tally:
        return Tally(self._scores(*patterns, **named))

    def measures(self, item: str) -> Mapping[str, float]:
        """The item's row of scorecard_tables.csv."""
        return self.table_measures[item]

    def items(self) -> list[str]:
        """The paper's tables in its order, and then its text."""
        return sorted({s.item for s in self.scores}, key=paper_order)

    def unjudged(self, *evidence: str | list[Cell], but: str = "") -> str:
        """Why these items, or lists of cells, cannot judge a paper. The cause `but` is allowed."""
        groups = [self.tables[e] if isinstance(e, str) else e for e in evidence]
        return causes((caveat for cells in groups for caveat in caveats_of(cells)), but)

    def finding(
        self, claim: str, holds: bool, *evidence: str | list[Cell], but: str = ""
    ) -> Markup:
        """A sentence that asserts `claim`, which is Markdown, only if this run bears it out."""
        if why := self.unjudged(*evidence, but=but):
            return Markup(f"This run cannot tell ({why}) whether {claim}.")
        return Markup(f"{'We find' if holds else 'This run does not show'} that {claim}.")

    def ref(self, item: str, ours: bool = False) -> Markup:
        """With `ours`, the study's own table of an item that the paper prints too."""
        anchor = self._anchor(item, ours)
        return Markup(f"[{LABEL}{anchor}{LABEL}](#{anchor})")

    def table(self, item: str, caption: str = "", caller: Caller = None) -> Markup:
        """The study's own table. A caption adds to the one that it has."""
        grid, anchor = read_table(self.folder / f"{item}.tex"), self._anchor(item, ours=True)
        stop = "" if grid.caption.endswith((".", "?")) else "."
        words = f"{grid.caption}{stop} {_words(caption, caller)}"
        self._label(anchor, "Table", "")
        self._placed.add(item)
        return self._place(replace(grid, anchor=anchor, caption=self._caption(anchor, words, item)))

    def compared(
        self,
        item: str,
        caption: str = "",
        rows: str = "*",
        without: str = r"\0",
        caller: Caller = None,
        **layout: Any,
    ) -> Markup:
        """The paper's table, or its `rows`. Our notes follow, less sentences like `without`."""
        scores, anchor = self._scores(item, rows), self._anchor(item)
        grid = Comparison(scores, self.tables[item], Layout(**layout), self._name).grid()
        words = _words(caption, caller) or "Published values beside ours."
        if anchor in self.labels:
            grid.caption = f"**{self.labels[anchor]}, continued.** {words}"
        else:
            self._label(anchor, "Table", item)
            grid.anchor, grid.caption = anchor, self._caption(anchor, words, item)
        grid.caveat = text(" ".join(caveats_of(self.tables[item])))
        self._placed |= {item, *scores}
        if item != "text" and self._placed.issuperset(self._scores(item)):
            notes = " ".join(read_table(self.folder / f"{item}.tex").notes)
            kept = [s for s in re.split(r"(?<=\.) (?=[A-Z])", notes) if not re.search(without, s)]
            grid.notes = [*filter(None, [" ".join(kept)]), *grid.notes]
        return self._place(grid)

    def figure(self, item: str, caption: str = "", caller: Caller = None) -> Markup:
        if item not in self.figures:
            raise LookupError(f"{self.study} has no figure {item}")
        anchor = self._anchor(item)
        self._label(anchor, "Figure", item)
        self._placed.add(item)
        words = self._caption(anchor, _words(caption, caller), item)
        return self._place(Picture(Path(self.study, f"{item}.png"), words, anchor))

    def remainder(self) -> str:
        """Place every published number, table and figure that the template did not."""
        parts = []
        for item in self.items():
            rows = dict.fromkeys(s.key[0] for s in self._scores(item) if s not in self._placed)
            parts += [self.compared(item, rows="|".join(rows))] if rows else []
        parts += [self.table(item) for item in self.tables if item not in self._placed]
        parts += [self.figure(item) for item in self.figures if item not in self._placed]
        return "".join(["\n### Further tables and figures\n", *parts]) if parts else ""

    def _anchor(self, item: str, ours: bool = False) -> str:
        return f"{self.study}-{item}" + "-ours" * (ours and item in self.items())

    def _label(self, anchor: str, kind: str, item: str) -> None:
        """The paper's exhibits keep its numbers, and ours get letters."""
        if anchor in self.labels:
            raise ValueError(f"{anchor} is placed twice")
        if self.scores and (numbered := re.fullmatch(rf"{kind.lower()}(\d+)", item)):
            self.labels[anchor] = f"{kind} {numbered[1]}"
        elif item == "text":
            self.labels[anchor] = "Numbers in the text"
        else:
            count = self._lettered[kind] = self._lettered.get(kind, -1) + 1
            self.labels[anchor] = f"{kind} {ascii_uppercase[count % 26] * (1 + count // 26)}"

    def _caption(self, anchor: str, words: str, item: str) -> str:
        return f"**{self.labels[anchor]}.** {words.strip()} `{self.study}/{item}`"

    def _name(self, label: str) -> str:
        for pattern, markdown in self.label_rules.items():
            if found := re.fullmatch(pattern, label):
                return re.sub(r"<(\d)>", lambda group: found[int(group[1])], markdown)
        return text(label.replace("_", " "))

    def _place(self, exhibit: Grid | Picture) -> Markup:
        return place(self.exhibits, exhibit)


def place(exhibits: list[Exhibit], exhibit: Exhibit) -> Markup:
    exhibits.append(exhibit)
    return Markup(f"\n\n{EXHIBIT}{len(exhibits) - 1}\n\n")


def _words(caption: str, caller: Caller) -> str:
    """The body of a call block is Markdown, and a string is plain text."""
    return " ".join(caller().split()) if caller else str(text(caption))
