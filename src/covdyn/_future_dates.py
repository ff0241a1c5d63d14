"""The dates that a forecast's steps stand for."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn._errors import InputError


def future_dates(dates: pd.Index, horizon: int) -> pd.Index:
    """Go on as `dates` do: by the days of the week that they use, or by weeks or months.

    Holidays to come are not known. Where the labels are not dates, these are the steps 1, 2, ...
    counted on from the last label, if that is a whole number.
    """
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


def _on_the_calendar(dates: pd.DatetimeIndex, horizon: int) -> pd.DatetimeIndex:
    recent = dates[-250:]
    gap = float(np.median(np.diff(recent) / pd.Timedelta(days=1))) if len(recent) > 1 else 1.0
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
