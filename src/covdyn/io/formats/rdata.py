"""Reading R data files."""

import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing


def read_r_objects(path: Path) -> dict[str, Any]:
    """The objects that R's `save` wrote, by name. The file's name need not end in .rda."""
    import rdata

    try:
        # rdata warns of each R class that it reads as a plainer one.
        with warnings.catch_warnings(action="ignore"):
            return rdata.read_rda(path)
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise InputError(f"{path}: cannot be read as an R data file: {error}") from None


def r_frame(content: bytes) -> tuple[str, pd.DataFrame]:
    """The one table in a file of `save` or `saveRDS`, with its name if it has one.

    That is a data frame, an xts or zoo series, a matrix with dates for row names, or matrices by
    date, as a named list or an array of three dimensions.
    """
    import rdata

    classes = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "Date": lambda days, _: _times(days, 86_400, None),
        "POSIXct": _instants,
        "zoo": _series,
    }
    try:
        with warnings.catch_warnings(action="ignore"):
            found = rdata.conversion.convert(rdata.parser.parse_data(content), classes)
        objects = found if content.startswith(b"RD") else {"": found}
        frames = {str(k): frame for k, v in objects.items() if (frame := _frame(v)) is not None}
    except Exception as error:  # a damaged file can fail anywhere in the parser
        raise InputError(f"cannot be read as an R data file: {error}") from None
    if len(frames) != 1:
        raise InputError(
            f"it holds {len(frames)} tables among its objects ({listing(objects)}); save the one "
            "data frame, xts series or list of matrices by itself"
        )
    return frames.popitem()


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
    if isinstance(index, np.ndarray):  # xts keeps plain seconds
        index = _instants(index, {"tzone": attrs.get("tzone", attrs.get(".indexTZ", ""))})
    frame = pd.DataFrame(np.asarray(values).reshape(len(index), -1))
    names = (attrs.get("dimnames") or [None, None])[1]
    frame.columns = ["price"] if names is None and frame.shape[1] == 1 else list(names)
    frame.insert(0, "time", index, allow_duplicates=True)
    return frame


def _frame(value: Any) -> pd.DataFrame | None:
    if isinstance(value, dict) and value and all(np.ndim(v) == 2 for v in value.values()):
        if any(isinstance(matrix, pd.DataFrame) for matrix in value.values()):
            return None
        return _stacked({str(day): _labelled(matrix) for day, matrix in value.items()})
    if getattr(value, "ndim", 0) == 3:
        axis = 2 if value.shape[0] == value.shape[1] else 0
        days = _labels(value, axis)
        slices = (value[:, :, t] if axis else value[t] for t in range(len(days)))
        return _stacked(dict(zip(days, map(_labelled, slices), strict=True)))
    if hasattr(value, "coords") and value.ndim == 2:
        value = _labelled(value)
    if not isinstance(value, pd.DataFrame):
        return None
    numbered = value.index.astype("str").str.fullmatch(r"\d{1,7}").all()
    return value if numbered else value.reset_index(names="", allow_duplicates=True)


def _labels(array: Any, axis: int) -> list[str]:
    named = hasattr(array, "coords") and array.dims[axis] in array.coords
    labels = array.coords[array.dims[axis]].values if named else range(1, array.shape[axis] + 1)
    return [str(label) for label in labels]


def _labelled(matrix: Any) -> pd.DataFrame:
    return pd.DataFrame(np.asarray(matrix), _labels(matrix, 0), _labels(matrix, 1))


def _stacked(matrices: dict[str, pd.DataFrame]) -> pd.DataFrame:
    square = {day: matrix.set_axis(matrix.columns) for day, matrix in matrices.items()}
    return pd.concat(square, names=["date", "asset"]).reset_index(allow_duplicates=True)
