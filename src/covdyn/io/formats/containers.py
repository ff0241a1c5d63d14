"""Getting at the bytes of a file, through gzip, bzip2, xz and zip, within the limits."""

from __future__ import annotations

import bz2
import csv
import gzip
import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pyarrow as pa

from covdyn._errors import InputError
from covdyn.io import limits

_PACKINGS: dict[bytes, Callable[..., Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY": bz2.open,
    rb"\xfd7zXZ": lzma.open,
}
_NOT_DATA = re.compile(
    r"__MACOSX|(^|/)((\.|~\$)[^/]*|(readme|licen[cs]e)[^/]*|thumbs\.db)$"
    r"|\.(pdf|md|html?|json|checksum)$|_\d+_\d+_orderbook_\d+\.csv$|_ReadMe\.txt$"
    r"|^DAT_ASCII_\w+\.txt$",  # LOBSTER's books and HistData's reports lie beside their data
    re.IGNORECASE,
)
_DAMAGE = (
    *(OSError, EOFError, UnicodeError, RuntimeError, csv.Error, pa.ArrowException),
    *(zlib.error, lzma.LZMAError, zipfile.BadZipFile),
)


@contextmanager
def reading(label: object) -> Iterator[None]:
    """Name the file in an error that does not, and make a damaged file's error an InputError."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(label)):
            raise
        raise InputError(f"{label}: {error}") from None
    except _DAMAGE as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InputError(f"{label}: cannot be read: {cause}") from None


@dataclass(frozen=True)
class Source:
    """A file, or one in a zip archive, which can be read from its start any number of times."""

    path: Path
    name: str
    label: str  # for messages
    member: str | None = None
    content: bytes | None = None  # of a pipe, which can be read only once

    def raw(self) -> IO[bytes]:
        return self.path.open("rb") if self.content is None else io.BytesIO(self.content)

    def blocks(self, size: int, most: int = limits.UNPACKED_BYTES) -> Iterator[bytes]:
        with ExitStack() as stack:
            stream = raw = stack.enter_context(self.raw())
            packed = raw.seek(0, os.SEEK_END)
            if self.member is not None:
                archive = stack.enter_context(zipfile.ZipFile(raw))
                limits.check_size(archive.getinfo(self.member).file_size, most, packed)
                stream = stack.enter_context(archive.open(self.member))
            stream.seek(0)
            start = stream.read(8)
            stream.seek(0)
            for magic, unpack in _PACKINGS.items():
                if re.match(magic, start):
                    stream = stack.enter_context(unpack(stream))
            if stream is raw:
                limits.check_size(packed, most)
            total = 0
            while block := stream.read(size):
                total += len(block)
                limits.check_size(total, most, packed if self.member else raw.tell())
                yield block

    def start(self, size: int = 8) -> bytes:
        return next(self.blocks(size), b"")

    def read(self, most: int = limits.WHOLE_BYTES) -> bytes:
        return b"".join(self.blocks(8 << 20, most))

    def seekable(self) -> IO[bytes]:
        """For formats with an index at their end. A packed one is unpacked into memory."""
        with self.raw() as raw:
            plain = self.member is None and raw.read(8) == self.start(8)
        return self.raw() if plain else io.BytesIO(self.read())


def sources(path: Path) -> list[Source]:
    """The file itself, or the data files in a folder or in a zip archive that is no workbook."""
    if path.is_dir():
        files = [p for p in sorted(path.iterdir()) if p.is_file() and not _NOT_DATA.search(p.name)]
        if not files:
            raise InputError("the folder holds no data file")
        found = []
        for file in files:
            with reading(file):
                found += sources(file)
        return found
    whole = Source(path, _unpacked_name(path.name), str(path))
    if path.is_fifo():
        with path.open("rb") as pipe:
            whole = replace(whole, content=pipe.read(limits.WHOLE_BYTES + 1))
        limits.check_size(len(whole.content or b""), limits.WHOLE_BYTES)
    with whole.raw() as raw:
        if raw.read(4) not in (b"PK\x03\x04", b"PK\x05\x06"):
            return [whole]
        with zipfile.ZipFile(raw) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
        packed = raw.seek(0, os.SEEK_END)
    if {"[Content_Types].xml", "mimetype"} & {e.filename for e in entries} or is_npz(whole):
        return [whole]
    limits.check_size(sum(entry.file_size for entry in entries), limits.UNPACKED_BYTES, packed)
    members = sorted(e.filename for e in entries if not _NOT_DATA.search(e.filename))
    if not members:
        raise InputError("the archive holds no data file")
    if len(members) > limits.ARCHIVE_FILES:
        raise InputError(f"the archive holds more than the limit of {limits.ARCHIVE_FILES:,} files")
    return [
        replace(
            whole,
            name=_unpacked_name(PurePosixPath(member).name),
            label=f"{path} ({member})" if len(members) > 1 else str(path),
            member=member,
        )
        for member in members
    ]


def is_npz(source: Source) -> bool:
    with source.seekable() as stream, zipfile.ZipFile(stream) as archive:
        names = archive.namelist()
    return bool(names) and all(name.endswith(".npy") for name in names)


def _unpacked_name(name: str) -> str:
    return re.sub(r"\.(gz|bz2|xz)$", "", name, flags=re.IGNORECASE)
