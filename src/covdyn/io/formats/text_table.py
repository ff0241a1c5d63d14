"""Delimited text as a table: pyarrow reads the regular pieces, and Python's csv the others."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from covdyn._errors import InputError, listing
from covdyn._typing import IntArray
from covdyn.io import limits
from covdyn.io.cells import vocabulary
from covdyn.io.formats import headerless, text_lines
from covdyn.io.formats.column_map import chosen, pass_map
from covdyn.io.formats.containers import Source, reading
from covdyn.io.formats.encodings import Decoder
from covdyn.io.formats.header import Heading, Row, is_footer, is_number, is_stamp, is_year
from covdyn.io.formats.sections import Section, later_sections
from covdyn.io.formats.sheet import Sheet, Table, flags, is_text, tidy
from covdyn.io.output import unprotect

_HEAD_BYTES = 256 << 10
_FOOTER_LINES = 60
_EVENT = re.compile(r"\d +(Dividend|Stock Splits?)$")  # as copied from Yahoo's page
_LINE = re.compile(rb"[^\r\n]*(?:\r\n?|\n|$)")


def _are_figures(row: Row) -> bool:
    """Whole numbers alone may be the names of assets."""
    cells = row[:-1] if len(row) > 1 and not row[-1] else row
    figures = all(map(text_lines.is_figure, cells)) and any(map(is_number, cells))
    return figures and not all(cell.isdigit() for cell in cells)


def text_table(source: Source, asked: str | None, unit: str = "line") -> TextTable:
    """The file's first table, or the one that is `asked` for by its position or title."""
    table = TextTable(source, unit)
    lines, sections = (
        _sections(table) if table.dated and table.key < len(table.header) else ([], [])
    )
    above = " ".join(filter(None, table.titles[-1])) if table.titles else ""
    titles = ["" if above.endswith(".") else above]  # a sentence is no title
    titles += [section.title for section in sections]
    place = 0 if asked is None else chosen(titles, asked)
    if sections:
        starts = [0, *(section.start for section in sections), len(lines)]
        # Empty lines stand for those above, so that errors name the right line.
        content = b"\n" * starts[place] + b"".join(lines[starts[place] : starts[place + 1]])
        encoded = [note for note in table.notes if "UTF-8" in note]
        table = TextTable(replace(source, member=None, content=content), unit)
        table.notes += encoded
        titled = f" ({titles[place]})" if titles[place] else ""
        table.note(
            f"read table {place + 1} of {len(titles)}{titled}; for another, {pass_map('table=N')}"
        )
    return table


def _sections(table: TextTable) -> tuple[list[bytes], list[Section]]:
    """Large files are searched for further tables only if they start as French's do."""
    french = table.key == 0 and not table.header[0] and bool(table.titles)
    count = 1024 if french else 16 if table.titles or not table.header[0] else 1
    pieces = list(islice(text_lines.pieces(table.source, Decoder(), _HEAD_BYTES), count))
    text, whole = b"".join(lines for lines, _ in pieces), pieces[-1][1]
    blank = rb"\n[ \t%s]*\r?\n" % re.escape(table.separator.encode())
    if not whole or not re.search(blank, text.rstrip()):
        return [], []
    lines = text.splitlines(keepends=True)
    return lines, later_sections(lines, table.first_line, table.separator, table.key)


class TextTable(Table):
    def __init__(self, source: Source, unit: str = "line") -> None:
        super().__init__(source.label, source.name)
        self.source, self.unit, self.decoder = source, unit, Decoder()
        self.typed_in_vain = 0
        head = b""
        for lines, _ in islice(text_lines.pieces(source, self.decoder, _HEAD_BYTES), 16):
            head += lines
            if head.strip().count(b"\n") > 10:
                break
        self.separator, heading, rows, lines_at = text_lines.find_table(head)
        self.delimiter = self.separator if unit == "line" else None
        heading = self._with_names(heading, rows)
        if heading.data >= len(rows):
            raise InputError("there are no rows of data")
        data = rows[heading.data : heading.data + 20]
        self.key, self.first_line, self.dated = heading.key, lines_at[heading.data], heading.dated
        self.titles, self.header = heading.titles, _fitted(heading, data, self.separator)
        if self.header[1:] == heading.names and not is_stamp(data[0][self.key]):
            self.key += self.key + 1 < len(self.header) and is_stamp(data[0][self.key + 1])
        if heading.owners:
            self.owners = (heading.owners + [""] * len(self.header))[: len(self.header)]
        # pyarrow takes a quote after a space for text.
        self.irregular = self.separator == " " or f'{self.separator} "'.encode() in head
        if self.titles:
            self.note(f"skipped {len(self.titles)} {unit}s of titles above the header")
        for row in heading.skipped:
            self.note(f"skipped the {unit} under the header: {listing(filter(None, row))}")
        if self.decoder.encoding not in (None, "utf-8"):
            self.note(f"the text is not UTF-8, and was read as {self.decoder.name}")

    def _with_names(self, heading: Heading, rows: list[Row]) -> Heading:
        if headerless.LEAN_NAME.match(self.name) and rows[0][0].isdigit():
            if len(rows[0]) != len(headerless.LEAN_COLUMNS):
                raise InputError("a LEAN file of trades has a date in its name and 6 columns")
            return Heading(headerless.LEAN_COLUMNS, 0)
        start = rows[:20]
        if names := headerless.lobster_messages(self.name, start) or headerless.binance_trades(
            start
        ):
            heading = Heading(names, 0)
        elif not heading.dated and _are_figures(heading.names):
            names = [str(j + 1) for j in range(len(heading.names) - (not heading.names[-1]))]
            heading, self.bare = replace(heading, names=names, data=heading.data - 1), True
        elif heading.names:
            return heading
        else:
            data, key = rows[heading.data :], heading.key
            if not (names := headerless.stamped_columns(data, key)):
                self.unclear = (
                    "the first line holds data, so the file needs a header, such as Date,Close; or "
                    f"number the columns: {pass_map('date=1,price=2')}"
                )
                numbers = [str(j + 1) for j in range(len(data[0]))]
                return Heading(numbers, heading.data, key, heading.titles)
            heading = Heading(names, heading.data, key, heading.titles)
        self.note(f"there is no header; the columns were taken as {listing(names)}")
        return heading

    def label(self, text: str) -> str:
        """Also without the apostrophe or ="..." that keeps a spreadsheet from changing a cell."""
        if self.decoder.guessed and not text.isascii():
            self.warn(
                f"not UTF-8, so the name {text!r} was read as {self.decoder.name}; if it is wrong, "
                "save the file as UTF-8"
            )
        return unprotect(re.sub(r"^'(\d+)$|^=\"(\w+)\"$", r"\1\2", tidy(text)))

    def _all_sheets(self, columns: Sequence[int] | None, most: int) -> Iterator[Sheet]:
        return self._sheets(columns, text_lines.PIECE_BYTES, most)

    def _first_sheets(self) -> Iterator[Sheet]:
        return self._sheets(None, min(_HEAD_BYTES, text_lines.PIECE_BYTES), limits.UNPACKED_BYTES)

    def _sheets(self, columns: Sequence[int] | None, size: int, most: int) -> Iterator[Sheet]:
        wanted = sorted({self.key, *(range(len(self.header)) if columns is None else columns)})
        with reading(self.path):
            for number, lines in enumerate(self._pieces(size, most)):
                if not lines or lines.isspace():
                    continue
                cells = (
                    self._typed(lines, wanted)
                    or self._regular(lines, wanted, {})
                    or self._ragged(lines, wanted, size, number)
                )
                kept = self._rows_of_data(cells)
                if kept is not None:
                    cells = {j: column.take(kept) for j, column in cells.items()}
                if len(cells[self.key]):
                    yield Sheet(self, cells, partial(self._place, size, number, kept))

    def _pieces(self, size: int, most: int = limits.UNPACKED_BYTES) -> Iterator[bytes]:
        """Without the heading and the footer."""
        above = self.first_line
        for lines, last in text_lines.pieces(self.source, self.decoder, size, most):
            start = 0
            while above and start < len(lines) and (line := _LINE.match(lines, start)):
                start, above = line.end(), above - 1
            yield self._without_footer(lines[start:]) if last else lines[start:]

    def _without_footer(self, lines: bytes) -> bytes:
        end = len(lines.rstrip(b"\r\n\x1a " + self.separator.encode()))
        footer: list[str] = []
        keep = len(lines)
        while end > 0 and len(footer) < _FOOTER_LINES:
            start = lines.rfind(b"\n", 0, end) + 1
            start = max(start, lines.rfind(b"\r", start, end) + 1)
            rows = text_lines.rows_of(lines[start:end], self.separator)
            row = [tidy(cell) for _, _, cells in rows for cell in cells]
            if not is_footer(row, self.key) or (start == 0 and not self.dated):
                break
            footer += [" ".join(filter(None, row))[:60]] * any(row)
            keep, end = start, start - 1
        if footer:
            self.note(f"skipped the footer: {listing(map(repr, footer[::-1]), 3)}")
        return lines[:keep].removesuffix(b"\x1a")

    def _typed(self, lines: bytes, wanted: list[int]) -> dict[int, pa.Array] | None:
        """Parsing straight to types takes half the time of casting strings."""
        if not self.types or self.typed_in_vain > 2:
            return None
        cells = self._regular(lines, wanted, self.types)
        if cells is None or cells[self.key].null_count:
            self.typed_in_vain += 1
            return None
        return cells

    def _regular(
        self, lines: bytes, wanted: list[int], types: dict[int, pa.DataType]
    ) -> dict[int, pa.Array] | None:
        if self.irregular:
            return None
        names, quoted = [str(j) for j in range(len(self.header))], b'"' in lines
        try:
            table = pa.csv.read_csv(
                pa.BufferReader(lines),
                pa.csv.ReadOptions(
                    column_names=names, use_threads=False, block_size=len(lines) + 1
                ),
                pa.csv.ParseOptions(delimiter=self.separator, quote_char='"' if quoted else False),
                pa.csv.ConvertOptions(
                    check_utf8=False,
                    column_types={names[j]: types.get(j, pa.string()) for j in wanted},
                    null_values=[""],
                    include_columns=[names[j] for j in wanted],
                ),
            )
        except pa.ArrowInvalid:
            return None
        if quoted and len(table) < lines.count(b"\n") + (not lines.endswith(b"\n")):
            return None  # a quote that is never closed would swallow rows
        return {
            j: column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()
            for j, column in zip(wanted, table.columns, strict=True)
        }

    def _ragged(
        self, lines: bytes, wanted: list[int], size: int, piece: int
    ) -> dict[int, pa.Array]:
        width, rows = len(self.header), []
        named = max((j + 1 for j, name in enumerate(self.header) if name), default=width)
        for first, last, row in text_lines.rows_of(lines, self.separator):
            cause = None
            if last > first and any(self._holds_rows(cell) for cell in row):
                cause = "opens a quote that is not closed on it"
            elif len(row) == 2 and _EVENT.search(row[1]):
                self.note("skipped rows of dividends and splits")
                row = []
            elif (len(row) < named or "".join(row[width:]).strip()) and "".join(row).strip():
                cause = f"has {len(row)} fields, but the header has {named}"
            if cause:
                line = self._piece_at(size, piece)[1] + first + 1
                raise self.refuse(f"{self.unit} {line} {cause}")
            rows.append(row if len(row) >= width else row + [""] * (width - len(row)))
        return {j: pa.array([row[j] for row in rows], pa.string()) for j in wanted}

    def _holds_rows(self, cell: str) -> bool:
        least = max(len(self.header) - 1, 1)
        return any(
            line.count(self.separator) >= least and re.search(r"\d", line)
            for line in cell.splitlines()[1:]
        )

    def _rows_of_data(self, cells: dict[int, pa.Array]) -> IntArray | None:
        """Without blank rows and repeats of the header; None if all rows are data."""
        dates = cells[self.key]
        if not len(dates) or not is_text(dates):
            return None
        offsets = np.frombuffer(dates.buffers()[1], np.int32)[: len(dates) + 1]
        if (offsets[1:] > offsets[:-1]).all():
            first = np.frombuffer(dates.buffers()[2], np.uint8).take(offsets[:-1])
            if first.min() >= ord("0") and first.max() <= ord("9"):
                return None
        suspects = np.flatnonzero(~flags(pc.match_substring_regex(dates, r"\d")))
        blank, repeat = np.ones((2, len(suspects)), dtype=bool)
        for j, column in cells.items() if len(suspects) else ():
            text = pc.utf8_trim(
                column.take(suspects).cast(pa.string()).fill_null(""), " \t\xa0\ufeff"
            )
            blank &= flags(pc.equal(text, ""))
            repeat &= flags(pc.equal(text, self.header[j]))
        if repeat.any():
            self.note("skipped repeats of the header among the data")
        dropped = suspects[blank | repeat]
        return np.delete(np.arange(len(dates)), dropped) if len(dropped) else None

    def _piece_at(self, size: int, piece: int) -> tuple[bytes, int]:
        """With the lines before it. Only errors need them, so they are counted only then."""
        before = self.first_line
        for number, lines in enumerate(self._pieces(size)):
            if number == piece:
                return lines, before
            before += lines.count(b"\n") + lines.count(b"\r") - lines.count(b"\r\n")
        raise self.refuse("the file changed while it was read")

    def _place(self, size: int, piece: int, kept: IntArray | None, row: int) -> str:
        lines, before = self._piece_at(size, piece)
        row = row if kept is None else int(kept[row])
        with reading(self.path):
            first = next(islice(text_lines.rows_of(lines, self.separator), row, None))[0]
        return f"{self.path}, {self.unit} {before + first + 1}"


def _fitted(heading: Heading, data: list[Row], separator: str) -> Row:
    """The header, made as wide as the data where it is clear which columns have no name."""
    names, width = heading.names, len(data[0])
    if width <= len(names):
        return names[:width] if not any(names[width:]) else names
    padded = names + [""] * (width - len(names))
    if not any(cell for row in data for cell in row[len(names) :]):
        return padded
    dates_first = is_stamp(data[0][0]) and vocabulary.key(names[0]) in vocabulary.TIMES
    # As R's write.table has them.
    row_names = is_stamp(data[0][0]) or is_year(data[0][0]) or data[0][0] == "1"
    if width == len(names) + 1 and row_names and not dates_first:
        return ["", *names]
    # A comma too many may be a decimal mark.
    return padded if dates_first and separator in "\t;|" else names
