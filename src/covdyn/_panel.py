"""A table of daily values with its labels, and the checks that returns must pass."""

from __future__ import annotations

import math
import numbers
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing, warn
from covdyn._matrices import MatrixSeries, as_floats, check_sortable, day_label
from covdyn._sizes import check_memory
from covdyn._typing import BoolArray, FloatArray, IntArray

# A DataFrame with dates down and assets across, a Series, or an array of shape (T, n) or (T,).
Columns: TypeAlias = Any

# So many days without a loss do not happen to an asset with any risk.
DAYS_WITHOUT_LOSS = 30
# Of the correlation matrix: below it, a combination of the series is zero but for rounding.
COLLINEAR = 1e-8


@dataclass(frozen=True, eq=False)
class Panel:
    """`values` is (n, T), with time innermost. `labelled` is false for a plain array."""

    values: FloatArray
    dates: pd.Index
    assets: pd.Index
    labelled: bool

    @classmethod
    def of(cls, data: Columns, what: str = "returns", *, gaps: bool = False) -> Panel:
        """Check that the user's table is numeric, complete and in order, and take a copy.

        With `gaps`, NaN may stand where an asset has no value.
        """
        if isinstance(data, Panel):
            return data if gaps else data._checked(what, gaps)
        labelled = isinstance(data, pd.DataFrame | pd.Series)
        frame = _as_frame(data, what)
        if frame.columns.has_duplicates:
            twice = frame.columns[frame.columns.duplicated()][0]
            raise InputError(f"the {what} have two columns named {twice}")
        for name, dtype in frame.dtypes.items():
            if dtype.kind not in "fiub":
                raise InputError(
                    f"column {name} of the {what} holds {dtype}, not numbers; dates belong in the "
                    "index"
                )
        _check_dates(frame.index, what)
        values = np.array(frame.to_numpy(dtype=np.float64, na_value=np.nan).T, order="C")
        return cls(values, frame.index, frame.columns, labelled)._checked(what, gaps)

    @classmethod
    def of_variances(cls, data: Columns, what: str = "series") -> Panel:
        """As `of`, but dates are sorted, and of covariance matrices the variances are taken."""
        if isinstance(data, pd.Series) and data.name is None:
            data = data.rename(1)
        if isinstance(data, pd.DataFrame) and data.index.nlevels > 1:
            data = MatrixSeries.from_frame(data)
        if isinstance(data, MatrixSeries):
            variances = np.diagonal(data.values, axis1=1, axis2=2).T.copy()
            data = cls(variances, data.dates, data.assets, data.labelled)
        elif isinstance(data, pd.DataFrame | pd.Series):
            if data.index.inferred_type in ("date", "datetime", "datetime64", "period", "string"):
                data = data if data.index.hasnans else data.sort_index(kind="stable")
        elif not isinstance(data, Panel) and holds_matrices(data):
            values = as_floats(data)
            data = np.diagonal(values, 0, 1, 2) if values.shape[1] == values.shape[2] else values
        return cls.of(data, what)

    def _checked(self, what: str, gaps: bool) -> Panel:
        if (bad := np.isinf(self.values) if gaps else ~np.isfinite(self.values)).any():
            advice = "Drop or fill such dates"
            if what in ("returns", "prices"):
                advice = "Drop such dates from the prices, before taking returns"
            if what == "returns" and np.isnan(self.values).any() and not gaps:
                advice += ", or use the mixture model, which takes unequal histories"
            raise InputError(
                f"the {what} have a missing or infinite value for {self.first_of(bad)} "
                f"({bad.sum():,} in all). {advice}"
            )
        return self

    def first_of(self, marked: BoolArray) -> str:
        """Name the earliest value that an (n, T) mask marks."""
        t, i = np.argwhere(marked.T)[0]
        return f"{self.assets[i]} {'on' if self.labelled else 'in row'} {day_label(self.dates[t])}"

    @cached_property
    def rows(self) -> FloatArray:
        """The values as (T, n)."""
        return np.ascontiguousarray(self.values.T)

    @property
    def n(self) -> int:
        return len(self.values)

    def __len__(self) -> int:
        return self.values.shape[1]

    def __getitem__(self, days: slice | BoolArray | IntArray) -> Panel:
        values = np.ascontiguousarray(self.values[:, days])
        return replace(self, values=values, dates=self.dates[days])

    def with_values(self, values: FloatArray) -> Panel:
        return replace(self, values=np.ascontiguousarray(values))

    def matrices(self, values: FloatArray) -> MatrixSeries:
        return MatrixSeries(values, self.dates, self.assets, self.labelled)

    def check_room_for_matrices(self, count: int) -> None:
        """Before making `count` matrices of these assets."""
        work = f"a series of {count:,} matrices"
        check_memory(work, self.n, "assets", lambda n: count * n * n, "use fewer days")

    def to_user(self) -> Columns:
        """A frame or an array, whichever the user gave."""
        values = self.values.T.copy()
        return pd.DataFrame(values, self.dates, self.assets) if self.labelled else values

    def table(self, rows: FloatArray, index: pd.Index | None = None) -> Columns:
        """Other values (days, n) in the user's form. They are by default of the last days."""
        if not self.labelled:
            return rows.copy()
        index = self.dates[len(self) - len(rows) :] if index is None else index
        return pd.DataFrame(rows, index, self.assets)

    def aligned_with(self, assets: pd.Index, labelled: bool) -> Panel:
        """Put new data in the order of a model's columns: by name where both have names."""
        if self.labelled and labelled:
            if self.assets.equals(assets):
                return self
            where = self.assets.get_indexer(assets)
            if (where < 0).any():
                raise InputError(
                    f"the model needs a column for {listing(assets[where < 0])}; there are "
                    f"{listing(self.assets, 30)}"
                )
            return replace(self, values=self.values[where], assets=assets)
        if self.n != len(assets):
            raise InputError(f"the model needs {len(assets)} columns, but there are {self.n}")
        return self

    def check_not_prices(self) -> None:
        for k in np.flatnonzero(~(self.values <= 0).any(axis=1)):
            name, series = self.assets[k], self.values[k][~np.isnan(self.values[k])]
            if len(series) >= DAYS_WITHOUT_LOSS and series.min() > 0 and np.ptp(series) > 0:
                raise InputError(
                    f"every value of {name} is positive ({series.min():.4g} to {series.max():.4g})"
                    ": these look like prices, not returns. Pass covdyn.log_returns(prices)"
                )

    def check_varies(self) -> None:
        least, most = self.values.min(axis=1), self.values.max(axis=1)
        for k in np.flatnonzero(most - least <= 1e-10 * np.maximum(most, -least)):
            raise InputError(f"{self.assets[k]} is constant (always {most[k]:.4g}); leave it out")

    def check_rank(self, advice: str = "leave one of them out") -> None:
        correlations = np.atleast_2d(np.corrcoef(self.values))
        # A factorisation is several times faster than the eigenvectors that name the assets.
        with suppress(np.linalg.LinAlgError):
            np.linalg.cholesky(correlations - COLLINEAR * np.eye(self.n))
            return
        eigenvalues, vectors = np.linalg.eigh(correlations)
        if eigenvalues[0] < COLLINEAR:
            involved = self.assets[np.abs(vectors[:, 0]) > 1e-3]
            raise InputError(
                f"{listing(involved)} are collinear: one is a combination of the rest; {advice}"
            )

    def check_returns(self, least_days: int, model: str) -> None:
        if len(self) < least_days:
            raise InputError(
                f"the sample is too short: {model} of {self.n} series needs at least {least_days} "
                f"days, but there are {len(self)}. Days go down and assets across"
            )
        self.check_varies()
        self.check_not_prices()
        for k in np.flatnonzero(np.diff(self.values).var(axis=1) < 0.1 * self.values.var(axis=1)):
            name = self.assets[k]
            warn(f"{name} hardly moves from day to day: it looks like log prices, not returns")


def holds_matrices(data: Any) -> bool:
    """Whether the user gave a matrix for each day, and not a row."""
    if isinstance(data, MatrixSeries | Panel):
        return isinstance(data, MatrixSeries)
    if isinstance(data, pd.DataFrame | pd.Series):
        return bool(data.index.nlevels > 1)
    try:
        return np.ndim(data) == 3
    except ValueError:  # rows of unequal length, which Panel.of reports
        return False


def _as_frame(data: Columns, what: str) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame | pd.Series):
        frame = pd.DataFrame(data).infer_objects()
    else:
        try:
            values = as_floats(data)
        except (TypeError, ValueError):
            raise InputError(
                f"the {what} must be a DataFrame or an array of numbers, not this "
                f"{type(data).__name__}"
            ) from None
        if values.ndim not in (1, 2):
            raise InputError(f"the {what} must have shape (T, n), not {values.shape}")
        frame = pd.DataFrame(values).rename(columns=lambda place: place + 1)
    if frame.empty:
        raise InputError(f"the {what} are empty")
    if frame.index.nlevels > 1:
        raise InputError(f"the {what} need one row a day, not an index with several levels")
    return frame


def _check_dates(dates: pd.Index, what: str) -> None:
    if dates.hasnans:
        raise InputError(f"row {dates.isna().argmax()} of the {what} has no date")
    check_sortable(dates)
    if dates.has_duplicates:
        raise InputError(f"the {what} have two rows for {day_label(dates[dates.duplicated()][0])}")
    if not dates.is_monotonic_increasing:
        raise InputError(f"the dates of the {what} do not run oldest first; use .sort_index()")


def check_positive(what: str, value: object, below: float = math.inf) -> float:
    if (
        not isinstance(value, numbers.Real)
        or isinstance(value, bool)
        or not 0 < float(value) < below
    ):
        limit = f" and below {below:g}" if below < math.inf else ""
        raise InputError(f"{what} must be a number above 0{limit}; got {value!r}")
    return float(value)


def like(data: Columns, result: Panel) -> Columns:
    """A result with one column for each of `data`, in the form that `data` has."""
    table = result.to_user()
    if isinstance(data, pd.Series):
        return table.iloc[:, 0].rename(data.name)
    return table[:, 0] if np.ndim(data) == 1 else table


def log_returns(prices: Columns, *, scale: float = 1.0) -> Columns:
    """Log returns from prices: r[t] = scale (ln p[t] - ln p[t - 1]), dated t.

    Parameters
    ----------
    prices : DataFrame, Series or array
        Dates down, oldest first, and assets across. A return is NaN if either of its prices is.
    scale : float
        Pass 100 for percent.

    Returns
    -------
    DataFrame, Series or array
        In the form of `prices`, without the first row.

    Examples
    --------
    >>> import covdyn as cd
    >>> cd.log_returns([100.0, 101.0, 99.0], scale=100).round(2)
    array([ 1., -2.])
    """
    scale = check_positive("scale", scale)
    panel = Panel.of(prices, "prices", gaps=True)
    if len(panel) < 2:
        raise InputError("a return needs two prices, but there is one")
    if (bad := panel.values <= 0).any():
        t, i = np.argwhere(bad.T)[0]
        raise InputError(
            f"the price of {panel.assets[i]} on {day_label(panel.dates[t])} is "
            f"{panel.values[i, t]:g}, which has no logarithm. Are these returns already?"
        )
    return like(prices, panel[1:].with_values(scale * np.diff(np.log(panel.values))))
