"""A series of symmetric matrices with its labels, and the packed form that the kernels use."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property
from math import isqrt

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._typing import BoolArray, FloatArray, IntArray, Matrices

# Relative to the standard deviations; wide enough for files that were rounded to single precision.
SYMMETRY_TOLERANCE = 1e-6
# A correlation matrix with a smaller eigenvalue is singular but for rounding.
LEAST_EIGENVALUE = 1e-12


@cache
def triangle(n: int) -> tuple[IntArray, IntArray]:
    """Rows and columns of the packed entries: the lower triangle, row by row."""
    return np.tril_indices(n)


@cache
def packed_position(n: int) -> IntArray:
    rows, columns = triangle(n)
    position = np.empty((n, n), dtype=np.int64)
    position[rows, columns] = position[columns, rows] = np.arange(len(rows))
    return position


def triangle_size(n: int) -> int:
    return n * (n + 1) // 2


def triangle_side(entries: int) -> int:
    return (isqrt(8 * entries + 1) - 1) // 2


def pack(matrices: FloatArray) -> FloatArray:
    rows, columns = triangle(matrices.shape[-1])
    return np.ascontiguousarray(matrices[..., rows, columns])


def unpack(packed: FloatArray) -> FloatArray:
    return np.take(packed, packed_position(triangle_side(packed.shape[-1])), axis=-1)


def entry_labels(assets: pd.Index) -> list[str]:
    """The label [row,column] of each packed entry."""
    names = assets.tolist()
    return [f"[{names[i]},{names[j]}]" for i, j in zip(*triangle(len(names)), strict=True)]


def positive_definite(matrices: FloatArray) -> BoolArray:
    """Judged on the correlations, so that the assets' units do not matter."""
    variances = np.diagonal(matrices, axis1=-2, axis2=-1)
    deviations = np.sqrt(np.where(variances > 0, variances, 1))
    correlations = matrices / deviations[..., None] / deviations[..., None, :]
    with suppress(np.linalg.LinAlgError):  # a factorisation is several times faster
        factors = np.linalg.cholesky(correlations - LEAST_EIGENVALUE * np.eye(matrices.shape[-1]))
        return np.isfinite(factors).all(axis=(-2, -1))
    return np.linalg.eigvalsh(correlations)[..., 0] > LEAST_EIGENVALUE


def with_variances(matrix: FloatArray, variances: FloatArray) -> FloatArray:
    """Matrices (..., n, n) with these variances (..., n), and the correlations of `matrix`.

    A negative variance stays, with covariances of zero, so that the result shows as indefinite.
    """
    own = np.diagonal(matrix, axis1=-2, axis2=-1)
    scale = np.sqrt(np.maximum(variances, 0) / np.where(own > 0, own, np.inf))
    result = matrix * (scale[..., :, None] * scale[..., None, :])
    diagonal = np.arange(matrix.shape[-1])
    result[..., diagonal, diagonal] = variances
    return result


def symmetric_power(matrices: FloatArray, exponent: float) -> FloatArray:
    """A negative eigenvalue, as an indefinite intercept may cause, counts as zero."""
    values, vectors = np.linalg.eigh(matrices)
    return (vectors * np.maximum(values, 0)[..., None, :] ** exponent) @ vectors.mT


def day_label(date: object) -> str:
    if isinstance(date, pd.Timestamp) and date == date.normalize():
        return str(date.date())
    return str(date)


def check_sortable(dates: pd.Index) -> None:
    """Text sorts into the order of time only if it starts with the year."""
    if dates.inferred_type == "string" and not (iso := dates.str.match(r"\d{4}-?\d\d")).all():
        raise InputError(
            f"the date {dates[iso.argmin()]!r} is text, so the order of the days is not known; "
            "convert the dates with pandas.to_datetime"
        )


def as_floats(data: object) -> FloatArray:
    """A masked entry becomes NaN."""
    return np.ma.asarray(data, dtype=np.float64).filled(np.nan)


@dataclass(frozen=True, eq=False)
class MatrixSeries:
    """Matrices (T, n, n). `labelled` is false where the user gave a plain array."""

    values: FloatArray
    dates: pd.Index
    assets: pd.Index
    labelled: bool = True

    @classmethod
    def of(cls, data: Matrices, *, gaps: bool = False) -> MatrixSeries:
        """Check that the user's matrices are complete and symmetric, and take a copy.

        With `gaps`, an asset's whole row and column may be NaN.
        """
        if isinstance(data, MatrixSeries):
            return data
        series = cls.from_frame(data) if isinstance(data, pd.DataFrame) else cls._from_array(data)
        series._check_entries(gaps)
        symmetric = series.values + series.values.transpose(0, 2, 1)
        symmetric /= 2
        return series.with_values(symmetric)

    @classmethod
    def _from_array(cls, data: Matrices) -> MatrixSeries:
        try:
            values = as_floats(data)
        except (TypeError, ValueError):
            raise InputError(
                "the matrices must be a DataFrame indexed by (date, asset) or an array of "
                f"numbers with shape (T, n, n), not this {type(data).__name__}"
            ) from None
        if values.ndim != 3 or values.shape[1] != values.shape[2] or values.size == 0:
            raise InputError(f"the matrices must have shape (T, n, n), not {values.shape}")
        days, n = values.shape[:2]
        return cls(values, pd.RangeIndex(days), pd.RangeIndex(1, n + 1), labelled=False)

    @classmethod
    def from_frame(cls, frame: pd.DataFrame) -> MatrixSeries:
        """Rows are matched to columns by name, and dates are sorted. Absent rows become NaN."""
        if frame.index.nlevels != 2 or frame.empty:
            raise InputError(
                "a DataFrame of matrices needs rows indexed by (date, asset) and the assets "
                "across, as read_rcov and realized_covariance return"
            )
        assets = frame.columns
        if assets.has_duplicates:
            raise InputError(f"asset {assets[assets.duplicated()][0]} has two columns")
        day, dates = pd.factorize(frame.index.get_level_values(0), sort=True)
        if (day < 0).any():
            raise InputError(f"row {np.argmax(day < 0)} of the matrices has no date")
        check_sortable(dates)
        row_assets = frame.index.get_level_values(1)
        row = assets.get_indexer(row_assets)
        if (row < 0).any():
            raise InputError(
                f"the matrices have rows but no columns for {listing(row_assets[row < 0].unique())}"
                "; to choose assets, choose both: rcov.loc[(slice(None), names), names]"
            )
        repeated = frame.index.duplicated()
        if repeated.any():
            date, asset = frame.index[repeated][0]
            raise InputError(f"the matrix of {day_label(date)} has two rows for {asset}")
        values = np.full((len(dates), len(assets), len(assets)), np.nan)
        try:
            values[day, row] = frame.to_numpy(dtype=np.float64, na_value=np.nan)
        except (TypeError, ValueError) as error:
            raise InputError(f"the matrices must hold numbers only: {error}") from None
        return cls(values, dates, assets)

    def _check_entries(self, gaps: bool) -> None:
        missing = ~np.isfinite(self.values)
        if gaps:
            absent = np.isnan(np.diagonal(self.values, axis1=1, axis2=2))
            missing &= ~(absent[:, :, None] | absent[:, None, :])
        if missing.any():
            t, i, j = map(int, np.unravel_index(missing.argmax(), missing.shape))
            others = self._others(missing.sum(axis=(1, 2)) > 0)
            raise InputError(
                f"{self.describe(t)} has a missing or infinite entry at "
                f"({self.assets[i]}, {self.assets[j]}){others}; drop or fill such days first"
            )
        deviations = np.sqrt(np.abs(np.diagonal(self.values, axis1=1, axis2=2)))
        for i in range(1, self.n):
            gap = np.abs(self.values[:, i, :i] - self.values[:, :i, i])
            uneven = gap > SYMMETRY_TOLERANCE * deviations[:, i, None] * deviations[:, :i]
            if uneven.any():
                t, j = np.argwhere(uneven)[0].tolist()
                raise InputError(
                    f"{self.describe(t)} is not symmetric: ({self.assets[i]}, "
                    f"{self.assets[j]}) is {self.values[t, i, j]:.8g} but ({self.assets[j]}, "
                    f"{self.assets[i]}) is {self.values[t, j, i]:.8g}"
                )

    def check_positive_definite(self) -> None:
        bad = ~positive_definite(self.values)
        if not bad.any():
            return
        t = int(bad.argmax())
        variances = np.diagonal(self.values[t])
        if variances.min() <= 0:
            cause = f"the variance of {self.assets[variances.argmin()]} is {variances.min():.3g}"
        else:
            cause = f"its smallest eigenvalue is {np.linalg.eigvalsh(self.values[t])[0]:.3g}"
        raise InputError(
            f"{self.describe(t)} is not positive definite: {cause}{self._others(bad)}. Drop such "
            "days; with more assets than returns in a day, use fewer assets or a factor model"
        )

    @staticmethod
    def _others(bad: BoolArray) -> str:
        return f" ({bad.sum():,} of {len(bad):,} days are like this)" if bad.sum() > 1 else ""

    def describe(self, t: int) -> str:
        place = "of" if self.labelled else "at index"
        return f"the matrix {place} {day_label(self.dates[t])}"

    @property
    def n(self) -> int:
        return self.values.shape[1]

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, days: slice | BoolArray | IntArray) -> MatrixSeries:
        return MatrixSeries(self.values[days], self.dates[days], self.assets, self.labelled)

    def with_values(self, values: FloatArray) -> MatrixSeries:
        return MatrixSeries(values, self.dates, self.assets, self.labelled)

    def matrices(self, values: FloatArray) -> MatrixSeries:
        """Other matrices with these labels, as `Panel.matrices` gives."""
        return self.with_values(values)

    def select(self, assets: pd.Index | list[str]) -> MatrixSeries:
        wanted = pd.Index(assets)
        where = self.assets.get_indexer(wanted)
        if (where < 0).any():
            raise InputError(
                f"no asset named {listing(wanted[where < 0])}; there are {listing(self.assets, 30)}"
            )
        if wanted.has_duplicates:
            raise InputError(f"asset {wanted[wanted.duplicated()][0]} is named twice")
        return MatrixSeries(self.values[:, where][:, :, where], self.dates, wanted, self.labelled)

    def aligned_with(self, assets: pd.Index, labelled: bool) -> MatrixSeries:
        """Put new data in the order of a model's assets: by name where both have names."""
        if labelled and self.labelled:
            return self if self.assets.equals(assets) else self.select(assets)
        if self.n != len(assets):
            raise InputError(f"the model has {len(assets)} assets, but the matrices have {self.n}")
        return self

    @cached_property
    def packed(self) -> FloatArray:
        """(m, T), with time innermost."""
        return np.ascontiguousarray(pack(self.values).T)

    def to_frame(self, level: str = "date") -> pd.DataFrame:
        days, n = len(self), self.n
        index = pd.MultiIndex(
            levels=[self.dates, self.assets],
            codes=[np.repeat(np.arange(days), n), np.tile(np.arange(n), days)],
            names=[level, "asset"],
            verify_integrity=False,
        )
        return pd.DataFrame(self.values.reshape(-1, n), index=index, columns=self.assets)

    def to_user(self, level: str = "date") -> Matrices:
        """A frame or an array, whichever the user gave."""
        return self.to_frame(level) if self.labelled else self.values
