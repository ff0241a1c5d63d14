"""`cd.screen`: looking at prices or returns before a model takes them."""

from __future__ import annotations

from contextlib import suppress
from typing import Literal, overload

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice
from covdyn._panel import Columns, Panel
from covdyn.io.screening.intraday import FrameScreen
from covdyn.io.screening.repairs import repaired_prices, repaired_returns
from covdyn.io.screening.suspects import Suspect, find_suspects, moves_of_prices, moves_of_returns

_COLUMNS = ["asset", "date", "kind", "detail"]


@overload
def screen(
    prices: Columns, *, kind: str | None = ..., repair: Literal[False] = ...
) -> pd.DataFrame: ...
@overload
def screen(
    prices: Columns, *, kind: str | None = ..., repair: Literal[True]
) -> tuple[Columns, pd.DataFrame]: ...
def screen(
    prices: Columns, *, kind: str | None = None, repair: bool = False
) -> pd.DataFrame | tuple[Columns, pd.DataFrame]:
    """Find unadjusted splits, spikes, stale runs and gaps in prices or returns.

    With r a log return and s the usual size of the 40 returns around it, the kinds are:

    - ``split``: `|r| > 5 s`, and `exp|r|` is near a round ratio of 3/2 or more, or is above 3.5.
    - ``spike``: `|r| > max(0.1, 10 s)`, and the price returns to its path within five rows.
    - ``stale``: five or more zero returns in a row, if that is unlikely for the asset.
    - ``gap``: over 14 days, and about two usual steps or more, between an asset's values.

    A true crash can look like a split, so check what is found before repairing it.

    Parameters
    ----------
    prices : DataFrame, Series or array
        Dates down, oldest first, and assets across, with NaN where an asset has no value; or
        ticks or bars as `read_ticks` returns them.
    kind : {"prices", "returns"}, optional
        By default, data with many values below zero are returns. Those may be simple or log
        returns, as decimals or in percent.
    repair : bool
        Also return a repaired copy. A split's ratio or a slip of units is divided out. Other
        spikes and stale values become NaN, and a gap gets a row of NaN, so that
        ``log_returns(repaired).dropna()`` has no suspect return. For ticks and bars, pass
        ``repair=True`` to `realized_covariance`.

    Returns
    -------
    suspects : DataFrame
        A row for each suspect, with its ``asset``, ``date``, ``kind`` and ``detail``.
    repaired, suspects : tuple
        With `repair`. Then ``suspects`` also says in ``repair`` what was done.

    Examples
    --------
    >>> import numpy as np, pandas as pd
    >>> import covdyn as cd
    >>> moves = np.random.default_rng(0).normal(0, 0.01, 100)
    >>> prices = pd.Series(80 * np.exp(moves.cumsum()), pd.bdate_range("2024-01-01", periods=100))
    >>> prices.iloc[60:] /= 4
    >>> repaired, suspects = cd.screen(prices.rename("A"), repair=True)
    >>> suspects.loc[0, ["asset", "kind", "repair"]].tolist()
    ['A', 'split', 'multiplied the earlier prices by 0.25']
    """
    if kind is not None:
        check_choice("kind of values", kind, ("prices", "returns"))
    if isinstance(prices, pd.DataFrame) and {"time", "asset", "price"} <= set(prices.columns):
        return _as_frame(_of_ticks(prices, kind, repair))
    panel = Panel.of(prices, kind or "prices", gaps=True)
    table = pd.DataFrame(panel.values.T, _as_dates(panel.dates), panel.assets)
    if kind is None:
        falls = np.sum(panel.values < 0) > 0.1 * np.sum(np.abs(panel.values) > 0)
        kind = "returns" if falls else "prices"
    table, suspects = screened(table, kind, repair)
    if not repair:
        return _as_frame(suspects)
    repaired = table if panel.labelled else table.to_numpy(copy=True)
    if isinstance(prices, pd.Series):
        repaired = table.iloc[:, 0].rename(prices.name)
    elif np.ndim(prices) == 1:
        repaired = repaired[:, 0]
    return repaired, _as_frame(suspects, "repair")


def screened(table: pd.DataFrame, kind: str, repair: bool) -> tuple[pd.DataFrame, list[Suspect]]:
    """The table of "prices" or "returns", repaired if that is asked, and its suspects."""
    if kind == "prices":
        suspects = find_suspects(table.index, moves_of_prices(table), of_prices=True)
        return repaired_prices(table, suspects) if repair else (table, suspects)
    rows = np.arange(len(table))
    series = list(moves_of_returns((name, rows, own.to_numpy()) for name, own in table.items()))
    suspects = find_suspects(table.index, series, of_prices=False)
    return repaired_returns(table, series, suspects) if repair else (table, suspects)


def _as_dates(labels: pd.Index) -> pd.Index:
    """Gaps show only in dates, which `read_csv` leaves as text unless it is asked."""
    spelled = labels.inferred_type == "string" and labels.str.match(r"\d{4}-\d\d").all()
    if spelled or labels.inferred_type == "date":
        with suppress(ValueError):
            dates = pd.to_datetime(labels, format="ISO8601")
            return dates if dates.is_monotonic_increasing else labels
    return labels


def _of_ticks(ticks: pd.DataFrame, kind: str | None, repair: bool) -> list[Suspect]:
    if repair or kind == "returns":
        raise InputError("ticks are prices, and realized_covariance(repair=True) repairs them")
    if ticks["time"].dtype.kind != "M" or ticks["price"].dtype.kind not in "fiu":
        raise InputError("the column time must hold datetimes, and price must hold numbers")
    priced = ticks[(ticks["price"] > 0) & (ticks["price"] < np.inf) & ticks["time"].notna()]
    if priced.empty:
        raise InputError("no row has a positive price")
    frames = FrameScreen()
    frames.add(priced, bars="open" in ticks)
    return frames.suspects()


def _as_frame(suspects: list[Suspect], *more: str) -> pd.DataFrame:
    columns = [*_COLUMNS, *more]
    return pd.DataFrame([[getattr(s, name) for name in columns] for s in suspects], columns=columns)
