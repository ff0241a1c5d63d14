"""Times of day, and stamps that are plain numbers, as nanoseconds."""

from __future__ import annotations

import datetime as dt

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from covdyn._typing import BoolArray, IntArray
from covdyn.io.formats.sheet import Sheet, flags, is_text, matches

SECOND, DAY = 10**9, 86_400 * 10**9
_CLOCK = (
    r"(?i)^(?P<h>\d\d?):(?P<m>\d\d)(?::(?P<s>\d\d)(?:[.,: ](?P<f>\d+))?)? ?"
    r"(?:(?P<half>[ap])\.?m\.?)? ?"
    r"(?P<utc>Z|UTC|GMT)? ?(?:(?P<sign>[+-])(?P<oh>\d\d?):?(?P<om>\d\d)?(?: \(.*\))?)?$"
)
_COUNT = r"\d{1,15}(?:[.,]\d+)?"
_EXCEL_1970 = 25_569
EXCEL_DAYS = (10_000, 73_050)  # 1927 to 2099


def _integers(text: pa.Array) -> IntArray:
    return pc.utf8_lpad(text.fill_null(""), 1, "0").cast(pa.int64()).to_numpy()


def _fraction(digits: pa.Array) -> IntArray:
    return _integers(pc.utf8_rpad(pc.utf8_slice_codeunits(digits.fill_null(""), 0, 9), 9, "0"))


def plain_clocks(cells: pa.Array) -> IntArray | None:
    """Times such as 9:30:00.123456789, through pyarrow's ISO parser; None for any others."""
    if cells.null_count:
        return None
    if pa.types.is_time(cells.type):
        return cells.cast(pa.time64("ns")).cast(pa.int64()).to_numpy()
    if pa.types.is_duration(cells.type):
        return cells.cast(pa.duration("ns")).cast(pa.int64()).to_numpy()
    if not pa.types.is_string(cells.type) or ":" not in cells[0].as_py():
        return None
    offsets = np.frombuffer(cells.buffers()[1], np.int32)[cells.offset :][: len(cells) + 1]
    if np.diff(offsets).min() < 4:
        return None
    short = np.frombuffer(cells.buffers()[2], np.uint8).take(offsets[:-1] + 1) == ord(":")
    day = pc.if_else(short, "1970-01-01T0", "1970-01-01T") if short.any() else "1970-01-01T"
    stamps = pc.binary_join_element_wise(day, cells, "")
    try:
        stamps[:1].cast(pa.timestamp("ns"))
        return stamps.cast(pa.timestamp("ns")).cast(pa.int64()).to_numpy()
    except pa.ArrowInvalid:
        return None


def clocks(sheet: Sheet, column: int, text: pa.Array) -> tuple[IntArray, BoolArray, BoolArray]:
    """Since midnight, less any offset; which have an offset; and which are valid."""
    if (plain := plain_clocks(text)) is not None:
        return plain, np.zeros(len(text), dtype=bool), np.ones(len(text), dtype=bool)
    if matches(text[:1], _COUNT).all():
        if ("clock", column) not in sheet.table.decided:
            sheet.table.decided["clock", column] = _counting(sheet, column, text)
        unit, width = sheet.table.decided["clock", column]
        if unit:
            valid = matches(text, _COUNT)
            counts = pc.replace_substring(pc.if_else(valid, text, "0"), ",", ".").cast(pa.float64())
            step = 10**6 if unit == DAY else 1
            since = np.rint(counts.to_numpy().clip(max=DAY / unit) * (unit / step)) * step
            return since.astype(np.int64), np.zeros(len(text), dtype=bool), valid & (since < DAY)
        text = pc.utf8_rpad(pc.utf8_lpad(text, width, "0"), 7, "0") if width else text
    text = pc.replace_substring_regex(text, r"^(\d\d)(\d\d)(\d\d) ?(\d+)$", r"\1:\2:\3.\4")
    text = pc.replace_substring_regex(text, r"^(\d\d)(\d\d)(\d\d)(\D|$)", r"\1:\2:\3\4")
    parts = pc.extract_regex(text, _CLOCK)
    field = dict(zip((f.name for f in parts.type), parts.flatten(), strict=True))
    h, m, s, oh, om = (_integers(field[name]) for name in ("h", "m", "s", "oh", "om"))
    valid = flags(parts.is_valid()) & (h < 24) & (m < 60) & (s < 60) & (oh < 15) & (om < 60)
    twelve = flags(pc.not_equal(field["half"], ""))
    valid &= ~twelve | (h <= 12)
    h = np.where(twelve, h % 12 + 12 * matches(field["half"], "[pP]"), h)
    offset = np.where(flags(pc.equal(field["sign"], "-")), -60, 60) * (60 * oh + om)
    zoned = flags(pc.not_equal(field["utc"], "")) | flags(pc.not_equal(field["sign"], ""))
    return (3600 * h + 60 * m + s - offset) * SECOND + _fraction(field["f"]), zoned, valid


def _counting(sheet: Sheet, column: int, text: pa.Array) -> tuple[int, int]:
    """For times without colons: the nanoseconds in their unit, or else the digits of HHMMSS."""
    text = pc.unique(text.filter(matches(text, _COUNT)))
    digits = pc.replace_substring_regex(text, r"[.,].*", "")
    whole, longest = _integers(digits), pc.max(pc.utf8_length(digits)).as_py()
    plain = digits.equals(text)
    if not whole.any():
        return DAY, 0  # a spreadsheet's fractions of a day
    if longest in (5, 8):  # one digit of hours, or a count since midnight
        seconds = whole // 1000 ** (longest == 8)
        if np.any((seconds % 100 >= 60) | (seconds // 100 % 100 >= 60)):
            name = "milliseconds" if longest == 8 else "seconds"
            sheet.table.note(f"the times are {name} since midnight")
            return SECOND // 1000 ** (longest == 8), 0
        longest += len(np.unique(seconds)) >= 30 or seconds.max() >= 86_400
    return 0, longest if plain and longest in (4, 6, 9, 12, 15) else 0


def since_1970(sheet: Sheet, column: int) -> IntArray:
    """Seconds, or milli-, micro- or nanoseconds, from 1973 to 2096: the digits tell which."""
    cells, fraction = sheet.cells[column], None
    cause = "is not clearly a time since 1970; write stamps as 2024-03-08 14:30:00"
    try:
        cells[:1].cast(pa.int64())
        whole = cells.cast(pa.int64()).fill_null(0).to_numpy()
        sheet.table.types[column] = pa.int64()
    except pa.ArrowInvalid:
        whole, fraction = _with_fractions(sheet, column, cause)
    ends = np.array([whole.min(), whole.max()])
    units = _units(ends)
    unit = units[0] if units[0] == units[1] and units[0] else _units(whole)
    if not np.all(unit):
        raise sheet.error(int(np.argmin(unit)), column, cause)
    if ends[1] >= 2_000_000_000 and (hourly := whole // 10**8 == 20).any():  # YYYYMMDDHH?
        raise sheet.error(int(hourly.argmax()), column, cause)
    return whole * unit if fraction is None else whole * unit + fraction * unit // SECOND


def _units(whole: IntArray) -> IntArray:
    edges = [10**8, 4 * 10**9, 10**11, 4 * 10**12, 10**14, 4 * 10**15, 10**17, 4 * 10**18]
    return np.array([0, SECOND, 0, 10**6, 0, 10**3, 0, 1, 0])[
        np.searchsorted(edges, whole, "right")
    ]


def _with_fractions(sheet: Sheet, column: int, cause: str) -> tuple[IntArray, IntArray]:
    cells = sheet.cells[column]
    # A double holds 16 digits: today's seconds to the microsecond.
    if not is_text(cells) or pc.max(pc.binary_length(cells)).as_py() <= 17:
        try:
            values = cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
        except pa.ArrowInvalid:
            pass
        else:
            if is_text(cells) and pc.any(pc.match_substring(cells, "+")).as_py():
                raise sheet.error(0, column, "has lost digits, as in a spreadsheet; export it anew")
            values = np.where(np.abs(values) < 9e18, values, 0)
            step = np.where(values < 4e9, 1e6, 1e3)
            fraction = np.rint((values - np.floor(values)) * step) * (SECOND / step)
            return values.astype(np.int64), fraction.astype(np.int64)
    parts = pc.extract_regex(sheet.text(column), r"^(?P<w>[1-3]?\d{1,18})(?:[.,](?P<f>\d*))?$")
    if parts.null_count:
        raise sheet.error(int(flags(parts.is_null()).argmax()), column, cause)
    return _integers(parts.field("w")), _fraction(parts.field("f"))


def excel_serials(sheet: Sheet, column: int, intraday: bool) -> IntArray:
    text = pc.replace_substring(sheet.text(column), ",", ".")
    days = pc.if_else(matches(text, r"\d{5}(?:\.\d*)?"), text, "0").cast(pa.float64()).to_numpy()
    low, high = EXCEL_DAYS
    if intraday:  # seconds since midnight, from 34,200 on, must not pass for the days of 1993
        low, high = 35_000, (dt.date.today() - dt.date(1899, 12, 30)).days + 366
        steps = np.diff(np.unique(days))
        if (days % 1).any() and len(steps) > 2 and np.median(steps) > 0.5:
            high = low
    if not (valid := (days >= low) & (days <= high)).all():
        cause = "is not clearly a date; write stamps as 2024-03-08 or 2024-03-08 14:30:00"
        raise sheet.error(int(valid.argmin()), column, cause)
    sheet.table.note("the dates are Excel's serial numbers, counted from 1900")
    # Eight decimals of a day are needed to tell milliseconds.
    precise = pc.max(pc.utf8_length(text)).as_py() >= 15
    step = sheet.table.decided.setdefault(("serial", column), 10**6 if precise else SECOND)
    return np.rint((days - _EXCEL_1970) * (DAY // step)).astype(np.int64) * step
