"""Finding the header among titles, and telling a footer from data."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import pairwise

from covdyn.io.cells import vocabulary
from covdyn.io.cells.dates import YYYYMM, is_date, is_day

Row = list[str]

_NUMBER = re.compile(
    r"[^\w\s]{0,2} ?[.,]?\d[\d.,'\s]*(?:[eE][+-]?\d+)? ?[^\w\s]?|[A-Z]+\$ ?[\d.,]+"
)
_NUMERIC_STAMP = re.compile(rf"(?:\d{{9,19}}|[2-6]\d{{4}})(?:[.,]\d+)?|{YYYYMM}")
_SUMMARY = re.compile(
    r"(?:grand |sub)?(?:totals?|totale|totaal|sum|summe|suma|soma|gesamt|average|avg|mean|median"
    r"|mittelwert|m[eé]dia|moyenne|count|rows|records|end|std"
    r"|high(?:est)?|low(?:est)?|min|max|razem"
    r"|итого|合计|合計|총계|합계)\b",
    re.IGNORECASE,
)
_REMARK = re.compile(
    r"(?i)[#*©]|(?:sources?|notes?|copyright|disclaimer|generated|exported|downloaded|created"
    r"|quelle|stand|fuente|fonte)\b"
)
_SMALL_WORDS = (
    "the",
    "The",
    "are",
    "is",
    "of",
    "by",
    "for",
    "from",
    "was",
    "and",
    "or",
    "as",
    "in",
)
_ASSET_ROWS = ("ticker", "tickers", "symbol", "symbols", "security", "ric")


@dataclass(frozen=True)
class Heading:
    """`names` is empty if the first row is data. `owners` are the assets of a second header row."""

    names: Row
    data: int  # the position of the first row of data
    key: int = 0  # the column of dates
    titles: list[Row] = field(default_factory=list)
    owners: Row | None = None
    skipped: list[Row] = field(default_factory=list)  # between the names and the data
    dated: bool = True


def is_number(cell: str) -> bool:
    return len(cell) < 60 and _NUMBER.fullmatch(cell) is not None


def is_stamp(cell: str) -> bool:
    """A date, Excel's number of one, a month as YYYYMM, or a time since 1970."""
    return is_date(cell) or _NUMERIC_STAMP.fullmatch(cell) is not None


def is_year(cell: str) -> bool:
    return re.fullmatch(r"(19|20)\d\d", cell) is not None


def _cell(row: Row, column: int) -> str:
    return row[column] if column < len(row) else ""


def _filled(row: Row) -> int:
    return len(row) - row.count("")


def _lacks_index(row: Row, width: int) -> bool:
    """A header as pandas writes it, with no names over one or two columns of the index."""
    unnamed = width - _filled(row)
    return len(row) == width and unnamed in (1, 2) and all(row[unnamed:])


def _is_data(row: Row, column: int) -> bool:
    cell = _cell(row, column)
    return (is_date(cell) or is_number(cell)) and _filled(row) > 1


def is_footer(row: Row, key: int) -> bool:
    """Words without a figure, or a total. A row of data with a bad date is not one."""
    if not any(row):
        return True
    if is_date(_cell(row, key)) and _filled(row) > 1 and key == 0:
        return False
    if not any(is_number(cell) for cell in row):
        labelled = _filled(row) == 1 or not is_date(_cell(row, key)) or row[0].endswith(":")
        return labelled and any(re.search(r"[^\W\d]{2}|^[-=*_`~\x1a]+$", cell) for cell in row)
    dated = is_date(_cell(row, key)) or _NUMERIC_STAMP.fullmatch(_cell(row, key))
    remark = _REMARK.match(row[0]) or any(_SUMMARY.match(cell) for cell in row[: key + 3])
    return not dated and bool(remark)


def find_heading(rows: list[Row]) -> Heading:
    """`rows` are the first that are not empty, with their cells trimmed."""
    found = _by_name(rows) or _by_dates(rows)
    if found is None:
        width = Counter(map(_filled, rows)).most_common(1)[0][0]
        least = max(width - 1, min(width, 2))
        top = next(k for k, r in enumerate(rows) if _filled(r) >= least or _lacks_index(r, width))
        return Heading(rows[top], top + 1, titles=rows[:top], dated=False)
    top, data, key = found
    if top == data:
        return Heading([], data, key, rows[:data])
    # Under the names, a row of words holds units or assets. One with a figure is faulty data.
    data = next(k for k in range(top + 1, data + 1) if k == data or _has_figures(rows[k], key))
    first = max(top - 2, 0)
    if levels := _two_levels(rows[first:data], rows[top], key):
        names, owners, highest = levels
        return Heading(names, data, key, rows[: first + highest], owners)
    names = rows[top]
    if _filled(names) == 1 and top and _filled(rows[top - 1]) > 0 and len(rows[top - 1]) > 1:
        top -= 1  # pandas puts the index's name on a row of its own
        names = [_cell(names, j) or name for j, name in enumerate(rows[top])]
        return Heading(names, data, key, rows[:top])
    return Heading(names, data, key, rows[:top], skipped=rows[top + 1 : data])


def _has_figures(row: Row, key: int) -> bool:
    if vocabulary.plain(row[0]) in (*_ASSET_ROWS, "code"):
        return False
    return is_date(_cell(row, key)) or any(map(is_number, row[:200]))


def _is_prose(row: Row) -> bool:
    """A sentence that was cut at its spaces."""
    return len(row) > 4 and sum(cell in _SMALL_WORDS for cell in row[:50]) > 1


def _by_name(rows: list[Row]) -> tuple[int, int, int] | None:
    """A row that names the dates, with dates or numbers under that name."""
    for top, row in enumerate(rows[:-1]):
        ends = [*range(min(len(row), 50)), *range(max(len(row) - 3, 50), len(row))]
        named = [j for j in ends if vocabulary.key(row[j]) in vocabulary.TIMES]
        if not named or len(row) < 2 or _is_prose(row) or any(is_day(cell) for cell in row[:3]):
            continue
        for data in range(top + 1, min(top + 6, len(rows))):
            if any(_cell(rows[data], j) == row[j] for j in named):
                break
            dated = [j for j in named if is_date(_cell(rows[data], j))]
            for key in dated or named:
                figures = (
                    is_number(cell)
                    for later in rows[data : data + 100]
                    for j, cell in enumerate(later[:50])
                    if j != key
                )
                if _is_data(rows[data], key) and any(figures):
                    return top, data, key
    return None


def _date_column(row: Row) -> int | None:
    dated = next((j for j, cell in enumerate(row[:8]) if is_date(cell)), None)
    if dated is None and _NUMERIC_STAMP.fullmatch(row[0]):
        dated = 0
    figures = any(is_number(cell) for j, cell in enumerate(row[:50]) if j != dated)
    return dated if figures else None


def _by_dates(rows: list[Row]) -> tuple[int, int, int] | None:
    """The column with the most dates; the header is the last full row of words above them."""
    columns = [_date_column(row) for row in rows]
    if set(columns) == {None}:  # an annual table
        years = [int(row[0]) if is_year(row[0]) and _filled(row) > 1 else None for row in rows]
        listed = [year for year in years if year]
        only_years = not any(is_number(row[0]) for row in rows if not is_year(row[0]))
        if only_years and {b - a for a, b in pairwise(listed)} == {1}:
            columns = [0 if year else None for year in years]
    counts = Counter(column for column in columns if column is not None)
    if not counts:
        return None
    key = counts.most_common(1)[0][0]
    data = columns.index(key)
    while data and is_date(_cell(rows[data - 1], key)) and len(rows[data - 1]) == len(rows[data]):
        data -= 1
    width = _filled(rows[data])
    above = range(data - 1, -1, -1)
    full = [k for k in above if _filled(rows[k]) >= max(width - 1, 1 + (len(rows[k]) < 2))]
    full = [k for k in full if not _is_prose(rows[k]) or len(rows[k]) == len(rows[data])] or full
    full = full or [k for k in above if _lacks_index(rows[k], width)]
    if not full and data == 1:
        full = [0] if width == 2 else []
    adjacent = [k for n, k in enumerate(full) if k == full[0] - n]
    words = [k for k in adjacent if not any(is_number(c) or is_date(c) for c in rows[k][:200])]
    # Datastream and central banks stack rows of names, codes, units and more.
    labels = ("", "name", "code", *_ASSET_ROWS)
    top = max(
        words or full,
        key=lambda k: (_known(rows[k]), vocabulary.plain(_cell(rows[k], key)) in labels),
        default=data,
    )
    return top, data, key


def _known(row: Row) -> int:
    return sum(vocabulary.key(cell) in vocabulary.FIELDS for cell in row[:200])


def _spread(row: Row, width: int, key: int) -> Row:
    """A name over merged cells stands in the first of them only."""
    cells, last = [], ""
    for j in range(width):
        last = "" if j == key else _cell(row, j) or last
        cells.append(last)
    return cells


def _two_levels(rows: list[Row], named: Row, key: int) -> tuple[Row, Row, int] | None:
    """Fields in one row and assets in another, as yfinance and Bloomberg write them."""
    if len(rows) < 2:
        return None
    width = max(map(len, rows))
    level = max(range(len(rows)), key=lambda k: _known(rows[k][1:]))
    fields = _spread(rows[level], width, key)
    prices = [cell for cell in rows[level][1:] if vocabulary.key(cell) in vocabulary.PRICES]
    if not prices:
        return None
    if prices.count(prices[0]) > 1:  # so an empty cell is a gap between blocks
        fields = [_cell(rows[level], j) for j in range(width)]
    repeated = fields.count(prices[0]) > 1 and (prices.count(prices[0]) > 1 or _filled(named) == 1)
    for k in sorted(range(len(rows)), key=lambda k: abs(k - level))[1:]:
        labelled = vocabulary.plain(rows[k][0]) in _ASSET_ROWS and _filled(rows[k]) >= width - 1
        # Where each asset has its own dates, the first one's name stands above them.
        over_dates = _cell(rows[k], key) and not _cell(rows[k], key + 1)
        owners = _spread(rows[k], width, -1 if over_dates else key)
        several = len({o for o, f in zip(owners, fields, strict=True) if f == prices[0]}) > 1
        if labelled or (repeated and several):
            fields[key] = _cell(named, key) if named is not rows[k] else "Date"
            if vocabulary.key(fields[key]) not in vocabulary.TIMES:
                fields[key] = "Date"
            return fields, owners, min(k, level)
    return None
