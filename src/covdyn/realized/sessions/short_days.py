"""With no session to go by: which days are short, and whether midnight cuts through trading."""

from __future__ import annotations

import numpy as np

from covdyn.realized.cleaning.neighbours import Sorted
from covdyn.realized.report import Report
from covdyn.realized.sessions.calendar import Calendar, date_of
from covdyn.realized.settings import MINUTE

HOUR = 60 * MINUTE
SHORTEST_NIGHT = 6 * HOUR
# With fewer prices, a long pause may be chance.
LEAST_PRICES = 20


class Shapes:
    def __init__(self, calendar: Calendar, longest_bar: int) -> None:
        self._calendar, self._longest_bar = calendar, longest_bar
        self._ends: dict[int, tuple[int, int]] = {}
        self._split = 0

    def add(self, number: int, day: Sorted) -> None:
        if not self._calendar.whole_day or not len(times := day.rows["time"]):
            return
        first, last = self._ends[number] = int(times.min()), int(times.max())
        (start,), (end,) = self._calendar.hours(number)
        busiest = times[max(day.slices(), key=lambda rows: rows.stop - rows.start)]
        if max(first - start, end - last) <= HOUR and len(busiest) >= LEAST_PRICES:
            self._split += bool(np.diff(busiest).max() > SHORTEST_NIGHT + self._longest_bar)

    def report_to(self, report: Report) -> None:
        if 4 * self._split > len(self._ends):
            report.doubts.append(
                f"trading runs through midnight ({self._calendar.describe()}) and pauses within "
                "the day, so each matrix has parts of two sessions and the night between; give "
                "--tz or --session (tz= or session= in Python)"
            )
        elif len(self._ends) >= 3:
            usual = np.median([last - first for first, last in self._ends.values()])
            for number, (first, last) in self._ends.items():
                if last - first < 0.75 * usual:
                    report.short[date_of(number)] = self._calendar.clock_time(last)
