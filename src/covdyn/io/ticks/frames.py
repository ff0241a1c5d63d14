"""One table's rows as long frames of ticks, quotes or bars, in the order of the file."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from covdyn._typing import FloatArray
from covdyn.io.cells import fields, vocabulary
from covdyn.io.cells.asset_names import intraday_name, without_slips
from covdyn.io.cells.clocks import DAY
from covdyn.io.cells.numbers import numbers
from covdyn.io.cells.zones import localize
from covdyn.io.formats.containers import reading
from covdyn.io.formats.headerless import LEAN_COLUMNS, LEAN_NAME
from covdyn.io.formats.sheet import Sheet, Table
from covdyn.io.ticks.layouts import Layout, find_layout

Columns = dict[str, Any]


class TickTable:
    """Iterate once. Then `rows` counts the file's rows, and `assets` are in their order."""

    def __init__(self, table: Table, name: str | None, input_tz: str | None) -> None:
        self.table, self.input_tz, self.rows = table, input_tz, 0
        self.lean = LEAN_NAME.match(table.name) if table.header == LEAN_COLUMNS else None
        with reading(table.path):
            self.layout = (
                Layout(0, None, {"price": 1, "size": 2, "exchange": 3, "suspicious": 5})
                if self.lean
                else find_layout(table)
            )
        self.named_by_file = self.layout.asset is None and not self.layout.wide and not self.lean
        self.name = name or (self.lean[2].upper() if self.lean else intraday_name(table))
        self._seen: set[str] = set()
        self._last_quote = {"bid": np.nan, "ask": np.nan}
        self._suspicious = 0

    @property
    def assets(self) -> list[str]:
        return list(self.layout.wide) or sorted(self._seen)

    def __iter__(self) -> Iterator[pd.DataFrame]:
        for sheet in self.table.sheets(self.layout.columns):
            stamps = self._stamps(sheet)
            columns = self._wide(sheet, stamps) if self.layout.wide else self._long(sheet, stamps)
            self.rows += len(sheet)
            self._seen.update(columns["asset"].categories)
            frame = pd.DataFrame(columns, copy=False)
            if self.lean:
                suspicious = frame.pop("suspicious") == 1
                self._suspicious += int(suspicious.sum())
                frame = frame[~suspicious].reset_index(drop=True)
            if len(frame):
                yield frame
        if self._suspicious:
            self.table.note(f"{self._suspicious} suspicious trades dropped")
        if "bid" in self.layout.roles:
            self.table.note("these are quotes, and the price is the middle of bid and ask")

    def _stamps(self, sheet: Sheet) -> pd.DatetimeIndex:
        table, layout = self.table, self.layout
        if self.lean:
            stamps = _lean_stamps(sheet, self.lean[1])
        else:
            stamps = fields.times(sheet, layout.stamp, layout.clock, intraday=True)
        if not self.rows and not self.lean and _only_midnights(stamps):
            raise table.refuse("the stamps have no time of day; intraday prices are needed")
        if stamps.tz is None and _is_utc(table.header, layout):
            return stamps.tz_localize("UTC")
        if stamps.tz is None and self.input_tz is not None:
            return localize(stamps, self.input_tz, sheet.place)
        return stamps

    def _long(self, sheet: Sheet, stamps: pd.DatetimeIndex) -> Columns:
        layout = self.layout
        if layout.asset is None:
            asset = pd.Categorical.from_codes(np.zeros(len(sheet), dtype=np.int8), [self.name])
        else:
            asset = without_slips(fields.names(sheet, layout.asset, layout.suffix), self.table)
        values = self._values(sheet, layout.roles)
        if self.lean:
            values["price"] = values["price"] / 10_000
        elif "rtype" in self.table.header and np.any(values["price"] > 1e7):
            self.table.note("Databento's prices are in billionths")
            values["price"] = np.where(values["price"] < 9e18, values["price"] / 1e9, np.nan)
        return {"time": stamps, "asset": asset, **values}

    def _wide(self, sheet: Sheet, stamps: pd.DatetimeIndex) -> Columns:
        each = [self._values(sheet, roles) for roles in self.layout.wide.values()]
        shared = [role for role in each[0] if all(role in values for values in each)]
        grids = {role: np.column_stack([values[role] for values in each]) for role in shared}
        row, column = np.nonzero(~np.isnan(grids["price"]))
        asset = pd.Categorical.from_codes(column, list(self.layout.wide))
        cells = {role: grid[row, column] for role, grid in grids.items()}
        return {"time": stamps[row], "asset": asset, **cells}

    def _values(self, sheet: Sheet, roles: dict[str, int]) -> Columns:
        values: Columns = {"price": None}
        for role, column in roles.items():
            if role in ("exchange", "condition"):
                values[role] = fields.categories(sheet, column)
            else:  # a size that is no number is no reason to refuse the prices
                values[role] = numbers(sheet, column, strict=role not in ("size", "correction"))
        if "bid" in roles:
            if "<FLAGS>" in self.table.header:  # MetaTrader writes only the side that changed
                values |= {side: self._carried(side, values[side]) for side in ("bid", "ask")}
            bid, ask = values["bid"], values["ask"]
            values["price"] = np.where(
                (bid > 0) & (ask > 0), (np.abs(bid) + np.abs(ask)) / 2, np.nan
            )
        return values

    def _carried(self, side: str, quotes: FloatArray) -> FloatArray:
        filled = pd.Series(quotes).ffill().fillna(self._last_quote[side]).to_numpy()
        self._last_quote[side] = filled[-1]
        return filled


def _only_midnights(stamps: pd.DatetimeIndex) -> bool:
    return not any((part.tz_localize(None).asi8 % DAY).any() for part in (stamps[:9], stamps))


def _is_utc(header: list[str], layout: Layout) -> bool:
    """Reuters marks it with [G]."""
    titles = [header[j] for j in (layout.stamp, layout.clock) if j is not None]
    names = [vocabulary.plain(title.replace("[G]", "gmt")) for title in titles]
    return any(name == "gmttime" or name.endswith(("utc", "gmt")) for name in names)


def _lean_stamps(sheet: Sheet, date: str) -> pd.DatetimeIndex:
    day = pd.to_datetime(date, format="%Y%m%d", errors="coerce")
    if pd.isna(day) or not 1970 <= day.year <= 2200:
        raise sheet.table.refuse("a LEAN file of trades has a date in its name and 6 columns")
    milliseconds = numbers(sheet, 0)
    within_day = (milliseconds >= 0) & (milliseconds < 86_400_000)
    if not within_day.all():
        raise sheet.error(int(within_day.argmin()), 0, "is not milliseconds since midnight")
    since = np.rint(milliseconds * 1e6).astype(np.int64)
    return pd.DatetimeIndex((day.as_unit("ns").value + since).view("M8[ns]"))
