"""The columns of a file of ticks that have no role, but might say what a row is.

Each is known to be harmless, or picks out the trades, or is named in a note. One that tells rows
of different kinds or instruments apart, in a way that we do not know, has the file refused.
"""

from __future__ import annotations

import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from covdyn._errors import InputError, listing
from covdyn._typing import IntArray
from covdyn.io.cells import fields
from covdyn.io.cells import vocabulary as words
from covdyn.io.cells.numbers import numbers
from covdyn.io.formats.column_map import pass_map
from covdyn.io.formats.sheet import Sheet, Table
from covdyn.io.ticks.layouts import Layout

_ROW_TYPE = re.compile(
    r"action|kind|event|r?type|(?:event|msg|message|record|row|tick|data|update|price|quote|entry"
    r"|mdentry|trade)(?:type|action)|status|(?:is)?cancell?ed|interval|timeframe|barsize"
)
# These may differ from asset to asset, but not within one.
_OF_INSTRUMENT = re.compile(
    r"expir\w*|maturity|strike\w*|right|putcall|cpflag|optiontype|contract\w*|currency|ccy|series"
    r"|adj\w*(?:factor|ratio)|cfacpr|ajexdi"
)
_TRADES = ("t", "trade", "trades", "trd", "last", "execution", "match", "trade nb")
_SIDES = {"", "b", "s", "buy", "sell", "limit", "market", "l", "m", "true", "false"}


class OtherColumns:
    """Judges the first rows at once, and then `checked` watches the rest."""

    def __init__(self, table: Table, layout: Layout) -> None:
        self._table, self._layout = table, layout
        self._trades: int | None = None
        self._constant: dict[int, set[str]] = {}
        header, used = table.header, set(layout.columns)
        others = [j for j in table.sample.used() if j not in used and header[j]]
        unknown = [j for j in others if not words.is_harmless(header[j])]
        for j in [j for j in others if _ROW_TYPE.fullmatch(words.plain(header[j]))]:
            self._row_type(j)
        ids = [j for j in others if words.plain(header[j]) == "id"]  # mostly a trade's own
        for j in [j for j in unknown + ids if j != self._trades and not layout.wide]:
            self._identifier(j)
        quotes = "price" not in layout.roles
        for j in [j for j in others if words.plain(header[j]) == "side" and not quotes]:
            sides = table.sample.distinct(j)
            if {side.lower() for side in sides} == {"bid", "ask"}:  # these may be quotes
                raise self._mixed(j, sides)
        unknown += [j for j in others if quotes and words.key(header[j]) in words.CONDITION]
        if named := [
            repr(header[j]) for j in unknown if j != self._trades and header[j] != "rtype"
        ]:
            table.note(f"did not use the column{'s' * (len(named) > 1)} {listing(named, 30)}")

    @property
    def columns(self) -> list[int]:
        return [*self._constant, *([] if self._trades is None else [self._trades])]

    def checked(self, sheet: Sheet) -> Sheet:
        """Without the rows that are no trades."""
        if self._trades is not None:
            kinds = pc.utf8_lower(sheet.text(self._trades))
            sheet = sheet.where(pc.is_in(kinds, pa.array(_TRADES)))
        for j, values in self._constant.items():
            if new := set(sheet.distinct(j)) - values:
                raise self._mixed(j, [*values, *new])
        return sheet

    def _row_type(self, column: int) -> None:
        name, values = self._table.header[column], self._table.sample.distinct(column)
        kinds = {value.lower() for value in values}
        of_trades = "price" in self._layout.roles and not self._layout.bars
        orders = name == "action" and "rtype" in self._table.header  # Databento's
        if of_trades and self._trades is None and (orders or kinds & set(_TRADES)):
            self._trades = column
            self._table.note(f"only the rows that {name!r} marks as trades were used")
        elif of_trades and kinds <= _SIDES and not re.search("(?i)cancel", name):
            return
        elif len(values) > 1:
            raise self._mixed(column, values)
        else:
            self._constant[column] = set(values)

    def _identifier(self, column: int) -> None:
        table, asset = self._table, self._layout.asset
        name, values = table.header[column], table.sample.distinct(column)
        of_instrument = _OF_INSTRUMENT.fullmatch(words.plain(name))
        identifies = of_instrument or (asset is None and words.like_id(name))
        if len(values) == 1:
            if identifies and asset is None:
                self._constant[column] = set(values)
            return
        codes = _codes(table.sample, column)
        assets = np.zeros_like(codes) if asset is None else _codes(table.sample, asset)
        if len(np.unique(assets * len(values) + codes)) == len(np.unique(assets)):
            return
        few = len(values) <= max(len(codes) / 3, 3) and len(values) < len(codes)
        if (
            of_instrument
            or (identifies and few)
            or self._sets_the_price(codes, assets, few, values)
        ):
            raise table.refuse(
                f"column {name!r} may name assets or instruments ({listing(values, 4)}): "
                f"{pass_map(f'symbol={name}', f'only={name}:{values[0]}', f'ignore={name}')}"
            )

    def _sets_the_price(
        self, codes: IntArray, assets: IntArray, few: bool, values: list[str]
    ) -> bool:
        """Whether the values are tickers, or go with different levels of an asset's price."""
        sample, layout = self._table.sample, self._layout
        if {value.lower() for value in values} <= _SIDES | {"bid", "ask"}:
            return False
        tickers = sum(re.fullmatch(r"[A-Z][A-Z\d./_-]{0,11}", v) is not None for v in values)
        if layout.asset is None and tickers > 1 and "" not in values:
            return True
        if not few:
            return False
        prices = numbers(sample, layout.roles.get("price", layout.roles.get("bid", 0)))
        rows = pd.DataFrame({"asset": assets, "code": codes, "time": np.arange(len(codes))})
        with suppress(InputError), self._table.on_trial():
            rows["time"] = fields.times(sample, layout.stamp, layout.clock, intraday=True).asi8
        priced = (prices > 0) & (prices < 1e300)
        rows = rows[priced].assign(log=np.log(prices[priced]))
        rows = rows.sort_values(["asset", "time"], kind="stable")
        steps = rows.groupby("asset")[["code", "log"]].diff().dropna()
        across = steps.loc[steps["code"] != 0, "log"].abs()
        within = rows.groupby(["asset", "code"])["log"].diff().abs().mean()
        if len(across) > 2 * len(values) * rows["asset"].nunique():  # they take turns
            return bool(across.median() > max(0.002, 5 * within))
        return layout.asset is None and len(across) > 0 and bool(across.median() > 0.05)

    def _mixed(self, column: int, values: list[str]) -> InputError:
        name = self._table.header[column]
        return self._table.refuse(
            f"column {name!r} tells rows apart ({listing(map(repr, values), 4)}), and it is not "
            f"clear which to use: {pass_map(f'only={name}:{values[0]}', f'ignore={name}')}"
        )


def _codes(sheet: Sheet, column: int) -> IntArray:
    return sheet.text(column).dictionary_encode().indices.to_numpy().astype(np.int64)
