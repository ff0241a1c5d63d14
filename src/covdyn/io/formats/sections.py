"""Text that holds several tables, one under another, as Kenneth French's files do."""

from __future__ import annotations

import re
from typing import NamedTuple

from covdyn.io.formats.header import is_number, is_stamp
from covdyn.io.formats.text_lines import rows_of

_MOST_TITLES = 12  # lines between two tables


class Section(NamedTuple):
    """From the line `start`, counted from 0, which is that of its titles."""

    start: int
    title: str


def later_sections(lines: list[bytes], first: int, separator: str, key: int) -> list[Section]:
    """The tables after the one whose data start at the line `first`.

    Each has an empty line, any titles, a header and data. The first table's header alone, as
    between files that were joined, starts no new table.
    """
    blank = re.compile(rb"[\s%s]*" % re.escape(separator.encode()))

    def cells(line: int) -> list[str]:
        return [cell.strip() for *_, row in rows_of(lines[line], separator) for cell in row]

    def is_data(row: list[str]) -> bool:
        return len(row) > max(key, 1) and (is_stamp(row[key]) or row[key].isdigit())

    header = next((cells(k) for k in range(first - 1, -1, -1) if not blank.fullmatch(lines[k])), [])
    found, done = [], first
    for start in range(first, len(lines)):
        if start < done or not blank.fullmatch(lines[start]):
            continue
        above: list[list[str]] = []
        for done in range(start, len(lines)):
            if blank.fullmatch(lines[done]):
                continue
            if is_data(row := cells(done)) or len(above) > _MOST_TITLES:
                break
            above.append(row)
        else:
            break
        named = above and len(above[-1]) > 1 and len(above[-1]) >= len(row) - 1
        if named and is_data(row) and any(map(is_number, row[1:])) and above != [header]:
            title = " ".join(filter(None, above[-2])) if len(above) > 1 else ""
            found.append(Section(start, title[:60]))
    return found
