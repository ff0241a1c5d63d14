"""Exchanges' trading hours, from the package exchange-calendars, which is slow to import."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice
from covdyn._typing import BoolArray, IntArray

# The stock exchange whose half days a session in each zone is likely to share.
EXCHANGE_OF_ZONE = {
    "America/New_York": "XNYS",
    "US/Eastern": "XNYS",
    "America/Toronto": "XTSE",
    "Asia/Hong_Kong": "XHKG",
    "Asia/Singapore": "XSES",
    "Australia/Sydney": "XASX",
    "Europe/Amsterdam": "XAMS",
    "Europe/Berlin": "XETR",
    "Europe/Brussels": "XBRU",
    "Europe/Dublin": "XDUB",
    "Europe/Lisbon": "XLIS",
    "Europe/London": "XLON",
    "Europe/Madrid": "XMAD",
    "Europe/Oslo": "XOSL",
    "Europe/Paris": "XPAR",
    "Europe/Stockholm": "XSTO",
    "Pacific/Auckland": "XNZE",
}


@dataclass(frozen=True, slots=True, eq=False)
class Schedule:
    """Trading days since 1970, each with two stretches, of which the second may be empty."""

    days: IntArray
    opens: IntArray
    closes: IntArray
    closes_early: BoolArray


@lru_cache
def _usual_calendar(exchange: str) -> Any:
    import exchange_calendars

    check_choice("exchange", exchange.upper(), exchange_calendars.get_calendar_names())
    return exchange_calendars.get_calendar(exchange.upper())


def zone_of(exchange: str) -> str:
    return str(_usual_calendar(str(exchange)).tz)


def schedule(exchange: str, first: pd.Timestamp, last: pd.Timestamp) -> Schedule:
    """It covers `first` to `last`, and a few days more where they are known."""
    calendar = _usual_calendar(exchange)
    least, most = calendar.bound_min(), calendar.bound_max()
    if (least is not None and first < least) or (most is not None and last > most):
        raise InputError(
            f"the calendar of {exchange} does not cover {first.date()} to {last.date()}; give the "
            "hours with --session (session= in Python) in its place"
        )
    margin = pd.Timedelta(days=3)
    if first - margin < calendar.first_session or last + margin > calendar.last_session:
        start = pd.Timestamp((first - margin).year // 10 * 10, 1, 1)
        end = pd.Timestamp((last + margin).year // 10 * 10 + 9, 12, 31)
        return _schedule(exchange, max(start, least or start), min(end, most or end))
    return _schedule(exchange, None, None)


@lru_cache
def _schedule(exchange: str, start: pd.Timestamp | None, end: pd.Timestamp | None) -> Schedule:
    calendar = _usual_calendar(exchange)
    if start is not None:
        calendar = type(calendar)(start=start, end=end)
    table = calendar.schedule

    def instants(column: str) -> IntArray:
        return pd.DatetimeIndex(table[column].fillna(table["close"])).as_unit("ns").asi8

    return Schedule(
        table.index.to_numpy().astype("datetime64[D]").astype(np.int64),
        np.column_stack([instants("open"), instants("break_end")]),
        np.column_stack([instants("break_start"), instants("close")]),
        table.index.isin(calendar.early_closes),
    )


def early_close(exchange: str, day: int) -> tuple[int, int] | None:
    """If `day` is a half day, its close, and for how many nanoseconds a usual day goes on after."""
    date = pd.Timestamp(day, unit="D")
    try:
        known = schedule(exchange, date, date)
    except InputError:
        return None
    place = int(np.searchsorted(known.days, day))
    if place == len(known.days) or known.days[place] != day or not known.closes_early[place]:
        return None
    lengths = known.closes[:, 1] - known.opens[:, 0]
    usual = lengths[max(place - 10, 0) : place + 10].max()
    return int(known.closes[place, 1]), int(usual - lengths[place])
