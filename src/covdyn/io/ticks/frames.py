"""One table's rows as long frames of ticks, quotes or bars, in the order of the file."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import listing
from covdyn._typing import FloatArray
from covdyn.io.cells import fields, vocabulary
from covdyn.io.cells.asset_names import intraday_name, without_slips
from covdyn.io.cells.clocks import DAY
from covdyn.io.cells.dates import IN_FILE_NAME
from covdyn.io.cells.numbers import numbers
from covdyn.io.cells.zones import localize
from covdyn.io.formats.column_map import pass_map
from covdyn.io.formats.containers import reading
from covdyn.io.formats.headerless import LEAN_COLUMNS, LEAN_NAME, LOBSTER_COLUMNS
from covdyn.io.formats.sheet import Sheet, Table
from covdyn.io.ticks import conditions
from covdyn.io.ticks.layouts import Layout, find_layout
from covdyn.io.ticks.other_columns import OtherColumns

Columns = dict[str, Any]
_PRICES = vocabulary.PRICES + vocabulary.BID + vocabulary.ASK


@dataclass(frozen=True, slots=True)
class _DayFile:
    """A vendor's file of one asset and day. Both are in its name, and prices in 1/10,000."""

    vendor: str
    asset: str
    date: str
    unit: str  # of the times since midnight
    layout: Layout

    @classmethod
    def of(cls, table: Table) -> _DayFile | None:
        if table.header == LEAN_COLUMNS and (name := LEAN_NAME.match(table.name)):
            roles = {"price": 1, "size": 2, "exchange": 3, "flag": 5}
            return cls("LEAN", name[2].upper(), name[1], "milliseconds", Layout(0, None, roles))
        if table.header[:6] == LOBSTER_COLUMNS and (date := IN_FILE_NAME.search(table.name)):
            asset = table.name[: date.start()].strip("_") or intraday_name(table)
            roles = {"price": 4, "size": 3, "flag": 1}
            return cls("LOBSTER", asset, date[0], "seconds", Layout(0, None, roles))
        return None

    def are_trades(self, flags: pd.Series) -> pd.Series:
        """LEAN flags suspicious trades. LOBSTER's 4 and 5 execute visible and hidden orders."""
        return flags != 1 if self.vendor == "LEAN" else flags.isin((4, 5))


def is_day_file(table: Table) -> bool:
    return _DayFile.of(table) is not None


class TickTable:
    """Iterate once. Then `rows` counts the file's rows, or a wide file's prices.

    Sale conditions that cannot be understood are refused, unless `any_conditions` will do.
    """

    def __init__(
        self, table: Table, name: str | None, input_tz: str | None, any_conditions: bool = False
    ) -> None:
        self.table, self.input_tz, self.rows = table, input_tz, 0
        self._day, self._any_conditions = _DayFile.of(table), any_conditions
        with reading(table.path):
            self.layout = self._day.layout if self._day else find_layout(table)
            self._others = None if self._day else OtherColumns(table, self.layout)
        self.named_by_file = self.layout.asset is None and not self.layout.wide and not self._day
        self.name = name or (self._day.asset if self._day else intraday_name(table))
        self._seen: set[str] = set()
        self._conditions: set[str] = set()
        self._last_quote = {"bid": np.nan, "ask": np.nan}
        self._flagged = 0

    @property
    def assets(self) -> list[str]:
        """In their order, once all rows are read."""
        return list(self.layout.wide) or sorted(self._seen)

    def __iter__(self) -> Iterator[pd.DataFrame]:
        watched = self._others.columns if self._others else []
        for sheet in self.table.sheets(self.layout.columns + watched):
            self.rows += len(sheet)
            if self._others and not len(sheet := self._others.checked(sheet)):
                continue
            stamps = self._stamps(sheet)
            columns = self._wide(sheet, stamps) if self.layout.wide else self._long(sheet, stamps)
            self._seen.update(columns["asset"].categories)
            if self.layout.wide:
                self.rows += len(columns["time"]) - len(sheet)
            frame = pd.DataFrame(columns, copy=False)
            if self._day:
                trades = self._day.are_trades(frame.pop("flag"))
                self._flagged += int((~trades).sum())
                frame = frame[trades].reset_index(drop=True)
            if len(frame):
                yield frame
        if self.rows and not self._seen:
            raise self.table.refuse(f"no row is a trade; for quotes, {pass_map('bid=A,ask=B')}")
        self._note_what_was_used()

    def _note_what_was_used(self) -> None:
        table, roles = self.table, self.layout.roles
        if self._flagged and self._day:
            lean = self._day.vendor == "LEAN"
            dropped = "suspicious trades dropped" if lean else "events were no trades, and left out"
            table.note(f"{self._flagged} {dropped}")
        rivals = [name for name in table.header if vocabulary.key(name) in _PRICES]
        if "bid" in roles:
            bid, ask = (table.header[roles[side]] for side in ("bid", "ask"))
            named = f", from {bid!r} and {ask!r}" * (len(rivals) > 2)
            table.note(f"these are quotes, and the price is the middle of bid and ask{named}")
        elif len(rivals) > 1 and "price" in roles:
            table.note(f"prices are from the column {table.header[roles['price']]!r}")

    def _stamps(self, sheet: Sheet) -> pd.DatetimeIndex:
        table, layout = self.table, self.layout
        if self._day:
            stamps = _since_midnight(sheet, self._day)
        else:
            stamps = fields.times(sheet, layout.stamp, layout.clock, intraday=True)
        if not self._seen and not self._day and _only_midnights(stamps):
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
        if self._day:
            values["price"] = values["price"] / 10_000
        if "open" in values and not self._seen:
            self._check_opens(sheet, values)
            self._check_one_bar_a_stamp(stamps, asset, values["price"])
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
            if role == "exchange":
                values[role] = fields.categories(sheet, column)
            elif role == "condition":
                values[role] = self._sale_conditions(sheet, column)
            else:  # a size that is no number is no reason to refuse the prices
                values[role] = numbers(sheet, column, strict=role not in ("size", "correction"))
        for role in roles.keys() & {"price", "open", "bid", "ask"}:
            if self._in_billionths:  # where the largest whole number stands for no price
                values[role] = np.where(values[role] < 9e18, values[role] / 1e9, np.nan)
        if "bid" in roles:
            if "<FLAGS>" in self.table.header:  # MetaTrader writes only the side that changed
                values |= {side: self._carried(side, values[side]) for side in ("bid", "ask")}
            bid, ask = values["bid"], values["ask"]
            values["price"] = np.where(
                (bid > 0) & (ask > 0), (np.abs(bid) + np.abs(ask)) / 2, np.nan
            )
        return values

    @cached_property
    def _in_billionths(self) -> bool:
        """Databento's prices are whole numbers of them, unless asked for in a readable form."""
        header, roles = set(self.table.header), self.layout.roles
        if not roles or not ("rtype" in header or {"ts_event", "publisher_id"} <= header):
            return False
        prices = numbers(self.table.sample, roles.get("price", roles.get("bid", 0)))
        prices = prices[prices > 0]
        if not len(prices) or np.any(prices % 1) or np.median(prices) < 1e6:
            return False
        self.table.note("Databento's prices are in billionths")
        return True

    def _sale_conditions(self, sheet: Sheet, column: int) -> pd.Categorical:
        polygon = "sip_timestamp" in self.table.header
        codes = conditions.translated(fields.categories(sheet, column), polygon)
        if polygon:
            self.table.note("Polygon's numbers of sale conditions were taken as TAQ's letters")
        self._conditions.update(codes.categories)
        foreign = sorted(code for code in self._conditions if not conditions.is_taq(code))
        if foreign and len(self._conditions) > 1:
            name = self.table.header[column]
            cause = (
                f"the sale conditions in {name!r} are not TAQ's ({listing(map(repr, foreign), 4)})"
            )
            if not self._any_conditions:
                raise self.table.refuse(
                    f"{cause}, so it is not clear which trades are regular: "
                    + pass_map(f"only={name}:VALUE", f"ignore={name}")
                )
            self.table.note(cause)
        return codes

    def _check_one_bar_a_stamp(
        self, stamps: pd.DatetimeIndex, assets: pd.Categorical, closes: FloatArray
    ) -> None:
        """Bars that share their stamps, at different prices, are those of several assets."""
        first = slice(5000)
        bars = pd.Series(closes[first]).groupby([stamps.asi8[first], assets.codes[first]])
        apart = bars.max() > 1.002 * bars.min()
        if apart.sum() > max(2, len(apart) / 4) and not self.table.ignored:
            raise self.table.refuse(
                "many stamps have several bars at different prices, as if of several assets. If a "
                f"column tells them apart, {pass_map('symbol=COLUMN', 'only=COLUMN:VALUE')}"
            )

    def _check_opens(self, sheet: Sheet, values: Columns) -> None:
        both = (values["open"] > 0) & (values["price"] > 0) & (values["price"] < np.inf)
        if both.sum() > 2 and not 0.2 < np.median(values["open"][both] / values["price"][both]) < 5:
            name = self.table.header[self.layout.roles["open"]]
            cause = f"is not in the units of the closes; {pass_map(f'ignore={name}')}"
            raise sheet.error(int(both.argmax()), self.layout.roles["open"], cause)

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


def _since_midnight(sheet: Sheet, file: _DayFile) -> pd.DatetimeIndex:
    day = pd.to_datetime(file.date, format="ISO8601", errors="coerce")
    if pd.isna(day) or not 1970 <= day.year <= 2200:
        raise sheet.table.refuse(
            f"a {file.vendor} file of trades has a date in its name and 6 columns"
        )
    since = numbers(sheet, 0) * pd.Timedelta(1, file.unit).value
    within_day = (since >= 0) & (since < DAY)
    if not within_day.all():
        raise sheet.error(int(within_day.argmin()), 0, f"is not {file.unit} since midnight")
    return pd.DatetimeIndex(
        (day.as_unit("ns").value + np.rint(since).astype(np.int64)).view("M8[ns]")
    )
