"""A table of any format, and the sheets of cells in which it is read."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from covdyn._errors import InputError, warn
from covdyn._sizes import BYTES, check_memory
from covdyn._typing import IntArray
from covdyn.io import limits

_TERMINAL_CODES = re.compile(r"\x1b\[[\d;]*m|[\x00\ufeff\u200b]")


def tidy(text: str) -> str:
    return unicodedata.normalize("NFC", _TERMINAL_CODES.sub("", text)).strip()


@dataclass(eq=False)
class Table:
    """A header, and rows that can be read again. It keeps what is decided for the whole file."""

    path: str  # as messages name it
    name: str  # of the file, of the one inside its archive, or of a workbook's sheet
    header: list[str] = field(default_factory=list)
    owners: list[str] | None = None  # each column's asset, if a second header row gives it
    titles: list[list[str]] = field(default_factory=list)
    delimiter: str | None = None
    attrs: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    date_order: str | None = None
    decimal: str | None = None
    decided: dict[object, Any] = field(default_factory=dict)
    # What a column's text has so far proved to be. Later sheets may then come with that type.
    types: dict[int, pa.DataType] = field(default_factory=dict)
    bare: bool = False  # an array, or numbers without a header: its rows need no dates
    unclear: str | None = None  # why the columns cannot be told without a map
    # From the user's map: the roles that it gives, the columns that it sets aside, and the values
    # that a row must have to be read.
    mapped: set[str] = field(default_factory=set)
    ignored: set[int] = field(default_factory=set)
    only: dict[int, set[str]] = field(default_factory=dict)

    def sheets(
        self, columns: Sequence[int] | None = None, most: int = limits.UNPACKED_BYTES
    ) -> Iterator[Sheet]:
        """The rows in pieces, none empty. `most` limits the bytes."""
        wanted = None if columns is None else [*columns, *self.only]
        return self._selected(self._all_sheets(wanted, most))

    def _all_sheets(self, columns: Sequence[int] | None, most: int) -> Iterator[Sheet]:
        raise NotImplementedError

    def _first_sheets(self) -> Iterator[Sheet]:
        """All rows, for a reader that wants only the first."""
        return self._all_sheets(None, limits.UNPACKED_BYTES)

    def _selected(self, sheets: Iterator[Sheet]) -> Iterator[Sheet]:
        for sheet in sheets:
            for column, values in self.only.items():
                sheet = sheet.where(pc.is_in(sheet.text(column), pa.array(sorted(values))))
            if len(sheet):
                yield sheet

    def label(self, text: str) -> str:
        """An asset's name as its owner meant it."""
        return tidy(text)

    @cached_property
    def sample(self) -> Sheet:
        """The first rows."""
        for sheet in self._selected(self._first_sheets()):
            return sheet
        raise self.refuse("there are no rows of data" + " that the map selects" * bool(self.only))

    def whole(self) -> Sheet:
        self.types.clear()
        sheets, held = [], 0
        for sheet in self.sheets(most=limits.WHOLE_BYTES):
            sheets.append(sheet)
            held += sum(column.nbytes for column in sheet.cells.values())
            _check_room(sum(map(len, sheets)), held)
        if len(sheets) < 2:
            return sheets[0] if sheets else self.sample
        cells = {j: pa.concat_arrays([s.cells[j] for s in sheets]) for j in sheets[0].cells}
        parts = [(len(sheet), sheet.place) for sheet in sheets]

        def place(row: int) -> str:
            for length, place_in_part in parts:
                if row < length:
                    return place_in_part(row)
                row -= length
            return self.path

        return Sheet(self, cells, place)

    @contextmanager
    def on_trial(self) -> Iterator[None]:
        """What is decided or noted within is forgotten."""
        kept = self.date_order, list(self.notes), dict(self.decided)
        try:
            yield
        finally:
            self.date_order, self.notes, self.decided = kept

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        """A note that the user must not miss."""
        if text not in self.notes:
            self.note(text)
            warn(f"{self.path}: {text}")

    def refuse(self, cause: str) -> InputError:
        return InputError(f"{self.path}: {cause}")


@dataclass(frozen=True, eq=False)
class Sheet:
    """Some rows of a table. `cells` has columns by position; a text file's start as strings."""

    table: Table
    cells: dict[int, pa.Array]
    place: Callable[[int], str]  # the file and line of a row

    def __len__(self) -> int:
        return len(next(iter(self.cells.values())))

    def text(self, column: int) -> pa.Array:
        """Trimmed, with "" for no value."""
        return pc.utf8_trim_whitespace(self.cells[column].cast(pa.string()).fill_null(""))

    def distinct(self, column: int) -> list[str]:
        return pc.unique(self.text(column)).to_pylist()

    def used(self) -> list[int]:
        """The columns but for those with neither a name nor a value, and those set aside."""
        header, ignored = self.table.header, self.table.ignored
        return [
            j for j in self.cells if j not in ignored and (header[j] or self.distinct(j) != [""])
        ]

    def where(self, mask: pa.Array) -> Sheet:
        return self.take(np.flatnonzero(flags(mask)))

    def take(self, rows: IntArray) -> Sheet:
        cells = {j: column.take(rows) for j, column in self.cells.items()}
        return Sheet(self.table, cells, lambda row: self.place(int(rows[row])))

    def error_at(self, row: int, cause: str) -> InputError:
        return InputError(f"{self.place(row)}: {cause}")

    def error(self, row: int, column: int, cause: str) -> InputError:
        value = self.cells[column][row].as_py()
        shown = "" if value is None else str(value).strip()[:60]
        return InputError(
            f"{self.place(row)}, column {self.table.header[column]!r}: {shown!r} {cause}"
        )


def _check_room(rows: int, held: int) -> None:
    """For joining and converting the rows that are read so far, whose cells take `held` bytes."""
    per_row = 2 * held / BYTES / rows + 12
    check_memory("the table's first part", rows, "rows", lambda k: k * per_row, "split the file")


def is_text(cells: pa.Array) -> bool:
    return pa.types.is_string(cells.type) or pa.types.is_large_string(cells.type)


def flags(mask: pa.Array) -> Any:
    return mask.fill_null(False).to_numpy(zero_copy_only=False)


def matches(text: pa.Array, pattern: str) -> Any:
    """Which cells are `pattern` and nothing else, as NumPy booleans."""
    return flags(pc.match_substring_regex(text, f"^(?:{pattern})$"))
