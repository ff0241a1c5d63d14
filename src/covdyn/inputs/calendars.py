"""Returns of assets that trade on different days, for a model that takes gaps."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn._errors import listing

TRADING_DAYS, LONGEST_WEEKEND = 5, pd.Timedelta(days=3)
# A market is closed on a day of the week if it has prices on fewer than this share of them.
RARE = 0.05


def across_weekends(prices: pd.DataFrame) -> pd.DataFrame:
    """Log returns over each asset's own weekend where the table has rows inside it, else NaN.

    Beside a coin, a stock would otherwise lose every Monday.
    """
    found, dates = np.full(prices.shape, np.nan), prices.index
    if isinstance(dates, pd.DatetimeIndex) and dates.day_of_week.nunique() > TRADING_DAYS:
        weekdays = dates.day_of_week.to_numpy()
        for own, returns in zip(prices.to_numpy().T, found.T, strict=True):
            counts = np.bincount(weekdays[own > 0], minlength=7)
            if (trades := counts > RARE * counts.max()).sum() >= TRADING_DAYS:
                rows = np.flatnonzero(trades[weekdays] | (own > 0))
                before, after = rows[:-1], rows[1:]
                over = (after - before > 1) & (dates[after] - dates[before] <= LONGEST_WEEKEND)
                returns[after[over]] = np.log(own[after[over]] / own[before[over]])
    return pd.DataFrame(found, dates, prices.columns).iloc[1:]


def calendar_notes(prices: pd.DataFrame, bridged: pd.DataFrame) -> list[str]:
    """`prices` are those of the files, before any repair, which has its own notes."""
    notes = []
    if (weekdays_only := bridged.notna().any()).any():
        notes.append(
            f"The returns of {listing(prices.columns[weekdays_only])} span the weekend, on which "
            "other assets have prices. Their forecasts are for a day on which they trade; for a "
            "portfolio over several days, --missing drop puts all assets on one calendar."
        )
    kept = (prices.notna() & prices.shift().notna()).sum() + bridged.count()
    lost = (prices.count() - 1 - kept).sort_values(ascending=False, kind="stable")
    if len(lost := lost[lost > 0]):
        counts = listing(f"{name} {count:,}" for name, count in lost.items())
        notes.append(
            f"Left out the returns across missing prices: {counts}. If those are holidays, "
            "--missing drop keeps the moves, on the days that all assets share."
        )
    return notes
