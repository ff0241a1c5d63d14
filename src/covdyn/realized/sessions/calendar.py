"""Trading sessions as instants, in nanoseconds, right across changes of the clocks.

Days are counted from 1970. A session that crosses midnight belongs to the day on which it ends.
"""

from __future__ import annotations

import re
from datetime import tzinfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from covdyn._errors import InputError
from covdyn._typing import IntArray
from covdyn.realized.cleaning import _cleaning
from covdyn.realized.sessions import exchanges
from covdyn.realized.settings import MINUTE

DAY = 24 * 60 * MINUTE
_STRETCH = re.compile(r"\s*(\d\d?):([0-5]\d)\s*[-\N{EN DASH}]\s*(\d\d?):([0-5]\d)\s*")


class Calendar:
    """The stretches of trading, for as many days as it has been asked about.

    With both a `session` and an `exchange`, trading is where the two overlap. `zone` is None for
    stamps that are plain clock times.
    """

    def __init__(self, session: str | None, exchange: str | None, zone: tzinfo | None) -> None:
        self.session, self.exchange, self.zone = session, exchange, zone
        self._clock = parse_session(session)
        self.whole_day = exchange is None and self._clock.tolist() == [[0, DAY]]
        self._first, self._last = 1, 0
        self._days = np.empty(0, dtype=np.int32)
        self._opens = self._closes = np.empty(0, dtype=np.int64)
        self.half_days: set[int] = set()

    def days_of(self, starts: IntArray, ends: IntArray) -> tuple[int, NDArray[np.int32]]:
        """A first day, and each row's day counted from it, or -1 outside the session."""
        first, last = int(starts.min() // DAY), int(starts.max() // DAY)
        self._cover(first, last)
        near = slice(*np.searchsorted(self._days, [first - 2, last + 3]))
        days = np.full(len(starts), -1, dtype=np.int32)
        if near.start < near.stop:
            counted = self._days[near] - np.int32(first - 2)
            _cleaning.find_days(starts, ends, self._opens[near], self._closes[near], counted, days)
        return first - 2, days

    def hours(self, day: int) -> tuple[list[int], list[int]]:
        """The opens and the closes of a day that `days_of` has found."""
        stretches = slice(*self._days.searchsorted([day, day + 1]))
        return self._opens[stretches].tolist(), self._closes[stretches].tolist()

    def clock_time(self, instant: int) -> str:
        return pd.Timestamp(instant, tz=self.zone).strftime("%H:%M")

    def describe(self) -> str:
        hours = " on ".join(filter(None, [self.session, self.exchange])) or "the whole day"
        return f"{hours}, {self.zone or 'in the clock time of the stamps'}"

    def _cover(self, first: int, last: int) -> None:
        if self._first <= first and last <= self._last:
            return
        if self._first <= self._last:
            first, last = min(first, self._first), max(last, self._last)
        self._first, self._last = first, last
        days = np.arange(first - 2, last + 3)
        if self.exchange is None:
            opens, closes = self._instants(days)
        else:
            days, opens, closes = self._of_exchange(self.exchange, days)
        real = opens < closes
        self._days = days[np.nonzero(real)[0]].astype(np.int32)
        self._opens, self._closes = opens[real], closes[real]

    def _instants(self, days: IntArray) -> tuple[IntArray, IntArray]:
        """The session's opens and closes, (days, stretches)."""
        clock = days[:, None, None] * DAY + self._clock
        if self.zone is not None:
            local = pd.DatetimeIndex(clock.ravel().view("datetime64[ns]"))
            earlier = np.ones(len(local), dtype=bool)
            local = local.tz_localize(self.zone, ambiguous=earlier, nonexistent="shift_forward")
            clock = local.asi8.reshape(clock.shape)
        return clock[..., 0], clock[..., 1]

    def _of_exchange(self, exchange: str, days: IntArray) -> tuple[IntArray, IntArray, IntArray]:
        known = exchanges.schedule(exchange, *pd.to_datetime(days[[2, -3]], unit="D"))
        near = slice(*np.searchsorted(known.days, [days[0], days[-1] + 1]))
        days, opens, closes = known.days[near], known.opens[near], known.closes[near]
        self.half_days = set(days[known.closes_early[near]].tolist())
        if self.session is not None:
            own_opens, own_closes = self._instants(days)
            shape = (len(days), 2 * len(self._clock))
            opens = np.maximum(opens[:, :, None], own_opens[:, None]).reshape(shape)
            closes = np.minimum(closes[:, :, None], own_closes[:, None]).reshape(shape)
        return days, opens, closes


def parse_session(session: str | None) -> IntArray:
    """Each stretch's open and close, in nanoseconds from the midnight that starts its day."""
    if session is None:
        return np.array([[0, DAY]])
    clock: list[int] = []
    for stretch in str(session).split(","):
        match = _STRETCH.fullmatch(stretch)
        ends = [(int(match[k]) * 60 + int(match[k + 1])) * MINUTE for k in (1, 3)] if match else []
        if not ends or ends[0] >= DAY or ends[1] > DAY:
            raise InputError(
                "the session must look like 09:30-16:00, 09:00-11:30,12:30-15:00 or 18:00-17:00, "
                f"not {session!r}"
            )
        start = clock[-1] + (ends[0] - clock[-1]) % DAY if clock else ends[0]
        clock += [start, start + ((ends[1] - ends[0]) % DAY or DAY)]
    if clock[-1] - clock[0] > DAY:
        raise InputError(f"the parts of the session {session!r} must follow in order, within a day")
    return np.reshape(clock, (-1, 2)) - (DAY if clock[-1] > DAY else 0)


def parse_interval(every: str | pd.Timedelta) -> int:
    """In nanoseconds."""
    try:
        interval = pd.Timedelta(every)
    except (ValueError, TypeError, OverflowError):
        interval = pd.NaT
    if not pd.Timedelta(milliseconds=1) <= interval <= pd.Timedelta(DAY):
        raise InputError(f"every must be a length from 1ms to 24h, such as 5min; got {every!r}")
    return int(interval.value)


def date_of(day: int) -> str:
    return str(np.datetime64(day, "D"))
