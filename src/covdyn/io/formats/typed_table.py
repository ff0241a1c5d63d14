"""Parquet, Feather and DataFrames as tables, whose columns have types already."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa

from covdyn._errors import InputError
from covdyn.io import limits
from covdyn.io.cells import vocabulary
from covdyn.io.formats.containers import Source, reading
from covdyn.io.formats.sheet import Sheet, Table

BATCH_ROWS = 1 << 18
_BATCH_CELLS = 1 << 22
_PAIR = re.compile(r"\('(.*)', '(.*)'\)")  # how pandas stores two levels of columns

Batches = Callable[[list[int], int], Iterable[pa.RecordBatch]]


class TypedTable(Table):
    def __init__(self, source: Source, schema: pa.Schema, batches: Batches) -> None:
        super().__init__(source.label, source.name)
        limits.check_columns(len(schema))
        self.batches, names, metadata = batches, schema.names, schema.metadata or {}
        self.attrs = json.loads(metadata.get(b"PANDAS_ATTRS", "{}"))
        index = (schema.pandas_metadata or {}).get("index_columns", [])
        # pandas stores its index last, and a range of numbers in the metadata alone.
        self.range = next((i for i in index if isinstance(i, dict) and i["name"]), None)
        unnamed = {j for j, name in enumerate(names) if name.startswith("__index_level_")}
        row_numbers = {
            j for j in unnamed if pa.types.is_integer(schema.types[j]) and len(index) < 2
        }
        order = sorted(range(len(names)), key=lambda j: names[j] not in index)
        self.fields = [-1] * bool(self.range) + [j for j in order if j not in row_numbers]
        names = [*names, str(self.range["name"])] if self.range else names
        # An index that shares its name with a column is stored without it.
        described = (schema.pandas_metadata or {}).get("columns", [])
        own = {column.get("field_name"): column["name"] or "" for column in described}
        self.header = [
            str(own.get(names[j], "") if j in unnamed else names[j]).strip() for j in self.fields
        ]
        if any(pairs := [_PAIR.fullmatch(name) for name in self.header]):
            rows = [p.groups() if p else (n, "") for p, n in zip(pairs, self.header, strict=True)]
            levels = [list(level) for level in zip(*rows, strict=True)]
            if any(vocabulary.key(name) in vocabulary.PRICES for name in levels[1]):
                levels = [[b or a for a, b in rows], [a if b else "" for a, b in rows]]
            self.header, self.owners = levels

    def _all_sheets(self, columns: Sequence[int] | None, most: int) -> Iterator[Sheet]:
        wanted = sorted(set(range(len(self.header)) if columns is None else columns))
        stored = [j for j in wanted if self.fields[j] >= 0]
        size = max(min(BATCH_ROWS, _BATCH_CELLS // max(len(wanted), 1)), 1)
        before = held = 0
        with reading(self.path):
            for batch in self.batches([self.fields[j] for j in stored], size):
                held += batch.nbytes
                limits.check_size(held, most)
                for start in range(0, len(batch), size):
                    part = batch.slice(start, size)
                    cells = dict(zip(stored, map(_plain, part.columns), strict=True))
                    if self.range and 0 in wanted:
                        rows = np.arange(before, before + len(part))
                        cells = {
                            0: pa.array(self.range["start"] + self.range["step"] * rows)
                        } | cells
                    yield Sheet(self, cells, partial(self._place, before))
                    before += len(part)

    def _place(self, before: int, row: int) -> str:
        return f"{self.path}, row {before + row + 1}"


def _plain(cells: pa.Array) -> pa.Array:
    if pa.types.is_nested(cells.type) or isinstance(cells.type, pa.BaseExtensionType):
        return pa.array(cells.to_pandas().astype("str"), pa.string())
    return cells.cast(pa.string()) if pa.types.is_string_view(cells.type) else cells


def parquet_table(source: Source) -> Table:
    import pyarrow.parquet as pq

    with source.seekable() as stream:
        file = pq.ParquetFile(stream)
        schema, rows = file.schema_arrow, file.metadata.num_rows
        attrs = (file.metadata.metadata or {}).get(b"PANDAS_ATTRS")
    if attrs:
        schema = schema.with_metadata({**(schema.metadata or {}), b"PANDAS_ATTRS": attrs})

    def batches(fields: list[int], size: int) -> Iterator[pa.RecordBatch]:
        names = [schema.names[j] for j in fields]
        # Names repeat, so they are quickest left as codes. A small file need not bother.
        coded = [n for n in names if rows > size and vocabulary.key(n) in vocabulary.SYMBOL]
        with source.seekable() as stream:
            file = pq.ParquetFile(
                stream, read_dictionary=coded, buffer_size=1 << 20, pre_buffer=False
            )
            for batch in file.iter_batches(size, columns=names, use_threads=False):
                yield batch.select(names)

    return TypedTable(source, schema, batches)


def feather_table(source: Source) -> Table:
    if source.start().startswith(b"FEA1"):
        from pyarrow import feather

        return in_memory(source, feather.read_table(pa.BufferReader(source.read())))

    def batches(fields: list[int], size: int) -> Iterator[pa.RecordBatch]:
        with source.seekable() as stream:
            file = pa.ipc.open_file(stream, options=pa.ipc.IpcReadOptions(use_threads=False))
            for k in range(file.num_record_batches):
                yield file.get_batch(k).select(fields)

    with source.seekable() as stream:
        return TypedTable(source, pa.ipc.open_file(stream).schema, batches)


def frame_table(source: Source, frame: pd.DataFrame) -> Table:
    try:
        columns = [pa.array(frame.iloc[:, j], from_pandas=True) for j in range(frame.shape[1])]
    except pa.ArrowException:
        raise InputError("a column holds something other than numbers, text or times") from None
    return in_memory(source, pa.table(columns, names=[str(name) for name in frame.columns]))


def in_memory(source: Source, table: pa.Table) -> TypedTable:
    return TypedTable(source, table.schema, lambda fields, size: table.select(fields).to_batches())
