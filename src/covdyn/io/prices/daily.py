"""One table of daily prices or returns, as each asset's values by date."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from covdyn._errors import listing
from covdyn._matrices import day_label
from covdyn._sizes import check_memory
from covdyn._typing import BoolArray, FloatArray
from covdyn.io import limits
from covdyn.io.cells import fields, vocabulary
from covdyn.io.cells.asset_names import daily_name, without_slips
from covdyn.io.cells.missing_codes import coded_missing
from covdyn.io.cells.numbers import numbers
from covdyn.io.formats.column_map import pass_map
from covdyn.io.formats.containers import reading
from covdyn.io.formats.sheet import Sheet, Table, matches
from covdyn.io.prices import price_columns
from covdyn.io.prices.adjustments import CRSP_CODES, CRSP_LETTERS, adjusted, adjustment_columns
from covdyn.io.prices.doubts import warn_if_currency_changes, warn_if_not_prices
from covdyn.io.prices.observed import Observed, union
from covdyn.io.prices.price_columns import DailyLayout
from covdyn.io.prices.reshape import daily_sheet

DROP = 'pass missing="drop" (--missing drop on the command line)'
FIELDS = {"price": vocabulary.PRICES, "return": vocabulary.RETURN + vocabulary.PRICES}


@dataclass(frozen=True, slots=True, eq=False)
class Daily:
    """What one table holds."""

    table: Table
    values: Observed
    rows: int
    own_names: bool  # whether the file's cells name the assets
    unwanted: list[str]  # its assets that were not asked for


def read_daily(
    table: Table, what: str, column: str | None, missing: str, assets: Collection[str] | None
) -> Daily:
    """`what` is "price" or "return". Of several assets, only the cells of `assets` are read."""
    with reading(table.path):
        sheet = daily_sheet(table)
        table, layout = sheet.table, price_columns.find_layout(sheet, column, FIELDS[what])
        if not layout.dates and what == "price" and not table.bare:
            raise table.refuse(
                f"there is no column of dates among {listing(table.header, 20)}; "
                + pass_map("date=COLUMN")
            )
        rows, own_names = len(sheet), layout.symbol is not None or layout.value is None
        sheet, layout, unwanted = _only(assets, sheet, layout)
        if unwanted and not (len(sheet) and (layout.wide or layout.value is not None)):
            return Daily(table, Observed(pd.RangeIndex(0), {}), rows, own_names, unwanted)
        if layout.value is None:
            values = Observed.of_frame(_wide(sheet, layout, what, missing))
        else:
            values = _long(sheet, layout, layout.value, what, missing, adjust=column is None)
    filled = {asset: column for asset, column in values.columns.items() if len(column.days)}
    if not filled:
        names = layout.wide or [table.header[layout.value or 0]]
        raise table.refuse(f"column {listing(map(repr, names))} holds no {what}s")
    if empty := [asset for asset in values.columns if asset not in filled]:
        table.warn(f"left out {listing(map(repr, empty))}, with no {what}s")
    if blank := int(np.sum(values.counts() == 0)):
        table.note(f"{blank:,} of the dates have no {what}")
    if what == "price":
        warn_if_not_prices(table, values)
    return Daily(table, Observed(values.dates, filled), rows, own_names, unwanted)


def _only(
    assets: Collection[str] | None, sheet: Sheet, layout: DailyLayout
) -> tuple[Sheet, DailyLayout, list[str]]:
    """Without the columns or rows of other assets, whose names come last."""
    if assets is None:
        return sheet, layout, []
    if len(layout.wide) > 1:
        wide = {asset: j for asset, j in layout.wide.items() if asset in assets}
        return sheet, replace(layout, wide=wide), [a for a in layout.wide if a not in wide]
    if layout.symbol is None:
        return sheet, layout, []
    names = without_slips(fields.names(sheet, layout.symbol), sheet.table)
    if len(names.categories) == 1:  # which NAME=FILE may call otherwise
        return sheet, layout, []
    unwanted = [name for name in names.categories if name not in assets]
    return sheet.take(np.flatnonzero(names.isin(list(assets)))), layout, unwanted


def _long(
    sheet: Sheet, layout: DailyLayout, value: int, what: str, missing: str, adjust: bool
) -> Observed:
    table = sheet.table
    if table.header[value]:
        table.note(f"{what}s are from the column {table.header[value]!r}")
    dates, values = _dates(sheet, layout.dates), _values(sheet, value, what, missing)
    if layout.ask is not None:
        table.note(f"the price is the middle of that and {table.header[layout.ask]!r}")
        values = (values + _values(sheet, layout.ask, what, missing)) / 2
    assets = (
        None if layout.symbol is None else without_slips(fields.names(sheet, layout.symbol), table)
    )
    if what == "price":
        warn_if_currency_changes(sheet, assets)
    factors = {}
    if adjust and what == "price":
        factors = adjustment_columns(sheet, value, _is_crsp(table))
    quoted = values
    if factors:
        codes = np.zeros(len(sheet), dtype=np.int64) if assets is None else assets.codes
        values = adjusted(sheet, factors, values, dates, codes)
    if what == "price" and values is quoted and _is_crsp(table):
        table.note("CRSP's prices are not adjusted for splits or dividends, but its returns are")
    _note_unused(sheet, {*layout.dates, value, layout.ask, layout.symbol, *factors.values()})
    if assets is None:
        frame = pd.DataFrame({daily_name(table): values}, dates)
        return Observed.of_frame(_without_repeats(frame, sheet, layout.dates))
    limits.check_cells(dates.nunique() * len(assets.categories))
    frame = pd.DataFrame({"value": values}, pd.MultiIndex.from_arrays([dates, assets]))
    return Observed.of_rows(_without_repeats(frame, sheet, layout.dates)["value"])


def _note_unused(sheet: Sheet, used: set[int | None]) -> None:
    header = sheet.table.header
    others = [j for j in sheet.used() if j not in used and not price_columns.counts_rows(sheet, j)]
    if any(vocabulary.key(header[j]) in vocabulary.ADJUSTED for j in used if j is not None):
        others = [j for j in others if vocabulary.plain(header[j]) not in vocabulary.SPLIT]
    named = [repr(header[j]) for j in others if not vocabulary.is_harmless(header[j])]
    if named:
        sheet.table.note(f"did not use the column{'s' * (len(named) > 1)} {listing(named, 30)}")


def _wide(sheet: Sheet, layout: DailyLayout, what: str, missing: str) -> pd.DataFrame:
    table, parts = sheet.table, []
    blocks: dict[tuple[int, ...], dict[str, int]] = {}
    if layout.by_field:
        names = dict.fromkeys(repr(table.header[j]) for j in layout.wide.values())
        table.note(f"{what}s are from the columns {listing(names)}")
    for asset, j in layout.wide.items():
        before = [k for k in layout.dates if k < j] if layout.dates[:1] < [j] else []
        own = [max(before)] if before else layout.dates[:1]
        blocks.setdefault(tuple(own), {})[asset] = j
    for dates, columns in blocks.items():
        rows = sheet
        if len(blocks) > 1:  # side by side, each with its own dates and of its own length
            filled = [~matches(sheet.text(j), "") for j in (*dates, *columns.values())]
            rows = sheet.take(np.flatnonzero(np.any(filled, axis=0)))
        values = {asset: _values(rows, j, what, missing) for asset, j in columns.items()}
        frame = pd.DataFrame(values, _dates(rows, list(dates)))
        parts.append(_without_repeats(frame, rows, list(dates)))
        if missing == "error":
            _check_gaps(frame, rows, what)
    if len(parts) > 1:
        days = len(union([part.index for part in parts]))
        check_memory(
            f"a table of {days:,} dates", len(layout.wide), "assets", lambda n: 3 * days * n
        )
    frame = pd.concat(parts, axis=1, sort=True)
    if what == "price" and not layout.by_field:
        price_columns.check_not_bars(table, frame)
    return frame


def _dates(sheet: Sheet, columns: list[int]) -> pd.Index:
    if not columns:
        sheet.table.note("the rows have no dates, and are taken to be oldest first")
        return pd.RangeIndex(len(sheet))
    numbered = fields.day_numbers(sheet, columns[0])
    return fields.days(sheet, columns[0]) if numbered is None else numbered


def _is_crsp(table: Table) -> bool:
    keys = set(map(vocabulary.key, table.header))
    return bool(keys & {"permno", "prc", "dlyprc", "mthprc"})


def _values(sheet: Sheet, column: int, what: str, missing: str) -> FloatArray:
    table = sheet.table
    crsp = len(table.header) < 100 and _is_crsp(table)
    if what == "return":
        values = numbers(sheet, column, percent=True, absent=CRSP_LETTERS * crsp)
        if crsp:
            values = np.where(np.isin(values, CRSP_CODES), np.nan, values)
        values = _without_codes(table, values, coded_missing(values))
        if np.isinf(values).any():
            raise sheet.error(int(np.isinf(values).argmax()), column, "is not finite")
        return values
    values = numbers(sheet, column)
    if crsp and vocabulary.key(table.header[column]).endswith("prc"):
        if (values < 0).any():
            table.note("CRSP's minus sign, which marks the middle of bid and ask, was removed")
        values = np.where(values == 0, np.nan, np.abs(values))
    values = _without_codes(table, values, coded_missing(values, positive=True))
    if missing != "error" and (values == 0).any():
        table.note("prices of zero were taken as missing")
        values = np.where(values == 0, np.nan, values)
    negative = values < 0
    # Futures and electricity do close below zero, but rarely.
    rare = 100 * negative.sum() <= len(values)
    if (bad := (values == 0) | np.isinf(values) | (negative & ~rare)).any():
        row = int(bad.argmax())
        hint = f"; to leave out such dates, {DROP}" * int(values[row] == 0 and rare)
        hint += "; if these are returns, say so (--kind returns)" * int(not rare)
        raise sheet.error(row, column, f"is not a price, which is positive and finite{hint}")
    if negative.any():
        cause = "is below zero: it is kept, but has no log return"
        message = str(sheet.error(int(negative.argmax()), column, cause))
        table.warn(message.removeprefix(table.path).lstrip(", "))
    return values


def _without_codes(table: Table, values: FloatArray, coded: BoolArray) -> FloatArray:
    if not coded.any():
        return values
    for code in np.unique(values[coded]):
        table.note(f"{code:.6g} was taken as the code of a missing value")
    return np.where(coded, np.nan, values)


def _without_repeats(frame: pd.DataFrame, sheet: Sheet, dates: list[int]) -> pd.DataFrame:
    if not frame.index.has_duplicates:
        return frame
    # A row without values, as for a dividend, gives way to the one that has them.
    order = np.argsort(frame.isna().all(axis=1).to_numpy(), kind="stable")
    frame = frame.iloc[order]
    again = frame.index.duplicated()
    same = frame.reset_index(allow_duplicates=True).duplicated() | frame.isna().all(axis=1).values
    if (clash := again & ~same.to_numpy()).any():
        cause = (
            "comes twice; there must be one row a day for each asset (read_ticks reads bars). If a "
            f"column tells the rows apart, {pass_map('symbol=COLUMN', 'only=COLUMN:VALUE')}"
        )
        raise sheet.error(int(order[clash.argmax()]), dates[0], cause)
    sheet.table.note(f"left out {again.sum():,} of the rows, which add nothing to their date")
    return frame[~again]


def _check_gaps(frame: pd.DataFrame, sheet: Sheet, what: str) -> None:
    """An asset may start late or end early, and a row that is all empty is a holiday."""
    order = frame.index.argsort()
    known = frame.notna().to_numpy()[order]
    listed = np.maximum.accumulate(known) & np.maximum.accumulate(known[::-1])[::-1]
    if (gaps := listed & ~known & known.any(axis=1, keepdims=True)).any():
        place, asset = np.argwhere(gaps)[0].tolist()
        row = int(order[place])
        raise sheet.error_at(
            row,
            f"the {what} of {frame.columns[asset]} is missing on {day_label(frame.index[row])}; "
            f'{DROP} to drop such dates for all assets, or "keep" to leave them as gaps',
        )
    partial = ~listed & known.any(axis=1, keepdims=True) & known.any(axis=0)
    if partial.any():
        spans = [
            f"{frame.columns[j]} (from {day_label(dates[0])} to {day_label(dates[-1])})"
            for j in np.flatnonzero(partial.any(axis=0))
            for dates in [frame.index[order][listed[:, j]]]
        ]
        sheet.table.warn(f"the first or last {what}s are missing for {listing(spans)}")
