"""The report as a PDF. Every piece of text reaches Typst as a string, and never as markup."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import typst
from markdown_it.tree import SyntaxTreeNode

from covdyn._atomic import atomic
from covdyn.studies.report.document import (
    MARKS,
    Document,
    Entry,
    Grid,
    Picture,
    curled,
    inline,
    is_plain,
)
from covdyn.studies.report.typst_math import quoted, typst_math

_WRAPPERS = {"strong": "strong", "em": "emph", "blockquote": "notice"}


def write_pdf(document: Document, style: Path, results: Path, pdf: Path) -> None:
    # Any, because the stubs want the source and the root to have one type.
    source: Any = typst_source(document, style).encode()
    # With only Typst's own fonts, and no date, the same report is the same bytes anywhere.
    content = typst.compile(source, root=str(results.resolve()), ignore_system_fonts=True)
    with atomic(pdf) as temporary:
        temporary.write_bytes(content)


def typst_source(document: Document, style: Path) -> str:
    parts: list[str] = []
    for block in document.blocks():
        if isinstance(block, Grid):
            parts.append(_grid(block))
        elif isinstance(block, Picture):
            path = quoted(f"/{block.path.with_suffix('.pdf').as_posix()}")
            parts.append(f"#picture({path}, [{_inline(block.caption)}], {quoted(block.anchor)})")
        elif isinstance(block, SyntaxTreeNode):
            parts.append(_node(block))
        else:
            parts = ["#opening[", *parts, "]", "#contents()"]
    return "\n\n".join([style.read_text(encoding="utf-8"), *parts])


def _children(node: SyntaxTreeNode) -> str:
    return "".join(map(_node, node.children))


def _node(node: SyntaxTreeNode) -> str:
    match node.type:
        case "text":
            return f"#{quoted(curled(node.content))};"
        case "softbreak" | "hardbreak":
            return " "
        case "code_inline":
            return f"#raw({quoted(node.content)});"
        case "fence" | "code_block":
            return f"#raw({quoted(node.content.rstrip())}, block: true);"
        case "math_inline":
            return f"${typst_math(node.content).strip()}$"
        case "math_block":
            return f"$ {typst_math(node.content)} $"
        case "heading" if node.tag == "h1":
            return f"#report-title[{_children(node)}]"
        case "heading":
            return f"#heading(level: {int(node.tag[1]) - 1})[{_children(node)}]"
        case "bullet_list" | "ordered_list":
            function = "list" if node.type == "bullet_list" else "enum"
            return f"#{function}{_array(f'[{_children(item)}]' for item in node.children)};"
        case "link" if (address := str(node.attrs["href"])).startswith(("#", "https://")):
            target = f"label({quoted(address[1:])})" if address[0] == "#" else quoted(address)
            return f"#link({target})[{_children(node)}];"
        case "paragraph" if node.next_sibling and node.parent and not node.parent.is_root:
            return _children(node) + "\n\n"
        case kind if kind in _WRAPPERS:
            return f"#{_WRAPPERS[kind]}[{_children(node)}];"
    return _children(node)


def _inline(markdown: str) -> str:
    return _children(inline(markdown))


def _content(markdown: str) -> str:
    return quoted(curled(markdown)) if is_plain(markdown) else f"[{_inline(markdown)}]"


def _array(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}, " for item in items) + ")"


def _entry(entry: Entry) -> str:
    mark = quoted(MARKS.get(entry.role, ""))
    return f"({_content(entry.content)}, {quoted(entry.role)}, {mark}, {entry.span})"


def _grid(grid: Grid) -> str:
    def rows(lines: list[list[Entry]]) -> str:
        return _array(_array(map(_entry, line)) for line in lines)

    arguments = {
        "header": rows(grid.header),
        "blocks": _array(map(rows, grid.blocks)),
        "sides": _array("left" if side == "l" else "right" for side in grid.align),
        "caption": _content(grid.caption),
        "caveat": _content(grid.caveat),
        "notes": _array(map(_content, grid.notes)),
        "anchor": quoted(grid.anchor),
    }
    return "#exhibit" + _array(f"{name}: {value}" for name, value in arguments.items())
