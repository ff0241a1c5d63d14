"""From one asset's raw rows to its log prices, day by day, with a count of what was dropped."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.realized import _kernels
from covdyn.realized.calendar import Calendar

TIES = ("median", "keep")
# Rule Q4 of Barndorff-Nielsen, Hansen, Lunde and Shephard (2009), on log prices.
OUTLIER_DEVIATIONS = 10.0
# In a run of equal prices the deviation is zero, so one tick up would be an outlier without this.
OUTLIER_FLOOR = 0.005
MINUTE = pd.Timedelta(minutes=1).value
# A market that pauses for no longer than this at midnight is taken to trade round the clock.
LONGEST_PAUSE = 120 * MINUTE


@dataclass(frozen=True, slots=True, eq=False)
class Rows:
    """One asset's rows as read. A tick is a bar of length zero with no open."""

    times: IntArray
    prices: FloatArray
    lengths: IntArray
    opens: FloatArray | None

    def __getitem__(self, which: BoolArray | IntArray) -> Rows:
        opens = None if self.opens is None else self.opens[which]
        return Rows(self.times[which], self.prices[which], self.lengths[which], opens)


@dataclass(frozen=True, slots=True, eq=False)
class Prices:
    """Day d's log prices are the rows starts[d] to stops[d] - 1."""

    times: IntArray
    log_prices: FloatArray
    starts: IntArray
    stops: IntArray


def clean_asset(
    rows: Rows, calendar: Calendar, ties: str, outliers: bool, dropped: Counter[str]
) -> Prices:
    if (np.diff(rows.times) < 0).any():
        rows = rows[np.argsort(rows.times, kind="stable")]
    valid = _is_price(rows.prices)
    dropped["with a zero, negative or missing price"] += int((~valid).sum())
    day = np.searchsorted(calendar.opens, rows.times, side="right") - 1
    inside = (day >= 0) & (rows.times + rows.lengths <= calendar.closes[day])
    dropped["outside the session"] += int((valid & ~inside).sum())
    rows, day = rows[valid & inside], day[valid & inside]

    if ties == "median":
        rows, kept = _merge_equal_stamps(rows)
        dropped["merged into the median price of their stamp"] += len(day) - len(kept)
        day = day[kept]
    times, log_prices = rows.times + rows.lengths, np.log(rows.prices)
    is_bars = bool(rows.lengths.any())

    # Stamps that are all whole minutes mark sampled prices, where a large move is no misprint.
    if outliers and not is_bars and (times % MINUTE).any():
        far = np.zeros(len(day), dtype=np.uint8)
        bounds = _bounds(day, calendar)
        _kernels.flag_outliers(log_prices, bounds, OUTLIER_DEVIATIONS, OUTLIER_FLOOR, far)
        dropped["far from the median of their neighbours"] += int(far.sum())
        times, log_prices, day = times[far == 0], log_prices[far == 0], day[far == 0]

    has_opens = rows.opens is not None and is_bars
    if rows.opens is not None and has_opens:
        first = np.flatnonzero((np.diff(day, prepend=-1) > 0) & _is_price(rows.opens))
        times = np.insert(times, first, rows.times[first])
        log_prices = np.insert(log_prices, first, np.log(rows.opens[first]))
        day = np.insert(day, first, day[first])

    bounds = _bounds(day, calendar)
    starts, stops = bounds[:-1].copy(), bounds[1:].copy()
    if calendar.whole_day and len(times) and not has_opens:
        pause = max(LONGEST_PAUSE, 2 * int(rows.lengths.max()))
        _join_at_midnight(times, starts, stops, calendar, pause)
    return Prices(times, log_prices, starts, stops)


def _is_price(values: FloatArray) -> BoolArray:
    return np.isfinite(values) & (values > 0)


def _bounds(day: IntArray, calendar: Calendar) -> IntArray:
    return np.searchsorted(day, np.arange(len(calendar.dates) + 1))


def _merge_equal_stamps(rows: Rows) -> tuple[Rows, IntArray]:
    """One row for each stamp, at the median price, and where the last of each was."""
    last = np.flatnonzero(np.diff(rows.times, append=np.iinfo(np.int64).max) != 0)
    if len(last) == len(rows.times):
        return rows, last
    merged, first = rows[last], np.append(0, last[:-1] + 1)
    ordered = rows.prices[np.lexsort((rows.prices, rows.times))]
    merged.prices[:] = (ordered[(first + last) // 2] + ordered[(first + last + 1) // 2]) / 2
    return merged, last


def _join_at_midnight(
    times: IntArray, starts: IntArray, stops: IntArray, calendar: Calendar, pause: int
) -> None:
    """Let the price at midnight end one day and start the next, so that no return is lost."""
    days = np.flatnonzero((stops > starts) & (starts > 0))
    days = days[times[starts[days]] - times[starts[days] - 1] <= pause]
    on_the_stroke = times[starts[days]] == calendar.opens[days]
    stops[days[on_the_stroke] - 1] += 1
    starts[days[~on_the_stroke]] -= 1
