"""How far apart the rows of a series are, as the word that messages and summaries use."""

from __future__ import annotations

import numpy as np
import pandas as pd

# The range of the median step between dates, in days.
_STEPS = {"week": (5, 9), "month": (26, 35), "quarter": (85, 97), "year": (355, 375)}
_ADJECTIVES = {"day": "daily", "period": "periodic"}


def usual_step(dates: pd.Index) -> float:
    """The median number of days from one row to the next; 1 if the rows are not dated."""
    if isinstance(dates, pd.PeriodIndex):
        dates = dates.to_timestamp()
    if not isinstance(dates, pd.DatetimeIndex) or len(dates) < 2:
        return 1.0
    return float(np.median(np.abs((dates[1:] - dates[:-1]) / pd.Timedelta(days=1))))


def period_name(dates: pd.Index) -> str:
    """One of "day", "week", "month", "quarter" and "year", or "period" for any other step.

    Rows without dates are taken for days. Each word has its plural in -s.
    """
    step = usual_step(dates)
    if 0.9 <= step < 5:
        return "day"
    return next((name for name, (low, high) in _STEPS.items() if low <= step <= high), "period")


def frequency_name(dates: pd.Index) -> str:
    """The adjective of `period_name`, such as "daily" or "monthly"."""
    name = period_name(dates)
    return _ADJECTIVES.get(name, f"{name}ly")
