"""Algebra on each day's matrices, with time innermost: packed (m, T) or full (n, n, T)."""

from __future__ import annotations

import numpy as np

from covdyn._matrices import (
    pack,
    packed_position,
    positive_definite,
    triangle,
    triangle_side,
    unpack,
)
from covdyn._typing import FloatArray
from covdyn.models.numerics import _symmetric


class NotDefiniteError(ArithmeticError):
    """A matrix has no root. Callers turn this into a message that names the day."""


def identity(n: int) -> FloatArray:
    return pack(np.eye(n))


def full(packed: FloatArray) -> FloatArray:
    return packed[packed_position(triangle_side(len(packed)))]


def outer(u: FloatArray) -> FloatArray:
    rows, columns = triangle(len(u))
    return u[rows] * u[columns]


def symmetric_outer(u: FloatArray, v: FloatArray) -> FloatArray:
    """u v' + v u'."""
    rows, columns = triangle(len(u))
    return u[rows] * v[columns] + v[rows] * u[columns]


def times(matrices: FloatArray, u: FloatArray) -> FloatArray:
    """Full matrices times vectors."""
    return np.einsum("ijt,jt->it", matrices, u)


def product(left: FloatArray, right: FloatArray) -> FloatArray:
    return np.einsum("ijt,jkt->ikt", left, right)


def roots(packed: FloatArray) -> tuple[FloatArray, FloatArray]:
    """The symmetric root, and its inverse."""
    packed = np.ascontiguousarray(packed)
    root, inverse = np.empty_like(packed), np.empty_like(packed)
    if not _symmetric.square_roots(packed, triangle_side(len(packed)), root, inverse):
        raise NotDefiniteError
    return root, inverse


def sandwich(bread: FloatArray, filling: FloatArray) -> FloatArray:
    bread, filling = np.ascontiguousarray(bread), np.ascontiguousarray(filling)
    if bread.shape != filling.shape:
        raise ValueError(f"shapes {bread.shape} and {filling.shape} differ")
    out = np.empty_like(filling)
    _symmetric.sandwich(bread, filling, triangle_side(len(bread)), out)
    return out


def square(packed: FloatArray) -> FloatArray:
    matrices = full(packed)
    return product(matrices, matrices)[triangle(len(matrices))]


def inverse(packed: FloatArray) -> FloatArray:
    packed = np.ascontiguousarray(packed)
    out = np.empty_like(packed)
    if not _symmetric.inverses(packed, triangle_side(len(packed)), out):
        raise NotDefiniteError
    return out


def _determinants(packed: FloatArray) -> FloatArray | None:
    packed, out = np.ascontiguousarray(packed), np.empty((2, packed.shape[1]))
    return out if _symmetric.log_determinants(packed, triangle_side(len(packed)), out) else None


def log_determinants(packed: FloatArray) -> FloatArray:
    if (found := _determinants(packed)) is None:
        raise NotDefiniteError
    return found[0]


def all_definite(packed: FloatArray) -> bool:
    """Whether every matrix can be factored, if only by rounding."""
    return _determinants(packed) is not None


def safe_log_determinants(packed: FloatArray) -> FloatArray | None:
    """None unless every matrix passes `positive_definite`, whose eigenvalues are needed only
    where the determinant of the correlations is small."""
    if (found := _determinants(packed)) is None:
        return None
    doubtful = ~(found[1] > 1e-9)
    if doubtful.any() and not positive_definite(unpack(packed.T[doubtful])).all():
        return None
    return found[0]


def duplication(n: int) -> FloatArray:
    """(n n, m): from a packed matrix to its entries, row by row."""
    return np.eye(n * (n + 1) // 2)[packed_position(n).ravel()]


def interpolate(values: FloatArray, known: FloatArray | np.ndarray, days: int) -> FloatArray:
    """From columns for the days `known` to columns for all."""
    return np.array([np.interp(np.arange(days), known, row) for row in values])
