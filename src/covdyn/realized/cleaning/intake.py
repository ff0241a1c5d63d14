"""From frames of ticks, in any order, to rows that have passed the row-by-row rules, by day."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from covdyn._errors import InputError, listing
from covdyn._typing import BoolArray, FloatArray
from covdyn.realized.cleaning import codes
from covdyn.realized.cleaning.rules import BUSIEST, Rules
from covdyn.realized.cleaning.tick_store import Rows, Spool, group
from covdyn.realized.report import Report
from covdyn.realized.sessions.clock import Clock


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
        self.clock = Clock(rules)

    def add(self, frame: pd.DataFrame) -> None:
        if frame.empty:
            return
        asset = self._asset_codes(frame)
        if self._rules.assets is not None and asset.min() < 0:
            frame, asset = frame[asset >= 0], asset[asset >= 0]
            if frame.empty:
                return
        times, lengths, first_day, days = self.clock.locate(frame)
        rows: Rows = {"time": times, "asset": asset, "price": _numbers(frame, "price")}
        if lengths is not None:
            rows["length"] = lengths
            if "open" in frame and self._rules.opens:
                rows["open"] = _numbers(frame, "open")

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
        if rules.conditions != "all":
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


def is_price(values: FloatArray) -> BoolArray:
    return (values > 0) & (values < np.inf)


def _numbered(found: Any, names: Iterable[Any], known: dict[Any, int]) -> NDArray[np.int32]:
    """From places in `names` to numbers in `known`, which grows. A place of -1 stays so."""
    numbers = [known.setdefault(name, len(known)) for name in names]
    if numbers == list(range(len(numbers))):
        return found.astype(np.int32)
    return np.array([*numbers, -1], dtype=np.int32)[found]


def _numbers(frame: pd.DataFrame, name: str) -> FloatArray:
    try:
        return np.ascontiguousarray(frame[name].to_numpy(dtype=np.float64, na_value=np.nan))
    except (TypeError, ValueError) as error:
        raise InputError(f"prices must be numbers: {error}") from None
