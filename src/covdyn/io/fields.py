"""Reading a sheet's columns as numbers, names and times, refusing what could be misread."""

from __future__ import annotations

import numpy as np
import pandas as pd
import pyarrow as pa

from covdyn._errors import check_choice
from covdyn._typing import FloatArray
from covdyn.io.sheet import Sheet

MISSING = ("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "null", "NULL", "None")
DATE_ORDERS = ("dmy", "mdy")

_YEAR_LAST = r"^(\d{1,2})[/.-](\d{1,2})[/.-](\d{4})"
_OFFSET = r":\d\d(?:\.\d+)? ?(?:Z|[+-]\d\d(?::?\d\d)?)$"
# The digits of a time since 1970, for years from 1973 on, and the nanoseconds in its unit.
_EPOCH_UNITS = {9: 10**9, 10: 10**9, 12: 10**6, 13: 10**6, 15: 10**3, 16: 10**3, 18: 1, 19: 1}


def numbers(sheet: Sheet, column: int) -> FloatArray:
    """Empty cells are NaN. A comma is a decimal mark only where it can be nothing else."""
    cells = sheet.cells[column]
    if pd.api.types.is_numeric_dtype(cells):
        return cells.to_numpy(dtype=np.float64, na_value=np.nan)
    cells = cells.astype("str")
    cells = cells.mask(cells.isin(MISSING)).str.replace("\N{MINUS SIGN}", "-", regex=False)
    commas = cells.str.contains(",", regex=False).to_numpy()
    if commas.any():
        grouped = cells[commas].str.fullmatch(r"[+-]?[1-9]\d{0,2}(,\d{3})+").all()
        if grouped or cells.str.contains(".", regex=False).any():
            cause = "may have a thousands separator; save the numbers without one"
            raise sheet.error(int(commas.argmax()), column, cause)
        cells = cells.str.replace(",", ".", regex=False)
    try:
        return pa.array(cells).cast(pa.float64()).to_numpy(zero_copy_only=False)
    except pa.ArrowInvalid:
        bad = pd.to_numeric(cells, errors="coerce").isna() & cells.notna()
        raise sheet.error(int(bad.argmax()), column, "is not a number") from None


def names(sheet: Sheet, column: int, suffix: int | None = None) -> pd.Categorical:
    """With the categories sorted. A `suffix` that is not empty follows its name after a dot."""
    cells = sheet.cells[column].astype("str")
    empty = cells.isna() | (cells == "")
    if empty.any():
        raise sheet.error(int(empty.argmax()), column, "is empty, where an asset's name should be")
    if suffix is not None:
        cells = (cells + "." + sheet.cells[suffix].astype("str").fillna("")).str.removesuffix(".")
    categorical = pd.Categorical(cells)
    return categorical.map(sheet.label, na_action="ignore").astype("category")


def times(
    sheet: Sheet, column: int, clock: int | None = None, date_order: str | None = None
) -> pd.DatetimeIndex:
    """From one column, or from one of dates and one, `clock`, of times of day.

    Stamps with an offset, and times since 1970, come back in UTC; others come back without a zone.
    """
    if date_order is not None:
        check_choice("date order", date_order, DATE_ORDERS)
    cells = sheet.cells[column]
    if pd.api.types.is_datetime64_any_dtype(cells) and clock is None:
        stamps = pd.DatetimeIndex(cells)
    else:
        text = cells.astype("str").fillna("")
        if clock is None and text.str.fullmatch(r"\d{9,19}(\.\d+)?").all():
            stamps = _since_1970(sheet, column, text)
        else:
            text = _year_first(sheet, column, text, date_order)
            if clock is not None:
                text = text + " " + _clock(sheet, clock)
            stamps = _parse(sheet, column, text)
    unread = np.asarray(stamps.isna() | (stamps.year < 1700) | (stamps.year > 2200))
    if unread.any():
        cause = "is not a date or time that covdyn reads, such as 2024-03-08 or 2024-03-08 14:30:00"
        raise sheet.error(int(unread.argmax()), column, cause)
    return stamps.as_unit("ns").rename(None)


def _clock(sheet: Sheet, column: int) -> pd.Series:
    text = sheet.cells[column].astype("str").fillna("")
    valid = text.str.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d+)?)?(Z|[+-][\d:]+)?")
    if not valid.all():
        raise sheet.error(int(valid.argmin()), column, "is not a time of day, such as 14:30:00")
    return text


def _since_1970(sheet: Sheet, column: int, text: pd.Series) -> pd.DatetimeIndex:
    whole = text.str.replace(r"\..*", "", regex=True)
    unit = whole.str.len().map(_EPOCH_UNITS)
    # Compact stamps such as 202403081430 have as many digits as milliseconds do.
    doubtful = unit.isna() | (whole.str.len().isin([10, 12]) & whole.str.match(r"20[0-3]\d[01]"))
    doubtful |= whole.str.len().isin([10, 13, 16, 19]) & (whole >= "4")
    if doubtful.any():
        cause = "is not clearly a time since 1970; write stamps as 2024-03-08 14:30:00"
        raise sheet.error(int(doubtful.argmax()), column, cause)
    fraction = text.str.replace(r"^\d+", "0", regex=True).astype(float)
    nanoseconds = whole.astype(np.int64) * unit + (fraction * unit).round().astype(np.int64)
    return pd.DatetimeIndex(pd.to_datetime(nanoseconds, unit="ns", utc=True))


def _year_first(sheet: Sheet, column: int, text: pd.Series, order: str | None) -> pd.Series:
    year_last = text.str.contains(_YEAR_LAST.replace("(", "(?:"))
    if not year_last.any():
        return text
    if order is None:
        above_12 = r"(?:1[3-9]|[23]\d)[/.-]"
        day_first = text[year_last].str.match(above_12).any()
        month_first = text[year_last].str.match(r"\d+[/.-]" + above_12).any()
        if day_first == month_first:
            raise sheet.error(
                int(year_last.argmax()),
                column,
                "could have the day or the month first, and the other dates do not settle it; "
                "pass --date-order dmy or mdy (date_order= in Python)",
            )
        order = "dmy" if day_first else "mdy"
    return text.str.replace(_YEAR_LAST, r"\3-\2-\1" if order == "dmy" else r"\3-\1-\2", regex=True)


def _parse(sheet: Sheet, column: int, text: pd.Series) -> pd.DatetimeIndex:
    zoned = text.str.contains(_OFFSET)
    if zoned.any() and not zoned.all():
        cause = "differs from the first stamp in having an offset or not"
        raise sheet.error(int((zoned != zoned.iloc[0]).argmax()), column, cause)
    # pandas would also take a bare year or month.
    text = text.where(text.str.match(r"\d{4}[-/.]\d\d?[-/.]\d|\d{8}(?:[T ]|$)"))
    stamps = pd.DatetimeIndex(pd.to_datetime(text, format="ISO8601", errors="coerce", utc=True))
    return stamps if zoned.any() else stamps.tz_localize(None)
