"""From the free entries of full, diagonal or scalar matrices A to the operators X -> A X A'."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from covdyn._matrices import packed_position, triangle
from covdyn._typing import FloatArray, IntArray

STRUCTURES = ("full", "diagonal", "scalar")
_ZERO = np.zeros(1)


@dataclass(frozen=True, slots=True, eq=False)
class QuadraticMap:
    """out[row] is the sum of x[left] x[right] over the columns (row, left, right) of `triples`."""

    triples: IntArray
    size: int

    def __call__(self, x: FloatArray) -> FloatArray:
        row, left, right = self.triples
        return _sum_by(row, x[left] * x[right], self.size)

    def pull_back(self, x: FloatArray, slope: FloatArray) -> FloatArray:
        """The gradient in x, from the gradient `slope` in the output."""
        row, left, right = self.triples
        weights = slope[row]
        return _sum_by(left, weights * x[right], len(x)) + _sum_by(right, weights * x[left], len(x))

    def jacobian(self, x: FloatArray) -> FloatArray:
        """(len(x), size)."""
        places = self.triples[1:] * self.size + self.triples[0]
        weights = x[self.triples[:0:-1]]
        return _sum_by(places.ravel(), weights.ravel(), len(x) * self.size).reshape(len(x), -1)

    def restricted(self, kept: IntArray, inputs: int) -> QuadraticMap:
        """The map of x[kept], when the others of x's `inputs` entries are zero."""
        place = np.full(inputs, -1)
        place[kept] = np.arange(len(kept))
        triples = np.vstack([self.triples[0], place[self.triples[1:]]])
        return QuadraticMap(triples[:, triples.min(axis=0) >= 0].copy(), self.size)


def _sum_by(groups: IntArray, weights: FloatArray, size: int) -> FloatArray:
    return np.bincount(groups, weights, size)  # type: ignore[return-value]


@lru_cache(maxsize=8)
def cholesky_map(n: int) -> QuadraticMap:
    """From packed L to packed L L'."""
    position = packed_position(n)
    triples = [
        (position[i, j], position[i, k], position[j, k])
        for i in range(n)
        for j in range(i + 1)
        for k in range(j + 1)
    ]
    return QuadraticMap(np.array(triples).T.copy(), n * (n + 1) // 2)


@dataclass(frozen=True, slots=True, eq=False)
class Structure:
    """The matrices of `lags` lags with K terms each.

    `index` (lags, K, n, n) gives each entry's place among the free parameters, or -1 for a zero.
    `places` (parameters, 4) gives each parameter's first entry, and `matrix` the number of its
    matrix, counting the terms of each lag in turn.
    """

    kind: str
    index: IntArray
    places: IntArray
    matrix: IntArray
    operators: QuadraticMap

    def __len__(self) -> int:
        return len(self.places)

    def matrices(self, values: FloatArray) -> FloatArray:
        return np.concatenate((values, _ZERO))[self.index]

    def values(self, matrices: FloatArray) -> FloatArray:
        return matrices[tuple(self.places.T)]

    def coefficients(self, values: FloatArray) -> FloatArray:
        """The operators, shaped for `Recursion`."""
        lags, _, n, _ = self.index.shape
        return self.operators(values).reshape(lags, n * (n + 1) // 2, -1)


def count_entries(kind: str, n: int, terms: int = 1) -> int:
    """The free entries of one lag's identified matrices, without making them."""
    return terms * {"full": n * n, "diagonal": n, "scalar": 1}[kind] - terms * (terms - 1) // 2


@lru_cache(maxsize=32)
def make_structure(kind: str, n: int, lags: int, terms: int, identified: bool = True) -> Structure:
    """Rotating the K terms of a lag among themselves leaves their sum unchanged. To identify
    them, term k (from 0) has zeros in its first k diagonal places."""
    free = np.ones((lags, terms, n, n), dtype=bool)
    if kind != "full":
        free &= np.eye(n, dtype=bool)
    for k in range(terms if identified else 0):
        free[:, k, np.arange(k), np.arange(k)] = False
    index = np.full(free.shape, -1)
    if kind == "scalar":
        index[free] = np.repeat(np.arange(lags), n)
        places = np.argwhere(free)[::n]
    else:
        index[free] = np.arange(free.sum())
        places = np.argwhere(free)

    # (A X A')[i, j] = sum over a, b of A[i, a] A[j, b] X[a, b]
    i, j = triangle(n)
    m = len(i)
    entry = np.arange(lags * m).reshape(lags, 1, m)
    if kind == "full":
        row = entry[..., None, None] * m + packed_position(n)
        left, right = index[:, :, i, :, None], index[:, :, j, None, :]
    else:
        row, left, right = entry, index[:, :, i, i], index[:, :, j, j]
    row, left, right = np.broadcast_arrays(row, left, right)
    used = (left >= 0) & (right >= 0)
    size = lags * m * (m if kind == "full" else 1)
    triples = np.array([row[used], left[used], right[used]])
    return Structure(
        kind, index, places, places[:, 0] * terms + places[:, 1], QuadraticMap(triples, size)
    )
