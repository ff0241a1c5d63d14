"""Reading R data files."""

import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._matrices import as_floats
from covdyn._typing import FloatArray
from covdyn.io.cells.dates import YEARS
from covdyn.io.formats.arrays import Found, parsing, stacked, time_axis
from covdyn.io.formats.column_map import chosen


def read_r_objects(path: Path) -> dict[str, Any]:
    """The objects that R's `save` wrote, by name. The file's name need not end in .rda."""
    import rdata

    try:
        # rdata warns of each R class that it reads as a plainer one.
        with warnings.catch_warnings(action="ignore"):
            return rdata.read_rda(path)
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise InputError(f"{path}: cannot be read as an R data file: {error}") from None


def r_table(content: bytes, asked: str | None) -> Found:
    """The one table in a file of `save` or `saveRDS`, or the one that is `asked` for.

    That is a data frame, a ts, xts or zoo series, a matrix, or matrices by date, as a named list
    or an array of three dimensions.
    """
    import rdata

    classes = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "Date": lambda days, _: _times(days, 86_400, None),
        "POSIXct": _instants,
        "yearmon": lambda years, _: _months(years),
        "yearqtr": lambda years, _: _months(years),
        "zoo": _series,
        "ts": _regular_series,
    }
    with parsing("an R data file"):
        parsed = rdata.parser.parse_data(content)
        _prepare_attributes(parsed.object)
        found = rdata.conversion.convert(parsed, classes)
        objects = found if content.startswith(b"RD") else {"": found}
        frames = {str(k): frame for k, v in objects.items() if (frame := _frame(v)) is not None}
    name = list(frames)[chosen(list(frames), asked, f" among its objects ({listing(objects)})")]
    value = objects[name]
    return Found(frames[name], not isinstance(value, pd.DataFrame) or "ts" in value.attrs)


def _prepare_attributes(root: Any) -> None:
    """rdata cannot convert an array whose dimensions share a name, as a covariance's do, and it
    drops the time zone that xts keeps on its index."""
    from rdata.parser import RObject

    waiting = [root]
    while waiting:
        node = waiting.pop()
        name = _tag(node)
        if name == b"dimnames":
            node.value[0].attributes = None
        elif name == b"index" and not node.value[0].info.object:
            own = node.value[0].attributes
            while own is not None and _tag(own) not in (None, b"tzone"):
                own = own.value[1]
            if own is not None and _tag(own):  # it becomes the series' next attribute
                node.value = (node.value[0], replace(own, value=(own.value[0], node.value[1])))
        parts = node.value if isinstance(node.value, list | tuple) else ()
        waiting += [part for part in (*parts, node.attributes) if isinstance(part, RObject)]


def _tag(node: Any) -> bytes | None:
    """The name of an entry in one of R's lists of pairs."""
    symbol = node.tag and (node.tag.referenced_object or node.tag)
    return getattr(symbol.value, "value", None) if symbol else None


def _months(years: Any) -> Any:
    months = np.rint((np.asarray(years, dtype=float) - 1970) * 12).astype(np.int64)
    return pd.DatetimeIndex(months.astype("M8[M]").astype("M8[us]")).array


def _times(values: Any, seconds: int, zone: str | None) -> Any:
    # A double holds today's seconds to about a microsecond.
    micro = np.round(np.ma.asarray(values, dtype=float).filled(np.nan) * seconds * 1e6)
    stamps = pd.to_datetime(micro, unit="us")
    return (stamps if zone is None else stamps.tz_localize("UTC").tz_convert(zone)).array


def _instants(values: Any, attrs: Mapping[str, Any]) -> Any:
    zone = str(np.ravel(attrs.get("tzone", ""))[0])
    return _times(values, 1, zone if zone in available_timezones() else "UTC")


def _series(values: Any, attrs: Mapping[str, Any]) -> pd.DataFrame:
    index = attrs["index"]
    if isinstance(index, np.ndarray) and np.abs(index).max() > 1e7:  # xts keeps plain seconds
        index = _instants(index, {"tzone": attrs.get("tzone", attrs.get(".indexTZ", ""))})
    frame = _columns(values, attrs)
    frame.insert(0, "time", index, allow_duplicates=True)
    return frame


def _regular_series(values: Any, attrs: Mapping[str, Any]) -> pd.DataFrame:
    """Only years, quarters and months are dates. A ts of trading days just counts them."""
    start, _, frequency = attrs["tsp"]
    frame = _columns(values, attrs)
    if frequency in (1, 4, 12) and int(start) in YEARS:
        frame.insert(0, "date", _months(start + np.arange(len(frame)) / frequency), True)
    frame.attrs["ts"] = True
    return frame


def _columns(values: Any, attrs: Mapping[str, Any]) -> pd.DataFrame:
    table = _floats(values).reshape(len(values), -1)
    names = (attrs.get("dimnames") or [None, None])[1]
    numbered = [""] if table.shape[1] == 1 else [str(k + 1) for k in range(table.shape[1])]
    return pd.DataFrame(table, columns=numbered if names is None else list(names))


def _floats(values: Any) -> FloatArray:
    return as_floats(values if isinstance(values, np.ndarray) else values.values)


def _frame(value: Any) -> pd.DataFrame | None:
    if isinstance(value, dict) and value and all(np.ndim(v) == 2 for v in value.values()):
        if any(isinstance(matrix, pd.DataFrame) for matrix in value.values()):
            return None
        square = {str(day): _labelled(matrix) for day, matrix in value.items()}
        square = {day: matrix.set_axis(matrix.columns) for day, matrix in square.items()}
        return pd.concat(square, names=["date", "asset"]).reset_index(allow_duplicates=True)
    if getattr(value, "ndim", 0) == 3:
        axis = time_axis(values := _floats(value))
        return stacked(
            np.moveaxis(values, axis, 0), np.array(_labels(value, axis)), _labels(value, 1)
        )
    if not isinstance(value, pd.DataFrame):
        if getattr(value, "ndim", 0) != 2 or value.dtype.kind not in "fiu":
            return None
        value = _labelled(value)
    numbered = value.index.astype("str").str.fullmatch(r"\d{1,7}").all()
    return value if numbered else value.reset_index(names="", allow_duplicates=True)


def _labels(array: Any, axis: int) -> list[str]:
    named = hasattr(array, "coords") and array.dims[axis] in array.coords
    labels = array.coords[array.dims[axis]].values if named else range(1, array.shape[axis] + 1)
    return [str(label) for label in labels]


def _labelled(matrix: Any) -> pd.DataFrame:
    return pd.DataFrame(_floats(matrix), _labels(matrix, 0), _labels(matrix, 1))
