"""Whatever a user gives as ticks, as long frames."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._typing import PathLike
from covdyn.io.ticks import read_ticks

Ticks: TypeAlias = (
    pd.DataFrame | Iterable[pd.DataFrame] | PathLike | Iterable[PathLike] | Mapping[str, PathLike]
)
SHAPES = (
    "ticks must be paths of files, a DataFrame with the columns time, asset and price (or bid and "
    "ask), as read_ticks returns, or one of prices with times down and assets across"
)


def frames_of(
    ticks: Ticks, input_tz: str | None, reading: dict[str, Any], notes: list[str]
) -> Iterator[pd.DataFrame]:
    """`reading` has keywords of `read_ticks`. What the reader decided is added to `notes`."""
    items: Any = [ticks] if isinstance(ticks, pd.DataFrame | str | os.PathLike) else ticks
    if not isinstance(items, Iterable):
        raise InputError(SHAPES)
    first = None
    if not isinstance(items, Mapping):
        rest = iter(items)
        if (first := next(rest, None)) is None:
            return
        items = chain([first], rest)
    if first is None or isinstance(first, str | os.PathLike):
        stream = read_ticks(items, input_tz=input_tz, **reading)
        yield stream
        notes += stream.attrs["notes"]
        return
    if reading:
        raise InputError(f"{listing(reading)} can be given only with files, not a frame")
    for frame in items:
        if not (isinstance(frame, pd.DataFrame) and frame.empty):
            yield long_frame(frame)
            notes += [note for note in frame.attrs.get("notes", []) if note not in notes]


def long_frame(ticks: pd.DataFrame) -> pd.DataFrame:
    """With the columns time, price and asset, whose categories are those that have rows."""
    if not isinstance(ticks, pd.DataFrame):
        raise InputError(SHAPES)
    if {"time", "asset", "price"} <= set(ticks.columns):
        long = ticks
    elif {"time", "asset", "bid", "ask"} <= set(ticks.columns):
        long = ticks.assign(
            price=ticks[["bid", "ask"]].apply(_numeric).sum(axis=1, skipna=False) / 2
        )
    elif isinstance(ticks.index, pd.DatetimeIndex):
        if ticks.columns.has_duplicates or ticks.columns.nlevels > 1:
            raise InputError("each column of prices needs a name of its own")
        row, column = np.nonzero(ticks.notna().to_numpy())
        asset = pd.Categorical.from_codes(column, ticks.columns)
        price = ticks.to_numpy()[row, column]
        long = pd.DataFrame({"time": ticks.index[row], "asset": asset, "price": price})
    else:
        raise InputError(SHAPES)
    if not pd.api.types.is_datetime64_any_dtype(long["time"]):
        raise InputError(f"the column time must hold datetimes, not {long['time'].dtype}")
    asset = pd.Categorical(long["asset"])
    for name, missing in (("time", long["time"].isna().to_numpy()), ("asset", asset.codes < 0)):
        if missing.any():
            raise InputError(f"row {long.index[missing.argmax()]} has no {name}")
    unused = np.bincount(asset.codes, minlength=len(asset.categories)) == 0
    return long.assign(asset=asset.remove_unused_categories() if unused.any() else asset)


def _numeric(column: pd.Series) -> pd.Series:
    try:
        return pd.to_numeric(column)
    except (TypeError, ValueError) as error:
        raise InputError(f"prices must be numbers: {error}") from None
