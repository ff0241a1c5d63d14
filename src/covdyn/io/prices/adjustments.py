"""Adjusting quoted prices by the factors or total returns that their own file gives.

The last price keeps its level, as in vendors' adjusted closes.
"""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from covdyn._typing import FloatArray, IntArray
from covdyn.io.cells import vocabulary as words
from covdyn.io.cells.numbers import numbers
from covdyn.io.formats.column_map import pass_map
from covdyn.io.formats.sheet import Sheet

CRSP_CODES = (-44, -55, -66, -77, -88, -99)  # for a missing return
CRSP_LETTERS = ("a", "b", "c", "d", "e")
_CRSP_RETURNS = ("ret", "dlyret", "mthret")
_FACTOR = re.compile(r"(?:cum\w*|price)?(?:adj\w*|split\w*)?(?:factor|fac)|adj\w*(?:ratio|coef\w*)")
_CLEAR = np.log(1.2)  # a factor's change that is large enough to be seen in the prices


def adjustment_columns(sheet: Sheet, price: int, is_crsp: bool) -> dict[str, int]:
    """By role: "return", "divisor", "multiplier" or "split"."""
    table = sheet.table
    if words.key(table.header[price]) in words.ADJUSTED:
        return {}
    roles = {"divisor": words.DIVISOR, "multiplier": words.MULTIPLIER, "split": words.SPLIT}
    roles["return"] = _CRSP_RETURNS * is_crsp
    roles["multiplier"] += ("adjfactor",) * ("ts_code" in table.header)  # Tushare's
    columns = [j for j in sheet.used() if j != price]
    keys = {words.plain(table.header[j]): j for j in columns}
    found = {role: keys[name] for role, names in roles.items() for name in names if name in keys}
    for j in columns if not found else ():
        name = table.header[j]
        if _FACTOR.fullmatch(words.plain(name)) and len(set(sheet.distinct(j)) - {""}) > 1:
            options = (f"{role}={name}" for role in ("divisor", "multiplier", "split", "ignore"))
            raise table.refuse(
                f"column {name!r} seems to adjust the prices, but not clearly how: "
                + pass_map(*options)
            )
    return found


def adjusted(
    sheet: Sheet, columns: dict[str, int], prices: FloatArray, dates: pd.Index, assets: IntArray
) -> FloatArray:
    """`prices`, `dates` and `assets` go by the sheet's rows, which may be in any order."""
    rows = pd.DataFrame({"asset": assets, "date": dates})
    for role, j in columns.items():
        values = _split_ratios(sheet, j) if role == "split" else _numbers(sheet, j)
        known = np.isfinite(values) & (values > (-1 if role == "return" else 0))
        rows[role] = np.log(np.where(known, values + (role == "return"), np.nan))
    priced = (prices > 0) & (prices < np.inf)
    rows["log"] = np.log(np.where(priced, prices, np.nan))
    if "split" in rows:  # its row may have no price
        order = rows.sort_values(["asset", "date"], kind="stable")
        rows["split"] = order["split"].fillna(0).groupby(order["asset"]).cumsum()
    rows = rows[priced].drop_duplicates(["asset", "date"]).sort_values(["asset", "date"])
    by_asset = rows.groupby("asset")
    moves = by_asset["log"].diff().to_numpy()

    shifts = np.zeros(len(rows))
    used: list[str] = []
    for role in [role for role in ("divisor", "multiplier", "split") if role in columns]:
        if role == "split" and "divisor" in columns:
            continue
        steps = by_asset[role].ffill().groupby(rows["asset"]).diff().fillna(0).to_numpy()
        steps = _unless_applied(-steps if role == "divisor" else steps, moves + shifts, role)
        shifts, used = shifts + steps, used + [role] * bool(steps.any())
    if "return" in columns:
        total = _total_returns(rows, moves)
        if (known := ~np.isnan(total)).any():
            shifts, used = np.where(known, total - moves, shifts), ["return"]
    if not used:
        return prices

    names = " and ".join(repr(sheet.table.header[columns[role]]) for role in used)
    sheet.table.note(
        f"the prices were adjusted by {names}, and the last keeps its level; --column reads a "
        "column as it stands"
    )
    level = pd.Series(shifts, rows.index).groupby(rows["asset"]).cumsum()
    rows["factor"] = np.exp(level - level.groupby(rows["asset"]).transform("last"))
    every = pd.MultiIndex.from_arrays([assets, dates])
    return prices * rows.set_index(["asset", "date"])["factor"].reindex(every).fillna(1).to_numpy()


def _numbers(sheet: Sheet, column: int) -> FloatArray:
    return numbers(sheet, column, percent=True, absent=CRSP_LETTERS)


def _split_ratios(sheet: Sheet, column: int) -> FloatArray:
    """Numbers, or ratios such as 4:1."""
    parts = sheet.text(column).to_pandas().str.extract(r"^([\d.]+) ?(?::|/|for) ?([\d.]+)$")
    if parts[0].isna().all():
        return _numbers(sheet, column)
    new, old = (pd.to_numeric(parts[k], errors="coerce") for k in (0, 1))
    return (new / old).fillna(pd.Series(numbers(sheet, column, strict=False))).to_numpy()


def _unless_applied(steps: FloatArray, moves: FloatArray, role: str) -> FloatArray:
    """Yahoo's closes are adjusted already, and have the splits beside them all the same."""
    clear = np.abs(steps) > _CLEAR
    needed = np.abs(moves + steps) < np.abs(moves)
    if clear.any():
        return steps * (needed[clear].mean() >= 0.5)
    return steps * needed if role == "split" else steps


def _total_returns(rows: pd.DataFrame, moves: FloatArray) -> FloatArray:
    """NaN where a return does not span the same time as the move from the row before."""
    total = np.where(np.isnan(moves), np.nan, rows["return"].to_numpy())
    spans = rows.groupby("asset")["date"].diff()
    if spans.dtype.kind == "m":
        total[spans > max(1.9 * spans.median(), pd.Timedelta(days=14))] = np.nan
    known = ~np.isnan(total)
    if known.any() and np.median(np.abs(total - moves)[known]) > 0.01:
        total[:] = np.nan  # as when only some of the days' rows were kept
    return total
