"""Cutting a text file into pieces of whole lines, and finding its delimiter and header."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from covdyn._errors import InputError
from covdyn.io import limits
from covdyn.io.formats.containers import Source
from covdyn.io.formats.encodings import Decoder, wide_encoding
from covdyn.io.formats.header import Heading, Row, find_heading, is_number
from covdyn.io.formats.sheet import tidy

DELIMITERS = "\t;,| "
PIECE_BYTES = 8 << 20
_HEAD_ROWS = 300


def pieces(
    source: Source, decoder: Decoder, size: int, most: int = limits.UNPACKED_BYTES
) -> Iterator[tuple[bytes, bool]]:
    """UTF-8 that ends where a row does, and whether it is the last piece."""
    blocks = source.blocks(size, most)
    block, rest = next(blocks, b""), b""
    encoding = wide_encoding(block[:4096])
    wide = codecs.getincrementaldecoder(encoding)() if encoding else None
    block = block.removeprefix(codecs.BOM_UTF8)
    while block:
        following = next(blocks, b"")
        if 0 < len(following) < size // 8:  # so that a footer is in one piece
            block, following = block + following, b""
        if wide:
            block = wide.decode(block, final=not following).encode()
        end = _last_row_end(rest, block) if following else len(block)
        if end:
            lines, rest = b"".join((rest, memoryview(block)[:end])), block[end:]
            _check_lines(lines)
            yield decoder.to_utf8(lines), not following
        else:
            rest += block
        if len(rest) > limits.LINE_BYTES:
            raise limits.line_too_long()
        block = following


def _last_row_end(rest: bytes, block: bytes) -> int:
    end = block.rfind(b"\n") + 1 or block.rfind(b"\r", 0, -1) + 1
    if b'"' in block and (rest.count(b'"') + block.count(b'"', 0, end)) % 2:
        # The line break is within quotes, unless the odd quote is a stray one far above.
        before = block.rfind(b"\n", 0, block.rfind(b'"', 0, end)) + 1
        if end - before < 1 << 16 and block.count(b'"', before, end) % 2:
            return before
    return end


def _check_lines(lines: bytes) -> None:
    start = 0
    while len(lines) - start > limits.LINE_BYTES:
        window = start, start + limits.LINE_BYTES + 1
        start = lines.rfind(b"\n", *window) + 1 or lines.rfind(b"\r", *window) + 1
        if not start:
            raise limits.line_too_long()


def rows_of(lines: bytes, delimiter: str) -> Iterator[tuple[int, int, Row]]:
    """Each row that is not an empty line, with its first and last line, counted from 0."""
    reader = csv.reader(
        io.TextIOWrapper(io.BytesIO(lines), "utf-8", newline=""),
        delimiter=delimiter,
        skipinitialspace=True,
    )
    first = 0
    for row in reader:
        if row:
            yield first, reader.line_num - 1, row
        first = reader.line_num


def find_table(head: bytes) -> tuple[str, Heading, list[Row], list[int]]:
    """The delimiter, the heading, and the first rows that are not blank, with their lines."""
    if not head.strip():
        raise InputError("the file is empty")
    if re.match(rb"\s*(<(!doctype|html|\?xml)|[\[{]\s*[\"{\[])", head, re.IGNORECASE):
        raise InputError("this is a web page, XML or JSON, not a table; export it as CSV")
    stated = re.match(rb'"?sep=(.)', head, re.IGNORECASE)
    best, best_score = None, (False, False, 0.0, 0)
    for delimiter in stated[1].decode("latin-1") if stated else DELIMITERS:
        if delimiter == " " and best_score[0]:
            break
        if delimiter != "," and delimiter.encode() not in head:
            continue
        numbered = _first_rows(head, delimiter)
        if not numbered:
            continue
        lines, rows = [line for line, _ in numbered], [row for _, row in numbered]
        heading = find_heading(rows)
        score = _score(heading, rows)
        if delimiter == " " and not heading.dated:
            if best is not None and (best_score[1] or not _are_numbers(heading, rows)):
                continue
            score = max(score, (False, True, 0.0, 0))
        if best is None or score > best_score:
            best, best_score = (delimiter, heading, rows, lines), score
    if best is None:
        raise InputError("there are no rows of data")
    return best


def _are_numbers(heading: Heading, rows: list[Row]) -> bool:
    """Plain numbers under as many names, as MATLAB, R and NumPy write them with spaces."""
    data = rows[heading.data : heading.data + 20] or [heading.names]
    plain = all(is_figure(cell) and "," not in cell for row in data for cell in row[:50] if cell)
    widths = {len(row) - row.count("") for row in data}
    return plain and len(widths) == 1 and min(widths) > 1 and len(heading.names) > 1


def is_figure(cell: str) -> bool:
    return is_number(cell) or cell.lower() in ("nan", "na")


def _first_rows(head: bytes, delimiter: str) -> list[tuple[int, Row]]:
    found: list[tuple[int, Row]] = []
    cells = 0
    try:
        for line, _, row in islice(rows_of(head, delimiter), 100 * _HEAD_ROWS):
            if delimiter != " ":
                limits.check_columns(len(row))
                if not found and len(row) > 1:  # numpy.savetxt writes its names as a comment
                    row[0] = row[0].removeprefix("# ")
            elif row[0] in ("#", "%") and not found:
                row = row[1:]
            if "".join(row).strip():
                found.append((line, [tidy(cell) for cell in row]))
                cells += len(row)
            if len(found) >= _HEAD_ROWS or (cells > 100_000 and len(found) > 8):
                break
    except csv.Error:  # a very long cell, as a wrong delimiter makes of a wide row
        if delimiter == "," and not found and not re.search(rb"[\t;|]", head):
            raise
    return found


def _score(heading: Heading, rows: list[Row]) -> tuple[bool, bool, float, int]:
    """The right delimiter finds dates, a header as wide as the data, and cells that are numbers."""
    data = rows[heading.data : heading.data + 5] or [heading.names]
    cells = [cell for row in data for cell in row[:50] if cell]
    fits = len(heading.names) > 1 and abs(len(heading.names) - len(data[0])) <= 1
    unsplit = sum(any(d in cell for d in "\t;|") for cell in cells) / len(cells)
    figures = any(map(is_number, cells))
    return heading.dated and figures, fits, -unsplit, len(data[0])
