"""Reading trades and intraday bars."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice
from covdyn._typing import PathLike
from covdyn.io import fields
from covdyn.io.sheet import Sheet, read_sheet
from covdyn.io.tick_layouts import asset_from_name, find_layout, is_utc
from covdyn.io.zones import localize

# QuantConnect LEAN's trades: no header, with the date and the ticker in the file's name.
_LEAN_NAME = re.compile(r"(\d{8})_(.+)_trade_tick", re.IGNORECASE)
_LEAN_COLUMNS = ["milliseconds", "price", "size", "exchange", "condition", "suspicious"]


def read_ticks(
    paths: PathLike | Iterable[PathLike] | Mapping[str, PathLike],
    *,
    input_tz: str | None = None,
    date_order: str | None = None,
    bar_stamp: str = "start",
) -> pd.DataFrame:
    """Read trades or intraday bars, from one file or several, as one long DataFrame.

    The columns are `time`, `asset` and `price`. For bars, `time` is the start, `price` is the
    close, and there are also `open` and `length`. A file with no column of symbols is named after
    itself, or by its key if `paths` is a mapping. `attrs["notes"]` says what was decided.

    `input_tz` is the zone of stamps that have no offset; without it they stay plain clock times.
    `date_order`, "dmy" or "mdy", settles dates such as 03/04/2020. `bar_stamp` says whether the
    file stamps a bar's "start" or its "end".
    """
    check_choice("bar stamp", bar_stamp, ("start", "end"))
    if isinstance(paths, str | os.PathLike):
        paths = [paths]
    files = paths.items() if isinstance(paths, Mapping) else ((None, path) for path in paths)

    parts, read, notes = [], [], []
    for name, path in files:
        sheet = read_sheet(path)
        lean = _LEAN_NAME.match(sheet.name) if sheet.header[0].isdigit() else None
        sheet = sheet.without_header(_LEAN_COLUMNS) if lean else sheet
        part = _lean(sheet, lean, name) if lean else _with_header(sheet, name, date_order)
        if input_tz is not None and part["time"].dt.tz is None:
            part["time"] = _localized(part, input_tz, sheet)
        if part["time"].is_monotonic_decreasing and not part["time"].is_monotonic_increasing:
            part = part.iloc[::-1]  # so that the later of two equal stamps stays the later
        if "open" in part:
            part["length"] = length = _bar_length(sheet, part)
            if bar_stamp == "end":
                part["time"] -= length
            notes.append(
                f"bars of {length.total_seconds() / 60:g} min, stamped at their {bar_stamp}"
            )
        notes += part.attrs.pop("notes", [])
        parts.append(part)
        read.append(path)
    if not parts:
        raise InputError("no files to read")

    ticks = _join(parts, read)
    ticks.attrs = {"notes": list(dict.fromkeys(notes))}
    return ticks


def _localized(part: pd.DataFrame, zone: str, sheet: Sheet) -> pd.DatetimeIndex:
    return localize(pd.DatetimeIndex(part["time"]), zone, lambda row: sheet.place(part.index[row]))


def _one_asset(name: str, rows: int) -> pd.Categorical:
    return pd.Categorical.from_codes(np.zeros(rows, dtype=np.int8), [name])


def _lean(sheet: Sheet, match: re.Match[str], name: str | None) -> pd.DataFrame:
    day = pd.to_datetime(match[1], format="%Y%m%d", errors="coerce")
    if sheet.cells.shape[1] != len(_LEAN_COLUMNS) or pd.isna(day):
        raise InputError(
            f"{sheet.path}: a LEAN file of trades has a date in its name and 6 columns"
        )
    milliseconds = fields.numbers(sheet, 0)
    within_day = (milliseconds >= 0) & (milliseconds < 86_400_000)
    if not within_day.all():
        raise sheet.error(int(within_day.argmin()), 0, "is not milliseconds since midnight")
    part = pd.DataFrame(
        {
            "time": (day + pd.to_timedelta(milliseconds, unit="ms")).as_unit("ns"),
            "asset": _one_asset(name or match[2].upper(), len(milliseconds)),
            "price": fields.numbers(sheet, 1) / 10_000,
        }
    )
    suspicious = fields.numbers(sheet, 5) == 1
    part = part[~suspicious]
    if suspicious.any():
        part.attrs["notes"] = [f"{sheet.path.name}: {suspicious.sum()} suspicious trades dropped"]
    return part


def _with_header(sheet: Sheet, name: str | None, date_order: str | None) -> pd.DataFrame:
    """The index of the result is each price's row in the sheet."""
    layout = find_layout(sheet)
    stamps = fields.times(sheet, layout.stamp, layout.clock, date_order)
    if (stamps == stamps.normalize()).all():
        raise InputError(
            f"{sheet.path}: the stamps have no time of day; intraday prices are needed"
        )
    if stamps.tz is None and is_utc(sheet.header[layout.stamp]):
        stamps = stamps.tz_localize("UTC")
    if layout.wide:
        assets = pd.Index([sheet.label(sheet.header[j]) for j in layout.prices])
        if assets.has_duplicates or "" in assets:
            raise InputError(f"{sheet.path}: each column of prices needs a name of its own")
        prices = np.column_stack([fields.numbers(sheet, j) for j in layout.prices])
        row, column = np.nonzero(~np.isnan(prices))
        asset = pd.Categorical.from_codes(column, assets)
        return pd.DataFrame(
            {"time": stamps[row], "asset": asset, "price": prices[row, column]}, row
        )
    if layout.asset is None:
        asset = _one_asset(name or asset_from_name(sheet.name), len(stamps))
    else:
        asset = fields.names(sheet, layout.asset, layout.suffix)
    part = pd.DataFrame(
        {"time": stamps, "asset": asset, "price": fields.numbers(sheet, layout.prices[0])}
    )
    if layout.open is not None:
        part["open"] = fields.numbers(sheet, layout.open)
    part.attrs["named_by_file"] = layout.asset is None
    return part


def _bar_length(sheet: Sheet, part: pd.DataFrame) -> pd.Timedelta:
    """The shortest step between stamps that is not a rarity; absent bars make the longer ones."""
    steps = part["time"].drop_duplicates().sort_values().diff().value_counts()
    if steps.empty:
        raise InputError(f"{sheet.path}: one stamp is too few to tell the length of a bar")
    length = steps.index[steps >= steps.max() / 10].min()
    if length >= pd.Timedelta(hours=23):
        raise InputError(f"{sheet.path}: the bars are a day or longer; intraday prices are needed")
    return length


def _join(parts: list[pd.DataFrame], paths: list[PathLike]) -> pd.DataFrame:
    zoned = [part["time"].dt.tz is not None for part in parts]
    if any(zoned) and not all(zoned):
        raise InputError(
            f"{paths[zoned.index(True)]} has stamps with a zone and {paths[zoned.index(False)]} "
            "has stamps without; give the latter's with --input-tz (input_tz= in Python)"
        )
    spans = sorted(
        (part["asset"].iloc[0], part["time"].min(), part["time"].max(), str(path))
        for part, path in zip(parts, paths, strict=True)
        if part.attrs.get("named_by_file")
    )
    for (asset, _, end, path), (other, start, _, other_path) in pairwise(spans):
        if asset == other and start < end:
            raise InputError(
                f"{path} and {other_path} would both be the asset {asset!r}, over the same times; "
                "rename one, or add a column of symbols"
            )
    assets = list(dict.fromkeys(name for part in parts for name in part["asset"].cat.categories))
    one_zone = len({str(part["time"].dt.tz) for part in parts}) == 1
    for part in parts:
        part["asset"] = part["asset"].cat.set_categories(assets)
        if not one_zone:
            part["time"] = part["time"].dt.tz_convert("UTC")
    return pd.concat(parts, ignore_index=True)
