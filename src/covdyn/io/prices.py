"""Reading daily prices, and aligning markets that close on different days."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, listing, warn
from covdyn._matrices import day_label
from covdyn._typing import PathLike
from covdyn.io import fields, price_columns
from covdyn.io.sheet import Sheet, read_sheet

MISSING = ("error", "drop")


def read_prices(
    paths: PathLike | Iterable[PathLike] | Mapping[str, PathLike],
    *,
    column: str | None = None,
    missing: str = "error",
    date_order: str | None = None,
) -> pd.DataFrame:
    """Read daily prices, with dates down, oldest first, and assets across.

    A file holds one asset, which takes its name (or its key, if `paths` is a mapping); or a column
    for each asset; or a row for each date and symbol. `column` names the price, which by default is
    the adjusted close, or else the close. `date_order` ("dmy" or "mdy") settles ambiguous dates.

    Only dates on which every asset has a price are kept. Those dropped within the common period
    raise a warning and are in `attrs["dropped_dates"]`; `attrs["notes"]` says what was decided. An
    empty cell beside another asset's price is an error, unless `missing` is "drop".
    """
    check_choice("policy for missing prices", missing, MISSING)
    files = [paths] if isinstance(paths, str | os.PathLike) else paths
    if not isinstance(files, Iterable):
        raise InputError(f"paths must be a path, a list of paths or a mapping; got {paths!r}")
    named = list(files.items()) if isinstance(files, Mapping) else [(None, path) for path in files]
    if not named:
        raise InputError("no file was given")
    tables, notes = [], []
    sources: dict[str, PathLike] = {}
    for name, path in named:
        table, note = _read(read_sheet(path), column, missing, date_order)
        if name is not None:
            if table.shape[1] > 1:
                raise InputError(
                    f"{path}: holds {table.shape[1]} assets, so {name!r} cannot name it"
                )
            table.columns = [name]
        for asset in table.columns:
            if asset in sources:
                raise InputError(
                    f"{path}: the asset {asset} is also in {sources[asset]}; to name the assets, "
                    "pass {name: path}"
                )
            sources[asset] = path
        tables.append(table)
        notes += note
    prices = align(pd.concat(tables, axis=1, sort=True))
    if prices.attrs["dropped_dates"]:
        warn(prices.attrs["notes"][-1] + ' See attrs["dropped_dates"].')
    prices.attrs["notes"] = notes + prices.attrs["notes"]
    return prices


def align(prices: pd.DataFrame) -> pd.DataFrame:
    """Keep the dates with every price, so that all returns span the same days."""
    complete, notes = prices.dropna(), []
    if complete.empty:
        spans = [
            f"{name} runs from {_span(series.dropna().index)}" for name, series in prices.items()
        ]
        raise InputError(f"no date has a price for every asset: {listing(spans)}")
    common = prices.loc[complete.index[0] : complete.index[-1]]
    if outside := len(prices) - len(common):
        notes.append(
            f"Left out {outside:,} dates outside the common period, {_span(common.index)}."
        )
    dropped = [day_label(date) for date in common.index.difference(complete.index)]
    if dropped:
        notes.append(
            f"Dropped {len(dropped):,} date{'s' * (len(dropped) > 1)} with no price for "
            f"{listing(common.columns[common.isna().any()])}: {listing(dropped)}."
        )
    complete = complete.rename_axis(index="date", columns=None)
    complete.attrs = {"dropped_dates": dropped, "notes": notes}
    return complete


def _span(dates: pd.Index) -> str:
    return f"{day_label(dates[0])} to {day_label(dates[-1])}"


def _read(
    sheet: Sheet, column: str | None, missing: str, date_order: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """One file's table, with NaN on holidays, and what was decided."""
    price_columns.check_header_is_first(sheet)
    day = price_columns.find(sheet, price_columns.DATES) or 0
    if sheet.header[day][:1].isdigit():
        raise InputError(
            f"{sheet.path}: the first line holds data; add a header such as Date,Close"
        )
    symbol = price_columns.find(sheet, price_columns.SYMBOLS)
    others = [k for k in range(len(sheet.header)) if k not in (day, symbol)]
    price = price_columns.price_column(sheet, column, others)
    dates = price_columns.dates(sheet, day, date_order)
    keys = (
        dates if symbol is None else pd.MultiIndex.from_arrays([dates, fields.names(sheet, symbol)])
    )
    if keys.has_duplicates:
        cause = "comes twice; there must be one row a day for each asset (read_ticks reads bars)"
        raise sheet.error(int(keys.duplicated().argmax()), day, cause)

    if price is None and symbol is not None:
        if len(others) != 1:
            columns = listing(sheet.header, 20)
            raise InputError(f"{sheet.path}: pass column= to name the price, one of {columns}")
        price = others[0]
    words = [k for k in others if price is None and price_columns.holds_words(sheet, k)]
    chosen = [k for k in others if k not in words] if price is None else [price]
    if not chosen:
        raise InputError(f"{sheet.path}: no column holds numbers")
    values = np.column_stack([price_columns.prices(sheet, k) for k in chosen])
    empty = np.isnan(values)
    if empty.all(axis=0).any():
        name = sheet.header[chosen[empty.all(axis=0).argmax()]]
        raise InputError(f"{sheet.path}: column {name!r} holds no prices")
    if missing == "error" and (gaps := empty & ~empty.all(axis=1, keepdims=True)).any():
        row, place = np.argwhere(gaps)[0].tolist()
        raise InputError(
            f"{sheet.place(row)}: the price of {sheet.header[chosen[place]]} is missing on "
            f'{day_label(dates[row])}; pass missing="drop" to drop such dates for all assets'
        )

    if price is None:
        names = [sheet.label(sheet.header[k]) for k in chosen]
        if "" in names or len(set(names)) < len(names):
            raise InputError(f"{sheet.path}: each column needs its own name: {listing(names, 20)}")
        table = pd.DataFrame(values, dates, names)
        price_columns.check_not_bars(sheet, table)
        return table, [f"{sheet.path}: left out the text in {sheet.header[k]!r}." for k in words]
    notes = [f"{sheet.path}: prices are from the column {sheet.header[price]!r}."]
    if symbol is None:
        return pd.DataFrame(values, dates, [Path(sheet.name).stem]), notes
    return pd.Series(values[:, 0], keys).unstack().rename(columns=str), notes
