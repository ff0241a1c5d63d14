"""What a file holds, as `covdyn inspect` reports it."""

from __future__ import annotations

from itertools import starmap
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import check_choice, listing
from covdyn._frequency import frequency_name, period_name
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._typing import PathLike
from covdyn.io.detect import KINDS, table_kind
from covdyn.io.formats.column_map import ColumnMap
from covdyn.io.formats.sheet import Table
from covdyn.io.formats.tables import open_tables
from covdyn.io.prices import reader as prices
from covdyn.io.rcov import files as rcov
from covdyn.io.screening.intraday import FrameScreen
from covdyn.io.screening.messages import alerts, records
from covdyn.io.screening.suspects import Moves, Suspect, find_suspects, moves_of_returns
from covdyn.io.ticks.stream import TickStream

Tables = list[tuple[str | None, Table]]


def summarize(
    path: PathLike,
    kind: str | None = None,
    *,
    date_order: str | None = None,
    decimal: str | None = None,
    column_map: ColumnMap | None = None,
    **options: Any,
) -> dict[str, Any]:
    """`rows` counts the file's rows of data, and `days` the dates on which there is a value.

    `options` are those of the reader; one that does not apply to the kind is an error.
    """
    tables = list(open_tables(path, date_order, decimal, column_map))
    kind = kind or (
        "rcov" if "layout" in options else table_kind(tables[0][1], options.get("column"))
    )
    check_choice("kind of file", kind, KINDS)
    own = {"ticks": "input_tz", "bars": "input_tz", "rcov": "layout"}.get(kind, "column")
    if unused := [f"--{name.replace('_', '-')}" for name in options if name != own]:
        raise tables[0][1].refuse(f"{listing(unused)} has no effect on a file of {kind}")
    if kind in ("ticks", "bars"):
        return {"kind": kind} | _intraday(tables, options.get(own))
    if kind == "rcov":
        return {"kind": kind} | _matrices(tables, options.get(own))
    what = "price" if kind == "prices" else "return"
    values, rows, notes = prices.joined(tables, what, options.get(own), "drop")
    used = values.counts() > 0
    dates, places = values.dates[used], np.cumsum(used) - 1
    ends = {}
    for asset, column in values.columns.items():
        days, ends[asset] = places[column.days], column.values[[0, -1]]
        if count := int(days[-1] - days[0]) + 1 - len(days):
            # The first three gaps lie within so many days.
            near = np.arange(days[0], min(days[0] + len(days) + 3, days[-1]))
            gaps = map(day_label, dates[np.setdiff1d(near, days, assume_unique=True)[:3]])
            notes.append(f"{asset} has no {what} on {listing(gaps, 3, count)}.")
    summary = {"kind": kind} | _of_days(pd.DataFrame(ends), dates, rows) | {"notes": notes}
    columns = [(asset, places[own.days], own.values) for asset, own in values.columns.items()]
    if kind == "prices":
        suspects = find_suspects(dates, starmap(Moves.of_prices, columns), of_prices=True)
    else:
        suspects = find_suspects(dates, moves_of_returns(columns * (kind == "returns")), False)
    return _with_suspects(summary, suspects)


def _with_suspects(summary: dict[str, Any], suspects: list[Suspect]) -> dict[str, Any]:
    if not suspects:
        return summary
    notes = [*summary["notes"], *alerts(suspects, most=None)]
    return summary | {"notes": notes, "suspects": records(suspects)}


def _of_days(values: pd.DataFrame, dates: pd.Index, rows: int) -> dict[str, Any]:
    """`values` has each asset's first and last, at least."""
    return {
        "assets": list(values.columns),
        "rows": rows,
        "days": len(dates),
        **({} if period_name(dates) == "day" else {"frequency": frequency_name(dates)}),
        "first": day_label(dates[0]),
        "last": day_label(dates[-1]),
        "first_values": values.bfill().iloc[0].to_dict(),
        "last_values": values.ffill().iloc[-1].to_dict(),
    }


def _matrices(tables: Tables, layout: str | None) -> dict[str, Any]:
    frame, rows = rcov.joined([table for _, table in tables], layout)
    series = MatrixSeries.from_frame(frame)
    notes = [*frame.attrs["notes"], "the values shown are variances"]
    values = series.values
    complete = np.isfinite(values).all(axis=(1, 2))
    faults = {"have missing entries": series.dates[~complete]}
    values, dates = values[complete], series.dates[complete]
    symmetric = np.isclose(values, values.transpose(0, 2, 1), atol=0).all(axis=(1, 2))
    faults["are not symmetric"] = dates[~symmetric]
    faults["are not positive definite"] = dates[symmetric & ~positive_definite(values)]
    for fault, days in faults.items():
        if len(days):
            notes.append(
                f"{len(days):,} of the matrices {fault}: {listing(map(day_label, days), 3)}"
            )
    variances = pd.DataFrame(np.einsum("tii->ti", series.values), series.dates, series.assets)
    return _of_days(variances, series.dates, rows) | {"notes": notes}


def _intraday(tables: Tables, input_tz: str | None) -> dict[str, Any]:
    stream = TickStream(lambda: tables, input_tz, "start")
    unusable, zone, screen = 0, None, FrameScreen()
    for frame in stream:
        usable = (frame["price"] > 0) & (frame["price"] < np.inf)
        unusable += int((~usable).sum())
        bars, frame = "open" in frame, frame.loc[usable, ["time", "asset", "price"]]
        if frame["time"].dt.tz is not None:
            zone = zone or frame["time"].dt.tz
            frame["time"] = frame["time"].dt.tz_convert(zone)
        screen.add(frame, bars)
    if (ticks := screen.ends()).empty:
        raise tables[0][1].refuse("no row has a positive price")
    by_asset = ticks.groupby("asset")["price"]
    notes = [f"{unusable:,} of the rows have no positive price"] * bool(unusable)
    notes.append("the stamps have no time zone" if zone is None else f"the times are in {zone}")
    first, last = (ticks["time"].iloc[k].tz_localize(None).isoformat() for k in (0, -1))
    summary = {
        "assets": stream.assets,
        "rows": stream.rows,
        "days": ticks["date"].nunique(),
        "first": first,
        "last": last,
        "zone": None if zone is None else str(zone),
        "first_values": by_asset.first().reindex(stream.assets).to_dict(),
        "last_values": by_asset.last().reindex(stream.assets).to_dict(),
        "notes": stream.notes + notes,
    }
    return _with_suspects(summary, screen.suspects())
