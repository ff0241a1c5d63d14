"""The parts whose weighted mean is the forecast of the correlations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from covdyn._dataset import Sample
from covdyn._errors import InputError, listing, warn
from covdyn._matrices import (
    MatrixSeries,
    day_label,
    pack,
    packed_position,
    positive_definite,
    symmetric_power,
    triangle_size,
    unpack,
    with_variances,
)
from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.models.averages.mixture import _parts
from covdyn.models.averages.mixture.attendance import Attendance
from covdyn.models.averages.mixture.imputation import completed, with_market
from covdyn.models.averages.mixture.variances import VariancePath, label_of
from covdyn.models.averages.recent import decay_of

HALF_LIVES = (2, 8, 32, 128, math.inf)
EQUICORRELATED = (2, 8)
# The half-life of each factor part, and its rank if there are three times as many assets.
FACTORS = ((32, 1), (128, 3), (math.inf, 10))
NAMES = (
    *(f"pairs {label_of(k)}" for k in HALF_LIVES),
    *(f"equal {k}" for k in EQUICORRELATED),
    *(f"factors {label_of(k)}" for k, _ in FACTORS),
)
DECAYS = np.array([decay_of(k) for k in HALF_LIVES])
# Added to the diagonals of correlations, so that even those of identical assets are definite.
RIDGE = 1e-5
# The most numbers in the sums that are held together.
PIECE = 2_000_000


def standardised(data: Sample, path: VariancePath) -> FloatArray:
    """Returns (T, n) or matrices (T, n, n) over their recent deviations; zero for absent assets."""
    seen = path.attendance.seen
    inverse = seen / np.sqrt(np.where(seen, path.scales, 1))
    if not isinstance(data, MatrixSeries):
        return np.asarray(np.where(seen, data.rows, 0) * inverse)
    z = data.values * (inverse[:, :, None] * inverse[:, None, :])
    if not seen.all():
        np.nan_to_num(z, copy=False)
    own = np.arange(data.n)
    z[:, own, own] = np.where(seen, path.floored * (1 + RIDGE) * inverse**2, 1)
    if (bad := ~positive_definite(z)).any():
        variances = np.diagonal(z[bad], 0, 1, 2)
        correlations = with_variances(z[bad], np.ones(data.n))
        if (grave := np.linalg.eigvalsh(correlations)[:, 0] < -1e-3).any():
            days = listing(map(day_label, data.dates[bad][grave]))
            warn(f"the matrices of {days} have negative eigenvalues, which were taken as zero")
        z[bad] = with_variances(
            symmetric_power(correlations, 1) + RIDGE * np.eye(data.n), variances
        )
    z[:, own, own] *= seen
    return z


@dataclass(frozen=True, slots=True, eq=False)
class CorrelationMemory:
    """Decaying sums of the standardised days, for each half-life, after each of some days.

    `sums` (origins, averages, p) are packed, and have the further rows that `with_market` adds for
    the assets that have been absent, which are `gapped`. `totals` (origins, averages, n + 1) are
    the total weights of each asset's own days, and then of all days. `core` is (origins, n).
    """

    sums: FloatArray
    totals: FloatArray
    gapped: IntArray
    core: BoolArray

    @classmethod
    def empty(cls, n: int) -> CorrelationMemory:
        sums, totals = (np.zeros((1, len(DECAYS), k)) for k in (triangle_size(n + 1), n + 1))
        return cls(sums, totals, np.zeros(0, np.int64), np.zeros((1, n), bool))

    @property
    def last(self) -> CorrelationMemory:
        sums, totals = self.sums[-1:].copy(), self.totals[-1:].copy()
        return CorrelationMemory(sums, totals, self.gapped, self.core[-1:])

    def through(
        self, z: FloatArray, attendance: Attendance, ends: IntArray
    ) -> Iterator[CorrelationMemory]:
        """The memory after the first so many of the new days `z`, for some of `ends` at a time."""
        seen, core = attendance.seen, attendance.core
        fresh = np.asarray(~seen.all(axis=0))
        fresh[self.gapped] = False
        gapped = np.concatenate([self.gapped, np.flatnonzero(fresh)])
        sums = np.zeros((len(DECAYS), triangle_size(len(fresh) + 1 + len(gapped))))
        sums[:, : self.sums.shape[2]], totals = self.sums[-1], self.totals[-1].copy()
        add = _parts.sums_of_products if z.ndim == 2 else _parts.sums_of_matrices
        at_once, first = max(PIECE // sums.size, 1), 0
        for start in range(0, len(ends), at_once):
            some = ends[start : start + at_once]
            days = slice(first, some[-1])
            wide = with_market(z[days], seen[days], core[days], gapped)
            found, weights = (np.empty((len(some), *array.shape)) for array in (sums, totals))
            add(wide if z.ndim == 2 else pack(wide), some - first, DECAYS, sums, found)
            ones = np.column_stack([seen[days], np.ones(len(wide))])
            _parts.sums_of_matrices(ones, some - first, DECAYS, totals, weights)
            yield CorrelationMemory(found, weights, gapped, core[some - 1])
            first = some[-1]

    def parts(self) -> FloatArray:
        """Packed, (origins, K, p)."""
        origins, n = self.core.shape
        if len(self.gapped):
            sums = pack(completed(unpack(self.sums), self.totals, self.gapped, self.core))
        else:
            sums = self.sums[..., : triangle_size(n)].copy()
        sums[..., np.diagonal(packed_position(n))] += RIDGE * self.totals[..., -1:]
        parts = np.empty((origins, len(NAMES), sums.shape[-1]))
        equal = np.array([HALF_LIVES.index(k) for k in EQUICORRELATED], np.int64)
        factors = np.array([(HALF_LIVES.index(k), rank) for k, rank in FACTORS], np.int64)
        core = np.ascontiguousarray(self.core).view(np.uint8)
        if _parts.correlation_parts(sums, core, equal, factors, parts):
            raise InputError("the eigenvectors of the correlations could not be found")
        return parts
