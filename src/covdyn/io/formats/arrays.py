"""NumPy, MATLAB and Stata files, and arrays of any origin as tables. Nothing is unpickled."""

from __future__ import annotations

import io
import math
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from covdyn._errors import InputError, listing
from covdyn.io import limits
from covdyn.io.cells import dates, vocabulary
from covdyn.io.formats.column_map import chosen

Array = NDArray[Any]
_DATE_NAMES = (*vocabulary.TIMES, "times", "days", "datenum", "datenums", "t")


class Found(NamedTuple):
    """A file's table. It is `bare` if it comes from an array, whose rows need no dates."""

    frame: pd.DataFrame
    bare: bool = False
    notes: tuple[str, ...] = ()


@contextmanager
def parsing(what: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in a parser
        raise InputError(f"cannot be read as {what}: {error}") from None


def numpy_table(content: bytes, asked: str | None) -> Found:
    with parsing("a NumPy file"):
        if not content.startswith(b"PK"):
            return from_arrays({"array": _npy(content)}, asked)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = archive.infolist()
            limits.check_size(sum(e.file_size for e in entries), limits.WHOLE_BYTES, len(content))
            arrays = {e.filename.removesuffix(".npy"): _npy(archive.read(e)) for e in entries}
        return from_arrays(arrays, asked)


def _npy(content: bytes) -> Array:
    stream, form = io.BytesIO(content), np.lib.format
    first = form.read_magic(stream) == (1, 0)
    shape, _, dtype = (form.read_array_header_1_0 if first else form.read_array_header_2_0)(stream)
    if dtype.hasobject:
        raise InputError(
            "it holds Python objects, which only unpickling could read, and that can run any code; "
            "save numbers, dates and text as such, as with names.astype(str)"
        )
    if math.prod(shape) * dtype.itemsize > len(content):
        raise InputError("the file is shorter than the array that it declares")
    return np.load(io.BytesIO(content), allow_pickle=False)


def matlab_table(content: bytes, asked: str | None) -> Found:
    from scipy.io import loadmat, whosmat

    if content.startswith(b"MATLAB 7.3"):
        raise InputError("this is MATLAB's format 7.3; save it again with save(file, '-v7')")
    with parsing("a MATLAB file"):
        limits.check_cells(sum(math.prod(shape) for _, shape, _ in whosmat(io.BytesIO(content))))
        arrays = dict(_variables(loadmat(io.BytesIO(content), simplify_cells=True)))
        if not any(array.dtype.kind in "fiu" and array.size > 1 for array in arrays.values()):
            raise InputError(
                "it holds no array of numbers; write a table or timetable with writetable or "
                "writetimetable"
            )
        return from_arrays(arrays, asked)


def _variables(scope: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Array]]:
    """A struct's fields count as variables, and a cell array of equal matrices as one array."""
    for name, value in scope.items():
        if isinstance(value, Mapping):
            yield from _variables(value, f"{prefix}{name}.")
        elif isinstance(value, np.ndarray | list) and not name.startswith("__"):
            if isinstance(value, list) or value.dtype == object:
                cells = list(value) if isinstance(value, list) else list(value.ravel())
                if len({np.shape(cell) for cell in cells}) != 1:
                    continue
                value = np.array(cells)
            if value.dtype.kind in "fiuU":
                yield prefix + name, value


def stata_table(content: bytes) -> Found:
    with parsing("a Stata file"):
        try:
            return Found(pd.read_stata(io.BytesIO(content)))
        except ValueError:  # value labels that repeat
            return Found(pd.read_stata(io.BytesIO(content), convert_categoricals=False))


def from_arrays(arrays: dict[str, Array], asked: str | None) -> Found:
    """One array of values, with the dates and the names that lie beside it; or a vector for each
    column."""
    arrays = {name: _tidied(array) for name, array in arrays.items() if array.ndim}
    vectors = {name: array for name, array in arrays.items() if array.ndim == 1}
    names = [name for name, array in arrays.items() if _holds_values(array)]
    held = f" among its variables ({listing(arrays)})"
    if not names and asked is None and len(vectors) > 1:
        rows = max(map(len, vectors.values()))
        used = {name: array for name, array in vectors.items() if len(array) == rows}
        frame = pd.DataFrame({name.rpartition(".")[2]: array for name, array in used.items()})
        if dated := _dates_among(used, rows):
            frame.insert(0, "date", frame.pop(dated.rpartition(".")[2]))
        return Found(frame, True, _unused(arrays, used))
    if asked in vectors or not names:
        names = list(vectors)
    name = names[chosen(names, asked, held)]
    values = arrays[name]
    vectors.pop(name, None)
    if values.dtype.names:
        return Found(pd.DataFrame({n: _tidied(values[n]) for n in values.dtype.names}), True)
    if values.dtype.kind not in "fiu" or values.ndim > 3 or not values.size:
        raise InputError(
            f"{name} is an array of {values.dtype} with shape {values.shape}, where real numbers "
            "with shape (T, n), (T, n, n) or (n, n, T) are needed"
        )
    values = _time_first(values[:, None] if values.ndim == 1 else values, vectors)
    days, n = values.shape[:2]
    dated = _dates_among(vectors, days)
    texts = [k for k, v in vectors.items() if v.dtype.kind == "U" and len(v) == n and k != dated]
    assets = vectors[texts[0]].tolist() if texts else [str(k + 1) for k in range(n)]
    limits.check_columns(n)
    if values.ndim == 3:
        frame = stacked(values, vectors[dated] if dated else np.arange(days), assets)
    else:
        frame = pd.DataFrame(values, columns=assets)
        if dated:
            frame.insert(0, "date", vectors[dated], allow_duplicates=True)
    taken = {
        "values": name if len(arrays) > 1 else None,
        "dates": dated,
        "names": [*texts, None][0],
    }
    notes = tuple(f"the {what} are from {own!r}" for what, own in taken.items() if own)
    return Found(frame, True, notes + _unused(arrays, [name, *taken.values()]))


def stacked(matrices: Array, days: Array, assets: list[str]) -> pd.DataFrame:
    """From (T, n, n) to a row for each date and asset."""
    frame = pd.DataFrame(matrices.reshape(-1, len(assets)), columns=assets)
    frame.insert(0, "asset", assets * len(days), allow_duplicates=True)
    frame.insert(0, "date", np.repeat(days, len(assets)), allow_duplicates=True)
    return frame


def time_axis(values: Array) -> int:
    """Of three axes. The matrices of a cube are those that are symmetric."""
    first, second, third = values.shape
    if first == second == third:
        return 0 if np.allclose(values, values.transpose(0, 2, 1), atol=0, equal_nan=True) else 2
    if second not in (first, third):
        raise InputError(f"an array of shape {values.shape} is no series of square matrices")
    return 2 if first == second else 0


def _time_first(values: Array, vectors: dict[str, Array]) -> Array:
    if values.ndim == 3:
        return np.moveaxis(values, time_axis(values), 0)
    across = not _dates_among(vectors, len(values)) and _dates_among(vectors, values.shape[1])
    if not across and values.shape[1] > max(200, 20 * len(values)) and not vectors:
        raise InputError(
            f"the array has {len(values):,} rows and {values.shape[1]:,} columns; if the days run "
            "across, save its transpose"
        )
    return values.T if across else values


def _tidied(array: Array) -> Array:
    """In types that pandas and Arrow take, and with a single row or column as a vector."""
    if array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.dtype.kind in "SU":
        return np.char.strip(array.astype(str))
    if array.dtype.kind == "M":
        return array.astype("M8[us]")
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _holds_values(array: Array) -> bool:
    return bool(array.dtype.names) or (array.ndim > 1 and array.dtype.kind in "fiuc")


def _dates_among(vectors: dict[str, Array], days: int) -> str | None:
    for name, vector in vectors.items():
        kind, named = vector.dtype.kind, vocabulary.plain(name.rpartition(".")[2]) in _DATE_NAMES
        if len(vector) != days or not days:
            continue
        if kind == "M" or named or (kind == "U" and dates.is_date(vector[0])):
            return name
        if kind in "fiu" and dates.from_numbers(vector) is not None:
            return name
    return None


def _unused(arrays: dict[str, Array], used: Any) -> tuple[str, ...]:
    others = [repr(name) for name in arrays if name not in used]
    return (f"did not use {listing(others)}",) if others else ()
