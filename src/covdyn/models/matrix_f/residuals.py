"""Residuals, standardised by the symmetric square root of each day's conditional mean."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._errors import InputError
from covdyn._matrices import MatrixSeries, positive_definite, triangle, triangle_side, unpack
from covdyn._typing import FloatArray
from covdyn.models import _symmetric


def sandwich(outer: FloatArray, inner: FloatArray) -> FloatArray:
    """Each day's outer inner outer, for packed matrices (m, T)."""
    if outer.shape != inner.shape:
        raise ValueError(f"the shapes {outer.shape} and {inner.shape} differ")
    out, n = np.empty(outer.shape), triangle_side(len(outer))
    _symmetric.sandwich(np.ascontiguousarray(outer), np.ascontiguousarray(inner), n, out)
    return out


@dataclass(frozen=True, slots=True, eq=False)
class Standardised:
    """Sigma^(1/2), Sigma^(-1/2) and Sigma^(-1/2) Y Sigma^(-1/2) - I, each packed as (m, T)."""

    roots: FloatArray
    inverse_roots: FloatArray
    residuals: FloatArray

    @classmethod
    def of(cls, series: MatrixSeries, sigma: FloatArray) -> Standardised:
        roots, inverse_roots = np.empty(sigma.shape), np.empty(sigma.shape)
        if not _symmetric.square_roots(np.ascontiguousarray(sigma), series.n, roots, inverse_roots):
            day = series.describe(int(positive_definite(unpack(sigma.T)).argmin()))
            raise InputError(f"the conditional mean of {day} is not positive definite")
        rows, columns = triangle(series.n)
        residuals = sandwich(inverse_roots, series.packed) - (rows == columns)[:, None]
        return cls(roots, inverse_roots, residuals)
