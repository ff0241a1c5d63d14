"""Which assets the mixture forecasts on each day, and which are old enough to inform the others."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import BoolArray, FloatArray, IntArray

# An asset is forecast once it has so many days, and until it has been absent for more than so many.
LEAST_DAYS, LONGEST_ABSENCE = 22, 10
# It joins the core with so many days, or with half as many as the median asset if that is fewer.
ESTABLISHED = 750


@dataclass(frozen=True, slots=True, eq=False)
class Attendance:
    """Arrays (days, n), as of the end of each day.

    `count` is the days on which an asset has been seen, and `absence` the days since the last.
    """

    count: IntArray
    absence: IntArray

    @classmethod
    def empty(cls, n: int) -> Attendance:
        return cls(np.zeros((1, n), np.int64), np.ones((1, n), np.int64))

    def __getitem__(self, days: slice | IntArray) -> Attendance:
        return Attendance(self.count[days].copy(), self.absence[days].copy())

    def following(self, variances: FloatArray) -> Attendance:
        """Zeros before an asset's first move count as absences: it had not begun to trade."""
        begun = np.logical_or.accumulate(variances > 0) | (self.count[-1] > 0)
        seen, days = begun & ~np.isnan(variances), np.arange(len(variances))[:, None]
        if seen.all():
            return Attendance(self.count[-1] + days + 1, np.zeros(seen.shape, np.int64))
        last = np.maximum.accumulate(np.where(seen, days, -1 - self.absence[-1]))
        return Attendance(self.count[-1] + np.cumsum(seen, axis=0), days - last)

    @property
    def seen(self) -> BoolArray:
        return np.asarray(self.absence == 0)

    @property
    def alive(self) -> BoolArray:
        return (self.count > 0) & (self.absence <= LONGEST_ABSENCE)

    @property
    def covered(self) -> BoolArray:
        return self.alive & (self.count >= LEAST_DAYS)

    @property
    def core(self) -> BoolArray:
        """The assets that alone set the weights, the market terms and the factors."""
        alive, n = self.alive, self.count.shape[1]
        if (2 * self.count >= self.count.max(axis=1, keepdims=True)).all():
            return alive
        ranked = np.sort(self.count * alive, axis=1)
        middle = n - np.maximum((alive.sum(axis=1, keepdims=True) + 1) // 2, 1)
        median = np.take_along_axis(ranked, middle, axis=1)
        return alive & (self.count >= np.minimum(median / 2, ESTABLISHED))
