"""Repairing what the screen found in daily series. No value is invented: a price is rescaled by
a stated factor, or becomes missing."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from covdyn._typing import FloatArray
from covdyn.io.screening.suspects import Moves, Suspect


def repaired_prices(
    prices: pd.DataFrame, suspects: list[Suspect]
) -> tuple[pd.DataFrame, list[Suspect]]:
    """The last price keeps its level. A gap gets a row of NaN, so that no return spans it."""
    values, done, gaps = prices.to_numpy(dtype=float, copy=True), [], set()
    for suspect in suspects:
        own = values[:, prices.columns.get_loc(suspect.asset)]
        if suspect.kind == "gap" and not np.isnan(own[suspect.first - 1]):
            gaps.add(suspect.first)
        done.append(replace(suspect, repair=_repair_prices(own, suspect)))
    result = pd.DataFrame(values, prices.index, prices.columns)
    if gaps:
        before = prices.index[[row - 1 for row in sorted(gaps)]]
        inside = before + (pd.Timedelta(days=1) if isinstance(before, pd.DatetimeIndex) else 1)
        result = result.reindex(result.index.union(inside).rename(prices.index.name))
    return result, done


def _repair_prices(prices: FloatArray, suspect: Suspect) -> str:
    first, last, factor = suspect.first, suspect.last, suspect.factor
    if suspect.kind == "split":
        prices[:first] *= factor
        return f"multiplied the earlier prices by {factor:.6g}"
    if suspect.kind == "gap":
        return "left out the return across it"
    if suspect.exact:
        prices[first:last] /= factor
        return f"multiplied {_count(last - first, 'price')} by {1 / factor:.6g}"
    stop = last + (suspect.kind == "stale")
    prices[first:stop] = np.nan
    return f"left out {_count(stop - first, 'price')}"


def repaired_returns(
    returns: pd.DataFrame, series: Iterable[Moves], suspects: list[Suspect]
) -> tuple[pd.DataFrame, list[Suspect]]:
    """`series` are the moves that were screened."""
    values, done = returns.to_numpy(dtype=float, copy=True), []
    by_asset = {moves.asset: moves for moves in series}
    for suspect in suspects:
        own = values[:, returns.columns.get_loc(suspect.asset)]
        done.append(replace(suspect, repair=_repair_returns(own, by_asset[suspect.asset], suspect)))
    return pd.DataFrame(values, returns.index, returns.columns), done


def _repair_returns(returns: FloatArray, moves: Moves, suspect: Suspect) -> str:
    first, last = suspect.first, suspect.last
    if suspect.exact:
        rows = np.array([first, last] if suspect.kind == "spike" else [first])
        logs = moves.values[moves.rows.searchsorted(rows)]
        shifts = np.log(suspect.factor) * np.array([1, -1])[: len(rows)]
        returns[rows] = moves.as_returns(logs - shifts)
        return f"took a factor of {suspect.factor:.6g} out of {_count(len(rows), 'return')}"
    # The return that ends a stale run holds the whole run's move.
    stop = min(last + 1 + (suspect.kind == "stale"), len(returns))
    returns[first:stop] = np.nan
    return f"left out {_count(stop - first, 'return')}"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"
