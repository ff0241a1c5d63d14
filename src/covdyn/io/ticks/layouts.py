"""Working out what the columns of a file of ticks, quotes or bars are."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn.io.cells import vocabulary as words
from covdyn.io.cells.dates import is_date
from covdyn.io.cells.numbers import numbers
from covdyn.io.formats.column_map import pass_map
from covdyn.io.formats.header import is_stamp
from covdyn.io.formats.sheet import Sheet, Table, matches
from covdyn.io.prices.price_columns import (
    are_other_fields,
    asset_fields,
    check_not_bars,
    holds_words,
)

_EXTRAS = {
    "size": words.SIZE,
    "exchange": words.EXCHANGE,
    "condition": words.CONDITION,
    "correction": words.CORRECTION,
}


@dataclass(frozen=True, slots=True)
class Layout:
    """Columns by position. `wide` has the roles of each asset's own columns, if it has such."""

    stamp: int
    clock: int | None
    roles: dict[str, int] = field(default_factory=dict)  # price, open, bid, size and so on
    asset: int | None = None
    suffix: int | None = None
    wide: dict[str, dict[str, int]] = field(default_factory=dict)

    @property
    def columns(self) -> list[int]:
        values = [j for roles in (self.roles, *self.wide.values()) for j in roles.values()]
        keys = self.stamp, self.clock, self.asset, self.suffix
        return values + [j for j in keys if j is not None]

    @property
    def bars(self) -> bool:
        return any("open" in roles for roles in (self.roles, *self.wide.values()))


def time_columns(table: Table) -> tuple[int, int | None] | None:
    """The column of stamps; or that of dates and that of times of day."""
    sample, header = table.sample, table.header

    def first(column: int | None) -> str:
        return "" if column is None else str(sample.cells[column][0].as_py()).strip()

    stamp, date, clock = (
        words.find(header, names) for names in (words.STAMP, words.DATE, words.CLOCK)
    )
    if header[:1] != [""] or date is not None:
        # DT, TS and DAY are tickers too, and "index" may count the rows.
        stamp = stamp if stamp is None or is_stamp(first(stamp)) or date is clock is None else None
    if date is not None and not is_stamp(first(date)) and (stamp, clock) != (None, None):
        date = None
    for other in (clock, words.find(header, words.STAMP)):
        if date is not None and other is not None and _is_clock(first(other), other == clock):
            return date, other
    named = [j for j in (stamp, clock) if j is not None]
    if named or date is not None:
        return min([j for j in named if is_stamp(first(j))] or named or [date or 0]), None
    dated = [j for j in list(sample.cells)[:8] if is_date(first(j))]
    if dated:
        timed = dated[0] + 1 in sample.cells and _is_clock(first(dated[0] + 1), False)
        return dated[0], dated[0] + 1 if timed else None
    return (0, None) if not header[0] else None


def _is_clock(cell: str, named_so: bool) -> bool:
    if re.match(r"\d\d?:\d\d", cell):
        return True
    return (
        named_so
        and not is_date(cell)
        and not re.fullmatch(r"1\d{9}(\d{3}|\d{6}|\d{9})?(\.\d+)?", cell)
    )


def find_layout(table: Table) -> Layout:
    header, sample = table.header, table.sample

    def refuse(what: str) -> InputError:
        return table.refuse(f"{what}; the columns are {listing(header, 12)}")

    found = time_columns(table)
    if found is None:
        raise refuse(
            "there is no column of times (time, timestamp, datetime, or date and time), so "
            + pass_map("time=COLUMN")
        )
    stamp, clock = found
    rest = [j for j in sample.used() if j not in found and not (j == 0 and _counts_rows(header[0]))]
    if owned := asset_fields(table, rest):
        wide = {a: _roles(table, list(names), list(names.values())) for a, names in owned.items()}
        if not all(wide.values()):
            raise refuse("not every asset has a column of prices (price, close or last)")
        return Layout(stamp, clock, wide=wide)

    names = [header[j] for j in rest]
    roles = _roles(table, names, rest)
    place = words.find(names, words.SYMBOL)
    if place is not None and sample.distinct(rest[place]) == [""]:  # ids, with no symbols mapped
        place = words.find([*names[:place], "", *names[place + 1 :]], words.SYMBOL) or place
    asset = None if place is None else rest[place]
    if asset is not None and not roles and _holds_decimals(sample, asset):
        asset = None  # a column of prices may be headed STOCK
    unknown = [
        j
        for j in rest
        if words.key(header[j]) not in words.KNOWN
        or (asset is None and words.key(header[j]) in words.SYMBOL + words.NAME)
    ]
    if not roles:
        clashes = [header[j] for j in rest if j not in unknown]
        fields = sum(words.key(name) in words.FIELDS for name in clashes)
        named = asset is not None and holds_words(sample, asset)
        if (
            named
            or not unknown
            or not all(map(words.like_ticker, clashes))
            or fields > len(unknown)
        ):
            raise refuse(
                "there is no column of prices (price, close or last; or bid and ask), so "
                + pass_map("price=COLUMN")
            )
        for j in [j for j in rest if holds_words(sample, j)]:
            if len(sample.distinct(j)) > 1 and len(rest) == 2:
                raise refuse(
                    f"column {header[j]!r} may name assets: {pass_map(f'symbol={header[j]}')}"
                )
            table.note(f"left out the text in {header[j]!r}")
            rest.remove(j)
        wide = {table.label(header[j]): {"price": j} for j in rest}
        if len(wide) < len(rest) or "" in wide or not wide:
            raise refuse("each column of prices needs a name of its own")
        if are_other_fields([name for name in wide if not words.like_ticker(name)]):
            raise refuse(f"the columns are not all prices of one kind: {pass_map('price=COLUMN')}")
        prices = {name: numbers(sample, own["price"]) for name, own in wide.items()}
        check_not_bars(table, pd.DataFrame(prices), pass_map("price=COLUMN"))
        return Layout(stamp, clock, wide=wide)
    if asset is None and (place := words.find(names, words.NAME)) is not None:
        asset = rest[place]
    if "open" not in roles:
        for role, aliases in _EXTRAS.items():
            place = words.find(names, aliases)
            if place is not None and ("price" in roles or role == "exchange"):
                roles[role] = rest[place]
    return Layout(stamp, clock, roles, asset, words.find(header, words.SUFFIX))


def _holds_decimals(sheet: Sheet, column: int) -> bool:
    return bool(matches(sheet.text(column), r"\d*[.,]\d+").any()) and not holds_words(sheet, column)


def _counts_rows(name: str) -> bool:
    return name in ("", "Unnamed: 0", "index")


def _roles(table: Table, names: list[str], columns: list[int]) -> dict[str, int]:
    """Of trades or bars if there is a price, and otherwise of quotes."""
    price = words.find_price(names, words.CLOSE[:1] + words.PRICE + words.CLOSE + words.ADJUSTED)
    bid, ask, first = (words.find(names, aliases) for aliases in (words.BID, words.ASK, words.OPEN))
    # MetaTrader's quotes have a column of last trades, which is empty for currencies.
    if bid is not None and ask is not None:
        last = None if price is None else numbers(table.sample, columns[price])
        if last is None or not np.any(last > 0):
            return {"bid": columns[bid], "ask": columns[ask]}
    price = words.find_price(names, words.MID) if price is None else price
    if price is None:
        return {}
    if words.key(names[price]) in words.ADJUSTED and first is not None:
        table.note(f"did not use {names[first]!r}, which is not adjusted as the closes are")
        first = None
    return {"price": columns[price]} | ({} if first is None else {"open": columns[first]})
