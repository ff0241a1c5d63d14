"""One day's cleaned log prices, and the ways to synchronise them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from covdyn._errors import InputError
from covdyn._sizes import check_memory
from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.realized.estimators import _kernels

MOST_GRID_PRICES = 200_000_000


@dataclass(frozen=True, slots=True, eq=False)
class Day:
    """Asset a's prices are the rows starts[a] to stops[a] - 1, in time order.

    Times are nanoseconds on a clock that stops during breaks. To synchronise, or to estimate,
    first select assets that have prices.
    """

    times: IntArray
    log_prices: FloatArray
    starts: IntArray
    stops: IntArray
    open: int

    @property
    def n(self) -> int:
        return len(self.starts)

    @property
    def counts(self) -> IntArray:
        return self.stops - self.starts

    def select(self, assets: BoolArray | IntArray | list[int]) -> Day:
        return Day(self.times, self.log_prices, self.starts[assets], self.stops[assets], self.open)

    def on_grid(self, every: int, parts: int = 1, skip_idle: bool = False) -> FloatArray:
        """Previous-tick log prices (n, points), `parts` points to each `every` from the open.

        The grid covers only the hours that have prices, so a short day has fewer points. With
        `skip_idle`, so has a day with steps in which no asset trades.
        """
        first = max(int(self.times[self.starts].min()) - self.open, 0) // every
        last = -((self.open - int(self.times[self.stops - 1].max())) // every)
        points = max(last - first, 1) * parts + 1
        coarser = "take a longer every" + " or fewer subgrids" * (parts > 1)
        if points * self.n > MOST_GRID_PRICES:
            raise InputError(f"a grid of {points:,} points a day is too fine; {coarser}")
        check_memory("a day's grid", points, "points", lambda k: (3 * self.n + 1) * k, coarser)
        grid = self.open + first * every + np.arange(points) * every // parts
        prices, fresh = np.empty((self.n, points)), np.zeros(points, dtype=np.uint8)
        _kernels.previous_tick(
            self.times, self.log_prices, self.starts, self.stops, grid, prices, fresh
        )
        fresh[0] = True
        return (
            prices.compress(fresh.view(bool), axis=1) if skip_idle and fresh[1:].any() else prices
        )

    def at_refresh_times(self) -> FloatArray:
        """Log prices (n, times) at each moment by which every asset has traded again."""
        prices = np.empty((self.n, int(self.counts.min())))
        rows = self.starts.copy()
        count = _kernels.refresh_time(self.times, self.log_prices, rows, self.stops, prices)
        return prices[:, :count]

    def squared_changes(self, steps: IntArray | None = None) -> tuple[FloatArray, IntArray]:
        """Each asset's sum of squared changes over so many ticks (one), and how many move."""
        sums, moves = np.empty(self.n), np.empty(self.n, dtype=np.int64)
        steps = np.ones(self.n, dtype=np.int64) if steps is None else steps
        _kernels.sum_squared_changes(self.log_prices, self.starts, self.stops, steps, sums, moves)
        return sums, moves

    def without_ties(self) -> Day:
        """Of an asset's prices at one time, the last alone."""
        last = np.append(self.times[1:] != self.times[:-1], True)
        last[self.stops - 1] = True
        if last.all():
            return self
        place = np.append(0, np.cumsum(last))
        ticks = replace(self, times=self.times[last], log_prices=self.log_prices[last])
        return replace(ticks, starts=place[self.starts], stops=place[self.stops])


def returns_of(prices: FloatArray, step: int = 1) -> FloatArray:
    return prices[:, step:] - prices[:, :-step]


def outer_products(x: FloatArray, y: FloatArray | None = None) -> FloatArray:
    """The sum of x x' over the columns, or of x y' where that is symmetric."""
    x, matrix = np.ascontiguousarray(x), np.zeros((len(x), len(x)))
    if x.size:
        _kernels.sum_outer_products(x, x if y is None else y, matrix)
    return matrix
