"""Screening ticks and bars: within each session, and from one session to the next."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from covdyn._typing import FloatArray
from covdyn.io.screening.jumps import find_jumps
from covdyn.io.screening.suspects import Moves, Suspect, find_suspects, jump_in_words

_FEWEST_MOVES = 8  # to tell the usual one in a session
_USUAL_DAY = 0.02  # the move assumed where there are only a few days


def in_session(asset: object, date: object, log_prices: FloatArray) -> Iterator[Suspect]:
    """Spikes and changes of units. `first` and `last` are places in `log_prices`."""
    moves = np.diff(log_prices)
    for jump in find_jumps(moves, in_session=True) if len(moves) >= _FEWEST_MOVES else ():
        detail = f"{jump_in_words(jump, moves[jump.first])}, within the session"
        yield Suspect(asset, date, jump.kind, detail, jump.first + 1, jump.last + 1, *jump[3:])


def repair_session(log_prices: FloatArray, suspect: Suspect) -> Suspect:
    """In place."""
    first, last, shift = suspect.first, suspect.last, np.log(suspect.factor)
    if suspect.kind == "spike" and not suspect.exact:
        log_prices[first:last] = log_prices[first - 1]
        return replace(suspect, repair="carried the price before it forward")
    if suspect.kind == "split" and 2 * first < len(log_prices):  # the fewer prices are the wrong
        log_prices[:first] += shift
        return replace(suspect, repair=f"multiplied the prices before by {suspect.factor:.6g}")
    log_prices[first : last if suspect.kind == "spike" else None] -= shift
    return replace(suspect, repair=f"multiplied those prices by {1 / suspect.factor:.6g}")


def between_sessions(opens: pd.DataFrame, closes: pd.DataFrame) -> list[Suspect]:
    """From each day's first and last log price, with NaN where an asset has none."""
    found = []
    for asset, first, last in zip(closes, opens.to_numpy().T, closes.to_numpy().T, strict=True):
        rows = np.flatnonzero(~np.isnan(last))
        moves = Moves(asset, np.diff(last[rows]), rows[1:], rows[:-1])
        nights = dict(zip(moves.rows.tolist(), first[moves.rows] - last[moves.before], strict=True))
        for suspect in find_suspects(closes.index, [moves], True, _USUAL_DAY):
            days = slice(suspect.first, suspect.last + 1)
            if suspect.kind == "stale":
                confirmed = np.mean(first[days] == last[days]) > 0.5
            else:  # a move that the market made during the day is no split, and no slip of units
                confirmed = abs(nights[suspect.first]) >= abs(np.log(suspect.factor)) / 2
            if confirmed:
                found.append(suspect)
    return found


class FrameScreen:
    """Takes frames with the columns time, asset and price, all positive, by calendar day."""

    def __init__(self) -> None:
        self._found: list[Suspect] = []
        self._ends: list[pd.DataFrame] = []

    def add(self, frame: pd.DataFrame, bars: bool) -> None:
        """Only bars are screened within a session: among ticks, cleaning removes the outliers."""
        frame = frame[["time", "asset", "price"]].sort_values("time", kind="stable")
        frame["date"] = frame["time"].dt.tz_localize(None).dt.normalize()
        days = frame.groupby(["date", "asset"], observed=True)
        if bars:
            wide = days["price"].transform("max") > 1.1 * days["price"].transform("min")
            for (date, asset), own in frame[wide].groupby(["date", "asset"], observed=True):
                self._found += in_session(asset, date, np.log(own["price"].to_numpy()))
        self._ends += [part.astype({"asset": object}) for part in (days.head(1), days.tail(1))]

    def ends(self) -> pd.DataFrame:
        """Rows that include each asset's first and last of each day, in the order of time."""
        if not self._ends:
            return pd.DataFrame()
        return pd.concat(self._ends).sort_values("time", kind="stable")

    def suspects(self) -> list[Suspect]:
        prices = self.ends().groupby(["date", "asset"])["price"]
        opens, closes = (np.log(own.unstack()) for own in (prices.first(), prices.last()))
        return self._found + between_sessions(opens, closes)
