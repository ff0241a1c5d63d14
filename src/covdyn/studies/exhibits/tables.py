"""The one table writer: a CSV of cells, and a LaTeX table that needs only booktabs."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path

from covdyn.io.output import write_text
from covdyn.studies.exhibits.cells import Cell, write_cells

_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_{}"}
    | {"~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\\": r"\textbackslash{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}"}
    | {"*": "{*}", "\n": " "}
)


class Tex(str):
    """LaTeX of our own. Every other string is escaped."""

    __slots__ = ()


def escape(text: str) -> str:
    return text if isinstance(text, Tex) else text.translate(_ESCAPES)


def number(value: float | None, decimals: int, brackets: bool = False, mark: str = "") -> Tex:
    if value is None or math.isnan(value):
        return Tex("--")
    digits = r"\infty" if math.isinf(value) else f"{value:z.{decimals}f}"
    return Tex(f"$({digits})$" if brackets else f"${digits}$" + mark)


@dataclass
class Table:
    """`header` has one or two rows; equal neighbours in an upper row span their columns.

    `blocks` of rows are set apart. The first `stubs` columns hold labels, which show only where
    they change. `caveat` marks the table, and each of its cells that has none of its own.
    """

    caption: str
    header: Sequence[Sequence[str]]
    stubs: int
    caveat: str = ""
    blocks: list[list[list[str]]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)

    def write(self, csv: Path, tex: Path) -> None:
        write_cells((replace(cell, caveat=cell.caveat or self.caveat) for cell in self.cells), csv)
        write_text(self._latex(f"tab:{tex.parent.name}:{tex.stem}".replace("_", "-")), tex)

    def _latex(self, label: str) -> str:
        width = len(self.header[-1])
        size, gap = (
            ("tiny", 1.6) if width > 14 else ("scriptsize", 3) if width > 8 else ("footnotesize", 5)
        )
        notes = [rf"\textbf{{{escape(self.caveat)}}}"] if self.caveat else []
        lines = [
            r"\begin{table}[htbp]",
            r"\centering",
            rf"\caption{{{escape(self.caption)}}}\label{{{label}}}",
            rf"\smallskip{{\{size}\setlength{{\tabcolsep}}{{{gap}pt}}",
            rf"\begin{{tabular}}{{{'l' * self.stubs}{'r' * (width - self.stubs)}}}",
            r"\toprule",
            *(line for row in self.header[:-1] for line in _spanning(row)),
            _line(self.header[-1]),
            r"\midrule",
            "\n\\addlinespace\n".join(map(self._block, self.blocks)),
            r"\bottomrule",
            r"\end{tabular}\par}",
            r"\smallskip\parbox{\linewidth}{\footnotesize "
            + " ".join([*notes, *map(escape, self.notes)])
            + "}",
            r"\end{table}",
        ]
        return "\n".join(lines) + "\n"

    def _block(self, rows: list[list[str]]) -> str:
        lines, above = [], [""] * self.stubs
        for row in rows:
            same = next((k for k in range(self.stubs) if row[k] != above[k]), self.stubs)
            lines.append(_line([""] * same + row[same:]))
            above = row
        return "\n".join(lines)


def write_all(tables: Iterable[Table], csv: list[Path], tex: list[Path]) -> None:
    for table, *paths in zip(tables, csv, tex, strict=True):
        table.write(*paths)


def _line(row: Sequence[str]) -> str:
    return " & ".join(map(escape, row)) + r" \\"


def _spanning(row: Sequence[str]) -> list[str]:
    spans, rules, column = [], [], 1
    for text, group in groupby(row):
        count = len(list(group))
        spans.append(Tex(rf"\multicolumn{{{count}}}{{c}}{{{escape(text)}}}"))
        if text:
            rules.append(rf"\cmidrule(lr){{{column}-{column + count - 1}}}")
        column += count
    return [_line(spans), "".join(rules)]
