"""Residuals, standardised by the symmetric square root of each day's conditional mean."""

from __future__ import annotations

from dataclasses import dataclass

from covdyn._errors import InputError
from covdyn._matrices import MatrixSeries, positive_definite, unpack
from covdyn._typing import FloatArray
from covdyn.models.numerics import packed


@dataclass(frozen=True, slots=True, eq=False)
class Standardised:
    """Sigma^(1/2), Sigma^(-1/2) and Sigma^(-1/2) Y Sigma^(-1/2) - I, each packed as (m, T)."""

    roots: FloatArray
    inverse_roots: FloatArray
    residuals: FloatArray

    @classmethod
    def of(cls, series: MatrixSeries, sigma: FloatArray) -> Standardised:
        try:
            roots, inverse_roots = packed.roots(sigma)
        except packed.NotDefiniteError:
            day = series.describe(int(positive_definite(unpack(sigma.T)).argmin()))
            raise InputError(f"the conditional mean of {day} is not positive definite") from None
        residuals = (
            packed.sandwich(inverse_roots, series.packed) - packed.identity(series.n)[:, None]
        )
        return cls(roots, inverse_roots, residuals)
