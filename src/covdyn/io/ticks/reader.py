"""Reading trades, quotes and intraday bars."""

from __future__ import annotations

import pandas as pd

from covdyn._errors import InputError
from covdyn.io.formats.column_map import ColumnMap
from covdyn.io.formats.tables import Paths
from covdyn.io.ticks.stream import stream_ticks


def read_ticks(
    paths: Paths,
    *,
    input_tz: str | None = None,
    date_order: str | None = None,
    bar_stamp: str = "start",
    decimal: str | None = None,
    column_map: ColumnMap | None = None,
) -> pd.DataFrame:
    """Read trades, quotes or intraday bars, from one file or several, as one long DataFrame.

    All rows are held in memory. For large files, give the paths to `realized_covariance`.

    Parameters
    ----------
    paths : path, list of paths, or mapping of names to paths
        A file with no column of symbols is named by its key, or else after itself.
    input_tz : str, optional
        The time zone of stamps that have no offset. Without it they stay plain clock times.
    date_order : {"dmy", "mdy", "ymd"}, optional
        Settles dates such as 03/04/2020.
    bar_stamp : {"start", "end"}
        Which end of a bar the file's stamps mark.
    decimal : {".", ","}, optional
        Settles numbers such as 1,234.
    column_map : mapping, optional
        Which column is which, by name or by position from 1, as ``{"time": 1, "price": "px"}``.
        The roles are date, time, symbol, price, open, bid, ask, size, exchange, condition and
        correction. ``"ignore"`` sets columns aside, ``"only": "type:trade"`` selects rows, and
        ``"table"`` picks a sheet or variable.

    Returns
    -------
    DataFrame
        With the columns ``time``, ``asset`` and ``price``. For bars, ``time`` is the start,
        ``price`` is the close, and there are also ``open`` and ``length``. For quotes, ``price``
        is the middle of ``bid`` and ``ask``. ``size``, ``exchange``, ``condition`` and
        ``correction`` are there if a file has them. ``attrs["notes"]`` says what was decided.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import covdyn as cd
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "IBM.csv")
    ...     _ = path.write_text("time,bid,ask\\n2024-03-08 09:30:00,99.5,100.5\\n")
    ...     ticks = cd.read_ticks(path)
    >>> ticks["asset"].tolist(), ticks["price"].tolist()
    (['IBM'], [100.0])
    """
    stream = stream_ticks(
        paths,
        input_tz=input_tz,
        date_order=date_order,
        bar_stamp=bar_stamp,
        decimal=decimal,
        column_map=column_map,
    )
    parts = list(stream)
    if not parts:
        raise InputError(f"there are no prices of {', '.join(stream.assets)} in the files")
    categories = {"asset": stream.assets}
    for name in ("exchange", "condition"):
        if found := {code for part in parts if name in part for code in part[name].cat.categories}:
            categories[name] = sorted(found)
    one_zone = len({str(part["time"].dt.tz) for part in parts}) == 1
    for part in parts:
        for name, codes in categories.items():
            known = part[name] if name in part else pd.Series(None, part.index, "category")
            part[name] = known.cat.set_categories(codes)
        if not one_zone:
            part["time"] = part["time"].dt.tz_convert("UTC")
    ticks = pd.concat(parts, ignore_index=True)
    ticks.attrs = {"notes": stream.notes}
    return ticks
