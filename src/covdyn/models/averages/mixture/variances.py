"""The parts whose weighted mean is an asset's variance forecast."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from covdyn._dataset import Sample, variances_of
from covdyn._errors import InputError
from covdyn._matrices import day_label
from covdyn._panel import Panel
from covdyn._typing import FloatArray
from covdyn.models.averages.mixture import _parts
from covdyn.models.averages.mixture.attendance import Attendance
from covdyn.models.averages.recent import decay_of

# This share of an asset's mean variance so far is added to each day's, so that none is zero.
FLOOR = 1e-4
HALF_LIVES = (0, 2, 8, 32, 128, math.inf)
# The half-life of the variances that standardise the data for the correlations.
SCALE = 32


def label_of(half_life: float) -> str:
    return "all" if half_life == math.inf else f"{half_life:g}"


class Part(NamedTuple):
    """An asset's own average or, with a `scale`, its average of that half-life times the market's
    mean ratio of the two averages."""

    half_life: float
    scale: float | None = None

    @property
    def name(self) -> str:
        kind = "own" if self.scale is None else "market"
        return f"{kind} {label_of(self.half_life)}" + (f"/{self.scale:g}" if self.scale else "")

    @property
    def recipe(self) -> tuple[int, int]:
        scale = -1 if self.scale is None else HALF_LIVES.index(self.scale)
        return HALF_LIVES.index(self.half_life), scale


OF_MATRICES = (*map(Part, HALF_LIVES), *(Part(k, SCALE) for k in (0, 2, 8)))
# Squared returns are so noisy that a longer average is the better scale for some assets.
OF_RETURNS = (*OF_MATRICES, *(Part(k, 128) for k in (2, 8)))


def parts_for(data: Sample) -> tuple[Part, ...]:
    return OF_RETURNS if isinstance(data, Panel) else OF_MATRICES


@dataclass(frozen=True, slots=True, eq=False)
class VariancePath:
    """By day: the variances with their floor (T, n), NaN where absent, and the parts (T, n, K)."""

    floored: FloatArray
    parts: FloatArray
    attendance: Attendance

    @property
    def scales(self) -> FloatArray:
        return self.parts[..., HALF_LIVES.index(SCALE)]


@dataclass(frozen=True, slots=True, eq=False)
class VarianceMemory:
    """Each asset's averages (n, averages), the total weight of its days in each, and its parts."""

    means: FloatArray
    totals: FloatArray
    parts: FloatArray
    attendance: Attendance

    @classmethod
    def empty(cls, data: Sample) -> VarianceMemory:
        shape = data.n, len(HALF_LIVES)
        parts = np.zeros((data.n, len(parts_for(data))))
        return cls(np.zeros(shape), np.zeros(shape), parts, Attendance.empty(data.n))

    def through(self, new: Sample) -> tuple[VariancePath, VarianceMemory]:
        """The new days' parts, and the memory after the last."""
        squares = variances_of(new)
        if (negative := squares < 0).any():
            t, i = np.argwhere(negative)[0]
            day = day_label(new.dates[t])
            raise InputError(f"the variance of {new.assets[i]} on {day} is {squares[t, i]:.3g}")
        attendance = self.attendance.following(squares)
        squares = np.ascontiguousarray(np.where(attendance.seen, squares, np.nan))
        means, totals, floored = self.means.copy(), self.totals.copy(), np.empty(squares.shape)
        parts = np.empty((len(new), *self.parts.shape))
        _parts.variance_parts(
            squares,
            np.ascontiguousarray(attendance.core).view(np.uint8),
            np.array([decay_of(k) for k in HALF_LIVES]),
            np.array([part.recipe for part in parts_for(new)], np.int64),
            FLOOR,
            means,
            totals,
            floored,
            parts,
        )
        after = VarianceMemory(means, totals, parts[-1].copy(), attendance[-1:])
        return VariancePath(floored, parts, attendance), after
