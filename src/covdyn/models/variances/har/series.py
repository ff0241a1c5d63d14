"""The user's daily series, checked, with their labels."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._matrices import MatrixSeries, as_floats, check_sortable, day_label
from covdyn._typing import FloatArray

# A DataFrame with dates down and series across, a Series, or an array of shape (T, q) or (T,).
Columns: TypeAlias = Any


@dataclass(frozen=True, slots=True, eq=False)
class DailySeries:
    """Values (T, q). `labelled` is false where the user gave a plain array."""

    values: FloatArray
    dates: pd.Index
    names: pd.Index
    labelled: bool

    @classmethod
    def of(cls, data: Columns) -> DailySeries:
        """Dates are sorted. Of a series of covariance matrices, the variances are taken."""
        if isinstance(data, pd.Series):
            data = data.to_frame(1 if data.name is None else data.name)
        framed = isinstance(data, pd.DataFrame)
        if framed and data.index.nlevels > 1:
            data = MatrixSeries.from_frame(data)
        if isinstance(data, MatrixSeries):
            variances = np.diagonal(data.values, axis1=1, axis2=2).copy()
            series = cls(variances, data.dates, data.assets, data.labelled)
        else:
            series = cls._from_frame(data) if framed else cls._from_array(data)
        if series.values.size == 0:
            raise InputError("there are no data: the series are empty")
        missing = ~np.isfinite(series.values)
        if missing.any():
            days = missing.any(axis=1).sum()
            others = f" ({days:,} days are like this)" if days > 1 else ""
            raise InputError(
                f"{series.first_of(missing)} is missing or infinite{others}; "
                "drop or fill such days first"
            )
        return series

    @classmethod
    def _from_frame(cls, frame: pd.DataFrame) -> DailySeries:
        if frame.columns.has_duplicates:
            raise InputError(f"{frame.columns[frame.columns.duplicated()][0]} has two columns")
        if frame.index.hasnans:
            raise InputError(f"row {frame.index.isna().argmax()} has no date")
        if frame.index.has_duplicates:
            raise InputError(f"{day_label(frame.index[frame.index.duplicated()][0])} has two rows")
        for name, dtype in frame.dtypes.items():
            if not pd.api.types.is_numeric_dtype(dtype):
                raise InputError(f"column {name} holds {dtype}, not numbers; dates go in the index")
        check_sortable(frame.index)
        if frame.index.inferred_type in ("date", "datetime", "datetime64", "period", "string"):
            frame = frame.sort_index()
        elif not frame.index.is_monotonic_increasing:
            raise InputError(
                f"the rows, {frame.index[0]} to {frame.index[-1]}, are shuffled or run backwards; "
                "put the oldest first, or make the index dates"
            )
        values = np.array(frame.to_numpy(dtype=np.float64, na_value=np.nan), order="C")
        return cls(values, frame.index, frame.columns, True)

    @classmethod
    def _from_array(cls, data: Columns) -> DailySeries:
        try:
            values = np.array(as_floats(data), order="C")
        except (TypeError, ValueError):
            raise InputError(
                "the series must be a DataFrame, a Series or an array of numbers, "
                f"not this {type(data).__name__}"
            ) from None
        if values.ndim == 3 and values.shape[1] == values.shape[2]:
            values = np.diagonal(values, axis1=1, axis2=2).copy()
        if values.ndim not in (1, 2):
            raise InputError(f"need shape (T,), (T, q) or (T, q, q), not {values.shape}")
        values = values[:, None] if values.ndim == 1 else values
        days, count = values.shape
        return cls(values, pd.RangeIndex(days), pd.RangeIndex(1, count + 1), False)

    def first_of(self, marked: Any) -> str:
        """Name the first value that a (T, q) mask marks."""
        day, column = np.argwhere(marked)[0]
        place = "on" if self.labelled else "at index"
        return f"series {self.names[column]} {place} {day_label(self.dates[day])}"

    def aligned_with(self, names: pd.Index, labelled: bool) -> DailySeries:
        """Put new data in the order of a model's series: by name where both have names."""
        if not (labelled and self.labelled):
            if len(names) != len(self.names):
                raise InputError(f"the model has {len(names)} series, the data {len(self.names)}")
            return self
        where = self.names.get_indexer(names)
        if (where < 0).any():
            raise InputError(
                f"no series named {listing(names[where < 0])}; there are {listing(self.names, 30)}"
            )
        return DailySeries(np.ascontiguousarray(self.values[:, where]), self.dates, names, True)

    def to_user(self, values: FloatArray, index: pd.Index | None = None) -> Columns:
        """A frame or an array, whichever the user gave. The rows are by default the last days."""
        if not self.labelled:
            return values.copy()
        index = self.dates[len(self.dates) - len(values) :] if index is None else index
        return pd.DataFrame(values, index=index, columns=self.names)
