"""The parameters phi = (A by rows, B by rows, gamma) of

G[t] = omega + A u u' A' + B G[t - 1] B' + C u* u*' C',    C = diag(gamma).
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._matrices import triangle_size
from covdyn._typing import FloatArray, IntArray
from covdyn.models.numerics.recursion import Recursion, apply
from covdyn.models.numerics.structure import QuadraticMap, Structure, count_entries, make_structure


@dataclass(frozen=True, eq=False)
class Dynamics:
    """A `Recursion` holds the matrices in the order A, C, B, since C multiplies data."""

    kind: str
    n: int
    asymmetric: bool

    @cached_property
    def _structure(self) -> Structure:
        return make_structure(self.kind, self.n, 2 + self.asymmetric, 1)

    @cached_property
    def _free(self) -> IntArray:
        """Each parameter's place in the structure, which would let C be full."""
        index = self._structure.index[:, 0]
        parts = [index[0], index[-1], *[np.diagonal(index[1])] * self.asymmetric]
        return np.concatenate([np.unique(part[part >= 0]) for part in parts])

    @cached_property
    def places(self) -> IntArray:
        """(3, parameters): the matrix, row and column of each."""
        return self._structure.places[self._free][:, [0, 2, 3]].T

    @cached_property
    def index(self) -> IntArray:
        """(matrices, 1, n, n): each entry's place in phi, or -1 for a zero."""
        place = np.full(len(self._structure) + 1, -1)
        place[self._free] = np.arange(len(self._free))
        return place[self._structure.index]

    @cached_property
    def shares(self) -> FloatArray:
        """The mean of each regressor, over that of u u'. The paper takes a half for u* u*'."""
        return np.array([1.0, 0.5, 1.0] if self.asymmetric else [1.0, 1.0])

    @cached_property
    def operators(self) -> QuadraticMap:
        """From phi to the entries of the recursion's coefficients."""
        return self._structure.operators.restricted(self._free, len(self._structure))

    @cached_property
    def shape(self) -> tuple[int, int, int]:
        """Of the recursion's coefficients."""
        m = triangle_size(self.n)
        return len(self.shares), m, m if self.kind == "full" else 1

    def __len__(self) -> int:
        gamma = (1 if self.kind == "scalar" else self.n) * self.asymmetric
        return 2 * count_entries(self.kind, self.n) + gamma

    @property
    def operator_numbers(self) -> int:
        """How many numbers the map from phi to the operators takes."""
        lags, m, _ = self.shape
        return 7 * lags * m * (self.n**2 if self.kind == "full" else 1)

    def _values(self, phi: FloatArray) -> FloatArray:
        values = np.zeros(len(self._structure))
        values[self._free] = phi
        return values

    def matrices(self, phi: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """A, B and gamma."""
        matrices = self._structure.matrices(self._values(phi))[:, 0]
        gamma = np.diagonal(matrices[1]) if self.asymmetric else np.zeros(self.n)
        return matrices[0], matrices[-1], gamma

    def parameters(self, a: FloatArray, b: FloatArray, gamma: FloatArray) -> FloatArray:
        return np.array([a, np.diag(gamma), b] if self.asymmetric else [a, b])[tuple(self.places)]

    def recursion(self, phi: FloatArray, level: FloatArray, targeted: bool = True) -> Recursion:
        """`level` is the packed target S, or else the intercept."""
        operators = self.operators(phi).reshape(self.shape)
        if targeted:
            level = level - apply(self.total(operators), level[:, None])[:, 0]
        return Recursion(level, operators, ((1, 1),) * (1 + self.asymmetric))

    def total(self, operators: FloatArray) -> FloatArray:
        """The packed form of A (x) A + B (x) B + C (x) C / 2."""
        return (self.shares[:, None, None] * operators).sum(axis=0)

    def persistence(self, phi: FloatArray) -> float:
        total = self.total(self.operators(phi).reshape(self.shape))
        return float(np.abs(total if total.shape[1] == 1 else np.linalg.eigvals(total)).max())

    def target_slopes(self, phi: FloatArray, target: FloatArray) -> FloatArray:
        """(parameters, m): how each parameter moves A S A' + B S B' + C S C' / 2, for packed S."""
        (_, m, width), triples = self.shape, self.operators.triples
        lag, row, column = np.unravel_index(triples[0], self.shape)
        weights = self.shares[lag] * target[row if width == 1 else column] * phi[triples[:0:-1]]
        slopes = np.bincount((triples[1:] * m + row).ravel(), weights.ravel(), len(self) * m)
        return np.asarray(slopes, np.float64).reshape(len(self), m)

    def signs(self, phi: FloatArray, like: FloatArray | None = None) -> FloatArray:
        """A and -A are one model. These factors turn each matrix towards that of `like`, or else
        make its first entry positive."""
        signs = np.ones(len(phi))
        for matrix in range(len(self.shares)):
            own = self.places[0] == matrix
            if (phi[own][0] if like is None else phi[own] @ like[own]) < 0:
                signs[own] = -1
        return signs

    def names(self, assets: pd.Index) -> list[str]:
        letters, names = ("A", "gamma", "B") if self.asymmetric else ("A", "B"), []
        for matrix, i, j in self.places.T.tolist():
            square = self.kind == "full" and letters[matrix] != "gamma"
            entry = f"[{assets[i]},{assets[j]}]" if square else f"[{assets[i]}]"
            names.append(letters[matrix] + entry * (self.kind != "scalar"))
        return names
