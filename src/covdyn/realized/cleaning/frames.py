"""Whatever a user gives as ticks, as long frames."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, islice
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._typing import PathLike
from covdyn.io.ticks.stream import stream_ticks

Ticks: TypeAlias = (
    pd.DataFrame | Iterable[pd.DataFrame] | PathLike | Iterable[PathLike] | Mapping[str, PathLike]
)
SHAPES = (
    "ticks must be paths of files, a DataFrame with the columns time, asset and price (or bid and "
    "ask), as read_ticks returns, or one of prices with times down and assets across"
)


class Frames:
    """`reading` has keywords of `read_ticks`. `notes` and `assets` are whole after one pass."""

    def __init__(
        self,
        ticks: Ticks,
        input_tz: str | None,
        reading: dict[str, Any],
        any_conditions: bool = False,
    ) -> None:
        self._ticks, self._reading = ticks, reading
        self._settings: dict[str, Any] = {"input_tz": input_tz, "any_conditions": any_conditions}
        self.notes: list[str] = []
        self.assets: list[Any] = []

    def __iter__(self) -> Iterator[pd.DataFrame]:
        ticks = self._ticks
        if isinstance(ticks, str | os.PathLike | Mapping):
            return self._of_files(ticks)
        if not isinstance(ticks, Iterable):
            raise InputError(SHAPES)
        rest: Iterator[Any] = iter([ticks] if isinstance(ticks, pd.DataFrame) else ticks)
        first = list(islice(rest, 1))
        if first and isinstance(first[0], str | os.PathLike):
            return self._of_files(chain(first, rest))
        return self._of_frames(chain(first, rest))

    def _of_files(self, paths: Any) -> Iterator[pd.DataFrame]:
        stream = stream_ticks(paths, **self._settings, **self._reading)
        yield from stream
        self.notes, self.assets = stream.notes, stream.assets

    def _of_frames(self, frames: Iterable[pd.DataFrame]) -> Iterator[pd.DataFrame]:
        if self._reading:
            raise InputError(f"{listing(self._reading)} can be given only with files, not a frame")
        for frame in frames:
            if isinstance(frame, pd.DataFrame) and frame.empty:
                continue
            yield (long := long_frame(frame))
            self.notes = list(dict.fromkeys([*self.notes, *frame.attrs.get("notes", [])]))
            if len(long):
                self.assets = list(dict.fromkeys([*self.assets, *long["asset"].cat.categories]))


def long_frame(ticks: pd.DataFrame) -> pd.DataFrame:
    """With the columns time, price and asset. Only a wide frame can name an asset without rows."""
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
    if "asset" not in ticks.columns:
        return long
    unused = np.bincount(asset.codes, minlength=len(asset.categories)) == 0
    return long.assign(asset=asset.remove_unused_categories() if unused.any() else asset)


def _numeric(column: pd.Series) -> pd.Series:
    try:
        return pd.to_numeric(column)
    except (TypeError, ValueError) as error:
        raise InputError(f"prices must be numbers: {error}") from None
