"""Bringing a daily table into the shape that the readers know, with one column of dates."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from covdyn.io import limits
from covdyn.io.cells import vocabulary
from covdyn.io.cells.dates import is_date
from covdyn.io.formats.containers import Source
from covdyn.io.formats.sheet import Sheet, Table, matches
from covdyn.io.formats.typed_table import in_memory
from covdyn.io.prices.price_columns import date_columns, first_cell


def daily_sheet(table: Table) -> Sheet:
    """All the rows."""
    sheet = table.whole()
    dated = [j for j, name in enumerate(table.header) if not name.isdigit() and is_date(name)]
    across = len(dated) > 1 and dated[0] and 2 * len(dated) >= len(table.header)
    if across and not is_date(first_cell(sheet, 0)):  # futures are named by their expiry
        return _turned(sheet, dated)
    if parts := _date_parts(sheet):
        return _with_joined_date(sheet, parts)
    numbered = table.bare and table.header[:2] == ["1", "2"] and not table.ignored
    if numbered and date_columns(sheet)[:1] == [0]:
        dated_sheet = _like(table, list(sheet.cells.values()), ["date", *table.header[:-1]])
        return Sheet(dated_sheet.table, dated_sheet.cells, sheet.place)
    return sheet


def _date_parts(sheet: Sheet) -> list[int]:
    """The columns of the year, month and day, or of as many of them as there are."""
    keys = [vocabulary.plain(name) for name in sheet.table.header]
    if keys[0] == "" and sheet.table.titles and matches(sheet.text(0), r"(19|20)\d\d").all():
        return [0]  # French's annual tables
    if "date" in keys or "year" not in keys:
        return []
    if {"month", "day"} <= set(keys):
        parts = [keys.index(part) for part in ("year", "month", "day")]
        return parts * int(matches(sheet.text(parts[2])[:1], r"\d\d?")[0])
    parts = [keys.index(part) for part in ("year", "month") if part in keys]
    dated = date_columns(sheet)[:1] not in ([], parts[:1])
    if dated or {"quarter", "week", "day"} & set(keys):
        return []
    return parts * int(matches(sheet.text(parts[0]), r"\d{4}").all())


def _turned(sheet: Sheet, dated: list[int]) -> Sheet:
    """From a row for each asset and a column for each date."""
    table = sheet.table
    limits.check_columns(len(sheet))
    cells = np.array([sheet.text(j).to_numpy(zero_copy_only=False) for j in dated])
    columns = [pa.array(c, pa.string()) for c in ([table.header[j] for j in dated], *cells.T)]
    symbol = vocabulary.find(table.header[: dated[0]], vocabulary.SYMBOL) or 0
    names = ["date", *map(table.label, sheet.text(symbol).to_pylist())]
    table.note("the dates run across, and each row is an asset")
    turned = _like(table, columns, names)
    return Sheet(turned.table, turned.cells, lambda row: f"{table.path}, under {columns[0][row]}")


def _with_joined_date(sheet: Sheet, parts: list[int]) -> Sheet:
    others = [j for j in sheet.used() if j not in parts]
    dates = pc.binary_join_element_wise(*map(sheet.text, parts), *["1"] * (3 - len(parts)), "-")
    columns = [dates, *(sheet.cells[j] for j in others)]
    joined = _like(sheet.table, columns, ["date", *(sheet.table.header[j] for j in others)])
    return Sheet(joined.table, joined.cells, sheet.place)


def _like(table: Table, columns: list[pa.Array], names: list[str]) -> Sheet:
    made = in_memory(Source(Path(table.path), table.name, table.path), pa.table(columns, names))
    made.titles, made.delimiter, made.notes = table.titles, table.delimiter, table.notes
    made.date_order, made.decimal = table.date_order, table.decimal
    made.bare, made.mapped = table.bare, table.mapped
    return made.whole()
