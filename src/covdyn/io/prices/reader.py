"""Reading daily prices, and aligning markets that close on different days."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, listing, warn
from covdyn._matrices import day_label
from covdyn.io.cells.asset_names import daily_name
from covdyn.io.formats.sheet import Table
from covdyn.io.formats.tables import Paths, open_tables
from covdyn.io.prices.daily import Daily, read_daily
from covdyn.io.prices.observed import Observed

MISSING = ("error", "drop")


def read_prices(
    paths: Paths,
    *,
    column: str | None = None,
    missing: str = "error",
    date_order: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read daily prices, with dates down, oldest first, and assets across.

    A file holds one asset, which takes its name (or its key, if `paths` is a mapping); or columns
    for each asset; or a row for each date and symbol. `column` names the price, which by default is
    the adjusted close, or else the close. `date_order`, "dmy", "mdy" or "ymd", settles dates such
    as 03/04/2020, and `decimal`, "." or ",", numbers such as 1,234.

    Only dates on which every asset has a price are kept. Those dropped within the common period
    raise a warning and are in `attrs["dropped_dates"]`; `attrs["notes"]` says what was decided. A
    gap in one column beside another asset's price is an error, unless `missing` is "drop".
    """
    return _aligned(open_tables(paths, date_order, decimal), "price", column, missing)


def read_returns(
    paths: Paths,
    *,
    column: str | None = None,
    missing: str = "error",
    date_order: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """As `read_prices`, for daily values of any sign. 1.5% is 0.015, and rows need no dates."""
    return _aligned(open_tables(paths, date_order, decimal), "return", column, missing)


def _aligned(
    tables: Iterable[tuple[str | None, Table]], what: str, column: str | None, missing: str
) -> pd.DataFrame:
    check_choice("policy for missing prices", missing, MISSING)
    if not isinstance(column, str | None):
        raise InputError(f"column must be a column's name; got {column!r}")
    observed, _, notes = joined(tables, what, column, missing)
    values = _complete(observed, what)
    if values.attrs["dropped_dates"]:
        warn(values.attrs["notes"][-1] + ' See attrs["dropped_dates"].')
    values.attrs["notes"] = notes + values.attrs["notes"]
    return values


def joined(
    tables: Iterable[tuple[str | None, Table]], what: str, column: str | None, missing: str
) -> tuple[Observed, int, list[str]]:
    """All dates of all assets, with the number of rows in the files, and the notes."""
    parts = [(name, read_daily(table, what, column, missing)) for name, table in tables]
    # Files that are each headed Date,Value are told apart by their names.
    generic = len(parts) > 1 and all(_is_generic(part) for _, part in parts)
    named: list[Observed] = []
    sources: dict[str, list[Daily]] = {}

    @cache
    def overlap(part: Daily, other: Daily) -> bool:
        return bool(part.values.dates.isin(other.values.dates).any())

    for name, part in parts:
        path, dates, columns = part.table.path, part.values.dates, part.values.columns
        if name is not None and len(columns) > 1:
            raise InputError(f"{path}: holds {len(columns)} assets, so {name!r} cannot name it")
        if dates.dtype.kind != parts[0][1].values.dates.dtype.kind:
            raise InputError(f"{path} and {parts[0][1].table.path} do not both have dates")
        if name is not None or generic:
            columns = {name or daily_name(part.table): next(iter(columns.values()))}
        for asset in columns:
            if earlier := sources.setdefault(asset, []):  # as with a file for each year
                both_named = part.own_names and earlier[-1].own_names and not generic
                if not both_named or any(overlap(part, other) for other in earlier):
                    raise InputError(
                        f"{path}: the asset {asset} is also in {earlier[-1].table.path}; to "
                        "name the assets, pass {name: path} (NAME=FILE on the command line)"
                    )
            earlier.append(part)
        named.append(Observed(dates, columns))
    notes = [f"{p.table.path}: {note}." for _, p in parts for note in p.table.notes]
    return Observed.joined(named), sum(part.rows for _, part in parts), notes


def _is_generic(part: Daily) -> bool:
    names = [name.lower() for name in part.values.columns]
    return len(names) == 1 and names[0] in ("value", "index", "level", "rate", "wert", "valor")


def align(prices: pd.DataFrame, what: str = "price") -> pd.DataFrame:
    """Keep the dates with every price, so that all returns span the same days."""
    return _complete(Observed.of_frame(prices), what)


def _complete(prices: Observed, what: str) -> pd.DataFrame:
    dates, columns, notes = prices.dates, prices.columns, []
    full = prices.counts() == len(columns)
    if not full.any():
        spans = [f"{name} runs from {_span(dates[own.days])}" for name, own in columns.items()]
        raise InputError(f"no date has a {what} for every asset: {listing(spans)}")
    start, stop = int(full.argmax()), len(full) - int(full[::-1].argmax())
    common = dates[start:stop]
    if outside := len(dates) - len(common):
        notes.append(f"Left out {outside:,} dates outside the common period, {_span(common)}.")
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
