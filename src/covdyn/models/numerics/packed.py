"""Algebra on each day's matrices, with time innermost: packed (m, T) or full (n, n, T)."""

from __future__ import annotations

import numpy as np

from covdyn._matrices import (
    pack,
    packed_position,
    positive_definite,
    triangle,
    triangle_side,
    triangle_size,
    unpack,
)
from covdyn._typing import FloatArray
from covdyn.models.numerics import _symmetric

# Up to so many rows, `row_products` beats BLAS.
FEW_ROWS = 40


class NotDefiniteError(ArithmeticError):
    """A matrix has no root. Callers turn this into a message that names the day."""


def identity(n: int) -> FloatArray:
    return pack(np.eye(n))


def full(packed: FloatArray) -> FloatArray:
    return packed[packed_position(triangle_side(len(packed)))]


def outer(u: FloatArray, out: FloatArray | None = None) -> FloatArray:
    """u u'."""
    out = np.empty((triangle_size(len(u)), *u.shape[1:])) if out is None else out
    for i in range(len(u)):
        np.multiply(u[i], u[: i + 1], out=out[triangle_size(i) : triangle_size(i + 1)])
    return out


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


def _by_rows(values: FloatArray) -> FloatArray:
    """The kernels take a slice of days as it is, but need each row's days side by side."""
    return values if values.strides[1] == values.itemsize else np.ascontiguousarray(values)


def sandwich(
    bread: FloatArray,
    filling: FloatArray,
    weights: tuple[float, float] = (1, 1),
    out: FloatArray | None = None,
) -> FloatArray:
    """bread filling bread, with `weights` on its diagonal entries and on the others."""
    out = np.empty(filling.shape) if out is None else out
    if not (bread.shape == filling.shape == out.shape and _by_rows(out) is out):
        raise ValueError(f"shapes {bread.shape}, {filling.shape} and {out.shape} do not fit")
    n = triangle_side(len(bread))
    _symmetric.sandwich(_by_rows(bread), _by_rows(filling), n, *weights, out)
    return out


def row_products(left: FloatArray, right: FloatArray) -> FloatArray:
    """left @ right.T, several times faster where the rows are few and long."""
    if not 0 < len(left) * len(right) <= FEW_ROWS**2 or not left.shape[1] == right.shape[1] > 0:
        return left @ right.T
    out = np.empty((len(left), len(right)))
    _symmetric.products_of_rows(_by_rows(left), _by_rows(right), out)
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
