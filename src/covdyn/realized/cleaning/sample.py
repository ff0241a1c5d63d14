"""Ticks from a frame or from files, handed out as cleaned days."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._sizes import check_memory
from covdyn._typing import BoolArray
from covdyn.realized.cleaning.frames import Frames, Ticks
from covdyn.realized.cleaning.intake import Intake
from covdyn.realized.cleaning.neighbours import Sorted, sort_and_merge, to_log_prices
from covdyn.realized.cleaning.rules import Rules
from covdyn.realized.cleaning.tick_store import Rows, Spool, take
from covdyn.realized.estimators.synchronising import Day
from covdyn.realized.report import Report
from covdyn.realized.sessions import exchanges
from covdyn.realized.sessions.calendar import Calendar, date_of
from covdyn.realized.sessions.short_days import Shapes
from covdyn.realized.settings import MINUTE

# Bytes of ticks from files that are held in memory; the rest wait on disk.
MEMORY_BUDGET = 128_000_000


@dataclass(slots=True, eq=False)
class _Cleaned:
    number: int
    opens: list[int]
    closes: list[int]
    prices: Sorted
    opened: BoolArray


class Sample:
    """Reads all the ticks at once; `days` then goes through them, once.

    `reading` holds keywords of `read_ticks`. `names` has the asset of each code, and `assets` has
    them in the order of a day's places.
    """

    def __init__(self, ticks: Ticks, rules: Rules, **reading: Any) -> None:
        self._rules, self.report = rules, Report()
        is_frame = isinstance(ticks, pd.DataFrame)
        self._spool = Spool(math.inf if is_frame else MEMORY_BUDGET)
        intake = Intake(rules, self._spool, self.report)
        frames = Frames(ticks, rules.stamp_zone, reading, rules.conditions == "all")
        try:
            for frame in frames:
                intake.add(frame)
            if intake.clock.calendar is None:
                there = f" of {listing(intake.assets)}, only of {listing(intake.others, 30)}"
                raise InputError("there are no ticks" + (there if intake.others else ""))
        except BaseException:
            self._spool.close()
            raise
        self.calendar: Calendar = intake.clock.calendar
        self.assets = frames.assets if rules.assets is None else list(intake.assets)
        # A file may name an asset of which it has no price.
        self._order = np.array(
            [intake.assets.setdefault(a, len(intake.assets)) for a in self.assets]
        )
        self.names, self.venues = list(intake.assets), list(intake.venues)
        self.longest_bar, self.report.notes = intake.clock.longest_bar, frames.notes
        if rules.input_tz == "UTC" and rules.own_zone is None and rules.session is not None:
            self.report.doubts.append(
                f"the session {rules.session} was taken to be in UTC, as the stamps are; give the "
                "exchange's zone with --tz (tz= in Python), even if it is UTC"
            )
        self._likely_exchange = None
        if rules.half_days and rules.exchange is None and not self.calendar.whole_day:
            self._likely_exchange = exchanges.EXCHANGE_OF_ZONE.get(str(self.calendar.zone))

    def check_room_for_matrices(self) -> None:
        """Before `days` is called, for a matrix of each day and the copies that are made of it."""
        days = len(self._spool)
        work, otherwise = f"a series of {days:,} daily matrices", "use fewer days"
        try:
            check_memory(work, len(self.assets), "assets", lambda n: 4 * days * n * n, otherwise)
        except InputError:
            self._spool.close()
            raise

    def days(self) -> Iterator[tuple[int, Day]]:
        """Each day that has prices, counted from 1970, with a place for every asset."""
        held, shapes = None, Shapes(self.calendar, self.longest_bar)
        with closing(self._spool):
            for number, rows in self._spool.days():
                day = self._clean(number, rows)
                shapes.add(number, day.prices)
                if held is not None:
                    if held.closes[-1] == day.opens[0]:
                        _join(held, day, longest_pause(self.longest_bar))
                    yield held.number, _on_trading_clock(held).select(self._order)
                held = day
        shapes.report_to(self.report)
        if held is not None:
            yield held.number, _on_trading_clock(held).select(self._order)

    def _clean(self, number: int, rows: Rows) -> _Cleaned:
        opens, closes = self.calendar.hours(number)
        day = sort_and_merge(rows, len(self.names), self._rules, self.venues, self.report)
        end = self._early_close(number, day, opens[0], closes[-1])
        if end is not None:
            day.drop("early_close", day.rows["time"] + day.rows.get("length", 0) > end)
        opened = to_log_prices(day, self._rules.clean)
        if number in self.calendar.half_days:
            end = closes[-1]
        elif end is None and not self.calendar.whole_day:
            last = int(day.rows["time"].max(initial=opens[0]))
            end = last if closes[-1] - last > (closes[-1] - opens[0]) / 4 else None
        if end is not None:
            self.report.short[date_of(number)] = self.calendar.clock_time(end)
        return _Cleaned(number, opens, closes, day, opened)

    def _early_close(self, number: int, day: Sorted, start: int, end: int) -> int | None:
        """The close of the zone's stock exchange, if this is its half day and the ticks agree.

        They agree if prices move under half as often in the session's last sixth as in all of it,
        which spares currencies and the like. Nor is a session that runs after hours cut short.
        """
        if self._likely_exchange is None:
            return None
        moves = day.rows["price"][1:] != day.rows["price"][:-1]
        late = moves & (day.rows["time"][1:] > end - (end - start) // 6)
        if 12 * np.count_nonzero(late) > np.count_nonzero(moves):
            return None
        close, lost = exchanges.early_close(self._likely_exchange, number) or (end, 0)
        return close if start < close < end <= close + lost else None


def longest_pause(longest_bar: int) -> int:
    """A market that pauses for no longer between sessions is taken to trade round the clock."""
    return max(120 * MINUTE, 2 * longest_bar)


def _join(before: _Cleaned, after: _Cleaned, pause: int) -> None:
    """Let the price at midnight end one day and start the next, so that no return is lost."""
    old, new = before.prices, after.prices
    assets = np.flatnonzero((np.diff(old.bounds) > 0) & (np.diff(new.bounds) > 0) & ~after.opened)
    last, first = take(old.rows, old.bounds[assets + 1] - 1), take(new.rows, new.bounds[assets])
    near, on_the_stroke = first["time"] - last["time"] <= pause, first["time"] == after.opens[0]
    back, forth = near & on_the_stroke, near & ~on_the_stroke
    old.insert(assets[back], old.bounds[assets[back] + 1], take(first, back))
    new.insert(assets[forth], new.bounds[assets[forth]], take(last, forth))


def _on_trading_clock(day: _Cleaned) -> Day:
    times, bounds = day.prices.rows["time"], day.prices.bounds
    for close, reopen in reversed(list(zip(day.closes, day.opens[1:], strict=False))):
        # The first price after a break must still come after the last one before it.
        times = np.where(times > close, np.maximum(times - (reopen - close), close + 1), times)
    return Day(times, day.prices.rows["price"], bounds[:-1], bounds[1:], day.opens[0])
