"""Finding the dates, the assets and the prices among a sheet's columns."""

from __future__ import annotations

import calendar
import re
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._typing import FloatArray
from covdyn.io import fields
from covdyn.io.sheet import Sheet

# Headers are compared in lower case, without anything but letters. Prices are in order of choice.
DATES = ("date", "day", "datetime", "timestamp", "time", "observationdate", "tradedate")
SYMBOLS = ("symbol", "ticker", "asset", "stocksymbol")
PRICES = (
    "adjclose",
    "adjustedclose",
    "closeadj",
    "adjusted",
    "close",
    "closelast",
    "closeprice",
    "last",
    "price",
)
NOT_PRICES = ("open", "high", "low", "volume", "vol", "change", "return", "returns", "ret")

_MONTHS = {name.lower(): f"{k:02}" for k, name in enumerate(calendar.month_abbr) if k}
_NAMED_MONTH = (
    r"^(?P<month>[a-z]{3})[a-z]*\.? (?P<day>\d\d?),? (?P<year>\d{4})$",
    r"^(?P<day>\d\d?)[ -](?P<month>[a-z]{3})[a-z]*\.?[ -](?P<year>\d{4})$",
)


def _plain(header: str) -> str:
    return re.sub(r"[\W_]", "", header.lower())


def find(sheet: Sheet, names: tuple[str, ...]) -> int | None:
    headers = [_plain(header) for header in sheet.header]
    for name in names:
        if headers.count(name) > 1:
            raise InputError(
                f"{sheet.path}: several columns are named {sheet.header[headers.index(name)]!r}; "
                "the file needs one row of headers, with a different name for each column"
            )
        if name in headers:
            return headers.index(name)
    return None


def check_header_is_first(sheet: Sheet) -> None:
    if len(sheet.header) < 2:
        raise InputError(
            f"{sheet.path}: the first line has one column only; it must be the header, naming a "
            "date and a price, with no title above it"
        )
    for row, cell in enumerate(sheet.cells[0].head(20)):
        if _plain(str(cell)) in DATES:
            raise InputError(
                f"{sheet.place(row)} looks like the header; there must be one row of headers, with "
                "no title above it"
            )


def holds_words(sheet: Sheet, column: int) -> bool:
    """True for remarks and the like: text without a digit anywhere."""
    text = sheet.cells[column].dropna().astype("str")
    text = text[~text.isin(fields.MISSING)]
    return bool(text.str.match(r"[^\W\d]").any() and not text.str.contains(r"\d").any())


def price_column(sheet: Sheet, asked: str | None, others: list[int]) -> int | None:
    """None if each of the columns `others` is an asset."""
    found = find(sheet, PRICES if asked is None else (_plain(asked),))
    columns = f"the columns are {listing(sheet.header, 20)}"
    if found is None and asked is not None:
        raise InputError(f"{sheet.path}: there is no column {asked!r}; {columns}")
    # LOW is also a ticker, so in capitals one such name alone proves nothing.
    known = [sheet.header[k] for k in others if _plain(sheet.header[k]) in NOT_PRICES]
    if found is None and (len(known) > 1 or (known and known[0] not in ("LOW", "OPEN"))):
        raise InputError(
            f"{sheet.path}: no column is clearly the price, so pass column=; {columns}"
        )
    # Headers such as AAPL.Close and AAPL.Volume name fields of one asset, not two assets.
    endings = {re.split(r"[\W_]+", sheet.header[k].lower())[-1] for k in others}
    endings -= {_plain(sheet.header[k]) for k in others}
    if found is None and (endings & set(NOT_PRICES) or len(endings & set(PRICES)) > 1):
        raise InputError(
            f"{sheet.path}: the columns are not all prices of one kind, so pass column=; {columns}"
        )
    return found


def check_not_bars(sheet: Sheet, table: pd.DataFrame) -> None:
    """An open, high, low and close under unknown names must not pass for four assets."""
    values = table.dropna().to_numpy()
    if not 4 <= values.shape[1] <= 12 or len(values) < 3:
        return
    above = (values[:, :, None] >= values[:, None, :]).all(axis=0)
    for high, low in permutations(range(values.shape[1]), 2):
        between = (above[high] & above[:, low]).sum()
        if between >= 4 and np.median(values[:, high] / values[:, low]) < 1.08:
            raise InputError(
                f"{sheet.path}: {table.columns[high]} and {table.columns[low]} look like one "
                "asset's high and low. Name the price with column=; the columns are "
                f"{listing(sheet.header, 20)}"
            )


def _with_column(sheet: Sheet, column: int, text: pd.Series) -> Sheet:
    cells = sheet.cells.copy(deep=False)
    cells[column] = text
    return replace(sheet, cells=cells)


def dates(sheet: Sheet, column: int, date_order: str | None) -> pd.DatetimeIndex:
    """Calendar days, as written: a time of day or an offset does not move them."""
    if sheet.text is not None:
        text = sheet.cells[column]
        for pattern in _NAMED_MONTH:
            parts = text.str.lower().str.extract(pattern)
            text = (
                parts["year"] + "-" + parts["month"].map(_MONTHS).astype("str") + "-" + parts["day"]
            ).fillna(text)
        text = text.str.replace(r"[T ]\d\d?:\d\d(:[\d.]+)? ?([AP]M|Z|[+-][\d:]+)?$", "", regex=True)
        sheet = _with_column(sheet, column, text)
    return fields.times(sheet, column, date_order=date_order).tz_localize(None).normalize()


def prices(sheet: Sheet, column: int) -> FloatArray:
    """NaN where there is none. Thousands are separated only where nothing else can be meant."""
    cleaned = sheet
    if sheet.text is not None:
        text = sheet.cells[column].str.replace(r"^[$€£¥] ?| ?[$€£¥]$", "", regex=True)
        text = text.mask(text.isin([".", "-"]), "")
        text = text.str.replace("(\\d)[ '\u2019\u00a0\u202f](\\d{3})", r"\1\2", regex=True)
        for group, point in (",", "."), (".", ","):
            grouped = text.str.fullmatch(rf"[1-9]\d{{0,2}}([{group}]\d{{3}})+[{point}]\d+")
            rest = text[~grouped]
            if grouped.any() and not rest.str.contains(group, regex=False).any():
                text = text.str.replace(group, "", regex=False)
        dotted = text.str.fullmatch(r"[1-9]\d{0,2}\.\d{3}")
        if dotted.any() and (dotted | ~text.str.contains(".", regex=False)).all():
            commas = (sheet.cells[k].str.fullmatch(r"-?[\d.]+,\d\d?\D?").any() for k in sheet.cells)
            if any(commas) or text.str.fullmatch(r"\d{3}").any():
                cause = "may have a thousands separator; save the numbers without one"
                raise sheet.error(int(dotted.argmax()), column, cause)
        cleaned = _with_column(sheet, column, text)
    values = fields.numbers(cleaned, column)
    if (bad := (values <= 0) | np.isinf(values)).any():
        raise sheet.error(int(bad.argmax()), column, "is not a price, which is positive and finite")
    return values
