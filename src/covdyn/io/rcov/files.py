"""Reading and writing series of covariance matrices."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, listing
from covdyn._matrices import MatrixSeries, day_label
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices, PathLike
from covdyn.io import limits
from covdyn.io.cells import fields, vocabulary
from covdyn.io.cells.asset_names import folded
from covdyn.io.cells.numbers import numbers
from covdyn.io.formats.column_map import ColumnMap
from covdyn.io.formats.containers import reading
from covdyn.io.formats.sheet import Sheet, Table, matches, tidy
from covdyn.io.formats.tables import open_tables
from covdyn.io.output import write_csv, write_parquet
from covdyn.io.prices import price_columns
from covdyn.io.prices.reshape import daily_sheet
from covdyn.io.rcov import matrix_rows
from covdyn.io.rcov.matrix_rows import LAYOUTS

SUFFIXES = (".csv", ".parquet")
# Of the matrices, while they are arranged and checked.
COPIES = 4


def write_rcov(rcov: Matrices, path: PathLike) -> None:
    """Write a series of covariance matrices, so that `read_rcov` gets back every digit.

    Parameters
    ----------
    rcov : DataFrame or array
        Indexed by (date, asset) with the assets across, or of shape (T, n, n).
    path : path
        Ending in .csv, for the columns ``date,asset,<assets>``, or in .parquet. The file is
        replaced only once it is whole.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import covdyn as cd
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cd.write_rcov([[[2.0, 0.5], [0.5, 1.0]]], path := pathlib.Path(folder, "rcov.csv"))
    ...     print(path.read_text(), end="")
    date,asset,1,2
    0,1,2.0,0.5
    0,2,0.5,1.0
    """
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
    path: PathLike,
    *,
    layout: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    column_map: ColumnMap | None = None,
) -> pd.DataFrame:
    """Read a series of covariance matrices.

    The file has a row for each date and asset, as `write_rcov` writes it; or a row for each date
    and pair of assets; or one row a day; or an array of shape (T, n, n) or (n, n, T). With one row
    a day, headers such as A_B name the entries. Without those, the row is a triangle or the full
    matrix, row by row, and the assets are named 1, 2, and so on.

    Parameters
    ----------
    path : path
        Of any format that covdyn reads, which is told from the content.
    layout : {"upper", "lower", "full"}, optional
        Needed only if the rows are covariance matrices in more than one reading.
    date_order, decimal, column_map : optional
        As in `read_prices`.

    Returns
    -------
    DataFrame
        Indexed by (date, asset), with the assets across. ``attrs["notes"]`` says what was decided.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import covdyn as cd
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rcov.csv")
    ...     _ = path.write_text("date,A_A,A_B,B_B\\n2024-01-02,2.0,0.5,1.0\\n")
    ...     rcov = cd.read_rcov(path)
    >>> rcov.to_numpy()
    array([[2. , 0.5],
           [0.5, 1. ]])
    """
    if layout is not None:
        check_choice("layout", layout, LAYOUTS)
    return joined(
        [table for _, table in open_tables(path, date_order, decimal, column_map)], layout
    )[0]


def joined(tables: list[Table], layout: str | None) -> tuple[pd.DataFrame, int]:
    """With the number of rows in the files, or of matrices in arrays."""
    frames, rows = [], 0
    for table in tables:
        with reading(table.path):
            sheet = daily_sheet(table)
            frames.append(_read(sheet, layout).to_frame())
            if set(frames[-1].columns) != set(frames[0].columns):
                raise InputError(f"its assets are not those of {tables[0].path}")
        rows += len(frames[-1].index.levels[0]) if table.bare else len(sheet)
    with reading(tables[-1].path):
        frame = MatrixSeries.from_frame(pd.concat(frames)).to_frame() if frames[1:] else frames[0]
    notes = list(dict.fromkeys(note for table in tables for note in table.notes))
    frame.attrs = {"notes": notes, **tables[0].attrs}
    return frame, rows


@dataclass(frozen=True, slots=True)
class MatrixLayout:
    """Columns by position. A row is a matrix, a row of one or an entry, by how many `assets`."""

    date: int | None
    assets: list[int]
    entries: list[int]


def find_layout(sheet: Sheet) -> MatrixLayout:
    keys = [name.lower() for name in sheet.table.header]
    if len(keys) < 2:
        raise InputError("there is one column only; matrices need a date and entries")
    dated = [keys.index("date")] if "date" in keys else price_columns.date_columns(sheet)
    figure = matches(sheet.text(0)[:1], r"-?\d*[.,]\d+([eE][+-]?\d+)?|\d[eE][+-]?\d+")[0]
    if not dated and not figure and not sheet.table.bare and 0 not in sheet.table.ignored:
        dated = [0]
    if not dated:
        return MatrixLayout(None, [], sheet.used())
    date = dated[0]
    rest = [j for j in sheet.used() if j != date and not price_columns.counts_rows(sheet, j)]
    words = [j for j in rest if price_columns.holds_words(sheet, j)]
    figures = [j for j in rest if j not in words]
    value = [j for j in figures if j not in rest[:2]]
    if len(value) == 1 and _names_pairs(sheet, *rest[:2]):
        return MatrixLayout(date, rest[:2], value)
    for j in sorted(rest, key=lambda j: (keys[j] != "asset", j not in words))[:2]:
        names = {tidy(name).lower() for name in sheet.distinct(j)[: limits.COLUMNS]}
        others = [k for k in rest if k != j and (k not in words or keys[k] in names)]
        across = {keys[k] for k in others}
        # A long table of prices can have the same two headers.
        ours = keys[j] == "asset" and (names & across or len(others) == len(names))
        priced = any(vocabulary.key(name) in vocabulary.PRICES for name in across - names)
        if others and ((ours and not priced) or 2 * len(names & across) > len(names)):
            return MatrixLayout(date, [j], others)
    return MatrixLayout(date, [], figures or rest)


def _names_pairs(sheet: Sheet, first: int, second: int) -> bool:
    names = sheet.distinct(first)
    return 1 < len(names) < len(sheet) and set(names) == set(sheet.distinct(second))


def _read(sheet: Sheet, layout: str | None) -> MatrixSeries:
    columns = find_layout(sheet)
    for j in set(sheet.used()) - {columns.date, *columns.assets, *columns.entries}:
        sheet.table.note(f"left out the column {sheet.table.header[j]!r}")
    dates = _dates(sheet, columns)
    if not columns.entries:
        raise InputError("there are dates only; matrices need a date and entries")
    if columns.assets:
        days, assets = dates.nunique(), len(sheet.distinct(columns.assets[0]))
        limits.check_cells(days * assets**2)
        work, otherwise = f"a series of {days:,} matrices", "use fewer days"
        check_memory(work, assets, "assets", lambda n: COPIES * days * n * n, otherwise)
    entries = np.column_stack([numbers(sheet, j) for j in columns.entries])
    header = [sheet.table.header[j] for j in columns.entries]
    if not columns.assets:
        if columns.date is not None and dates.has_duplicates:
            cause = "repeats an earlier date"
            raise sheet.error(int(dates.duplicated().argmax()), columns.date, cause)
        order = dates.argsort()
        return _from_rows(sheet.table, header, entries[order], dates[order], layout)
    if len(columns.assets) == 2:
        rows, across = (np.asarray(fields.names(sheet, j)) for j in columns.assets)
        index = pd.MultiIndex.from_arrays([dates, rows, across])
        if index.has_duplicates:
            cause = "comes twice for this pair of assets"
            raise sheet.error(int(index.duplicated().argmax()), columns.assets[0], cause)
        long = pd.Series(entries[:, 0], index).unstack()[pd.unique(rows)].rename_axis(columns=None)
    else:
        across = pd.Index([sheet.table.label(name) for name in header])
        rows = _row_assets(sheet, columns.assets[0], across)
        long = pd.DataFrame(entries, pd.MultiIndex.from_arrays([dates, rows]), across)
    series = MatrixSeries.from_frame(long)
    # A file may hold one triangle only.
    empty = np.isnan(series.values)
    if (empty | empty.transpose(0, 2, 1))[:, *np.triu_indices(series.n, 1)].all():
        return series.with_values(np.where(empty, series.values.transpose(0, 2, 1), series.values))
    return series


def _row_assets(sheet: Sheet, asset: int, across: pd.Index) -> pd.Index:
    """Each row's asset, spelled as its column is."""
    spellings = {folded(name): name for name in across}
    rows = fields.names(sheet, asset).map(
        lambda name: name if name in across else spellings.get(folded(name)), na_action="ignore"
    )
    if pd.isna(rows).any():
        cause = f"is not among the assets across, which are {listing(across)}"
        raise sheet.error(int(pd.isna(rows).argmax()), asset, cause)
    return pd.Index(np.asarray(rows))


def _dates(sheet: Sheet, columns: MatrixLayout) -> pd.Index:
    if columns.date is None:
        sheet.table.note("the rows have no dates, and are taken to be oldest first")
        return pd.RangeIndex(len(sheet))
    blank = matches(sheet.text(columns.date), "")
    if columns.assets and blank.any():  # a workbook has each date once, in merged cells
        sheet = sheet.take(np.maximum.accumulate(np.where(blank, 0, np.arange(len(blank)))))
    if (numbered := fields.day_numbers(sheet, columns.date)) is not None:
        return numbered
    dates = fields.times(sheet, columns.date)
    if not dates.unique().normalize().is_unique:
        raise InputError(
            "this has several times a day, so it holds intraday prices and not daily matrices; "
            "make those first with `covdyn realized`"
        )
    return dates if dates.tz is None else fields.days(sheet, columns.date)


def _from_rows(
    table: Table, header: list[str], entries: FloatArray, dates: pd.Index, layout: str | None
) -> MatrixSeries:
    if layout is None and (named := matrix_rows.entry_names(header)):
        table.note("one row a day, with the entries named by the header")
        assets = pd.Index([table.label(name) for name in named[0]])
        return MatrixSeries(matrix_rows.placed(entries, named[1]), dates, assets)
    readings = matrix_rows.readings(entries, layout)
    if not readings:
        raise InputError(
            f"{len(header)} columns after the date make neither a triangle nor a square"
            + (f" in the {layout} layout" if layout else "")
        )
    if layout is None:
        if len(entries) >= 10 and 0 < matrix_rows.usual_move(entries) < 0.05:
            raise InputError(
                "the columns move like prices, not realized covariances; if they are matrices, "
                "pass --layout (layout= in Python)"
            )
        layout = _only_layout(readings, dates)
    table.note(f"one row a day, read as the {layout} layout; assets are named by position")
    values = readings[layout]
    return MatrixSeries(values, dates, pd.Index([str(k + 1) for k in range(values.shape[1])]))


def _only_layout(readings: dict[str, FloatArray], dates: pd.Index) -> str:
    shares = {name: matrix_rows.share_of_covariances(values) for name, values in readings.items()}
    # A wrong reading often passes on most days, but seldom on as many as the right one.
    sound = [name for name, share in shares.items() if share >= max(0.5, *shares.values())]
    if not sound:
        raise InputError(
            f"the rows are not covariance matrices in any layout (as on {day_label(dates[0])}); "
            "to read them anyway, pass --layout (layout= in Python)"
        )
    if len(sound) > 1:
        raise InputError(
            f"the rows are covariance matrices in the layouts {listing(sound)} alike; say which "
            "with --layout (layout= in Python)"
        )
    return sound[0]
