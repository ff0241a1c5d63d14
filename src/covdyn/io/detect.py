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
from covdyn.io.cells.numbers import numbers
from covdyn.io.formats.containers import reading
from covdyn.io.formats.headerless import LEAN_COLUMNS
from covdyn.io.formats.sheet import Sheet, Table
from covdyn.io.formats.tables import open_tables
from covdyn.io.prices import price_columns
from covdyn.io.prices.daily import FIELDS
from covdyn.io.prices.reshape import daily_sheet
from covdyn.io.rcov import files as rcov
from covdyn.io.rcov import matrix_rows
from covdyn.io.ticks import layouts

KINDS = ("prices", "returns", "series", "ticks", "bars", "rcov")
# Between the usual daily move of a price, or monthly one of a stock, and that of a variance.
_JUMPY = 0.15


def kind_of(path: PathLike) -> str:
    """One of KINDS. "series" are positive daily values that move too much to be prices.

    A fault in the file is left for the reader of that kind to name.
    """
    return table_kind(next(open_tables(path))[1])


def table_kind(table: Table) -> str:
    with reading(table.path), table.on_trial():
        if table.header == LEAN_COLUMNS:
            return "ticks"
        if _is_intraday(table):
            return "bars" if layouts.find_layout(table).bars else "ticks"
        sheet = daily_sheet(table)
        with suppress(InputError):
            if rcov.find_layout(sheet).assets:
                return "rcov"
        try:
            return _daily_kind(sheet)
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


def _daily_kind(sheet: Sheet) -> str:
    header = sheet.table.header
    with suppress(InputError):
        columns = rcov.find_layout(sheet).entries
        if matrix_rows.entry_names([header[j] for j in columns]):
            return "rcov"
    layout = price_columns.find_layout(sheet, None, FIELDS["price"] + vocabulary.RETURN)
    columns = list(layout.wide.values()) if layout.value is None else [layout.value]
    if layout.by_field:
        return "returns" if vocabulary.key(header[columns[0]]) in vocabulary.RETURN else "prices"
    values = np.column_stack([numbers(sheet, j, percent=True, strict=False) for j in columns])
    if layout.symbol is not None:
        values = values[np.argsort(fields.names(sheet, layout.symbol).codes, kind="stable")]
    move = matrix_rows.usual_move(values)
    if layout.wide and _are_matrices(values, move, [header[j] for j in columns]):
        return "rcov"
    if np.sum(values < 0) > 0.1 * np.sum(np.isfinite(values)):
        return "returns"
    return "series" if move > _JUMPY and len(values) >= 10 else "prices"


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
