"""Reading and writing series of covariance matrices."""

from __future__ import annotations

from math import isqrt
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, listing
from covdyn._matrices import MatrixSeries, day_label, triangle, triangle_side
from covdyn._typing import FloatArray, Matrices, PathLike
from covdyn.io import fields
from covdyn.io.output import write_csv, write_parquet
from covdyn.io.sheet import Sheet, read_sheet

# How one row holds a matrix, always read row by row. "upper" is the usual vech.
LAYOUTS = ("upper", "lower", "full")
SUFFIXES = (".csv", ".parquet")


def write_rcov(rcov: Matrices, path: PathLike) -> None:
    """Write matrices as CSV (`date,asset,<assets>`) or Parquet, by the ending of `path`."""
    check_output_name(path)
    if isinstance(rcov, pd.DataFrame):
        frame = MatrixSeries.from_frame(rcov).to_frame()
        frame.attrs = rcov.attrs
    else:
        frame = MatrixSeries.of(rcov).to_frame()
    frame = frame.rename(index=str, level="asset").rename(columns=str)
    if Path(path).suffix.lower() == ".parquet":
        write_parquet(frame, path)
    else:
        write_csv(frame.reset_index(allow_duplicates=True), path)


def check_output_name(path: PathLike) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: the name must end in {' or '.join(SUFFIXES)}")


def read_rcov(
    path: PathLike, *, layout: str | None = None, date_order: str | None = None
) -> pd.DataFrame:
    """Read matrices as a DataFrame indexed by (date, asset), with the assets across.

    The file is in that shape, as `write_rcov` writes it, or has one row a day: a date, then the
    "upper" or "lower" triangle or the "full" matrix, row by row. Those assets are named 1, 2, ...
    `layout` is needed only if the rows are covariance matrices in more than one reading, and
    `date_order` ("dmy" or "mdy") only if the dates are ambiguous.
    """
    if layout is not None:
        check_choice("layout", layout, LAYOUTS)
    sheet = read_sheet(path)
    if len(sheet.header) < 2:
        raise InputError(f"{path}: there is one column only; matrices need a date and entries")
    date, asset = _key_columns(sheet)
    dates, notes = _dates(sheet, date, date_order), []
    if not _is_daily(dates):
        raise InputError(
            f"{path}: this has several times a day, so it holds intraday prices and not daily "
            "matrices; make those first with `covdyn realized`"
        )
    if not isinstance(dates, pd.DatetimeIndex):
        notes.append("the dates are plain numbers, and are kept as the numbers of the days")
    columns = [j for j in range(len(sheet.header)) if j not in (date, asset)]
    entries = np.column_stack([fields.numbers(sheet, j) for j in columns])
    if asset is not None:
        rows = _row_assets(sheet, asset, columns)
        across = pd.Index([sheet.label(sheet.header[j]) for j in columns])
        long = pd.DataFrame(entries, pd.MultiIndex.from_arrays([dates, rows]), across)
    elif dates.has_duplicates:
        raise sheet.error(int(dates.duplicated().argmax()), date, "repeats an earlier date")
    try:
        if asset is not None:
            series = MatrixSeries.from_frame(long)
        elif sheet.header[0][:1].isdigit():
            raise InputError("the first line holds data; the file needs a header")
        else:
            series, layout = _from_rows(entries, dates, layout)
            notes.append(
                f"one row a day, read as the {layout} layout; assets are named by position"
            )
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    frame = series.to_frame()
    frame.attrs = {"notes": notes, **sheet.attrs}
    return frame


def _key_columns(sheet: Sheet) -> tuple[int, int | None]:
    """Where the dates are, and the assets' names if each matrix has several rows."""
    keys = [name.lower() for name in sheet.header]
    date = keys.index("date") if "date" in keys else 0
    if len(keys) > 2 and "asset" in keys:
        return date, keys.index("asset")
    return date, 1 if str(sheet.cells[1].iloc[0]) in sheet.header[2:] else None


def _row_assets(sheet: Sheet, asset: int, columns: list[int]) -> pd.Index:
    """Each row's asset, spelled as its column is."""
    across = [sheet.label(sheet.header[j]) for j in columns]
    spellings = {name.lower(): name for name in across}
    rows = fields.names(sheet, asset).map(
        lambda name: name if name in across else spellings.get(name.lower()), na_action="ignore"
    )
    if pd.isna(rows).any():
        cause = f"is not among the assets across, which are {listing(across)}"
        raise sheet.error(int(pd.isna(rows).argmax()), asset, cause)
    return pd.Index(np.asarray(rows))


def _is_daily(dates: pd.Index) -> bool:
    return not isinstance(dates, pd.DatetimeIndex) or dates.unique().normalize().is_unique


def _dates(sheet: Sheet, column: int, date_order: str | None) -> pd.Index:
    cells = sheet.cells[column]
    typed = pd.api.types.is_datetime64_any_dtype(cells)
    if not typed and cells.astype("str").str.fullmatch(r"\d{1,7}").all():
        return pd.Index(cells.astype(np.int64).to_numpy())  # numbered days, as from a simulation
    return fields.times(sheet, column, date_order=date_order)


def _from_rows(
    entries: FloatArray, dates: pd.Index, layout: str | None
) -> tuple[MatrixSeries, str]:
    order, width = dates.argsort(), entries.shape[1]
    entries, dates = entries[order], dates[order]
    readings = {
        name: values
        for name in ([layout] if layout else LAYOUTS[: 1 if width == 1 else None])
        if (values := _read_as(name, entries)) is not None
    }
    if not readings:
        raise InputError(
            f"{width} columns after the date make neither a triangle nor a square"
            + (f" in the {layout} layout" if layout else "")
        )
    if width == 3:  # the two triangles of a 2 x 2 matrix are written alike
        readings = dict([next(iter(readings.items()))])
    if layout is None:
        if _move_like_prices(entries):
            raise InputError(
                "the columns move like prices, not realized covariances; if they are matrices, "
                "pass --layout (layout= in Python)"
            )
        shares = {name: _share_of_covariances(values) for name, values in readings.items()}
        # A wrong reading often passes on most days, but seldom on as many as the right one.
        sound = [name for name, share in shares.items() if share >= max(0.5, *shares.values())]
        if not sound:
            raise InputError(
                "the rows are not covariance matrices in any layout (as on "
                f"{day_label(dates[0])}); to read them anyway, pass --layout (layout= in Python)"
            )
        if len(sound) > 1:
            raise InputError(
                f"the rows are covariance matrices in the layouts {listing(sound)} alike; say "
                "which with --layout (layout= in Python)"
            )
        layout = sound[0]
    values = readings[layout]
    assets = pd.Index([str(k + 1) for k in range(values.shape[1])])
    return MatrixSeries(values, dates, assets), layout


def _move_like_prices(entries: FloatArray) -> bool:
    """A realized variance changes by tens of percent on a usual day, and a price by a few."""
    complete = entries[np.isfinite(entries).all(axis=1)]
    if len(complete) < 10 or complete.min() <= 0:
        return False
    return bool(0 < np.median(np.abs(np.diff(np.log(complete), axis=0))) < 0.05)


def _read_as(layout: str, entries: FloatArray) -> FloatArray | None:
    days, width = entries.shape
    if layout == "full":
        n = isqrt(width)
        return entries.reshape(days, n, n) if n * n == width else None
    n = triangle_side(width)
    rows, columns = triangle(n) if layout == "lower" else np.triu_indices(n)
    if len(rows) != width:
        return None
    values = np.empty((days, n, n))
    values[:, rows, columns] = values[:, columns, rows] = entries
    return values


def _share_of_covariances(values: FloatArray) -> float:
    """The share of complete days that are symmetric and, but for rounding, semidefinite."""
    complete = values[np.isfinite(values).all(axis=(1, 2))]
    if not len(complete):
        return 0.0
    symmetric = np.isclose(complete, complete.transpose(0, 2, 1), atol=0).all(axis=(1, 2))
    eigenvalues = np.linalg.eigvalsh(complete)
    return float(np.mean(symmetric & (eigenvalues[:, 0] > -1e-4 * eigenvalues[:, -1])))
