"""The report as one HTML page that loads nothing else."""

from __future__ import annotations

import base64
import io
import re
from functools import cache
from html import escape
from pathlib import Path

from latex2mathml.converter import convert
from markdown_it.tree import SyntaxTreeNode
from PIL import Image

from covdyn.studies.exhibits.grades import GRADES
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

# The figures are line drawings in a few colours, and a palette cuts their size to a third.
PALETTE = 64
_CONTENTS = "<!-- contents -->"


def html_page(document: Document, frame: Path, results: Path) -> str:
    parts: list[str] = []
    headings: list[tuple[str, str, str]] = []
    for block in document.blocks():
        if isinstance(block, Grid):
            parts.append(_grid(block))
        elif isinstance(block, Picture):
            parts.append(_picture(block, results))
        elif not isinstance(block, SyntaxTreeNode):
            parts.append(_CONTENTS)
            headings.clear()
        elif block.type == "heading":
            anchor, title = f"section-{len(parts)}", _children(block)
            headings.append((block.tag, anchor, title))
            parts.append(f'<{block.tag} id="{anchor}">{title}</{block.tag}>')
        else:
            parts.append(_node(block))
    body = "\n".join(parts).replace(_CONTENTS, _contents(headings))
    return frame.read_text(encoding="utf-8").replace("<!-- report -->", body)


def _contents(headings: list[tuple[str, str, str]]) -> str:
    links = "".join(
        f'<li class="{tag}"><a href="#{anchor}">{title}</a></li>'
        for tag, anchor, title in headings
        if tag in ("h2", "h3")
    )
    return f'<nav id="contents" aria-label="Contents"><h2>Contents</h2><ul>{links}</ul></nav>'


def _children(node: SyntaxTreeNode) -> str:
    return "".join(map(_node, node.children))


def _node(node: SyntaxTreeNode) -> str:
    match node.type:
        case "text":
            return escape(curled(node.content))
        case "softbreak" | "hardbreak":
            return " "
        case "code_inline":
            return f"<code>{escape(node.content)}</code>"
        case "fence" | "code_block":
            return f"<pre><code>{escape(node.content)}</code></pre>"
        case "math_inline":
            return _math(node.content, "inline")
        case "math_block":
            return f'<div class="scroll">{_math(node.content, "block")}</div>'
        case "link":
            return f'<a href="{escape(str(node.attrs["href"]))}">{_children(node)}</a>'
        case "inline" | "image":
            return _children(node)
    return _children(node) if node.hidden else f"<{node.tag}>{_children(node)}</{node.tag}>"


@cache
def _math(latex: str, display: str) -> str:
    return re.sub(' xmlns="[^"]*"', "", convert(latex, display=display))


def _inline(markdown: str) -> str:
    return escape(curled(markdown)) if is_plain(markdown) else _children(inline(markdown))


def _picture(picture: Picture, results: Path) -> str:
    buffer = io.BytesIO()
    with Image.open(results / picture.path) as image:
        image.convert("RGB").quantize(PALETTE, Image.Quantize.FASTOCTREE).save(buffer, "PNG")
        size = f'width="{image.width}" height="{image.height}"'
    source = "data:image/png;base64," + base64.b64encode(buffer.getvalue()).decode()
    caption = _inline(picture.caption)
    return (
        f'<figure id="{picture.anchor}"><img {size} alt="{re.sub("<[^>]*>", "", caption)}" '
        f'src="{source}"><figcaption>{caption}</figcaption></figure>'
    )


def _grid(grid: Grid) -> str:
    def rows(lines: list[list[Entry]], tag: str) -> str:
        return "\n".join(f"<tr>{_row(line, tag, grid.align)}</tr>" for line in lines)

    marked = any(entry.role in MARKS for block in grid.blocks for row in block for entry in row)
    body = "".join(f"<tbody>{rows(block, 'td')}</tbody>" for block in grid.blocks)
    kind = "marked" if marked else "numbers" if grid.caption else "words"
    parts = [
        '<figure class="table"' + f' id="{grid.anchor}"' * bool(grid.anchor) + ">",
        f"<figcaption>{_inline(grid.caption)}</figcaption>" * bool(grid.caption),
        f'<p class="caveat">{_inline(grid.caveat)}</p>' * bool(grid.caveat),
        f'<div class="scroll" tabindex="0"><table class="{kind}">',
        f"<thead>{rows(grid.header, 'th')}</thead>{body}</table></div>",
        *(f'<p class="note">{_inline(note)}</p>' for note in grid.notes),
    ]
    return "".join(parts) + "</figure>"


def _row(entries: list[Entry], tag: str, align: str) -> str:
    cells, column = [], 0
    for entry in entries:
        content, attributes = _inline(entry.content), ""
        if entry.role in MARKS:
            title = GRADES.get(entry.role, entry.role.replace("-", " "))
            content += f'<abbr title="{title}">{MARKS[entry.role]}</abbr>'
        if classes := f"{'l' * (align[column] == 'l')} {entry.role}".strip():
            attributes = f' class="{classes}"'
        attributes += f' colspan="{entry.span}"' * (entry.span > 1)
        cells.append(f"<{tag}{attributes}>{content}</{tag}>")
        column += entry.span
    return "".join(cells)
