"""Excel workbooks. A sheet is written out as text, and read as any other text is."""

from __future__ import annotations

import csv
import datetime as dt
import io
import re
import zipfile
from dataclasses import replace

from covdyn._errors import InputError, listing
from covdyn.io import limits
from covdyn.io.cells import vocabulary
from covdyn.io.formats.column_map import chosen, pass_map
from covdyn.io.formats.containers import Source
from covdyn.io.formats.sheet import Table
from covdyn.io.formats.text_table import TextTable, text_table

_CELL = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,7})(\d{1,10})["']""")
# A cell that has a format but no value, which the parser skips.
_EMPTY_CELL = re.compile(rb"""<c(?: \w+="\w*")*(?: ?/>|></c>)""")
_ONE = f"to read one of those, {pass_map('table=SHEET')}"


def workbook_tables(source: Source, asked: str | None) -> list[Table]:
    """The first sheet with dated rows, and any others with its columns, as one for each asset."""
    tables: list[TextTable] = []
    titles, errors = [], []
    sheets = _sheets_as_text(source)
    if asked is not None:
        sheets = [sheets[chosen([title for title, _ in sheets], asked)]]
    for title, content in sheets:
        label = f"{source.label}, sheet {title!r}"
        try:
            sheet = replace(source, label=label, member=None, content=content)
            tables.append(text_table(sheet, None, "row"))
            titles.append(title)
        except InputError as error:
            errors.append(f"sheet {title!r}: {error}")
    if not tables:
        raise InputError(errors[0] if errors else "the workbook is empty")
    first = next((t for t in tables if t.dated and not t.unclear), tables[0])
    priced = any(vocabulary.key(name) in vocabulary.PRICES for name in first.header)
    alike = [t for t in tables if t is first or (priced and t.header == first.header)]
    for table, title in zip(tables, titles, strict=True):
        if len(alike) > 1:
            table.name = f"{title}.xlsx"
    if left := [n for t, n in zip(tables, titles, strict=True) if t.dated and t not in alike]:
        first.warn(f"left out the other sheets with data: {listing(map(repr, left))}; {_ONE}")
    return list(alike)


def _sheets_as_text(source: Source) -> list[tuple[str, bytes]]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    content = source.read(limits.WORKBOOK_BYTES)
    if content.startswith(b"PK"):
        _check_extent(content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [
            (sheet.name, book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False))
            for sheet in book.sheets_metadata
            if sheet.visible == SheetVisibleEnum.Visible
        ]
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in the Rust parser is no Exception
        raise InputError(f"cannot be read as a workbook: {error}") from None
    texts = []
    for title, rows in sheets:
        if rows:
            text = io.StringIO()
            csv.writer(text, delimiter="\t").writerows(map(_text, row) for row in rows)
            texts.append((title, text.getvalue().encode()))
    return texts


def _check_extent(content: bytes) -> None:
    """The parser fills in every cell up to the last, so a single far one would exhaust memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        entries = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError("of office files, xlsx and xls are read; save it as one, or as CSV")
        limits.check_size(sum(e.file_size for e in entries), limits.WORKBOOK_BYTES, len(content))
        cells = 0
        for entry in entries:
            rows, letters, rest = 0, b"", b""
            with archive.open(entry) as part:
                while (block := part.read(4 << 20)) or rest:
                    # The last tag may be cut in two, so it is judged with the next block.
                    text = rest + block
                    end = max(text.rfind(b"<"), 0) if block else len(text)
                    judged, rest = text[:end], text[end:]
                    if len(rest) > 1000:
                        judged, rest = text, text[-40:]
                    found = _CELL.findall(_EMPTY_CELL.sub(b"", judged))
                    rows = max(rows, *(int(row) for _, row in found), 0)
                    names = {letters, *(name.upper() for name, _ in found)}
                    letters = max(names, key=lambda name: (len(name), name))
            cells += rows * sum(26**k * (c - 64) for k, c in enumerate(reversed(letters)))
            if cells > limits.WORKBOOK_CELLS:
                raise InputError(
                    f"its sheets span more than the limit of {limits.WORKBOOK_CELLS:,} cells; "
                    "save the data as CSV"
                )


def _text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e19:
            return str(int(cell))
        text = repr(cell)
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # no thousands
    if isinstance(cell, dt.timedelta) and cell < dt.timedelta(days=1):
        cell = (dt.datetime.min + cell).time()
    return " ".join(str(cell).splitlines())
