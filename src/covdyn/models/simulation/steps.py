"""One day of all the simulated paths, kept as small as its model allows.

The matrices of thousands of paths of hundreds of assets fill gigabytes, so they are made in pieces.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations_with_replacement, pairwise

import numpy as np

from covdyn._matrices import triangle_side, unpack, with_variances
from covdyn._typing import FloatArray

# Numbers in a piece. It is fixed, so that no result depends on the memory that is free.
PIECE = 8_000_000


def _slices(count: int, most: int) -> list[slice]:
    """Of about equal lengths."""
    pieces = -(-count // max(most, 1))
    return [slice(*ends) for ends in pairwise(count * k // pieces for k in range(pieces + 1))]


def _quantiles(values: FloatArray, tails: list[float]) -> FloatArray:
    """(tails, k) from (draws, k)."""
    parts = _slices(values.shape[1], PIECE // len(values))
    return np.hstack([np.quantile(values[:, part], tails, axis=0) for part in parts])


class Step:
    """`state` has the paths down, and here holds their matrices (draws, n, n). A model of returns
    has `returns` (draws, n) too."""

    def __init__(self, state: FloatArray, returns: FloatArray | None = None) -> None:
        self.state, self.returns = state, returns

    @property
    def n(self) -> int:
        return self.state.shape[1]

    def _matrices(self, state: FloatArray) -> FloatArray:
        return state

    def pieces(self) -> Iterator[FloatArray]:
        """The matrices (some draws, n, n), in order."""
        for part in _slices(len(self.state), PIECE // self.n**2):
            yield self._matrices(self.state[part])

    def portfolio_variances(self, weights: FloatArray) -> FloatArray:
        """(draws,)."""
        return np.concatenate([piece @ weights for piece in self.pieces()]) @ weights

    def quantiles(self, tails: list[float]) -> FloatArray:
        """(tails, n, n): of each entry, over the paths."""
        found = _quantiles(self.state.reshape(len(self.state), -1), tails)
        return self._matrices(found.reshape(len(tails), *self.state.shape[1:]))


class PackedStep(Step):
    """`state` is (draws, m)."""

    @property
    def n(self) -> int:
        return triangle_side(self.state.shape[1])

    def _matrices(self, state: FloatArray) -> FloatArray:
        return unpack(state)


class VarianceStep(Step):
    """`state` is (draws, n), and the matrices are diagonal."""

    def _matrices(self, state: FloatArray) -> FloatArray:
        return state[:, :, None] * np.eye(self.n)


class HeldCorrelationStep(Step):
    """`state` holds variances (draws, n), and all paths have one correlation matrix."""

    def __init__(self, state: FloatArray, correlation: FloatArray, returns: FloatArray) -> None:
        super().__init__(state, returns)
        self._correlation = correlation

    def _matrices(self, state: FloatArray) -> FloatArray:
        return with_variances(self._correlation, state)

    def portfolio_variances(self, weights: FloatArray) -> FloatArray:
        exposures = np.sqrt(self.state) * weights
        return np.einsum("di,di->d", exposures @ self._correlation, exposures)

    def quantiles(self, tails: list[float]) -> FloatArray:
        """Exact for the variances. The log of two deviations' product has an exact mean and spread,
        and is taken to have the mean shape of the two logs, which spares a sort for every pair."""
        logs = np.log(self.state) / 2
        mean = logs.mean(axis=0)
        centred = logs - mean
        covariance = centred.T @ centred / len(logs)
        own = np.diagonal(covariance)
        shape = (_quantiles(logs, tails) - mean) / np.sqrt(np.maximum(own, 1e-24))
        spread = np.sqrt(np.maximum(own[:, None] + own + 2 * covariance, 0))
        products = mean[:, None] + mean + spread * (shape[:, :, None] + shape[:, None, :]) / 2
        return np.sort(self._correlation * np.exp(products), axis=0)


class FactorStep(Step):
    """The matrices are F Yf F' + Y0, from a step of the factors' Yf."""

    def __init__(self, factors: Step, loadings: FloatArray, static: FloatArray) -> None:
        super().__init__(loadings @ np.concatenate(list(factors.pieces())))
        self._loadings, self._static = loadings, static

    def _block(self, state: FloatArray, rows: slice, columns: slice) -> FloatArray:
        block = state[:, rows] @ self._loadings[columns].T + self._static[rows, columns]
        if rows == columns:
            return (block + block.mT) / 2
        mirrored = state[:, columns] @ self._loadings[rows].T + self._static[columns, rows]
        return (block + mirrored.mT) / 2

    def _matrices(self, state: FloatArray) -> FloatArray:
        return self._block(state, slice(None), slice(None))

    def quantiles(self, tails: list[float]) -> FloatArray:
        found = np.empty((len(tails), self.n, self.n))
        sides = _slices(self.n, max(math.isqrt(PIECE // len(self.state)), 6))
        for rows, columns in combinations_with_replacement(sides, 2):
            block = np.quantile(self._block(self.state, rows, columns), tails, axis=0)
            found[:, rows, columns], found[:, columns, rows] = block, block.mT
        return found
