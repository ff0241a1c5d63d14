"""Reading back what `studies.tables` wrote, so that a table has one layout, kept with its study."""

from __future__ import annotations

import re
from pathlib import Path

from covdyn._errors import InputError
from covdyn.studies.report.document import Entry, Grid, text

_TABLE = re.compile(
    r"\\caption\{(?P<caption>.*?)\}\\label.*?\\begin\{tabular\}\{(?P<align>\w+)\}\n\\toprule\n"
    r"(?P<header>.*?)\\midrule\n(?P<body>.*)\\bottomrule.*?\{\\footnotesize (?P<notes>.*)\}\n\\end",
    re.DOTALL,
)
_NAMED = {
    "textasciitilde": "~",
    "textasciicircum": "^",
    "textbackslash": "\\",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
}
_PIECE = re.compile(
    rf"\\(?P<escaped>[&%$#_{{}}])|\\(?P<named>{'|'.join(_NAMED)})\{{\}}|\$(?P<math>[^$]+)\$"
    r"|\\(?P<command>[a-zA-Z]+)|[{}]|(?P<words>[^\\${}]+)"
)
_CAVEAT = re.compile(r"\\textbf\{((?:\\.|\{[^{}]?\}|[^\\{}])*)\} ?")
_SPAN = re.compile(r"\\multicolumn\{(\d+)\}\{c\}\{(.*)\}")
_NUMBER = re.compile(r"\(?-?[\d.]+\)?")


def read_table(path: Path) -> Grid:
    parts = _TABLE.search(path.read_text(encoding="utf-8"))
    if parts is None:
        raise InputError(
            f"{path}: it is not a table as covdyn writes them; delete it to rebuild it"
        )
    notes, caveat = parts["notes"], ""
    if marked := _CAVEAT.match(notes):
        notes, caveat = notes[marked.end() :], marked[1]
    blocks = [_rows(block) for block in parts["body"].split("\\addlinespace\n")]
    return Grid(
        _rows(parts["header"]),
        [block for block in blocks if block],
        parts["align"],
        _markdown(parts["caption"]),
        _markdown(caveat),
        [_markdown(notes)] if notes.strip() else [],
    )


def _rows(latex: str) -> list[list[Entry]]:
    lines = [line.removesuffix(r" \\") for line in latex.split("\n") if line.endswith(r" \\")]
    return [[_entry(cell) for cell in line.split(" & ")] for line in lines]


def _entry(latex: str) -> Entry:
    if spanning := _SPAN.fullmatch(latex):
        return Entry(_markdown(spanning[2]), span=int(spanning[1]))
    return Entry("\N{EN DASH}" if latex == "--" else _markdown(latex))


def _markdown(latex: str) -> str:
    """Text and mathematics are kept. A command that only places its argument is dropped."""
    pieces, words = [], ""
    for piece in _PIECE.finditer(latex):
        if piece["command"] not in (None, "rlap"):
            raise ValueError(f"the report cannot show the command {piece[0]} in {latex!r}")
        formula = piece["math"]
        if formula is None:
            words += piece["escaped"] or piece["words"] or _NAMED.get(piece["named"], "")
        elif _NUMBER.fullmatch(formula):
            words += formula.replace("-", "\N{MINUS SIGN}")
        else:
            pieces += [text(words), f"${'{}' * formula.startswith('^')}{formula}$"]
            words = ""
    return "".join([*pieces, text(words)]).strip()
