"""A paper's table, with each published number beside ours and the scorecard's verdict."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from itertools import groupby

from covdyn.studies.exhibits.cells import Cell
from covdyn.studies.report.document import MARKS, Entry, Grid, digits, text
from covdyn.studies.report.results import Score

Place = tuple[str, ...]
# With more columns of numbers than this, ours go under the published ones and not beside them.
MOST_COLUMNS = 13
# The end of a reason that is about one cell alone.
_OF_ONE_CELL = re.compile(r" That gives \S+\.| On the published value: .*")


@dataclass(frozen=True)
class Layout:
    """`down` and `across` name fields: row, column, statistic, or a word of one, such as row.0.

    The named groups of the pattern `parts`, matched to the column, are fields too. `same` renames
    a column or a statistic. `order` lists labels that come first, in that order. `also` maps
    variants that are shown with ours to their titles.
    """

    down: str = "row column statistic"
    across: str = ""
    parts: str = ""
    same: Mapping[str, str] = field(default_factory=dict)
    order: str = ""
    also: Mapping[str, str] = field(default_factory=dict)

    def place(self, score: Score) -> tuple[Place, Place]:
        names = ("row", "column", "statistic")
        fields = {name: self.same.get(v, v) for name, v in zip(names, score.key, strict=True)}
        for name in names:
            fields |= {f"{name}.{k}": word for k, word in enumerate(fields[name].split())}
        if found := re.match(self.parts, fields["column"]):
            fields |= found.groupdict("")
        down, across = (tuple(fields[f] for f in way.split()) for way in (self.down, self.across))
        return down, across

    def arrange(self, places: Iterable[Place]) -> list[Place]:
        """As they first appear, but with those that share a heading kept together."""
        distinct, first = list(dict.fromkeys(places)), self.order.split()
        seen: dict[Place, int] = {}
        for place in distinct:
            for k, label in enumerate(place, 1):
                seen.setdefault(
                    place[:k], first.index(label) - len(first) if label in first else len(seen)
                )
        return sorted(distinct, key=lambda p: [seen[p[: k + 1]] for k in range(len(p))])


class Comparison:
    def __init__(
        self,
        scores: Sequence[Score],
        cells: Sequence[Cell],
        layout: Layout,
        label: Callable[[str], str],
    ) -> None:
        self._layout, self._label = layout, label
        self._scores = {layout.place(score): score for score in scores}
        if len(self._scores) < len(scores):
            raise ValueError(
                f"{layout} puts two published numbers of {scores[0].item} in one place"
            )
        self._cells = {(cell.key, cell.variant): cell for cell in cells}
        self._rows, self._columns = map(layout.arrange, zip(*self._scores, strict=True))
        self._titles = ["paper", "ours", *map(text, layout.also.values())]

    def grid(self) -> Grid:
        beside = len(self._columns) * len(self._titles) <= MOST_COLUMNS
        header, lines = self._beside() if beside else self._under()
        stubs = len(self._rows[0]) + (not beside)
        # A long table is cut into blocks at its first heading, a page break falling between them.
        nested = len(self._rows[0]) > 1
        blocks = [
            self._labelled(list(block))
            for _, block in groupby(lines, lambda line: line[0][: nested or not beside])
        ]
        header = [[*[Entry()] * stubs, *row] for row in header]
        align = "l" * stubs + "r" * (len(blocks[0][0]) - stubs)
        return Grid(header, blocks, align, notes=self._reasons())

    def _beside(self) -> tuple[list[list[Entry]], list[tuple[Place, list[Entry]]]]:
        shown = []
        for column in self._columns:
            stacks = [self._stack(row, column) for row in self._rows]
            shown += [
                (column, k) for k in range(len(self._titles)) if any(s[k].content for s in stacks)
            ]
        lines = [(row, [self._stack(row, column)[k] for column, k in shown]) for row in self._rows]
        titles = [Entry(self._titles[k], "aside") for _, k in shown]
        return [*self._headings([column for column, _ in shown]), titles], lines

    def _under(self) -> tuple[list[list[Entry]], list[tuple[Place, list[Entry]]]]:
        lines = []
        for row in self._rows:
            stacks = [self._stack(row, column) for column in self._columns]
            for title, *entries in zip(self._titles, *stacks, strict=True):
                if any(entry.content for entry in entries):
                    lines.append((row, [Entry(title, "aside"), *entries]))
        return self._headings(self._columns), lines

    def _headings(self, columns: list[Place]) -> list[list[Entry]]:
        return [
            [
                Entry(self._label(place[-1]), span=len(list(group)))
                for place, group in groupby(column[: depth + 1] for column in columns)
            ]
            for depth in range(len(columns[0]))
        ]

    def _labelled(self, lines: list[tuple[Place, list[Entry]]]) -> list[list[Entry]]:
        rows, above = [], ()
        for place, entries in lines:
            new = [place[: k + 1] != above[: k + 1] for k in range(len(place))]
            stubs = [Entry(self._label(word) * show) for word, show in zip(place, new, strict=True)]
            rows.append([*stubs, *entries])
            above = place  # type: ignore[assignment]
        return rows

    def _stack(self, row: Place, column: Place) -> list[Entry]:
        """The published number, ours, and those of the variants."""
        score = self._scores.get((row, column))
        if score is None:
            return [Entry()] * len(self._titles)
        decimals = max(-int(Decimal(score.printed or "0.0000").as_tuple().exponent), 0)
        printed = Entry(digits(float(score.printed), decimals) if score.printed else "?", "printed")
        if score.verdict == "input":
            return [printed, *[Entry()] * (len(self._titles) - 1)]
        variants = (self._cells.get((score.key, name)) for name in self._layout.also)
        others = [Entry(digits(c.value, decimals), "variant") if c else Entry() for c in variants]
        return [printed, Entry(digits(score.ours, decimals), score.role), *others]

    def _reasons(self) -> list[str]:
        """The scorecard's reasons, once each, with the number of cells that they are about."""
        counts: Counter[tuple[str, str]] = Counter()
        for score in self._scores.values():
            caveat = self._cells[score.key, ""].caveat
            reason = _OF_ONE_CELL.sub("", score.reason).removeprefix(caveat).strip()
            if reason and score.role in MARKS:
                counts[score.role, reason] += 1
        ordered = sorted(counts, key=lambda pair: list(MARKS).index(pair[0]))
        return [f"**{MARKS[v]}** ({counts[v, reason]}) {text(reason)}" for v, reason in ordered]
