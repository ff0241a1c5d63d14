"""Ticks as plain columns, and a store that hands them back day by day."""

from __future__ import annotations

import tempfile
from collections import defaultdict
from collections.abc import Iterator
from typing import IO, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from covdyn._errors import InputError
from covdyn._typing import IntArray
from covdyn.realized.cleaning import _cleaning

# Always `time`, `asset` (a code) and `price`. The others, with what their absence stands for:
Rows: TypeAlias = dict[str, NDArray[Any]]
OPTIONAL = {
    "length": np.int64(0),
    "open": np.float64("nan"),
    "spread": np.float64("nan"),
    "venue": np.int32(-1),
}


def take(rows: Rows, which: Any) -> Rows:
    return {name: column[which] for name, column in rows.items()}


def concatenate(pieces: list[Rows]) -> Rows:
    if len(pieces) == 1:
        return pieces[0]

    def column(piece: Rows, name: str) -> NDArray[Any]:
        return piece[name] if name in piece else np.full(len(piece["time"]), OPTIONAL[name])

    names = {name for piece in pieces for name in piece}
    return {name: np.concatenate([column(piece, name) for piece in pieces]) for name in names}


def group(rows: Rows, keys: NDArray[np.int32], groups: int) -> tuple[Rows, IntArray]:
    """Sort stably by keys below `groups`, dropping negative ones; also give the groups' bounds."""
    bounds = np.zeros(groups + 1, dtype=np.int64)
    if _cleaning.count_groups(keys, bounds):
        return rows, bounds
    grouped = {}
    for name, column in rows.items():
        grouped[name], bits = np.empty(bounds[-1], column.dtype), f"i{column.itemsize}"
        _cleaning.scatter(keys, column.view(bits), bounds.copy(), grouped[name].view(bits))
    return grouped, bounds


class Spool:
    """Rows by day. Past `budget` bytes they go to a nameless file, which cannot linger."""

    def __init__(self, budget: float) -> None:
        self._room = budget
        self._file: IO[bytes] | None = None
        # A piece is rows in memory, or their place, number and columns' types in the file.
        self._pieces: dict[int, list[Rows | tuple[int, int, dict[str, Any]]]] = defaultdict(list)

    def add(self, rows: Rows, bounds: IntArray, first_day: int) -> None:
        """Day `first_day` + d has the rows bounds[d] to bounds[d + 1] - 1."""
        self._room -= sum(column.nbytes for column in rows.values())
        kinds = {name: column.dtype for name, column in rows.items()}
        for d in np.flatnonzero(np.diff(bounds)).tolist():
            piece = take(rows, slice(bounds[d], bounds[d + 1]))
            self._pieces[first_day + d].append(
                piece if self._room >= 0 else (self._write(piece), len(piece["time"]), kinds)
            )

    def __len__(self) -> int:
        """The days that are yet to be handed back."""
        return len(self._pieces)

    def days(self) -> Iterator[tuple[int, Rows]]:
        """In order, and once only. A day's rows keep the order in which they came."""
        for day in sorted(self._pieces):
            pieces = (p if isinstance(p, dict) else self._read(*p) for p in self._pieces.pop(day))
            yield day, concatenate(list(pieces))

    def close(self) -> None:
        if self._file is not None:
            self._file.close()

    def _write(self, piece: Rows) -> int:
        try:
            self._file = self._file or tempfile.TemporaryFile(prefix="covdyn")  # noqa: SIM115
            place = self._file.tell()
            self._file.writelines(column.data for column in piece.values())
            self._file.flush()
        except OSError as error:
            raise InputError(
                f"the ticks cannot be sorted into days in {tempfile.gettempdir()}: "
                f"{error.strerror}; set TMPDIR to a folder with more room"
            ) from None
        return place

    def _read(self, place: int, size: int, kinds: dict[str, Any]) -> Rows:
        assert self._file is not None
        self._file.seek(place)
        return {
            name: np.frombuffer(self._file.read(size * kind.itemsize), kind)
            for name, kind in kinds.items()
        }
