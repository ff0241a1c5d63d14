"""Reading ticks piece by piece, so that memory does not follow the size of the files."""

from __future__ import annotations

import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import chain, pairwise
from pathlib import PurePath

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice
from covdyn.io.formats.column_map import ColumnMap
from covdyn.io.formats.sheet import Table
from covdyn.io.formats.tables import Paths, check_options, open_tables
from covdyn.io.ticks.frames import TickTable


def stream_ticks(
    paths: Paths,
    *,
    input_tz: str | None = None,
    date_order: str | None = None,
    bar_stamp: str = "start",
    decimal: str | None = None,
    column_map: ColumnMap | None = None,
    any_conditions: bool = False,
) -> TickStream:
    """Read what `read_ticks` reads, as frames of a few hundred thousand rows at most.

    The frames come file by file, in the file's order, or in reverse if that is newest first. They
    need not be sorted, and each has its own categories. Either all stamps have a zone or none
    has, but files may differ in the zone and in their optional columns: `size` and `correction`
    (numbers), `exchange` and `condition` (categories, "" if empty), `bid` and `ask`.
    """
    check_choice("bar stamp", bar_stamp, ("start", "end"))
    check_options(date_order, decimal)
    tables = partial(open_tables, paths, date_order, decimal, column_map)
    return TickStream(tables, input_tz, bar_stamp, any_conditions)


class TickStream:
    """Frames of ticks. `notes`, `assets` and `rows` are complete once all have been taken."""

    def __init__(
        self,
        tables: Callable[[], Iterable[tuple[str | None, Table]]],
        input_tz: str | None,
        bar_stamp: str,
        any_conditions: bool = False,
    ) -> None:
        self._tables, self._any_conditions = tables, any_conditions
        self._input_tz, self._bar_stamp = input_tz, bar_stamp
        self.notes: list[str] = []
        self.assets: list[str] = []
        self.rows = 0

    def __iter__(self) -> Iterator[pd.DataFrame]:
        self.notes.clear()
        self.assets, self.rows = [], 0
        zoned: dict[bool, str] = {}
        spans = []
        noted: dict[str, list[str]] = {}
        for name, table in self._tables():
            ticks, ends = TickTable(table, name, self._input_tz, self._any_conditions), []
            for frame in self._in_order(ticks):
                zoned.setdefault(frame["time"].dt.tz is not None, table.path)
                if len(zoned) > 1:
                    raise InputError(
                        f"{zoned[True]} has stamps with a zone and {zoned[False]} has stamps "
                        "without; give the latter's with --input-tz (input_tz= in Python)"
                    )
                if ticks.named_by_file:
                    ends += [frame["time"].min(), frame["time"].max()]
                yield frame
            if not ticks.rows:
                raise table.refuse("there are no rows of data")
            if ends:
                spans.append((ticks.name, min(ends), max(ends), table.path))
            self.assets = list(dict.fromkeys(self.assets + ticks.assets))
            self.rows += ticks.rows
            for note in table.notes:
                noted.setdefault(note, []).append(PurePath(table.path).name)
        _check_no_overlap(spans)
        for note, files in noted.items():
            others = f" and {len(files) - 1:,} more" * (len(files) > 1)
            self.notes.append(f"{files[0]}{others}: {note}")

    def _in_order(self, ticks: TickTable) -> Iterator[pd.DataFrame]:
        """Frames are set aside for as long as something about the whole file is open."""
        frames, bars = iter(ticks), ticks.layout.bars
        falling, first, last = True, None, None
        steps = pd.Series(dtype=np.int64)
        with _Spool() as held:
            for frame in frames:
                time = pd.DatetimeIndex(frame["time"]).asi8
                first = time[0] if first is None else first
                stamps = time if last is None else np.append(last, time)
                falling, last = falling and bool((stamps[1:] <= stamps[:-1]).all()), time[-1]
                if bars:
                    counts = pd.Series(np.diff(np.unique(stamps))).value_counts()
                    steps = steps.add(counts, fill_value=0)
                held.add(frame)
                if not bars and not falling:
                    break
            # Reversed, so that the later of two equal stamps stays the later.
            newest_first = falling and first != last
            if newest_first:
                ticks.table.note("the rows are newest first")
            length = _bar_length(ticks.table, steps) if bars else None
            if length is not None:
                note = f"bars of {length.total_seconds() / 60:g} min, stamped at their "
                self.notes += [note + self._bar_stamp] * (note + self._bar_stamp not in self.notes)
            for frame in chain(held.replay(newest_first), frames):
                if length is not None:
                    frame["length"] = length
                    if self._bar_stamp == "end":
                        frame["time"] -= length
                yield frame


class _Spool:
    """Frames kept for later: the latest in memory, and the others in a temporary file."""

    def __enter__(self) -> _Spool:
        self._file = tempfile.SpooledTemporaryFile(max_size=1)
        self._starts: list[int] = []
        self._latest: list[pd.DataFrame] = []
        return self

    def __exit__(self, *_: object) -> None:
        self._file.close()

    def add(self, frame: pd.DataFrame) -> None:
        if self._latest:
            self._starts.append(self._file.tell())
            pickle.dump(self._latest.pop(), self._file, pickle.HIGHEST_PROTOCOL)
        self._latest.append(frame)

    def replay(self, backwards: bool) -> Iterable[pd.DataFrame]:
        if not backwards:
            return chain(map(self._load, self._starts), self._latest)
        frames = chain(self._latest, map(self._load, reversed(self._starts)))
        return (frame.iloc[::-1].reset_index(drop=True) for frame in frames)

    def _load(self, start: int) -> pd.DataFrame:
        self._file.seek(start)
        return pickle.load(self._file)


def _bar_length(table: Table, steps: pd.Series) -> pd.Timedelta:
    """The shortest step between stamps that is not a rarity; absent bars make the longer ones."""
    if steps.empty:
        raise table.refuse("one stamp is too few to tell the length of a bar")
    length = pd.Timedelta(int(steps.index[steps >= steps.max() / 10].min()), "ns")
    if length >= pd.Timedelta(hours=23):
        raise table.refuse("the bars are a day or longer; intraday prices are needed")
    return length


def _check_no_overlap(spans: list[tuple[str, pd.Timestamp, pd.Timestamp, str]]) -> None:
    for (asset, _, end, path), (other, start, _, other_path) in pairwise(sorted(spans)):
        if asset == other and start < end:
            raise InputError(
                f"{path} and {other_path} would both be the asset {asset!r}, over the same times; "
                "rename one, or name each (NAME=FILE, or {name: path} in Python)"
            )
