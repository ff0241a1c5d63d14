"""The screen for splits, spikes, stale runs and gaps, on the cleaned days of a sample."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from covdyn._typing import BoolArray, FloatArray
from covdyn.io.screening import intraday
from covdyn.io.screening.jumps import SMALLEST
from covdyn.io.screening.repairs import repaired_prices
from covdyn.io.screening.suspects import Suspect
from covdyn.realized.estimators.synchronising import Day


@dataclass(frozen=True, slots=True, eq=False)
class Nights:
    """By day and asset: the log return from the close before, and whether the day is unusable."""

    returns: FloatArray
    unusable: BoolArray
    closes: pd.DataFrame


class DayScreen:
    """Give it each day in turn, and then ask for the `nights`."""

    def __init__(self, assets: list[Any], repair: bool) -> None:
        self.assets, self.repair = assets, repair
        self.in_sessions: list[Suspect] = []
        self.between_sessions: list[Suspect] = []
        self._numbers: list[int] = []
        self._ends: list[FloatArray] = []

    def add(self, number: int, day: Day) -> None:
        """With `repair`, this changes the day's prices."""
        large = np.flatnonzero(np.abs(np.diff(day.log_prices)) > SMALLEST)
        inside = large.searchsorted(day.stops - 1) > large.searchsorted(day.starts)
        for a in np.flatnonzero(inside).tolist():
            own = day.log_prices[day.starts[a] : day.stops[a]]
            found = list(intraday.in_session(self.assets[a], pd.Timestamp(number, unit="D"), own))
            self.in_sessions += [
                intraday.repair_session(own, suspect) if self.repair else suspect
                for suspect in found
            ]
        ends, traded = np.full((2, day.n), np.nan), day.counts > 0
        ends[:, traded] = day.log_prices[[day.starts[traded], day.stops[traded] - 1]]
        self._numbers.append(number)
        self._ends.append(ends)

    def dates(self) -> pd.DatetimeIndex:
        return pd.DatetimeIndex(np.array(self._numbers, "datetime64[D]"), name="date").as_unit("ns")

    def nights(self) -> Nights:
        dates = self.dates()
        ends = np.array(self._ends).reshape(len(dates), 2, len(self.assets))
        opens, closes = (pd.DataFrame(ends[:, k], dates, self.assets) for k in (0, 1))
        self.between_sessions = found = intraday.between_sessions(opens, closes)
        returns = (opens - closes.shift()).to_numpy(copy=True)
        unusable, prices = np.zeros(returns.shape, dtype=bool), np.exp(closes)
        if self.repair:
            prices = repaired_prices(prices, found)[0]
            self.between_sessions = [
                replace(s, repair=_repair(s, returns[:, a], unusable[:, a]))
                for s in found
                for a in [self.assets.index(s.asset)]
            ]
        return Nights(returns, unusable, prices)


def _repair(suspect: Suspect, nights: FloatArray, unusable: BoolArray) -> str:
    first, last = suspect.first, suspect.last
    if suspect.kind == "stale":
        unusable[first : last + 1] = True
        nights[first : last + 2] = np.nan
        return "left out those days"
    if suspect.kind == "split" and suspect.exact:
        nights[first] -= np.log(suspect.factor)
        return f"took a factor of {suspect.factor:.6g} out of the overnight return"
    if suspect.exact:
        nights[[first, last]] -= np.log(suspect.factor) * np.array([1, -1])
        return f"took a factor of {suspect.factor:.6g} out of the overnight returns"
    nights[[first, last]] = np.nan
    return f"left out the overnight return{'s' * (first != last)}"
