"""Trading sessions as instants, in nanoseconds, right across changes of the clocks."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._typing import IntArray

_SESSION = re.compile(r"\s*(\d\d?):([0-5]\d)\s*-\s*(\d\d?):([0-5]\d)\s*")
_DAY = pd.Timedelta(days=1)


@dataclass(frozen=True, slots=True, eq=False)
class Calendar:
    """One session for each calendar day that the data span."""

    dates: pd.DatetimeIndex
    opens: IntArray
    closes: IntArray
    whole_day: bool

    @classmethod
    def covering(cls, stamps: pd.DatetimeIndex, session: str | None) -> Calendar:
        """`stamps` are in the exchange's zone, or plain clock times."""
        start, end = parse_session(session)
        first, last = (t.tz_localize(None).normalize() for t in (stamps.min(), stamps.max()))
        dates = pd.date_range(first, last, unit="ns")

        def instants(since_midnight: pd.Timedelta) -> IntArray:
            clock = dates + since_midnight
            earlier = np.ones(len(clock), dtype=bool)
            return clock.tz_localize(stamps.tz, ambiguous=earlier, nonexistent="shift_forward").asi8

        return cls(dates, instants(start), instants(end), end - start == _DAY)


def parse_session(session: str | None) -> tuple[pd.Timedelta, pd.Timedelta]:
    if session is None:
        return 0 * _DAY, _DAY
    match = _SESSION.fullmatch(str(session))
    if match is None:
        raise InputError(f"the session must look like 09:30-16:00, not {session!r}")
    start, end = (pd.Timedelta(hours=int(match[k]), minutes=int(match[k + 1])) for k in (1, 3))
    if not start < end <= _DAY:
        raise InputError(
            f"the session {session!r} must end after it starts, by 24:00 at the latest"
        )
    return start, end


def parse_interval(every: str | pd.Timedelta) -> int:
    """In nanoseconds."""
    try:
        interval = pd.Timedelta(every)
    except (ValueError, TypeError, OverflowError):
        interval = pd.NaT
    if not pd.Timedelta(milliseconds=1) <= interval <= _DAY:
        raise InputError(f"every must be a length from 1ms to 24h, such as 5min; got {every!r}")
    return int(interval.value)
