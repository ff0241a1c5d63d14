"""The suspect values of daily series, each with its asset, its dates and its kind."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from covdyn._frequency import period_name, usual_step
from covdyn._matrices import day_label
from covdyn._typing import FloatArray, IntArray
from covdyn.io.screening.jumps import UNKNOWN_MOVE, Jump, find_jumps, of_units

SHORTEST_STALE = 5  # zero returns in a row
LONGEST_PAUSE = 14  # calendar days: longer than any exchange's holidays
_LONGEST_PAUSE_IN_ROWS = 10


@dataclass(frozen=True, slots=True)
class Suspect:
    """The values in the rows `first` to `last` are affected, and `date` is the one to look at."""

    asset: object
    date: object
    kind: str
    detail: str
    first: int
    last: int
    factor: float = 1.0  # of a split or a spike: the suspect level over the one before
    exact: bool = False  # whether that is a round ratio
    repair: str = ""  # what was done about it


@dataclass(frozen=True, slots=True, eq=False)
class Moves:
    """One asset's log changes. Each ends in one of `rows`, and starts in one of `before`."""

    asset: object
    values: FloatArray
    rows: IntArray
    before: IntArray
    unit: float = 1.0  # of the returns that they were made from: 100 for percent
    simple: bool = False  # whether those were simple returns

    def as_returns(self, logs: FloatArray) -> FloatArray:
        return self.unit * (np.expm1(logs) if self.simple else logs)

    @classmethod
    def of_prices(cls, asset: object, rows: IntArray, prices: FloatArray) -> Moves:
        priced = (prices > 0) & (prices < np.inf)
        rows = rows[priced]
        return cls(asset, np.diff(np.log(prices[priced])), rows[1:], rows[:-1])


def moves_of_prices(prices: pd.DataFrame) -> Iterator[Moves]:
    rows = np.arange(len(prices))
    for asset, own in zip(prices.columns, prices.to_numpy().T, strict=True):
        yield Moves.of_prices(asset, rows, own)


def moves_of_returns(series: Iterable[tuple[object, IntArray, FloatArray]]) -> Iterator[Moves]:
    """From each asset's rows and returns: simple or log, as decimals, percent or basis points."""
    for asset, rows, returns in series:
        known = np.isfinite(returns)
        rows, returns, unit = rows[known], returns[known], _unit(returns[known])
        moves = Moves(asset, returns / unit, rows, np.append(rows[:1], rows[:-1]), unit)
        if len(rows) and moves.values.min() > -1:
            simple = replace(moves, values=np.log1p(moves.values), simple=True)
            moves = max(moves, simple, key=_how_well_explained)
        yield moves


def _unit(returns: FloatArray) -> float:
    """The least of 1, 100, 10,000 and so on in which the returns have a usual size."""
    sizes, unit = np.abs(returns[returns != 0]), 1.0
    while len(sizes) and (
        np.median(sizes) > 0.12 * unit or np.sum(sizes > unit) > 2 + len(sizes) / 50
    ):
        unit *= 100
    return unit


def _how_well_explained(moves: Moves) -> tuple[int, float]:
    """The right reading of the returns explains more of their jumps, and more closely."""
    jumps = find_jumps(moves.values)
    explained = sum(jump.last - jump.first + 1 + jump.exact for jump in jumps)
    return explained, -sum(abs(moves.values[jump.first] - np.log(jump.factor)) for jump in jumps)


def find_suspects(
    dates: pd.Index, series: Iterable[Moves], of_prices: bool, assumed: float = UNKNOWN_MOVE
) -> list[Suspect]:
    """By asset, and then by date. `assumed` is the usual move of a very short series."""
    calendar, found = Calendar(dates), []
    for moves in series:
        stale = list(stale_runs(dates, moves, moves.before if of_prices else moves.rows))
        gaps = list(calendar.gaps(moves, of_prices))
        # The move that ends a gap or a stale run covers a long time, so its size proves little.
        ends = moves.rows.searchsorted([run.last for run in stale], "right")
        long = {gap.last for gap in gaps} | set(moves.rows[ends[ends < len(moves.rows)]].tolist())
        jumps = [
            from_jump(dates, moves, jump)
            for jump in find_jumps(moves.values, assumed=assumed)
            if moves.rows[jump.first] not in long or of_units(jump.factor)
        ]
        found += sorted([*stale, *gaps, *jumps], key=lambda suspect: suspect.first)
    return found


def from_jump(dates: pd.Index, moves: Moves, jump: Jump) -> Suspect:
    first, last = int(moves.rows[jump.first]), int(moves.rows[jump.last])
    detail = jump_in_words(jump, moves.values[jump.first])
    if jump.kind == "spike":
        detail += f", undone on {day_label(dates[last])}"
    return Suspect(moves.asset, dates[first], jump.kind, detail, first, last, *jump[3:])


def jump_in_words(jump: Jump, move: float) -> str:
    said, ratio = f"a log return of {move:.3f}", max(jump.factor, 1 / jump.factor)
    if not jump.exact:
        return said + f", a change by a factor of {ratio:.3g}" * (jump.kind == "split")
    if jump.kind == "spike" or (ratio >= 100 and np.log10(ratio).round(9).is_integer()):
        return (
            f"{said}, as if the units were {ratio:,.0f} times {'smaller' if move > 0 else 'larger'}"
        )
    shares = (round(2 * ratio), 2) if round(2 * ratio) % 2 else (round(ratio), 1)
    new, old = shares if move < 0 else shares[::-1]
    return f"{said}, close to a split of {new} for {old}"


def stale_runs(dates: pd.Index, moves: Moves, dated_by: IntArray) -> Iterator[Suspect]:
    """Runs of zero returns that are too long to be chance, given how often the asset has one."""
    still = moves.values == 0
    if np.count_nonzero(still) < SHORTEST_STALE:
        return
    starts, stops = np.flatnonzero(np.diff(still, prepend=False, append=False)).reshape(-1, 2).T
    lengths = stops - starts
    ordinary = np.minimum(lengths, SHORTEST_STALE - 1).sum()
    share = ordinary / (ordinary + np.count_nonzero(~still) + 1)
    unlikely = len(still) * share ** np.minimum(lengths, 200) < 0.01
    stale = (lengths >= SHORTEST_STALE) & (unlikely | (lengths >= 20))
    for start, stop in zip(starts[stale].tolist(), stops[stale].tolist(), strict=True):
        first, last = int(moves.rows[start]), int(moves.rows[stop - 1])
        end = "the end" if stop == len(still) else day_label(dates[last])
        detail = f"no move from then to {end} ({stop - start:,} zero returns)"
        yield Suspect(moves.asset, dates[dated_by[start]], "stale", detail, first, last)


class Calendar:
    """Where the rows lie in time, and how far apart two values may be."""

    def __init__(self, dates: pd.Index) -> None:
        self.dates = dates
        stamps = dates.to_timestamp() if isinstance(dates, pd.PeriodIndex) else dates
        if isinstance(stamps, pd.DatetimeIndex) and len(stamps):
            self.days = ((stamps - stamps[0]) / pd.Timedelta(days=1)).to_numpy()
            self.longest, self.unit = max(LONGEST_PAUSE, 1.9 * usual_step(dates)), "days"
        else:
            self.days = np.arange(len(dates), dtype=float)
            self.longest, self.unit = _LONGEST_PAUSE_IN_ROWS, "rows"

    def gaps(self, moves: Moves, of_prices: bool) -> Iterator[Suspect]:
        spans = self.days[moves.rows] - self.days[moves.before]
        for k in np.flatnonzero(spans > self.longest).tolist():
            start, row = day_label(self.dates[moves.before[k]]), int(moves.rows[k])
            detail = f"no value in the {spans[k]:,.0f} {self.unit} since {start}"
            if of_prices and row - moves.before[k] == 1:  # else the return is NaN
                detail += f", so that one {period_name(self.dates)}'s return spans them all"
            yield Suspect(moves.asset, self.dates[row], "gap", detail, row, row)
