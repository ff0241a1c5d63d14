"""Finding the dates, the assets and the prices among a table's columns."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from itertools import permutations

import numpy as np
import pandas as pd
import pyarrow as pa

from covdyn._errors import listing
from covdyn.io.cells import vocabulary as words
from covdyn.io.cells.dates import from_numbers, is_date
from covdyn.io.cells.numbers import MISSING
from covdyn.io.formats.column_map import pass_map
from covdyn.io.formats.header import is_number, is_stamp
from covdyn.io.formats.sheet import Sheet, Table, is_text, matches

PASS_COLUMN = "pass column= (--column on the command line)"
_ROW_NUMBERS = re.compile(r"(?i)|unnamed: 0|index|row|id|no\.?|nr\.?|#|obs|x|\.\.\.1|序号")
# Longer first, so that "A Adj Close" is not the close of "A Adj".
_FIELD = (
    r"(?i:adj(?:usted)?[ ._]?close|adjusted|(?:px[ _])?(?:close|last|open|high|low|volume)|price"
    r"|bid|ask|ret(?:urns?)?)"
)
_COMPOUNDS = (
    rf"(?P<asset>.+?)[ ._:|-]+\(?(?P<field>{_FIELD})\)?",
    rf"(?P<field>{_FIELD})[ ._:|-]+(?P<asset>.+)",
    rf"\('(?P<field>{_FIELD})', '(?P<asset>.+)'\)",
    rf"\('(?P<asset>.+)', '(?P<field>{_FIELD})'\)",
)


@dataclass(frozen=True, slots=True)
class DailyLayout:
    """Columns by position: `value` for one asset or a long table, else `wide` for each asset."""

    dates: list[int]  # several if each asset has its own, and none if the rows are not dated
    value: int | None = None
    symbol: int | None = None
    wide: dict[str, int] = field(default_factory=dict)
    ask: int | None = None  # if `value` is the bid
    by_field: bool = False  # whether the header says that the values are prices, or returns


def first_cell(sheet: Sheet, column: int) -> str:
    return str(sheet.cells[column][0].as_py()).strip()


def holds_words(sheet: Sheet, column: int) -> bool:
    """True for remarks and the like: text of which nothing is a number."""
    cells = sheet.cells[column]
    if pa.types.is_boolean(cells.type):
        return True
    if not (is_text(cells) or pa.types.is_dictionary(cells.type)):
        return False
    if is_number(first_cell(sheet, column)):
        return False
    texts = [text for text in sheet.distinct(column) if text.lower() not in MISSING]
    figure = re.compile(r"\D{0,4}\d[\d.,'\s]*[.,]\d+\D{0,4}")  # with a currency that is a word
    return bool(texts) and not any(is_number(text) or figure.fullmatch(text) for text in texts)


def counts_rows(sheet: Sheet, column: int) -> bool:
    """The numbers that pandas, R or a person put before the first column."""
    named_so = column == 0 and _ROW_NUMBERS.fullmatch(sheet.table.header[0])
    if not (named_so and matches(sheet.text(0)[:1000], r"\d{1,7}").all()):
        return False
    return not _holds_numeric_dates(sheet, 0)


def _is_calendar(sheet: Sheet, column: int) -> bool:
    named_so = words.plain(sheet.table.header[column]) in words.CALENDAR
    return bool(named_so and matches(sheet.text(column), r"\d{1,4}").all())


def date_columns(sheet: Sheet) -> list[int]:
    """The first holds the dates of the rows, and the others are dates too."""
    header = sheet.table.header
    keys = [words.key(name) for name in header]
    order = words.DATE + words.STAMP + words.CLOCK
    named = sorted(
        (j for j, key in enumerate(keys) if key in order), key=lambda j: order.index(keys[j])
    )
    cells = {j: first_cell(sheet, j) for j in sheet.cells if j not in sheet.table.ignored}
    spelled = [j for j, cell in cells.items() if is_date(cell) and not cell.isdigit()]
    found = [j for j in named if is_stamp(first_cell(sheet, j))][:1] or spelled[:1]
    found = found or [j for j in list(cells)[:3] if _holds_numeric_dates(sheet, j)][:1]
    if not found and is_stamp(cells.get(0, "")) and _rises_or_falls(sheet, 0):
        found = [0]
    found = found or [j for j in named if keys[j] in words.DATE][:1]
    if not found and 0 in cells and not counts_rows(sheet, 0) and _only_counts(sheet, 0):
        found = [0]
    # pandas and R number a name that comes again.
    again = [
        j
        for j, name in enumerate(header)
        if found and found[0] in named and re.sub(r"\.+\d+$", "", name) == header[found[0]]
    ]
    return list(dict.fromkeys(found + sorted(again + spelled)))


def _holds_numeric_dates(sheet: Sheet, column: int) -> bool:
    """YYYYMM, YYYYMMDD or MATLAB's numbers, under any name. Prices do not only rise or fall."""
    if not re.fullmatch(r"\d{6}(\d\d)?(\.0*)?|\d\.\d+e\+0?[57]", first_cell(sheet, column)):
        return False
    values = pd.to_numeric(sheet.text(column).to_pandas(), errors="coerce").to_numpy()
    if (found := from_numbers(values)) is None:
        return False
    steps = np.sign(np.diff(found).astype(np.int64))
    return bool(steps.any() and min(np.mean(steps > 0), np.mean(steps < 0)) < 0.15)


def _only_counts(sheet: Sheet, column: int) -> bool:
    """Whole numbers that rise by one from row to row are no asset, whatever their name."""
    if len(sheet) < 10 or len(sheet.cells) < 2 or not matches(sheet.text(column), r"\d{1,4}").all():
        return False
    return bool(np.all(np.diff(sheet.text(column).cast(pa.int64()).to_numpy()) == 1))


def _rises_or_falls(sheet: Sheet, column: int) -> bool:
    values = pd.to_numeric(sheet.text(column).to_pandas(), errors="coerce")
    return values.is_monotonic_increasing or values.is_monotonic_decreasing


def asset_fields(table: Table, columns: list[int]) -> dict[str, dict[str, int]]:
    """Each asset's columns by field, from two rows of headers or from names like AAPL.Close."""
    found: dict[str, dict[str, int]] = {}
    if table.owners and any(table.owners[j] for j in columns):
        pairs = [(table.owners[j], table.header[j], j) for j in columns if table.owners[j]]
        for j in columns:
            if not table.owners[j] and words.key(table.header[j]) in words.PRICES:
                raise table.refuse(f"no asset is named above column {j + 1}, {table.header[j]!r}")
    else:
        pairs = _compound_names(table.header, columns)
    for asset, name, column in pairs:
        if found.setdefault(table.label(asset), {}).setdefault(name, column) != column:
            raise table.refuse(f"{asset} has several columns named {name!r}")
    return found


def _compound_names(header: list[str], columns: list[int]) -> list[tuple[str, str, int]]:
    bracketed = [(re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", header[j]), j) for j in columns]
    pairs = [(part[2], part[1], j) for part, j in bracketed if part]
    prices = [name for _, name, _ in pairs if words.key(name) in words.PRICES]
    one_each = 1 < len(prices) == len(pairs) == len({asset for asset, *_ in pairs})
    # Close (A), Close (B); or Price (A), Close (B).
    if len(pairs) == len(columns) and (len(set(prices)) < len(prices) or one_each):
        return pairs
    if any(words.key(header[j]) in words.PRICES for j in columns):
        return []
    for pattern in _COMPOUNDS:
        parts = {j: re.fullmatch(pattern, header[j]) for j in columns}
        pairs = [(part["asset"], part["field"], j) for j, part in parts.items() if part]
        if len(pairs) == len(columns) and len({name for _, name, _ in pairs}) > 1:
            return pairs
    return []


def find_layout(sheet: Sheet, asked: str | None, fields: tuple[str, ...]) -> DailyLayout:
    """`fields` are the names that the values may have, best first, unless one is `asked`."""
    table, header = sheet.table, sheet.table.header
    dates = date_columns(sheet)
    rest = [j for j in sheet.used() if j not in dates and not counts_rows(sheet, j)]
    there = f"the columns are {listing(filter(None, header), 20)}"

    def pick(names: list[str]) -> int | None:
        if asked is None:
            return words.find_price(names, fields)
        return (
            names.index(asked) if names.count(asked) == 1 else words.find(names, [words.key(asked)])
        )

    names = [header[j] for j in rest]
    whole_name = asked is not None and not table.owners and pick(names) is not None
    if not whole_name and (owned := asset_fields(table, rest)):
        wide = {}
        for asset, own in owned.items():
            if (place := pick(list(own))) is not None:
                wide[asset] = list(own.values())[place]
            else:
                raise table.refuse(f"{asset} has no column {asked or 'of prices'!r}; {there}")
        return DailyLayout(dates, wide=wide, by_field=True)

    place = pick(names)
    if place is None and asked is not None:
        raise table.refuse(f"there is no column {asked!r}; {there}")
    value = None if place is None else rest[place]
    if value is not None and asked is None and f"{header[value]}.1" in names:
        raise table.refuse(f"several columns are prices; name each for its asset; {there}")
    ask = None
    if value is None and None not in (
        sides := [words.find(names, s) for s in (words.BID, words.ASK)]
    ):
        value, ask = (rest[side or 0] for side in sides)
    symbol = _symbol_column(
        sheet, [j for j in rest if j not in (value, ask)], dates, value is not None
    )
    if value is not None:
        return DailyLayout(dates[:1], value, symbol, ask=ask, by_field=True)

    rest = [j for j in rest if j != symbol]
    remarks = [j for j in rest if holds_words(sheet, j) or _is_calendar(sheet, j)]
    for j in remarks:
        table.note(f"left out the column {header[j]!r}")
    if not (rest := [j for j in rest if j not in remarks]):
        raise table.refuse(f"no column holds numbers; {there}")
    if (symbol is not None and len(rest) > 1) or are_other_fields([header[j] for j in rest]):
        raise table.refuse(f"no column is clearly the price, so {PASS_COLUMN}; {there}")
    if symbol is not None or (len(rest) == 1 and not header[rest[0]]):
        return DailyLayout(dates[:1], rest[0], symbol)
    wide = {table.label(header[j]): j for j in rest}
    if "" in wide or len(wide) < len(rest):
        raise table.refuse(f"each column needs its own name; {there}")
    return DailyLayout(dates, wide=wide)


def are_other_fields(names: list[str]) -> bool:
    """LOW is also a ticker, so in capitals one such name alone proves nothing."""
    known = [name for name in names if words.key(name) in words.FIELDS]
    tickers = all(map(words.like_ticker, known)) and "HIGH" not in known
    if known and not (tickers and (len(known) == 1 < len(names) or 3 * len(known) < len(names))):
        return True
    endings = {
        words.plain(re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", name)[-1])
        for name in names
        if name not in known
    }
    other = {"open", "high", "low", "volume", "vol", "change"}
    kinds = endings & {*words.PRICES, *words.RETURN}
    return bool(endings & other) or len(kinds) > 1


def _symbol_column(sheet: Sheet, columns: list[int], dates: list[int], priced: bool) -> int | None:
    header = sheet.table.header
    named = sorted(
        (j for j in columns if words.key(header[j]) in words.SYMBOL),
        key=lambda j: words.SYMBOL.index(words.key(header[j])),
    )
    repeats = bool(dates) and 1.2 * len(sheet.distinct(dates[0])) < len(sheet)
    # A column headed Stock may hold prices, and one headed Code may hold whole numbers.
    named = [
        j
        for j in named
        if holds_words(sheet, j)
        or "symbol" in sheet.table.mapped
        or (
            (repeats or (priced and len(sheet.distinct(j)) == 1))
            and not matches(sheet.text(j), r"\d*[.,]\d+").any()
        )
    ]
    if named:
        best = next((j for j in named if "" not in sheet.distinct(j)), named[0])
        for j in (j for j in named if words.key(header[j]) == "permno"):
            # Tickers change hands, but CRSP's numbers do not.
            if _pairs(sheet, best, j) > min(len(sheet.distinct(k)) for k in (best, j)):
                return j
        return best
    for j in columns:
        titled = priced and dates and words.key(header[j]) in words.NAME
        several = repeats or (titled and len(set(sheet.distinct(j)) - {""}) > 1)
        coded = repeats and words.like_id(header[j]) and 2 * len(sheet.distinct(j)) <= len(sheet)
        names = several and (coded or holds_words(sheet, j))
        if names and _pairs(sheet, dates[0], j) == len(sheet):
            sheet.table.note(f"the assets are named by the column {header[j]!r}")
            return j
    for j in columns if priced and not repeats else ():
        if not words.like_id(name := header[j]):
            continue
        values = sheet.distinct(j)
        if 1 < len(set(values) - {""}) <= len(sheet) / 5:
            raise sheet.table.refuse(
                f"column {name!r} may name assets ({listing(values, 4)}): "
                + pass_map(f"symbol={name}", f"ignore={name}")
            )
    return None


def _pairs(sheet: Sheet, first: int, second: int) -> int:
    both = pa.table({"first": sheet.text(first), "second": sheet.text(second)})
    return len(both.group_by(both.column_names, use_threads=False).aggregate([]))


def check_not_bars(table: Table, prices: pd.DataFrame, remedy: str = PASS_COLUMN) -> None:
    """An open, high, low and close under unknown names must not pass for four assets."""
    prices = prices.dropna(axis=1, how="all").dropna()
    prices = prices.loc[:, (prices > 0).all()]
    values, names = prices.to_numpy(), prices.columns
    if not 4 <= values.shape[1] <= 12 or len(values) < 3:
        return
    # Vendors' bars are not all sound.
    above = (values[:, :, None] >= values[:, None, :]).mean(axis=0) > 0.98
    for high, low in permutations(range(values.shape[1]), 2):
        between = (above[high] & above[:, low]).sum()
        if between >= 4 and np.median(values[:, high] / values[:, low]) < 1.08:
            raise table.refuse(
                f"{names[high]} and {names[low]} look like one asset's high and low. To name the "
                f"price, {remedy}; the columns are {listing(table.header, 20)}"
            )
