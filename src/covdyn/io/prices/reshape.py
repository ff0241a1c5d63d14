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


def daily_sheet(table: Table) -> Sheet:
    """All the rows."""
    sheet = table.whole()
    dated = [j for j, name in enumerate(table.header) if not name.isdigit() and is_date(name)]
    if len(dated) > 1 and dated[0] and 2 * len(dated) >= len(table.header):
        return _turned(sheet, dated)
    keys = [vocabulary.plain(name) for name in table.header]
    if "date" not in keys and {"year", "month", "day"} <= set(keys):
        parts = [keys.index(part) for part in ("year", "month", "day")]
        if matches(sheet.text(parts[2])[:1], r"\d\d?")[0]:
            return _with_joined_date(sheet, parts)
    return sheet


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
    others = [j for j in sheet.cells if j not in parts]
    dates = pc.binary_join_element_wise(*map(sheet.text, parts), "-")
    columns = [dates, *(sheet.cells[j] for j in others)]
    joined = _like(sheet.table, columns, ["date", *(sheet.table.header[j] for j in others)])
    return Sheet(joined.table, joined.cells, sheet.place)


def _like(table: Table, columns: list[pa.Array], names: list[str]) -> Sheet:
    made = in_memory(Source(Path(table.path), table.name, table.path), pa.table(columns, names))
    made.titles, made.delimiter, made.notes = table.titles, table.delimiter, table.notes
    made.date_order, made.decimal = table.date_order, table.decimal
    return made.whole()
