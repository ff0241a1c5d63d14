"""Which assets the mixture forecasts on each day, and which are old enough to inform the others."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.models.averages.stale import LONGEST_STILL

# An asset is forecast once it has so many days, and until it has been absent for more than so many.
LEAST_DAYS, LONGEST_ABSENCE = 22, 10
# It joins the core with so many days, or with half as many as the median asset if that is fewer.
ESTABLISHED = 750


@dataclass(frozen=True, slots=True, eq=False)
class Attendance:
    """Arrays (days, n), as of the end of each day.

    `count` is the days on which an asset has had data, `absence` the days since the last, and
    `still` the zeros since its last move.
    """

    count: IntArray
    absence: IntArray
    still: IntArray

    @classmethod
    def empty(cls, n: int) -> Attendance:
        return cls(*(np.full((1, n), value, np.int64) for value in (0, 1, 0)))

    def __getitem__(self, days: slice | IntArray) -> Attendance:
        return Attendance(
            self.count[days].copy(), self.absence[days].copy(), self.still[days].copy()
        )

    def following(self, variances: FloatArray) -> Attendance:
        """Zeros before an asset's first move count as absences: it had not begun to trade."""
        begun = np.logical_or.accumulate(variances > 0) | (self.count[-1] > 0)
        seen, days = begun & ~np.isnan(variances), np.arange(len(variances))[:, None]
        still = np.zeros(seen.shape, np.int64)
        if not (moved := variances > 0).all():
            zeros = self.still[-1] + np.cumsum(seen & ~moved, axis=0)
            still = zeros - np.maximum.accumulate(zeros * moved)
        if seen.all():
            return Attendance(self.count[-1] + days + 1, np.zeros(seen.shape, np.int64), still)
        last = np.maximum.accumulate(np.where(seen, days, -1 - self.absence[-1]))
        return Attendance(self.count[-1] + np.cumsum(seen, axis=0), days - last, still)

    @property
    def stale(self) -> BoolArray:
        """A price that has long stood still says nothing of its own risk, or of the market's."""
        return self.still > LONGEST_STILL

    @property
    def seen(self) -> BoolArray:
        return (self.absence == 0) & ~self.stale

    @property
    def alive(self) -> BoolArray:
        return (self.count > 0) & (self.absence <= LONGEST_ABSENCE)

    @property
    def covered(self) -> BoolArray:
        return self.alive & (self.count >= LEAST_DAYS)

    @property
    def core(self) -> BoolArray:
        """The assets that alone set the weights, the market terms and the factors."""
        alive, n = self.alive & ~self.stale, self.count.shape[1]
        if (2 * self.count >= self.count.max(axis=1, keepdims=True)).all():
            return alive
        ranked = np.sort(self.count * alive, axis=1)
        middle = n - np.maximum((alive.sum(axis=1, keepdims=True) + 1) // 2, 1)
        median = np.take_along_axis(ranked, middle, axis=1)
        return alive & (self.count >= np.minimum(median / 2, ESTABLISHED))
