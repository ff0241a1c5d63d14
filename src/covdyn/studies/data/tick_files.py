"""A user's tick files, sorted into months of trading days, so that each month is its own job."""

from __future__ import annotations

import json
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn.io.output import to_json, write_parquet, write_text
from covdyn.realized.cleaning.frames import Frames
from covdyn.realized.cleaning.sample import longest_pause
from covdyn.realized.covariance import split_options
from covdyn.realized.sessions.calendar import date_of
from covdyn.realized.sessions.clock import Clock
from covdyn.realized.settings import DEFAULT_INTERVAL

INDEX = "index.json"


def sort_file(raw: Path, settings: dict[str, Any], trades_only: bool, folder: Path) -> None:
    """Fill `folder` with the rows in the session, as <month>.<piece>.parquet, and an index."""
    rules, reading, _ = split_options(settings)
    frames, clock = Frames(raw, rules.stamp_zone, reading), Clock(rules)
    folder.mkdir(parents=True, exist_ok=True)
    spans, outside = [], 0
    for piece, frame in enumerate(frames):
        if trades_only and "length" in frame:
            raise InputError(f"{raw}: the file holds bars, but TAQ files must hold trades")
        rows = frame if rules.assets is None else frame[frame["asset"].isin(rules.assets)]
        if rows.empty:
            continue
        found = clock.locate(rows)
        inside = found.days >= 0
        outside += int(np.count_nonzero(~inside))
        days = found.days[inside] + found.first_day
        rows = rows[inside].assign(day=days).drop(columns="size", errors="ignore")
        months = days.astype("datetime64[D]").astype("datetime64[M]")
        for month in np.unique(months):
            part = rows[months == month].reset_index(drop=True)
            write_parquet(part, folder / f"{month}.{piece:08}.parquet")
        spans.append(pd.Series(found.times[inside]).groupby(days).agg(["min", "max"]))
    print(*frames.notes, f"{outside:,} rows outside the session", sep="\n")
    facts = {"assets": frames.assets, "longest_bar": clock.longest_bar}
    write_text(to_json({**facts, "days": _edges(spans, clock)}), folder / INDEX)


def _edges(spans: list[pd.DataFrame], clock: Clock) -> list[dict[str, Any]]:
    """Each day, and whether it has a price that the day before, or the day after, will borrow."""
    if (calendar := clock.calendar) is None:
        return []
    ends = pd.concat(spans).groupby(level=0).agg({"min": "min", "max": "max"})
    reach, edges = longest_pause(clock.longest_bar) + clock.longest_bar, []
    for day, first, last in ends.itertuples():
        opens, closes = calendar.hours(day)
        back = first == opens[0] and calendar.hours(day - 1)[1][-1:] == opens[:1]
        forth = closes[-1] - last <= reach and calendar.hours(day + 1)[0][:1] == closes[-1:]
        edges.append({"day": int(day), "lends_back": bool(back), "lends_forth": bool(forth)})
    return edges


def plan_months(folders: list[Path], settings: dict[str, Any], plan: Path) -> None:
    """Write the settings that all months share, and each month's days and folders."""
    holders: dict[int, set[int]] = defaultdict(set)
    assets: dict[str, None] = {}
    lends_back, lends_forth, longest_bar = set(), set(), 0
    for place, folder in enumerate(folders):
        index = json.loads((folder / INDEX).read_text(encoding="utf-8"))
        assets |= dict.fromkeys(index["assets"])
        longest_bar = max(longest_bar, index["longest_bar"])
        for edge in index["days"]:
            holders[edge["day"]].add(place)
            lends_back |= {edge["day"]} if edge["lends_back"] else set()
            lends_forth |= {edge["day"]} if edge["lends_forth"] else set()
    if not holders:
        raise InputError(
            "no row of the tick files is of the chosen assets and inside the session; check the "
            "assets' names, the session and the time zones"
        )

    days = sorted(holders)
    needed: dict[str, set[int]] = defaultdict(set)
    for before, day in zip([None, *days], days, strict=False):
        wanted = needed[date_of(day)[:7]]
        wanted |= {day} | ({day - 1} & lends_forth) | ({day + 1} & lends_back)
        if settings.get("overnight") and before is not None:
            wanted.add(before)
    months = {
        month: {
            "days": sorted(wanted),
            "folders": [str(folders[k]) for k in sorted({k for d in wanted for k in holders[d]})],
        }
        for month, wanted in needed.items()
    }
    shared: dict[str, Any] = {"assets": list(assets)}
    if longest_bar > DEFAULT_INTERVAL:
        shared["every"] = f"{longest_bar}ns"
    write_text(to_json({"settings": shared | settings, "months": months}), plan)
