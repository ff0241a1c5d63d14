"""Reading daily prices, and aligning markets that close on different days."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, listing, warn
from covdyn._matrices import day_label
from covdyn.io.cells.asset_names import daily_name, without_period
from covdyn.io.formats.column_map import ColumnMap
from covdyn.io.formats.sheet import Table
from covdyn.io.formats.tables import Paths, open_tables
from covdyn.io.prices.daily import Daily, read_daily
from covdyn.io.prices.observed import Observed

MISSING = ("error", "drop", "keep")


def read_prices(
    paths: Paths,
    *,
    column: str | None = None,
    missing: str = "error",
    date_order: str | None = None,
    decimal: str | None = None,
    assets: Iterable[str] | None = None,
    column_map: ColumnMap | None = None,
) -> pd.DataFrame:
    """Read daily, weekly or monthly prices from one file or several.

    A file holds one asset, columns for each asset, or a row for each date and symbol. Its format
    is told from its content.

    Parameters
    ----------
    paths : path, list of paths, or mapping of names to paths
        A folder or a zip archive stands for its files. A file of one asset is named by its key,
        or else after itself.
    column : str, optional
        The column of prices, taken as it stands. By default it is the adjusted close, or else the
        close, adjusted by the file's own split factors or total returns if it has any.
    missing : {"error", "drop", "keep"}
        With "error" and "drop", only the dates on which every asset has a price are kept, so that
        all returns span the same days. "error" refuses an empty cell beside another asset's price.
        "keep" keeps every date, with NaN where an asset has no price.
    date_order : {"dmy", "mdy", "ymd"}, optional
        Settles dates such as 03/04/2020.
    decimal : {".", ","}, optional
        Settles numbers such as 1,234.
    assets : list of str, optional
        Only these, in this order. The others have no effect on the dates.
    column_map : mapping, optional
        Which column is which, by name or by position from 1, as ``{"date": 1, "price": "px"}``.
        The roles are date, symbol, price, bid, ask, split, divisor and multiplier. ``"ignore"``
        sets columns aside, ``"only": "currency:USD"`` selects rows, and ``"table"`` picks a
        table, sheet or variable.

    Returns
    -------
    DataFrame
        Dates down, oldest first, and assets across. ``attrs["notes"]`` says what the reader
        decided. Dates dropped within the common period raise a warning, and are listed in
        ``attrs["dropped_dates"]``.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import covdyn as cd
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "prices.csv")
    ...     _ = path.write_text("Date,A,B\\n2024-01-02,10.5,\\n2024-01-03,10.6,20.1\\n")
    ...     prices = cd.read_prices(path, missing="keep")
    >>> prices.to_numpy()
    array([[10.5,  nan],
           [10.6, 20.1]])
    """
    tables = open_tables(paths, date_order, decimal, column_map)
    return as_table(joined(tables, "price", column, missing, assets), "price", missing)


def read_returns(
    paths: Paths,
    *,
    column: str | None = None,
    missing: str = "error",
    date_order: str | None = None,
    decimal: str | None = None,
    assets: Iterable[str] | None = None,
    column_map: ColumnMap | None = None,
) -> pd.DataFrame:
    """As `read_prices`, for daily values of any sign. 1.5% is 0.015, and rows need no dates."""
    tables = open_tables(paths, date_order, decimal, column_map)
    return as_table(joined(tables, "return", column, missing, assets), "return", missing)


class Joined(NamedTuple):
    """All dates of all assets. `rows` counts those in the files."""

    values: Observed
    rows: int
    notes: list[str]


class NoCommonDatesError(InputError):
    """Each asset was read, but they share no date."""


def as_table(read: Joined, what: str, missing: str) -> pd.DataFrame:
    """Dates down and assets across, with the notes in `attrs`."""
    if missing == "keep":
        values = read.values.to_frame()
        values.attrs = {"dropped_dates": [], "notes": []}
    else:
        values = _complete(read.values, what)
    if values.attrs["dropped_dates"]:
        warn(values.attrs["notes"][-1] + ' See attrs["dropped_dates"].')
    values.attrs["notes"] = read.notes + values.attrs["notes"]
    return values


def joined(
    tables: Iterable[tuple[str | None, Table]],
    what: str,
    column: str | None,
    missing: str,
    assets: Iterable[str] | None = None,
) -> Joined:
    """`what` is "price" or "return"."""
    check_choice("policy for missing prices", missing, MISSING)
    if not isinstance(column, str | None):
        raise InputError(f"column must be a column's name; got {column!r}")
    wanted = None if assets is None else _names(assets)
    parts = [(name, read_daily(table, what, column, missing, wanted)) for name, table in tables]
    if wanted is None:
        named = _named(parts)
    else:
        named = _chosen(_named(parts), wanted, [part for _, part in parts])
    values = Observed.joined([own for own, _ in named])
    if wanted is not None:
        values = Observed(values.dates, {name: values.columns[name] for name in wanted})
    return Joined(values, sum(part.rows for _, part in parts), _notes([p for _, p in named]))


def _names(assets: Iterable[str]) -> list[str]:
    one = isinstance(assets, str) or not isinstance(assets, Iterable)
    names = [str(assets)] if one else list(map(str, assets))
    if not names:
        raise InputError("assets must name at least one asset")
    if twice := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"asset {twice[0]} is named twice")
    return names


def _chosen(
    named: list[tuple[Observed, Daily]], wanted: list[str], parts: list[Daily]
) -> list[tuple[Observed, Daily]]:
    known = [name for own, _ in named for name in own.columns]
    if absent := [name for name in wanted if name not in known]:
        there = dict.fromkeys(known + [name for part in parts for name in part.unwanted])
        raise InputError(
            f"{listing(dict.fromkeys(part.table.path for part in parts), 3)}: no asset named "
            f"{listing(absent)}; there are {listing(there, 30)}"
        )
    return [(own, part) for own, part in named if not own.columns.keys().isdisjoint(wanted)]


def _notes(parts: list[Daily]) -> list[str]:
    """A note that more than three files share is given once."""
    files: dict[str, list[str]] = {}
    for part in parts:
        for note in part.table.notes:
            files.setdefault(note, []).append(part.table.path)
    notes = [
        f"{files[note][0]} and {len(files[note]) - 1:,} more: {note}."
        if len(files[note]) > 3
        else f"{part.table.path}: {note}."
        for part in parts
        for note in part.table.notes
    ]
    return list(dict.fromkeys(notes))


def _named(parts: list[tuple[str | None, Daily]]) -> list[tuple[Observed, Daily]]:
    """Each table's values under the final names of their assets."""
    # Files that are each headed Date,Value are told apart by their names.
    generic = len(parts) > 1 and all(_is_generic(part) for _, part in parts)
    named: list[tuple[Observed, Daily]] = []
    sources: dict[str, list[Daily]] = {}

    @cache
    def overlap(part: Daily, other: Daily) -> bool:
        return bool(part.values.dates.isin(other.values.dates).any())

    # One asset's files by year or month have names that differ in that alone, and no common date.
    series: dict[str | None, list[Daily]] = {}
    for name, part in parts:
        if name is None and (generic or not part.own_names):
            series.setdefault(without_period(daily_name(part.table), part.table), []).append(part)
    pieces = {
        part: asset
        for asset, own in series.items()
        if asset and len(own) > 1 and _follow_each_other(own)
        for part in own
    }

    for name, part in parts:
        path, dates, columns = part.table.path, part.values.dates, part.values.columns
        if name is not None and (count := len(columns) + len(part.unwanted)) > 1:
            raise InputError(f"{path}: holds {count} assets, so {name!r} cannot name it")
        if not columns:
            continue
        if named and dates.dtype.kind != named[0][0].dates.dtype.kind:
            raise InputError(f"{path} and {named[0][1].table.path} do not both have dates")
        if name is not None or generic or part in pieces:
            columns = {
                name or pieces.get(part) or daily_name(part.table): next(iter(columns.values()))
            }
        for asset in columns:
            if earlier := sources.setdefault(asset, []):  # as with a file for each year
                both_named = part.own_names and earlier[-1].own_names and not generic
                both_named |= part in pieces and earlier[-1] in pieces
                if not both_named or any(overlap(part, other) for other in earlier):
                    raise InputError(
                        f"{path}: the asset {asset} is also in {earlier[-1].table.path}; to "
                        "name the assets, pass {name: path} (NAME=FILE on the command line)"
                    )
            earlier.append(part)
        named.append((Observed(dates, columns), part))
    return named


def _follow_each_other(parts: list[Daily]) -> bool:
    dates = [part.values.dates for part in parts]
    if not all(isinstance(own, pd.DatetimeIndex) for own in dates):
        return False
    spans = sorted((own[0], own[-1]) for own in dates)
    return all(end < start for (_, end), (start, _) in pairwise(spans))


def _is_generic(part: Daily) -> bool:
    names = [name.lower() for name in (*part.values.columns, *part.unwanted)]
    return len(names) == 1 and names[0] in ("value", "index", "level", "rate", "wert", "valor")


def align(prices: pd.DataFrame, what: str = "price") -> pd.DataFrame:
    """Keep the dates with every price, so that all returns span the same days."""
    return _complete(Observed.of_frame(prices), what)


def _complete(prices: Observed, what: str) -> pd.DataFrame:
    dates, columns, notes = prices.dates, prices.columns, []
    full = prices.counts() == len(columns)
    if not full.any():
        spans = [f"{name} runs from {_span(dates[own.days])}" for name, own in columns.items()]
        raise NoCommonDatesError(f"no date has a {what} for every asset: {listing(spans)}")
    start, stop = int(full.argmax()), len(full) - int(full[::-1].argmax())
    common = dates[start:stop]
    if outside := len(dates) - len(common):
        count = f"{outside:,} date{'s' * (outside > 1)}"
        notes.append(f"Left out {count} outside the common period, {_span(common)}.")
    dropped = [day_label(date) for date in common[~full[start:stop]]]
    if dropped:
        lacking = [
            name
            for name, own in columns.items()
            if np.count_nonzero((start <= own.days) & (own.days < stop)) < len(common)
        ]
        notes.append(
            f"Dropped {len(dropped):,} date{'s' * (len(dropped) > 1)} with no {what} for "
            f"{listing(lacking)}: {listing(dropped)}."
        )
    complete = pd.DataFrame(
        {name: own.values[full[own.days]] for name, own in columns.items()},
        (dates if full.all() else dates.take(np.flatnonzero(full))).rename("date"),
    )
    complete.attrs = {"dropped_dates": dropped, "notes": notes}
    return complete


def _span(dates: pd.Index) -> str:
    return f"{day_label(dates[0])} to {day_label(dates[-1])}"
