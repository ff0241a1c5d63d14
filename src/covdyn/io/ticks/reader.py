"""Reading trades, quotes and intraday bars."""

from __future__ import annotations

import pandas as pd

from covdyn._errors import InputError
from covdyn.io.formats.tables import Paths
from covdyn.io.ticks.stream import stream_ticks


def read_ticks(
    paths: Paths,
    *,
    input_tz: str | None = None,
    date_order: str | None = None,
    bar_stamp: str = "start",
    decimal: str | None = None,
) -> pd.DataFrame:
    """Read trades, quotes or intraday bars, from one file or several, as one long DataFrame.

    The columns are `time`, `asset` and `price`. For bars, `time` is the start, `price` is the
    close, and there are also `open` and `length`. For quotes, `price` is the middle of `bid` and
    `ask`. `size`, `exchange`, `condition` and `correction` are there if a file has them. A file
    with no column of symbols is named after itself, or by its key if `paths` is a mapping.
    `attrs["notes"]` says what was decided.

    `input_tz` is the zone of stamps that have no offset; without it they stay plain clock times.
    `date_order`, "dmy" or "mdy", settles dates such as 03/04/2020, and `decimal`, "." or ",",
    numbers such as 1,234. `bar_stamp` says whether the file stamps a bar's "start" or its "end".
    """
    stream = stream_ticks(
        paths, input_tz=input_tz, date_order=date_order, bar_stamp=bar_stamp, decimal=decimal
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
