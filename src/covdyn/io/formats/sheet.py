"""A table of any format, and the sheets of cells in which it is read."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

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

    def sheets(
        self, columns: Sequence[int] | None = None, most: int = limits.UNPACKED_BYTES
    ) -> Iterator[Sheet]:
        """The rows in pieces, none empty. `most` limits the bytes."""
        raise NotImplementedError

    def first_sheets(self) -> Iterator[Sheet]:
        """As `sheets`, for a reader that wants only the first."""
        return self.sheets()

    def label(self, text: str) -> str:
        """An asset's name as its owner meant it."""
        return tidy(text)

    @cached_property
    def sample(self) -> Sheet:
        """The first rows."""
        for sheet in self.first_sheets():
            return sheet
        raise self.refuse("there are no rows of data")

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
        """The columns but for those with neither a name nor a value."""
        header = self.table.header
        return [j for j in self.cells if header[j] or self.distinct(j) != [""]]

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
