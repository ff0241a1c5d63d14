"""Opening files of any supported format, which is told by their content."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from covdyn._errors import InputError, check_choice
from covdyn._typing import PathLike
from covdyn.io.cells import vocabulary
from covdyn.io.cells.dates import DATE_ORDERS
from covdyn.io.formats import arrays, typed_table
from covdyn.io.formats.column_map import ColumnMap, apply_map, checked
from covdyn.io.formats.containers import Source, is_npz, reading, sources
from covdyn.io.formats.sheet import Table
from covdyn.io.formats.text_table import text_table

Paths = PathLike | Iterable[PathLike] | Mapping[str, PathLike]


def check_options(date_order: str | None, decimal: str | None) -> None:
    if date_order is not None:
        check_choice("date order", date_order, DATE_ORDERS)
    if decimal not in (None, ".", ","):
        raise InputError(f'the decimal mark must be "." or ","; got {decimal!r}')


def open_tables(
    paths: Paths,
    date_order: str | None = None,
    decimal: str | None = None,
    column_map: ColumnMap | None = None,
) -> Iterator[tuple[str | None, Table]]:
    """Each table, with its key if `paths` is a mapping. An archive or workbook may hold many."""
    check_options(date_order, decimal)
    entries = checked(column_map)
    files = [paths] if isinstance(paths, str | os.PathLike) else paths
    if not isinstance(files, Iterable):
        raise InputError(f"paths must be a path, a list of paths or a mapping; got {paths!r}")
    named = files.items() if isinstance(files, Mapping) else ((None, path) for path in files)
    path = None
    for name, path in named:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"a path must be text or a Path; got {str(path)[:60]!r}")
        with reading(Path(path)):
            found = sources(Path(path))
        for source in found:
            with reading(source.label):
                tables = _tables(source, entries.get("table", [None])[0])
            for table in tables:
                table.date_order, table.decimal = date_order, decimal
                apply_map(table, entries)
                table.header = vocabulary.spelled_out(table.header)
                yield name, table
    if path is None:
        raise InputError("no file was given")


def _tables(source: Source, asked: str | None) -> list[Table]:
    """`asked` names one of several tables, sheets or variables."""
    start = source.start(128)
    if re.match(rb"\x80[\x02-\x05][\x95c(\]}]", start):
        raise InputError(
            "this is a Python pickle, which covdyn never opens, as that can run any code; save the "
            "data with to_parquet or to_csv"
        )
    if start.startswith(b"\x93NUMPY") or (start.startswith(b"PK") and is_npz(source)):
        return [_held(source, arrays.numpy_table(source.read(), asked))]
    if re.match(rb"MATLAB \d\.\d MAT-file", start):
        return [_held(source, arrays.matlab_table(source.read(), asked))]
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from covdyn.io.formats.workbook import workbook_tables

        return workbook_tables(source, asked)
    if re.match(rb"RD[XA][23]\r?\n|X\n\0\0|A\n[23]\n", start):
        from covdyn.io.formats.rdata import r_table

        return [_held(source, r_table(source.read(), asked))]
    if start.startswith(b"PAR1"):
        table = typed_table.parquet_table(source)
    elif start.startswith((b"ARROW1", b"FEA1")):
        table = typed_table.feather_table(source)
    elif re.match(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01", start):
        table = _held(source, arrays.stata_table(source.read()))
    else:
        return [text_table(source, asked)]
    if asked not in (None, "1"):
        raise InputError(f"there is no table {asked!r}, as the file holds only one")
    return [table]


def _held(source: Source, found: arrays.Found) -> Table:
    table = typed_table.frame_table(source, found.frame)
    table.bare, table.notes = found.bare, list(found.notes)
    return table
