"""Reading a sheet's columns as names and times, refusing what could be misread."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from covdyn._typing import IntArray
from covdyn.io.cells import clocks, dates
from covdyn.io.cells.zones import localize
from covdyn.io.formats.sheet import Sheet, flags, is_text, matches

_NOT_A_TIME = "is not a date or time that covdyn reads, such as 2024-03-08 or 2024-03-08 14:30:00"
_DATE_AND_CLOCK = rf"^(?P<date>.*?)(?:{dates.CLOCK_AFTER_DATE})?$"
_CODES = pa.dictionary(pa.int32(), pa.string())
_ISO_DATE = r"\d{4}-\d\d-\d\d"


def _coded(cells: pa.Array) -> tuple[IntArray, list[str]]:
    """Each cell's position among the distinct texts."""
    coded = cells if pa.types.is_dictionary(cells.type) else cells.dictionary_encode()
    texts = coded.dictionary.cast(pa.string()).fill_null("").to_pylist()
    if coded.indices.null_count:
        return coded.indices.cast(pa.int32()).fill_null(len(texts)).to_numpy(), [*texts, ""]
    return coded.indices.to_numpy(), texts


def _categorical(codes: IntArray, texts: list[str], tidy: Callable[[str], str]) -> pd.Categorical:
    """With the categories that occur, sorted."""
    codes = codes.astype(np.intp)
    present = np.zeros(len(texts), dtype=bool)
    present[codes] = True
    labels = [tidy(text) if used else None for text, used in zip(texts, present, strict=True)]
    distinct = pd.Categorical(pd.array(labels, dtype="str"))
    return pd.Categorical.from_codes(
        distinct.codes.take(codes), dtype=distinct.dtype, validate=False
    )


def categories(sheet: Sheet, column: int) -> pd.Categorical:
    """Codes such as an exchange's. An empty cell is ""."""
    sheet.table.types[column] = _CODES
    return _categorical(*_coded(sheet.cells[column]), str.strip)


def names(sheet: Sheet, column: int, suffix: int | None = None) -> pd.Categorical:
    """With the categories sorted. A `suffix` that is not empty follows its name after a dot."""
    sheet.table.types[column] = _CODES
    codes, texts = _coded(sheet.cells[column])
    if suffix is not None:
        suffix_codes, suffixes = _coded(sheet.cells[suffix])
        if any(suffixes := [text.strip() for text in suffixes]):
            codes, pairs = pd.factorize(codes.astype(np.int64) * len(suffixes) + suffix_codes)
            texts = [
                f"{texts[i].strip()}.{suffixes[j]}".removesuffix(".") if texts[i].strip() else ""
                for i, j in zip(*np.divmod(pairs, len(suffixes)), strict=True)
            ]
    assets = _categorical(codes, texts, sheet.table.label)
    if "" in assets.categories:
        cause = "is empty, where an asset's name should be"
        raise sheet.error(int((assets == "").argmax()), column, cause)
    return assets


def times(
    sheet: Sheet, column: int, clock: int | None = None, intraday: bool = False
) -> pd.DatetimeIndex:
    """From one column, or from one of dates and one, `clock`, of times of day.

    Stamps with an offset, and times since 1970, come back in UTC; others come back without a zone.
    """
    named_day = _day_in_name(sheet, column) if clock is None and intraday else None
    if named_day is not None:
        clock = column
    if clock is None:
        stamps = _stamps(sheet, column, intraday, with_clock=True)
    else:
        day = days(sheet, column).asi8 if named_day is None else named_day
        since = clocks.plain_clocks(sheet.cells[clock])
        if since is not None:
            return _index(day + since, False)
        since, zoned, valid = clocks.clocks(sheet, clock, sheet.text(clock))
        if not valid.all():
            raise sheet.error(int(valid.argmin()), clock, "is not a time of day, such as 14:30:00")
        stamps = _index(day + since, _zoned(sheet, clock, zoned))
    _zoned(sheet, column if clock is None else clock, np.array([stamps.tz is not None]))
    return stamps


def _day_in_name(sheet: Sheet, column: int) -> int | None:
    """The file's date, if its stamps are only times of day, as in the NYSE's daily TAQ files."""
    first = str(sheet.cells[column][0].as_py()).strip()
    named = dates.IN_FILE_NAME.findall(sheet.table.name)
    if len(named) != 1 or not re.fullmatch(r"\d\d?:\d\d[\d:.]*|[01]\d([0-5]\d){2}\d{9}", first):
        return None
    if pd.isna(day := pd.to_datetime(named[0], format="ISO8601", errors="coerce")):
        return None
    sheet.table.note("the rows have no date, so it was taken from the file's name")
    return int(day.as_unit("ns").value)


def days(sheet: Sheet, column: int) -> pd.DatetimeIndex:
    """Calendar days, as written: a time of day or an offset does not move them."""
    cells = sheet.cells[column]
    if len(cells) > 1 and is_text(cells) and cells[:-1].equals(cells[1:]):  # a day's ticks
        first = days(Sheet(sheet.table, {column: cells[:1]}, sheet.place), column)
        return _index(np.full(len(cells), first.asi8[0]), False)
    stamps = _stamps(sheet, column, intraday=False, with_clock=False)
    day, clock = np.divmod(stamps.tz_localize(None).asi8, clocks.DAY)
    if not clock.any() and is_text(cells):
        clock = _clocks_in_utc(sheet.text(column))
    if str(stamps.tz) in ("UTC", "None") and _are_eastern_midnights(day, clock):
        sheet.table.note("the stamps are midnights east of Greenwich, so of the next day in UTC")
        day += clock > 0
    return _index(day * clocks.DAY, False)


def _clocks_in_utc(text: pa.Array) -> IntArray:
    """The hours and minutes of ISO stamps in UTC or without an offset; else zeros."""
    pattern = r"^[\d-]{10}[T ](?P<h>\d\d):(?P<m>\d\d)(?::00(?:\.0+)?)? ?(?:Z|UTC|[+-]00:?(?:00)?)?$"
    if (
        not re.match(pattern, text[0].as_py())
        or (parts := pc.extract_regex(text, pattern)).null_count
    ):
        return np.zeros(len(text), dtype=np.int64)
    hours, minutes = (part.cast(pa.int64()).to_numpy() for part in parts.flatten())
    return (60 * hours + minutes) * 60 * clocks.SECOND


def _are_eastern_midnights(day: IntArray, clock: IntArray) -> bool:
    """In UTC, such a market's week seems to run from Sunday to Thursday, or in the Middle East
    from Saturday to Wednesday. London's midnights are 23:00 in summer only."""
    half_hour, late = 1800 * clocks.SECOND, clock > 0
    weekdays = set((day[late] + 3) % 7)
    on_the_hour = not (clock % half_hour).any() and (clock[late] >= 22 * half_hour).all()
    early = (6 in weekdays and not weekdays & {4, 5}) or weekdays == {5, 6, 0, 1, 2}
    return bool(on_the_hour and (early or set(clock // half_hour) == {0, 46}))


def day_numbers(sheet: Sheet, column: int) -> pd.Index | None:
    """Days that are only counted, as a simulation's are. Excel's numbers are higher."""
    text = sheet.text(column)
    if not matches(text[:1], r"\d{1,7}")[0] or not matches(text, r"\d{1,7}").all():
        return None
    counts = text.cast(pa.int64()).to_numpy()
    if clocks.EXCEL_DAYS[0] <= counts.min() and counts.max() <= clocks.EXCEL_DAYS[1]:
        return None
    if dates.from_numbers(counts) is not None:
        return None
    sheet.table.note("the dates are plain numbers, and are kept as the numbers of the days")
    return pd.Index(counts)


def _index(nanoseconds: IntArray, utc: bool) -> pd.DatetimeIndex:
    return pd.DatetimeIndex(nanoseconds, dtype="M8[ns, UTC]" if utc else "M8[ns]", copy=False)


def _zoned(sheet: Sheet, column: int, zoned: np.ndarray) -> bool:
    first = sheet.table.decided.setdefault(("zoned", column), bool(zoned[0]))
    if (zoned != first).any():
        cause = "differs from the first stamp in having an offset or not"
        raise sheet.error(int((zoned != first).argmax()), column, cause)
    return first


def _stamps(sheet: Sheet, column: int, intraday: bool, with_clock: bool) -> pd.DatetimeIndex:
    cells = sheet.cells[column]
    if pa.types.is_timestamp(cells.type) or pa.types.is_date(cells.type):
        typed = cells if pa.types.is_timestamp(cells.type) else cells.cast(pa.timestamp("s"))
        return _checked(sheet, column, typed)
    first = str(cells[0].as_py()).strip()
    if with_clock and (zone_name := re.search(r"(?<=\d) ([A-Z]\w+/[A-Z][\w/]+)$", first)):
        bare = pc.replace_substring(sheet.text(column), zone_name[0], "")
        local = _spelled(Sheet(sheet.table, {column: bare}, sheet.place), column, False, True)
        sheet.table.decided.pop(("zoned", column), None)  # noted of the bare stamps
        return localize(local, zone_name[1], sheet.place)
    if re.fullmatch(r"\d{6}(\.\d*)?|\d\.\d+e\+0?[5-7]", first):
        counts = pd.to_numeric(sheet.text(column).to_pandas(), errors="coerce").to_numpy()
        if (found := dates.from_numbers(counts)) is not None:
            if 6e5 < counts[0] < 1e6:
                sheet.table.note("the dates are MATLAB's serial numbers")
            return _index(found.astype("M8[ns]").view(np.int64), False)
    if dates.month_of(first) and not dates.is_day(first):
        return _months(sheet, column)
    if re.fullmatch(r"\d{5}([.,]\d*)?", first):
        return _index(clocks.excel_serials(sheet, column, intraday), False)
    compact = re.fullmatch(r"(?:19|20)\d{6}(?:\d{4}|\d{6}|\d{9})", first) and dates.is_date(
        first[:8]
    )
    if re.fullmatch(r"\d{9,19}([.,]\d*)?|\d[.,]\d+[eE]\+\d\d", first) and not compact:
        return _index(clocks.since_1970(sheet, column), True)
    if with_clock and is_text(cells) and re.match(_ISO_DATE, first):
        for zone in (None, "UTC"):
            try:
                cells[:1].cast(pa.timestamp("ns", zone))
                typed = cells.cast(pa.timestamp("ns", zone))
            except pa.ArrowInvalid:
                continue
            sheet.table.types[column] = typed.type
            return _checked(sheet, column, typed)
    return _spelled(sheet, column, bool(compact), with_clock)


def _months(sheet: Sheet, column: int) -> pd.DatetimeIndex:
    """Each is dated by its first day."""
    codes, texts = _coded(sheet.text(column))
    months = np.array([dates.month_of(text) for text in texts], dtype="M8[M]")
    if np.isnat(months).any():
        cause = "is not a month, such as 2024-03, as the first date is"
        raise sheet.error(int(np.isnat(months)[codes].argmax()), column, cause)
    steps = np.diff(np.unique(months)).astype(np.int64)
    if not re.search(r"\d{4}", texts[0]) and not (
        len(steps) and np.mean(np.isin(steps, (1, 3))) > 0.8
    ):
        raise sheet.error(0, column, "may be a day without a year; write the year in full")
    return _index(months.astype("M8[ns]").view(np.int64)[codes], False)


def _checked(sheet: Sheet, column: int, typed: pa.Array) -> pd.DatetimeIndex:
    counts = typed.cast(pa.int64())
    counts = (counts.fill_null(pd.NaT.value) if counts.null_count else counts).to_numpy()
    unit = pd.Timedelta(1, typed.type.unit).value
    low, high = (pd.Timestamp(dates.YEARS[k], 1, 1).value // unit for k in (0, -1))
    if counts.min() < low or counts.max() > high:
        raise sheet.error(int(((counts < low) | (counts > high)).argmax()), column, _NOT_A_TIME)
    stamps = _index(counts if unit == 1 else counts * unit, typed.type.tz is not None)
    if typed.type.tz in (None, "UTC"):
        return stamps
    return stamps.tz_convert(typed[:1].to_pandas().dt.tz)


def _split(text: pa.Array) -> tuple[pa.Array, pa.Array]:
    """The dates and the times of day."""
    start = re.match(r"[\d/.-]{8,10}[ T](?=\d)", text[0].as_py())
    if start and pc.all(pc.string_is_ascii(text)).as_py():  # quicker, if all dates are this long
        end, raw = start.end(), text.cast(pa.binary())
        if pc.all(pc.equal(pc.binary_slice(raw, end - 1, end), start[0][-1].encode())).as_py():
            parts = pc.binary_slice(raw, 0, end - 1), pc.binary_slice(raw, end, 100)
            return parts[0].cast(pa.string()), parts[1].cast(pa.string())
    date, clock = pc.extract_regex(text, _DATE_AND_CLOCK).flatten()
    return date.fill_null(""), clock.fill_null("")


def _spelled(sheet: Sheet, column: int, compact: bool, with_clock: bool) -> pd.DatetimeIndex:
    cells = sheet.cells[column]
    rows = slice(None) if with_clock else _coded(cells)  # a column of dates has few texts
    text = sheet.text(column) if isinstance(rows, slice) else pa.array([t.strip() for t in rows[1]])
    spread = rows if isinstance(rows, slice) else rows[0]
    if compact:
        text = pc.replace_substring_regex(pc.utf8_rpad(text, 14, "0"), r"^(\d{8})", r"\1 ")
    date, clock = _split(text)
    codes, texts = _coded(date)
    codes = codes[spread]
    order = _date_order(sheet, column, texts, codes)
    found = [(ways := dates.readings(text)).get("") or ways.get(order) for text in texts]
    day = np.array(found, dtype="M8[D]")
    if np.isnat(day).any() and (unread := np.isnat(day)[codes]).any():
        row = int(unread.argmax())
        hint = f", in the order {order}" if dates.readings(texts[codes[row]]) else ""
        raise sheet.error(row, column, _NOT_A_TIME + hint)
    midnight = day.astype("M8[ns]").view(np.int64)[codes]
    bare = flags(pc.equal(clock, ""))
    if not with_clock or bare.all():
        return _index(midnight, False)
    # Spreadsheets write midnight as the date alone.
    since, zoned, valid = clocks.clocks(sheet, column, pc.if_else(bare, "00:00", clock))
    if not valid.all():
        row = int(valid.argmin())
        named = matches(clock[row : row + 1], r".*\d ?[A-Z]{2,4}T")[0]
        hint = "; an abbreviation is no time zone, so write an offset" * int(named)
        raise sheet.error(row, column, _NOT_A_TIME + hint)
    return _index(midnight + since, _zoned(sheet, column, zoned))


def _date_order(sheet: Sheet, column: int, texts: list[str], codes: IntArray) -> str:
    """Settled once, by as much of the file as it takes."""
    table = sheet.table
    open_ = np.array([bool(ways) and "" not in ways for ways in map(dates.readings, texts)])
    if not open_.any():
        return ""
    row = int(open_[codes].argmax())
    real = [ways[""] for ways in map(dates.readings, texts) if "" in ways]
    if real and (table.delimiter is None or max(date.day for date in real) <= 12):
        cause = "is text among real dates, whose days and months a spreadsheet may have swapped"
        raise sheet.error(row, column, cause)
    if order := table.date_order or table.decided.get("order"):
        return order
    seen, orders = set(texts), dates.possible_orders(texts)
    for later in table.sheets([column]) if len(orders) > 1 else ():
        seen.update(pc.unique(_split(pc.unique(later.text(column)))[0]).to_pylist())
        if len(orders := dates.possible_orders(seen)) == 1:
            break
    if orders == ["dmy", "mdy"] and "." in texts[codes[row]]:
        orders = ["dmy"]  # no country writes the month first with dots
    if len(orders) > 1:
        raise sheet.error(
            row,
            column,
            "could have the day or the month first, and the other dates do not settle it; "
            f"pass --date-order {' or '.join(orders)} (date_order= in Python)",
        )
    first = {"dmy": "day", "mdy": "month", "ymd": "year"}[orders[0]]
    table.note(f"the dates have the {first} first")
    return table.decided.setdefault("order", orders[0])
