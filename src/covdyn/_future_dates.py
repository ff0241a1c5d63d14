"""The dates that a forecast's steps stand for."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice
from covdyn._frequency import period_name, usual_step

# The pattern of the dates is judged by so many of the last.
RECENT = 250


def future_dates(dates: pd.Index, horizon: int, exchange: str | None = None) -> pd.Index:
    """Go on as `dates` do: by the days of the week that they use, or by weeks or months.

    Daily dates skip the holidays of `exchange`, if one is named. Where the labels are not
    dates, these are the steps 1, 2, ... counted on from the last label, if that is a whole number.
    """
    if exchange is not None:
        if not isinstance(dates, pd.DatetimeIndex) or period_name(dates[-RECENT:]) != "day":
            raise InputError("an exchange's holidays apply only to daily data with dates")
        return _sessions(exchange, dates[-1], horizon)
    if isinstance(dates, pd.PeriodIndex):
        return pd.period_range(dates[-1] + 1, periods=horizon)
    if not isinstance(dates, pd.DatetimeIndex):
        last = int(dates[-1]) if pd.api.types.is_integer_dtype(dates) else len(dates) - 1
        return pd.RangeIndex(last + 1, last + 1 + horizon)
    try:
        return _on_the_calendar(dates, horizon)
    except (pd.errors.OutOfBoundsDatetime, OverflowError):
        raise InputError(
            f"{horizon:,} steps lead past the last date that pandas can hold; shorten the horizon"
        ) from None


def _sessions(exchange: str, last: pd.Timestamp, horizon: int) -> pd.DatetimeIndex:
    import exchange_calendars

    name = str(exchange).upper()
    check_choice("exchange", name, exchange_calendars.get_calendar_names())
    day = last.tz_localize(None).normalize()
    try:
        end = day + pd.Timedelta(days=2 * horizon + 30)
        bound = exchange_calendars.get_calendar(name).bound_max()
        calendar = exchange_calendars.get_calendar(name, start=day, end=min(end, bound or end))
        sessions = calendar.sessions[calendar.sessions > day][:horizon]
    except (ValueError, OverflowError, exchange_calendars.errors.CalendarError):
        sessions = pd.DatetimeIndex([])
    if len(sessions) < horizon:
        raise InputError(
            f"the holidays of {name} are not known for the {horizon:,} days after {day.date()}; "
            "name no exchange, or shorten the horizon"
        )
    return (sessions + (last.tz_localize(None) - day)).tz_localize(last.tz).as_unit(last.unit)


def _on_the_calendar(dates: pd.DatetimeIndex, horizon: int) -> pd.DatetimeIndex:
    recent = dates[-RECENT:]
    gap = usual_step(recent)
    step: pd.DateOffset
    if gap < 0.9:
        step = pd.Timedelta(days=gap).round("s")
    elif gap < 2.5:
        # A stray Saturday does not make a market that trades at weekends.
        counts = np.bincount(recent.day_of_week, minlength=7)
        used = (
            counts > 0.2 * counts.max() if len(recent) >= 15 else (counts > 0) | (np.arange(7) < 5)
        )
        step = pd.offsets.CustomBusinessDay(weekmask=used.astype(int).tolist())
    elif gap >= 27 and (recent.days_in_month - recent.day <= 4).all():
        ends = recent[-1] + pd.offsets.MonthEnd(0)
        return pd.date_range(ends, periods=horizon + 1, freq=f"{round(gap / 30.4)}ME")[1:]
    elif gap >= 27 and (recent.day <= 5).all():
        step = pd.offsets.MonthBegin(round(gap / 30.4))
    else:
        step = pd.DateOffset(days=round(gap))
    return pd.date_range(dates[-1] + step, periods=horizon, freq=step)
