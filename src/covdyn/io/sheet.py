"""Opening a file of any supported format as a sheet of cells that knows its line numbers."""

from __future__ import annotations

import codecs
import csv
import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.csv

from covdyn._errors import InputError, warn
from covdyn._typing import PathLike
from covdyn.io.output import unprotect

DELIMITERS = "\t;,|"


@dataclass(frozen=True, eq=False)
class Sheet:
    """`cells` has a column for each of `header`, by position. Cells from a text file are strings.

    The index of `cells` counts the file's rows that are not empty, and `place` makes it a line.
    """

    path: Path
    name: str  # of the file, or of the one inside its archive
    header: list[str]
    cells: pd.DataFrame
    text: bytes | None = None
    delimiter: str = ","
    attrs: dict[str, object] = field(default_factory=dict)
    code_page_guessed: bool = False

    def place(self, row: int) -> str:
        """Where the row at position `row` is."""
        number = int(self.cells.index[row])
        if self.text is None:
            return f"{self.path}, row {number + 1}"
        rows = _rows(self.text, self.delimiter)
        line, first = next(rows)
        if number:  # blank rows of another width were skipped in reading
            line = next(islice((n for n, row in rows if len(row) == len(first)), number - 1, None))
        return f"{self.path}, line {line}"

    def error(self, row: int, column: int, cause: str) -> InputError:
        value = str(self.cells[column].iloc[row])[:60]
        return InputError(f"{self.place(row)}, column {self.header[column]!r}: {value!r} {cause}")

    def label(self, text: str) -> str:
        """A name as it was before a CSV file's guard against formulas."""
        if self.code_page_guessed and not text.isascii():
            warn(f"{self.path}: not UTF-8, so the name {text!r} was read as Windows-1252")
        return text if self.text is None else unprotect(text)

    def without_header(self, names: list[str]) -> Sheet:
        """For a file whose first row is data."""
        first = pd.DataFrame([self.header], index=[0], dtype="str")
        return replace(self, header=names, cells=pd.concat([first, self.cells]))


def read_sheet(path: PathLike) -> Sheet:
    """The format is told by the content: Parquet, Feather, or text, plain or in gzip or zip."""
    path = Path(path)
    try:
        name, content = _unpack(path.name, path.read_bytes())
        if content.startswith(b"PAR1"):
            return _typed_sheet(path, name, pd.read_parquet(io.BytesIO(content)))
        if content.startswith((b"ARROW1", b"FEA1")):
            return _typed_sheet(path, name, pd.read_feather(io.BytesIO(content)))
        text, guessed = _as_utf8(content)
        return replace(_text_sheet(path, name, text), code_page_guessed=guessed)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (
        OSError,
        EOFError,
        ValueError,
        RuntimeError,
        zlib.error,
        zipfile.BadZipFile,
        csv.Error,
    ) as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InputError(f"{path}: cannot be read: {cause}") from None


def _unpack(name: str, content: bytes) -> tuple[str, bytes]:
    if content.startswith(b"\x1f\x8b"):
        return name.removesuffix(".gz"), gzip.decompress(content)
    if not content.startswith(b"PK\x03\x04"):
        return name, content
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = [m for m in archive.namelist() if not m.endswith("/") and "__MACOSX" not in m]
        if "[Content_Types].xml" in members:
            raise InputError("Excel workbooks are not read; save the sheet as CSV")
        if len(members) != 1:
            raise InputError(f"the archive holds {len(members)} files; unpack it and name them")
        return Path(members[0]).name, archive.read(members[0])


def _as_utf8(content: bytes) -> tuple[bytes, bool]:
    """With whether the encoding is a guess."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        content = content.decode("utf-16").encode()
    if b"\0" in content:
        raise InputError("this is neither text (UTF-8, marked UTF-16, Latin), Parquet nor Feather")
    if content.isascii():
        return content, False
    try:
        return content.decode("utf-8-sig").encode(), False
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace").encode(), True


def _typed_sheet(path: Path, name: str, frame: pd.DataFrame) -> Sheet:
    if any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index.dtype):
        frame = frame.reset_index(allow_duplicates=True)
    if frame.empty:
        raise InputError("there are no rows of data")
    header, attrs = [str(column).strip() for column in frame.columns], frame.attrs
    frame = frame.set_axis(range(len(header)), axis=1).reset_index(drop=True)
    frame.attrs = {}
    return Sheet(path, name, header, frame, attrs=attrs)


def _rows(text: bytes, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.TextIOWrapper(io.BytesIO(text), "utf-8", newline=""), delimiter=delimiter
    )
    return ((reader.line_num, row) for row in reader if row)


def _text_sheet(path: Path, name: str, text: bytes) -> Sheet:
    if not text.strip():
        raise InputError("the file is empty")
    widths = {d: len(next(_rows(text, d))[1]) for d in DELIMITERS}
    delimiter = max(widths, key=widths.__getitem__)
    names = [str(place) for place in range(widths[delimiter])]
    try:
        table = pa.csv.read_csv(
            io.BytesIO(text),
            pa.csv.ReadOptions(column_names=names, use_threads=False),
            pa.csv.ParseOptions(
                delimiter=delimiter, newlines_in_values=True, invalid_row_handler=_skip_blank
            ),
            pa.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:
        for line, row in _rows(text, delimiter):
            if len(row) != len(names) and "".join(row).strip():
                raise InputError(
                    f"line {line} has {len(row)} fields, but the first line has {len(names)}; "
                    "the header must come first, with no title above it and no footer"
                ) from None
        raise
    cells = pd.DataFrame({j: table.column(j).to_pandas().str.strip() for j in range(len(names))})
    filled = cells != ""
    cells = cells.loc[filled.any(axis=1), filled.any(axis=0)]
    if len(cells) < 2:
        raise InputError("there are no rows of data")
    cells = cells.set_axis(range(cells.shape[1]), axis=1)
    return Sheet(path, name, cells.iloc[0].tolist(), cells.iloc[1:], text, delimiter)


def _skip_blank(row: pa.csv.InvalidRow) -> str:
    return "error" if row.text.strip(f' "{DELIMITERS}') else "skip"
