"""From a day's rows to its log prices, by the rules that compare a row with its neighbours.

The rules follow Barndorff-Nielsen, Hansen, Lunde and Shephard (2009).
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from covdyn._typing import BoolArray, IntArray
from covdyn.realized.cleaning import _cleaning
from covdyn.realized.cleaning.intake import is_price
from covdyn.realized.cleaning.rules import BUSIEST, Rules
from covdyn.realized.cleaning.tick_store import Rows, group, take
from covdyn.realized.report import Report
from covdyn.realized.settings import MINUTE

OUTLIER_DEVIATIONS = 10.0
# In a run of equal prices the deviation is zero, so one tick up would be an outlier without this.
OUTLIER_FLOOR = 0.005
WIDEST_SPREAD = 50


@dataclass(slots=True, eq=False)
class Sorted:
    """A day's rows by asset, then time: asset a has those from bounds[a] to bounds[a + 1] - 1."""

    rows: Rows
    bounds: IntArray
    report: Report

    def assets_of(self, places: IntArray) -> IntArray:
        return self.bounds.searchsorted(places, side="right") - 1

    def slices(self) -> list[slice]:
        return [slice(*ends) for ends in pairwise(self.bounds.tolist()) if ends[0] < ends[1]]

    def drop(self, rule: str, fails: BoolArray) -> None:
        if fails.any():
            places = np.flatnonzero(fails)
            self.report.drop(rule, self.assets_of(places))
            self.rows = take(self.rows, ~fails)
            self.bounds = self.bounds - places.searchsorted(self.bounds)

    def insert(self, assets: IntArray, places: IntArray, new: Rows) -> None:
        """Add a row to each of some assets, and keep only the columns of `new`."""
        if len(assets):
            self.rows = {name: np.insert(self.rows[name], places, new[name]) for name in new}
            self.bounds = self.bounds + assets.searchsorted(np.arange(len(self.bounds)))


def sort_and_merge(
    rows: Rows, assets: int, rules: Rules, venues: list[str], report: Report
) -> Sorted:
    """The rules up to the merging of equal stamps. `venues` has the name of each code."""
    keys = rows.pop("asset")
    day = Sorted(*group(rows, keys, assets), report)
    steps = np.ones(assets, dtype=np.int64)
    _cleaning.least_steps(day.rows["time"], day.bounds, steps)
    if steps.min() < 0:
        order = [s.start + day.rows["time"][s].argsort(kind="stable") for s in day.slices()]
        day.rows = take(day.rows, np.concatenate(order))
    if rules.venue == BUSIEST:
        day.drop("venue", _at_other_venues(day, venues))
    if "spread" in day.rows:
        day.drop("spread", _too_wide(day))
    if rules.ties == "median" and steps.min() <= 0:
        day.rows["price"] = prices = day.rows["price"].copy()
        spare = np.zeros(len(prices), dtype=np.uint8)
        _cleaning.merge_ties(day.rows["time"], prices, day.bounds, spare)
        day.drop("ties", spare.view(bool))
    return day


def _at_other_venues(day: Sorted, names: list[str]) -> BoolArray:
    """Each asset keeps the venue with most rows that day, or of several the first by name."""
    venue, fails = day.rows.pop("venue") + 1, []
    by_name = np.argsort(["", *names])
    for rows in day.slices():
        counts = np.bincount(venue[rows], minlength=len(by_name))
        fails.append(venue[rows] != by_name[counts[by_name].argmax()])
    return np.concatenate(fails)


def _too_wide(day: Sorted) -> BoolArray:
    spreads = day.rows.pop("spread")
    fails = np.zeros(len(spreads), dtype=bool)
    for rows in day.slices():
        # Locked quotes are left out of the median, which could otherwise be zero.
        if (positive := spreads[rows][spreads[rows] > 0]).size:
            fails[rows] = spreads[rows] > WIDEST_SPREAD * np.median(positive)
    return fails


def to_log_prices(day: Sorted, outliers: bool) -> BoolArray:
    """Leave just `time`, when a price held, and the log `price`. Return who starts at an open."""
    day.rows["price"] = np.log(day.rows["price"])
    if outliers and not ("length" in day.rows and day.rows["length"].all()):
        day.drop("outlier", _outliers(day))
    rows, opened = day.rows, np.zeros(len(day.bounds) - 1, dtype=bool)
    ends = rows["time"] + rows["length"] if "length" in rows else rows["time"]
    day.rows = {"time": ends, "price": rows["price"]}
    if "open" in rows:
        assets = np.flatnonzero(day.bounds[1:] > day.bounds[:-1])
        assets = assets[rows["length"][day.bounds[assets]] > 0]
        opened[assets] = True
        assets = assets[is_price(rows["open"][day.bounds[assets]])]
        first = day.bounds[assets]
        day.insert(
            assets, first, {"time": rows["time"][first], "price": np.log(rows["open"][first])}
        )
    return opened


def _outliers(day: Sorted) -> BoolArray:
    far = np.zeros(len(day.rows["price"]), dtype=np.uint8)
    _cleaning.flag_outliers(day.rows["price"], day.bounds, OUTLIER_DEVIATIONS, OUTLIER_FLOOR, far)
    for rows in day.slices() if far.any() else []:
        # Bars, and stamps that are all whole minutes, are sampled: a large move is no misprint.
        is_bars = "length" in day.rows and day.rows["length"][rows].any()
        if far[rows].any() and (is_bars or not (day.rows["time"][rows] % MINUTE).any()):
            far[rows] = False
    return far.view(bool)
