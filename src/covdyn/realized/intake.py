"""From frames of ticks, in any order, to rows that have passed the row-by-row rules, by day."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from covdyn._errors import InputError, check_choice, listing
from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.io.zones import localize, zone
from covdyn.realized import codes, exchanges
from covdyn.realized.calendar import Calendar, parse_session
from covdyn.realized.report import Report
from covdyn.realized.rows import Rows, Spool, group

BUSIEST = "busiest"


@dataclass(frozen=True, slots=True)
class Rules:
    """Which rows count. The fields are keywords of `realized_covariance`."""

    session: str | None = None
    exchange: str | None = None
    tz: str | None = None
    input_tz: str | None = None
    half_days: bool = True
    clean: bool = True
    ties: str = "median"
    venue: str | None = None
    conditions: str = codes.REGULAR_CONDITIONS
    opens: bool = True
    assets: Iterable[Any] | None = None

    def __post_init__(self) -> None:
        check_choice("rule for ties", self.ties, ("median", "keep"))
        parse_session(self.session)
        for name in (self.own_zone, self.input_tz):
            if name is not None:
                zone(name)
        if not isinstance(self.conditions, str):
            raise InputError(f"conditions must be letters such as '@EF', not {self.conditions!r}")

    @property
    def own_zone(self) -> str | None:
        listed = None if self.exchange is None else exchanges.zone_of(self.exchange)
        return listed if self.tz is None else self.tz


class Intake:
    """Assets and venues are numbered as they come."""

    def __init__(self, rules: Rules, spool: Spool, report: Report) -> None:
        self._rules, self._spool, self._report = rules, spool, report
        chosen = [] if rules.assets is None else rules.assets
        chosen = [chosen] if isinstance(chosen, str) else list(chosen)
        self.assets = {name: code for code, name in enumerate(chosen)}
        if rules.assets is not None and (not chosen or len(self.assets) < len(chosen)):
            raise InputError(f"assets must name each asset once; got {listing(chosen) or 'none'}")
        self.others: dict[Any, int] = {}
        self.venues: dict[Any, int] = {}
        self.calendar: Calendar | None = None
        self.longest_bar = 0

    def add(self, frame: pd.DataFrame) -> None:
        if frame.empty:
            return
        asset = self._asset_codes(frame)
        if self._rules.assets is not None and asset.min() < 0:
            frame, asset = frame[asset >= 0], asset[asset >= 0]
            if frame.empty:
                return
        calendar, times = self._instants(frame)
        rows: Rows = {"time": times, "asset": asset, "price": _numbers(frame, "price")}
        ends = times
        if "length" in frame:
            lengths = pd.TimedeltaIndex(frame["length"].fillna(pd.Timedelta(0))).as_unit("ns").asi8
            rows["length"], ends = np.ascontiguousarray(lengths), times + lengths
            self.longest_bar = max(self.longest_bar, int(lengths.max()))
            if "open" in frame and self._rules.opens:
                rows["open"] = _numbers(frame, "open")
        first_day, days = calendar.days_of(times, ends)

        self._report.rows += len(frame)
        gone = np.zeros(len(frame), dtype=bool)
        for rule, fails in self._failures(frame, rows, days < 0).items():
            if fails.any():
                self._report.drop(rule, asset[fails & ~gone])
                gone |= fails
        days[gone] = -1
        self._spool.add(*group(rows, days, int(days.max()) + 1), first_day)

    def _failures(
        self, frame: pd.DataFrame, rows: Rows, outside: BoolArray
    ) -> dict[str, BoolArray]:
        """Also add to `rows` the columns that the day-by-day rules need."""
        rules, prices = self._rules, rows["price"]
        fails = {"price": ~is_price(prices), "session": outside}
        if rules.venue is not None:
            if "exchange" not in frame:
                raise InputError("a venue was asked for, but the ticks have no column of exchanges")
            venue, names = pd.factorize(frame["exchange"])
            rows["venue"] = _numbered(venue, map(codes.text_of, names), self.venues)
            if rules.venue != BUSIEST:
                fails["venue"] = rows.pop("venue") != self.venues.get(
                    codes.text_of(rules.venue), -2
                )
        if rules.clean and rules.conditions != "all":
            if "correction" in frame:
                fails["correction"] = codes.corrected(frame["correction"])
            if "condition" in frame:
                fails["condition"] = codes.irregular(frame["condition"], rules.conditions)
        if "bid" in frame and "ask" in frame:
            bids, asks = _numbers(frame, "bid"), _numbers(frame, "ask")
            spreads = codes.spreads(prices, bids, asks)
            fails["price"] |= ~np.isnan(spreads) & ~(is_price(bids) & is_price(asks))
            if rules.clean:
                fails["crossed"], rows["spread"] = spreads < 0, spreads
        return fails

    def _asset_codes(self, frame: pd.DataFrame) -> NDArray[np.int32]:
        asset = pd.Categorical(frame["asset"])
        if self._rules.assets is None:
            return _numbered(asset.codes, asset.categories, self.assets)
        self.others |= {name: -1 for name in asset.categories if name not in self.assets}
        known = [self.assets.get(name, -1) for name in asset.categories]
        return np.array(known, dtype=np.int32).take(asset.codes)

    def _instants(self, frame: pd.DataFrame) -> tuple[Calendar, IntArray]:
        rules, stamps = self._rules, pd.DatetimeIndex(frame["time"])
        tz = rules.own_zone
        if stamps.tz is None and (given := rules.input_tz or tz) is not None:
            stamps = localize(stamps, given, lambda row: f"row {frame.index[row]}")
        if self.calendar is None:
            local = stamps.tz if tz is None else zone(tz)
            self.calendar = Calendar(rules.session, rules.exchange, local)
            if str(local) == "UTC" and not (tz or rules.input_tz or self.calendar.whole_day):
                raise InputError(
                    f"the stamps are instants, so the session {rules.session} needs the exchange's "
                    "zone; give it with --tz (tz= in Python), even if it is UTC"
                )
        if tz is None and str(stamps.tz) != str(self.calendar.zone):
            raise InputError(
                "the files' stamps are in different zones; give the exchange's with --tz "
                "(tz= in Python)"
            )
        return self.calendar, _nanoseconds(stamps)


def is_price(values: FloatArray) -> BoolArray:
    return (values > 0) & (values < np.inf)


def _numbered(found: Any, names: Iterable[Any], known: dict[Any, int]) -> NDArray[np.int32]:
    """From places in `names` to numbers in `known`, which grows. A place of -1 stays so."""
    numbers = [known.setdefault(name, len(known)) for name in names]
    if numbers == list(range(len(numbers))):
        return found.astype(np.int32)
    return np.array([*numbers, -1], dtype=np.int32)[found]


def _nanoseconds(stamps: pd.DatetimeIndex) -> IntArray:
    """Many times faster than `as_unit`."""
    factor, counts = pd.Timedelta(1, stamps.unit).value, stamps.asi8
    if max(-int(counts.min()), int(counts.max())) * factor > 9.1e18:
        raise InputError(f"the stamps run from {stamps.min()} to {stamps.max()}, which cannot be")
    return np.ascontiguousarray(counts) if factor == 1 else counts * factor


def _numbers(frame: pd.DataFrame, name: str) -> FloatArray:
    try:
        return np.ascontiguousarray(frame[name].to_numpy(dtype=np.float64, na_value=np.nan))
    except (TypeError, ValueError) as error:
        raise InputError(f"prices must be numbers: {error}") from None
