"""From rows' stamps to instants, and to the trading days that hold them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from covdyn._errors import InputError
from covdyn._typing import IntArray
from covdyn.io.cells.zones import localize, zone
from covdyn.realized.cleaning.rules import Rules
from covdyn.realized.sessions.calendar import Calendar


class Located(NamedTuple):
    """Nanoseconds; only bars have `lengths`. `days` count from `first_day`, or are -1 outside."""

    times: IntArray
    lengths: IntArray | None
    first_day: int
    days: NDArray[np.int32]


class Clock:
    """It has no `calendar` until it has seen stamps, whose zone may be the only one given."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self.calendar: Calendar | None = None
        self.longest_bar = 0

    def locate(self, frame: pd.DataFrame) -> Located:
        rules, stamps = self._rules, pd.DatetimeIndex(frame["time"], copy=False)
        if stamps.tz is None and rules.stamp_zone is not None:
            stamps = localize(stamps, rules.stamp_zone, lambda row: f"row {frame.index[row]}")
        calendar, times, lengths = self._calendar_for(stamps), _nanoseconds(stamps), None
        if "length" in frame:
            spans = pd.TimedeltaIndex(frame["length"].fillna(pd.Timedelta(0))).as_unit("ns")
            lengths = np.ascontiguousarray(spans.asi8)
            self.longest_bar = max(self.longest_bar, int(lengths.max()))
        ends = times if lengths is None else times + lengths
        return Located(times, lengths, *calendar.days_of(times, ends))

    def _calendar_for(self, stamps: pd.DatetimeIndex) -> Calendar:
        rules, tz = self._rules, self._rules.own_zone
        if self.calendar is None:
            local = stamps.tz if tz is None else zone(tz)
            self.calendar = Calendar(rules.session, rules.exchange, local)
            if str(local) == "UTC" and not (rules.stamp_zone or self.calendar.whole_day):
                raise InputError(
                    f"the stamps are instants, so the session {rules.session} needs the exchange's "
                    "zone; give it with --tz (tz= in Python), even if it is UTC"
                )
        if tz is None and str(stamps.tz) != str(self.calendar.zone):
            raise InputError(
                "the files' stamps are in different zones; give the exchange's with --tz "
                "(tz= in Python)"
            )
        return self.calendar


def _nanoseconds(stamps: pd.DatetimeIndex) -> IntArray:
    """Many times faster than `as_unit`."""
    factor, counts = pd.Timedelta(1, stamps.unit).value, stamps.asi8
    if max(-int(counts.min()), int(counts.max())) * factor > 9.1e18:
        raise InputError(f"the stamps run from {stamps.min()} to {stamps.max()}, which cannot be")
    return np.ascontiguousarray(counts) if factor == 1 else counts * factor
