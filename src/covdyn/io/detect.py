"""Telling what a file holds."""

from __future__ import annotations

import re
from contextlib import suppress

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._typing import FloatArray, PathLike
from covdyn.io.cells import fields, vocabulary
from covdyn.io.cells.dates import DATE_ORDERS
from covdyn.io.cells.missing_codes import coded_missing
from covdyn.io.cells.numbers import numbers
from covdyn.io.formats.column_map import ColumnMap
from covdyn.io.formats.containers import reading
from covdyn.io.formats.sheet import Sheet, Table
from covdyn.io.formats.tables import open_tables
from covdyn.io.prices import price_columns
from covdyn.io.prices.daily import FIELDS
from covdyn.io.prices.reshape import daily_sheet
from covdyn.io.rcov import files as rcov
from covdyn.io.rcov import matrix_rows
from covdyn.io.ticks import layouts
from covdyn.io.ticks.frames import is_day_file

KINDS = ("prices", "returns", "series", "ticks", "bars", "rcov")
# Between the usual daily move of a price, or monthly one of a stock, and that of a variance.
_JUMPY = 0.15
_VARIANCE = re.compile(r"(?i)(?:rv|rk|bv|medrv|rsv|realized|realised|variance)(?![a-z])")


def kind_of(path: PathLike, column: str | None = None, column_map: ColumnMap | None = None) -> str:
    """One of KINDS. "series" are positive daily values that move too much to be prices.

    A fault in the file is left for the reader of that kind to name.
    """
    return table_kind(next(open_tables(path, column_map=column_map))[1], column)


def table_kind(table: Table, column: str | None = None) -> str:
    with reading(table.path), table.on_trial():
        if is_day_file(table):
            return "ticks"
        if _is_intraday(table):
            return "bars" if layouts.find_layout(table).bars else "ticks"
        sheet = daily_sheet(table)
        with suppress(InputError):
            if rcov.find_layout(sheet).assets:
                return "rcov"
        try:
            return _daily_kind(sheet, column)
        except InputError:
            return "prices"


def _is_intraday(table: Table) -> bool:
    try:
        columns = layouts.time_columns(table)
    except InputError:
        return False
    if columns is None:
        return False
    for sheet in (table.sample, table.sample.take(np.arange(min(len(table.sample), 3)))):
        for table.date_order in DATE_ORDERS:  # any will do to tell the time of day
            with suppress(InputError):
                stamps = fields.times(sheet, *columns, intraday=True).unique().sort_values()
                if len(stamps) == 1:
                    return len(sheet) > 1 and stamps[0] != stamps[0].normalize()
                return bool((stamps[1:] - stamps[:-1]).median() < pd.Timedelta(hours=20))
    # The stamps have a fault, which the right reader names best.
    texts = table.sample.distinct(columns[1] or columns[0])
    return len({clock[0] for text in texts if (clock := re.search(r"\d:\d\d.{0,3}", text))}) > 2


def _daily_kind(sheet: Sheet, asked: str | None) -> str:
    header = sheet.table.header
    with suppress(InputError):
        if asked is None and _names_entries(sheet, rcov.find_layout(sheet).entries):
            return "rcov"
    layout = price_columns.find_layout(sheet, asked, FIELDS["price"] + vocabulary.RETURN)
    columns = list(layout.wide.values()) if layout.value is None else [layout.value]
    field = vocabulary.key(header[columns[0]])
    if layout.by_field and (asked is None or field in vocabulary.FIELDS):
        return "returns" if field in vocabulary.RETURN else "prices"
    if asked is not None and _VARIANCE.match(asked) and not vocabulary.like_ticker(asked):
        return "series"
    values = _values(sheet, columns)
    if layout.symbol is not None:
        values = values[np.argsort(fields.names(sheet, layout.symbol).codes, kind="stable")]
    move = matrix_rows.usual_move(values)
    lone = len(header) == 1  # a series of variances, with no dates
    if layout.wide and not lone and _are_matrices(values, move, [header[j] for j in columns]):
        return "rcov"
    if np.sum(values < 0) > 0.1 * np.sum(np.isfinite(values)):
        return "returns"
    return "series" if move > _JUMPY and len(values) >= 10 else "prices"


def _values(sheet: Sheet, columns: list[int]) -> FloatArray:
    each = [numbers(sheet, j, percent=True, strict=False) for j in columns]
    return np.column_stack([np.where(coded_missing(own), np.nan, own) for own in each])


def _names_entries(sheet: Sheet, columns: list[int]) -> bool:
    """Whether the header names a matrix's entries. S00 to S99 may as well be a hundred assets, and
    A, B and A-B two prices with their spread, so the values must bear it out."""
    names = [sheet.table.header[j] for j in columns]
    if not (named := matrix_rows.entry_names(names)):
        return False
    if all(re.match(r"(?i)r?cov|r?var|sigma", name) for name in names):
        return True
    values = _values(sheet, columns)[:500]
    share = matrix_rows.share_of_covariances(matrix_rows.placed(values, named[1]))
    numbered = all(re.fullmatch(r"\D{0,8}\d+", name) for name in names)
    like_prices = len(values) >= 10 and matrix_rows.usual_move(values) < 0.03
    if numbered:
        return share >= 0.5 and not (like_prices and np.nanmin(values) > 1)
    return share >= 0.5 or not like_prices


def _are_matrices(values: FloatArray, move: float, names: list[str]) -> bool:
    numbered = len(names) > 1 and all(
        re.fullmatch(rf"\D{{0,8}}0*({k}|{k + 1})", name) for k, name in enumerate(names)
    )
    # Three variances can pass for a triangle on every day. A covariance has a name like one.
    hinted = any(re.search(r"(?i)cov|^\W*$|[12]\D?[12]$", name) for name in names)
    if len(names) == 3 and not (numbered or hinted or np.any(values < 0)):
        return False
    tiny = np.mean(np.abs(values) < 0.01) > 0.9 and len(names) > 1
    if (move < _JUMPY or len(values) < 10) and not (numbered or tiny or np.any(values < 0)):
        return False
    if move < 0.05 and not tiny:
        return False
    # Three variances, or one series of returns, pass for matrices on about half the days.
    least = 0.5 if len(names) > 3 else 0.95
    found = matrix_rows.readings(values[:500]).values()
    return any(matrix_rows.share_of_covariances(matrices) >= least for matrices in found)
