"""Daily values without their gaps, so that memory follows a file's rows and not dates x assets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, IntArray


class Column(NamedTuple):
    """One asset's values, none of them NaN, and the rising places of their dates."""

    days: IntArray
    values: FloatArray

    @classmethod
    def of(cls, days: IntArray, values: FloatArray) -> Column:
        """From rows in any order, with or without a value."""
        known = np.flatnonzero(~np.isnan(values))
        order = known[np.argsort(days[known], kind="stable")]
        return cls(days[order], values[order])


@dataclass(frozen=True, slots=True, eq=False)
class Observed:
    """`dates` are sorted, and may include some on which no asset has a value."""

    dates: pd.Index
    columns: dict[str, Column]

    @classmethod
    def of_frame(cls, frame: pd.DataFrame) -> Observed:
        """From dates down and assets across."""
        frame, days = frame.sort_index(), np.arange(len(frame))
        return cls(frame.index, {a: Column.of(days, own.to_numpy()) for a, own in frame.items()})

    @classmethod
    def of_rows(cls, rows: pd.Series) -> Observed:
        """From values indexed by (date, asset), with the assets in the order of their level."""
        days, dates = pd.factorize(rows.index.get_level_values(0), sort=True)
        values, by_asset = rows.to_numpy(), pd.Series(days).groupby(rows.index.codes[1]).indices
        names = rows.index.levels[1]
        return cls(
            dates, {str(names[k]): Column.of(days[own], values[own]) for k, own in by_asset.items()}
        )

    @classmethod
    def joined(cls, parts: Sequence[Observed]) -> Observed:
        """An asset may be in several parts, on different dates."""
        dates = union([part.dates for part in parts])
        pieces: dict[str, list[Column]] = {}
        for part in parts:
            places = dates.get_indexer(part.dates)
            for asset, (days, values) in part.columns.items():
                pieces.setdefault(asset, []).append(Column(places[days], values))
        return cls(
            dates,
            {
                a: Column.of(*map(np.concatenate, zip(*own, strict=True)))
                for a, own in pieces.items()
            },
        )

    def counts(self) -> IntArray:
        """How many assets have a value on each date."""
        counts = np.zeros(len(self.dates), dtype=np.int64)
        for column in self.columns.values():
            counts[column.days] += 1
        return counts

    def to_frame(self) -> pd.DataFrame:
        """The dates on which any asset has a value, with NaN for the others."""
        used = self.counts() > 0
        days, rows = int(used.sum()), np.cumsum(used) - 1
        work = f"a table of {days:,} dates"
        check_memory(work, len(self.columns), "assets", lambda n: 3 * days * n)
        values = np.full((len(self.columns), days), np.nan)
        for own, column in zip(values, self.columns.values(), strict=True):
            own[rows[column.days]] = column.values
        dates = self.dates if used.all() else self.dates[used]
        return pd.DataFrame(values.T, dates.rename("date"), list(self.columns), copy=False)


def union(dates: Sequence[pd.Index]) -> pd.Index:
    """Sorted."""
    frames = [pd.DataFrame(index=own) for own in dates]
    return pd.concat(frames, axis=1, sort=True).index.sort_values()
