"""Reading a column as numbers, with its decimal mark settled once for the file."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from covdyn._typing import FloatArray
from covdyn.io.formats.sheet import Sheet, flags, is_text, matches

MISSING = (
    *("", "na", "n/a", "n.a.", "#n/a", "#n/a n/a", "#nv", "nan", "<na>", "null", "none", "nd"),
    *(".", "..", "-", "--", "---", "\u2013", "\u2014", "\\n"),
)
_CURRENCY = (
    r"(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|GBX|JPY|CHF|CAD|AUD|NZD|CNY|RMB|HKD|SGD|INR|KRW|BRL|MXN|SEK"
    r"|NOK|DKK|PLN|CZK|HUF|RUB|TRY|TL|ZAR|Rs\.?|Rp|kr\.?|Fr\.|zł|Kč|Ft|\x{440}\x{443}\x{431}\.?|円|元|원)"
)
_EXPONENT = r"(?:[eE][+-]?\d+)?"


def _spelling(point: str) -> str:
    """A number with this decimal mark, and the other mark between thousands, lakhs included."""
    group = "," if point == "." else r"\."
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return rf"[+-]?(?:(?:{whole})(?:[{point}]\d*)?|[{point}]\d+){_EXPONENT}"


_SPELLINGS = {point: _spelling(point) for point in ".,"}


def numbers(
    sheet: Sheet,
    column: int,
    percent: bool = False,
    strict: bool = True,
    absent: tuple[str, ...] = (),
) -> FloatArray:
    """Empty cells are NaN, as are all that are no numbers unless `strict`.

    With `percent`, 1.5% is 0.015. `absent` are further marks of an empty cell.
    """
    cells, table = sheet.cells[column], sheet.table
    if pa.types.is_dictionary(cells.type):
        cells = cells.dictionary_decode()
    if not is_text(cells):
        if pa.types.is_temporal(cells.type):
            raise sheet.error(0, column, "is not a number")
        if not pa.types.is_binary(cells.type):
            return _floats(cells.cast(pa.float64(), safe=False))
    point = table.decimal or table.decided.get(("decimal", column))
    if point is None and (whole := _whole_numbers(cells)) is not None:
        table.types[column] = pa.int64()
        return whole
    if point is None and (point := _decimal_mark(sheet, column, strict)):
        table.decided["decimal", column] = point
    if is_text(cells) and (values := _plain(cells, point)) is not None:
        if point == ".":
            table.types[column] = pa.float64()
        return values
    text = _bare(sheet.text(column))
    hundredths = flags(pc.ends_with(text, "%")) & percent
    if percent:
        text = pc.utf8_rtrim(text, "% ")
    valid = matches(text, _SPELLINGS[point or "."] + r"|(?i:[+-]?inf(?:inity)?)")
    missing = flags(pc.is_in(pc.utf8_lower(text), pa.array(MISSING + absent)))
    if strict and not (valid | missing).all():
        row = int((valid | missing).argmin())
        other = matches(text[row : row + 1], "|".join(_SPELLINGS.values()))[0]
        mark = f" with {point or '.'!r} as the decimal mark, which the column has" * int(other)
        raise sheet.error(row, column, f"is not a number{mark}")
    text = pc.replace_substring(pc.if_else(valid, text, None), "." if point == "," else ",", "")
    values = _floats(pc.replace_substring(text, ",", ".").cast(pa.float64()))
    if hundredths.any():
        table.note("figures with a percent sign were divided by 100")
    return np.where(hundredths, values / 100, values)


def _floats(cells: pa.Array) -> FloatArray:
    return cells.to_numpy(zero_copy_only=False)


def _whole_numbers(cells: pa.Array) -> FloatArray | None:
    if not pc.all(pc.ascii_is_decimal(cells[:50].cast(pa.string()))).as_py():
        return None
    try:
        return _floats(cells.cast(pa.int64()).cast(pa.float64(), safe=False))
    except pa.ArrowInvalid:
        return None


def _plain(cells: pa.Array, point: str | None) -> FloatArray | None:
    """The usual case, at pyarrow's speed: digits, a decimal mark and empty cells."""
    if point == ",":
        if pc.any(pc.match_substring(cells, ".")).as_py():
            return None
        cells = pc.replace_substring(cells, ",", ".")
    lengths = pc.binary_length(cells)
    if pc.min(lengths).as_py() == 0:
        cells = pc.if_else(pc.equal(lengths, 0), None, cells)
    try:
        cells[:50].cast(pa.float64())  # a cast that fails is slow, so fail early
        return _floats(cells.cast(pa.float64()))
    except pa.ArrowInvalid:
        return None


def _bare(text: pa.Array) -> pa.Array:
    """Without currency, and without spaces or apostrophes between thousands."""
    if not pc.any(pc.match_substring_regex(text, r"[^\d.,eE+-]|\d-$")).as_py():
        return text
    # Normalising would turn a footnote's superscript into a digit.
    text = pc.utf8_normalize(pc.replace_substring_regex(text, r"\p{No}", "?"), "NFKC")
    for pattern, replacement in (
        ("\u2212|^\u2013(\\d)", r"-\1"),
        (r"^\((.+)\)$", r"-\1"),
        (r"^(\d[\d.,]*)-$", r"-\1"),
        (r"^'|^=\"|\"$", ""),
        (rf"^([+-]?){_CURRENCY} ?([\d.+-])", r"\1\2"),
        (rf"(\d) ?{_CURRENCY}$", r"\1"),
    ):
        text = pc.replace_substring_regex(text, pattern, replacement)
    spaced = matches(text, "[+-]?\\d{1,3}(?:[ '\u2019]\\d{3})+(?:[.,]\\d*)?")
    return pc.if_else(spaced, pc.replace_substring_regex(text, "[ '\u2019]", ""), text)


def _evidence(text: pa.Array) -> dict[str, int]:
    """How many cells are numbers with one decimal mark and not with the other."""
    point, comma = (matches(text, spelling) for spelling in _SPELLINGS.values())
    counts = {".": int((point & ~comma).sum()), ",": int((comma & ~point).sum())}
    return {mark: count for mark, count in counts.items() if count}


def _decimal_mark(sheet: Sheet, column: int, strict: bool) -> str | None:
    """None while the column holds whole numbers only."""
    table, cells = sheet.table, sheet.cells[column]
    start = [str(cell) for cell in cells[:8].to_pylist()]
    if any(re.fullmatch(r"-?\d+\.(\d\d?|\d{4,})", cell) for cell in start):
        return "."
    text = sheet.text(column)
    text = _bare(pc.unique(text.filter(pc.match_substring_regex(text, r"\d[.,]|[.,]\d"))))
    text = pc.utf8_rtrim(text, "% ")
    if own := _evidence(text):
        point = max(own, key=own.__getitem__)
        if point == ",":
            table.note("the decimal mark is a comma")
        return point
    doubtful = text.filter(matches(text, _SPELLINGS["."])).to_pylist()
    if not doubtful:
        return None
    # Every cell is like 1,234 or 1.234, so the other columns must tell.
    marks = {cell[-4] for cell in doubtful if len(cell) > 4} & {".", ","}
    others = _marks_in_file(sheet)
    whole = sheet.text(column).filter(matches(sheet.text(column), r"[89]\d\d"))
    passes_thousand = len(whole) and any(cell[:3] in ("1.0", "1,0") for cell in doubtful)
    if len(others) == 1:
        point = min(others)
    elif marks == {"."} and not passes_thousand and not others:
        point = "."
    elif marks == {","} and table.delimiter == ";" and not passes_thousand and not others:
        point = ","
    elif marks == {","} and (passes_thousand or start[0].lstrip()[:1] in ("$", "£", "¥")):
        point = "."
    elif not strict:
        return "."
    else:
        row = int(flags(pc.match_substring_regex(sheet.text(column), r"\d[.,]\d")).argmax())
        raise sheet.error(
            row,
            column,
            "may have a thousands separator or a decimal mark, and nothing in the file settles it; "
            "pass --decimal . or , (decimal= in Python)",
        )
    if strict and (marks != {"."} or point != "."):
        role = "the decimal mark" if marks == {point} else "separating thousands"
        table.note(f"in numbers such as {doubtful[0]}, the mark was read as {role}")
    return point


def _marks_in_file(sheet: Sheet) -> set[str]:
    decided = sheet.table.decided
    if "marks" not in decided:
        sample = sheet.table.sample
        texts = [sample.text(j)[:2000] for j in sample.cells if is_text(sample.cells[j])]
        text = pc.unique(pa.concat_arrays(texts)) if texts else pa.array([], pa.string())
        decided["marks"] = set(_evidence(_bare(pc.utf8_rtrim(text, "%KMB "))))
    return decided["marks"]
