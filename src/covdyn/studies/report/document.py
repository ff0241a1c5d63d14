"""What the three writers share: Markdown prose, and the tables and figures placed in it."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode
from markupsafe import Markup
from mdit_py_plugins.dollarmath import dollarmath_plugin

# Characters of Unicode's private area stand in the prose for an exhibit, and for its label.
EXHIBIT, LABEL = "\ue000", "\ue001"
# The mark of each class in exhibits.grades. A cell that is explained weakly has one of its own,
# as the number beside the mark is not the one that matches.
MARKS = {
    "exact": "=",
    "firm": "✓",
    "explained": "e",
    "weak": "w",
    "explained-weakly": "ew",
    "differs": "✗",
    "other-data": "o",
    "not-computable": "n",
}
MISSING = "n/a"

_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table").use(dollarmath_plugin)
_SPECIAL = re.compile(r"[\\`*_\[\]<>|&$#~]")
_BLOCK_START = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+=]))")
_BLANKS = re.compile(rf"[\s\x00-\x1f{EXHIBIT}{LABEL}]+")


def text(value: object) -> Markup:
    """Markdown that shows `value` as it is. `Markup` is Markdown of our own, and passes."""
    if isinstance(value, Markup):
        return value
    escaped = _SPECIAL.sub(r"\\\g<0>", _BLANKS.sub(" ", str(value)))
    return Markup(_BLOCK_START.sub(r"\1\\", escaped))


def digits(value: float, decimals: int = 3) -> str:
    if math.isnan(value):
        return MISSING
    return f"{value:z,.{decimals}f}".replace("-", "\N{MINUS SIGN}").replace("inf", "∞")


@dataclass(frozen=True, slots=True)
class Entry:
    """A cell, in Markdown. `role` is a key of MARKS, "printed", "variant", "aside" or empty."""

    content: str = ""
    role: str = ""
    span: int = 1


@dataclass
class Grid:
    """A table. `align` has "l" or "r" for each column, and all text is Markdown."""

    header: list[list[Entry]]
    blocks: list[list[list[Entry]]]
    align: str
    caption: str = ""
    caveat: str = ""
    notes: list[str] = field(default_factory=list)
    anchor: str = ""


@dataclass
class Picture:
    """`path` is that of the PNG within the results; a PDF lies beside it."""

    path: Path
    caption: str
    anchor: str


class Contents:
    """Where the table of contents goes. All that comes before it is the opening page."""


Exhibit = Grid | Picture | Contents


@dataclass
class Document:
    prose: str
    exhibits: list[Exhibit]

    def blocks(self) -> list[SyntaxTreeNode | Exhibit]:
        return [self._block(node) for node in SyntaxTreeNode(_PARSER.parse(self.prose)).children]

    def _block(self, node: SyntaxTreeNode) -> SyntaxTreeNode | Exhibit:
        if node.type == "table":
            return _grid(node)
        if node.type == "paragraph" and (content := node.children[0].content).startswith(EXHIBIT):
            return self.exhibits[int(content[1:])]
        return node


def _grid(table: SyntaxTreeNode) -> Grid:
    rows = [row.children for part in table.children for row in part.children]
    head, *body = ([Entry(cell.children[0].content) for cell in row] for row in rows)
    align = ("r" if "right" in str(cell.attrs.get("style")) else "l" for cell in rows[0])
    return Grid([head], [body], "".join(align))


@cache
def inline(markdown: str) -> SyntaxTreeNode:
    return SyntaxTreeNode(_PARSER.parseInline(markdown)).children[0]


def is_plain(markdown: str) -> bool:
    """Most cells are bare numbers, which need no parser."""
    return not _SPECIAL.search(markdown)


def curled(words: str) -> str:
    return re.sub(r"(?<=\w)'", "\N{RIGHT SINGLE QUOTATION MARK}", words)
