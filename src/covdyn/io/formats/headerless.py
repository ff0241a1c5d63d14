"""Naming the columns of the vendors' files that have no header, where the cells prove them."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._typing import FloatArray
from covdyn.io.cells.dates import IN_FILE_NAME
from covdyn.io.formats.header import Row

# QuantConnect LEAN's trades, with the date and the ticker in the file's name.
LEAN_NAME = re.compile(r"(\d{8})_(.+)_trade_tick", re.IGNORECASE)
LEAN_COLUMNS = ["milliseconds", "price", "size", "exchange", "flags", "suspicious"]
LOBSTER_COLUMNS = ["seconds", "event type", "order id", "size", "price", "direction"]

_STAMP = r"1\d{12}(?:\d{3})?"
_FLAGS = r"(?:,(?:true|false)){1,2}"
_BINANCE_TRADES = {
    rf"\d+(?:,[\d.]+){{3}},{_STAMP}{_FLAGS}": ["id", "price", "size", "amount", "time"],
    rf"\d+(?:,[\d.]+){{4}},{_STAMP}{_FLAGS}": ["id", "price", "size", "from", "to", "time"],
}


def binance_trades(rows: list[Row]) -> Row | None:
    for pattern, names in _BINANCE_TRADES.items():
        if all(re.fullmatch(pattern, ",".join(row).lower()) for row in rows):
            return names + [f"flag {k + 1}" for k in range(len(rows[0]) - len(names))]
    return None


def lobster_messages(name: str, rows: list[Row]) -> Row | None:
    if re.search(r"_\d+_\d+_orderbook_\d+", name):
        raise InputError("a LOBSTER order book has no times; give the message file instead")
    event = r"\d{4,5}(?:\.\d+)?,[1-7],-?\d+,\d+,-?\d+,-?1(?:,\w*)?"
    if not all(re.fullmatch(event, ",".join(row)) for row in rows) or "." not in rows[-1][0]:
        return None
    if not IN_FILE_NAME.search(name):
        raise InputError("LOBSTER's messages need their date in the file's name, as 2012-06-21")
    return LOBSTER_COLUMNS + ["participant"] * (len(rows[0]) - len(LOBSTER_COLUMNS))


def stamped_columns(rows: list[Row], key: int) -> Row | None:
    """A stamp, then a bar, a quote or a trade, as Binance, MetaTrader, HistData, Kibot and Kraken
    write them; or a date, then returns."""
    names = [*["symbol"] * key, "time"]
    if re.fullmatch(r"\d\d?:\d\d(:\d\d(\.\d+)?)?", rows[0][min(key + 1, len(rows[0]) - 1)]):
        names[-1:] = ["date", "time"]
    timed = len(names) > key + 1 or re.search(r"\d:\d\d|^\d{9}| \d{6}", rows[0][key])
    full = [row[len(names) :] for row in rows if len(row) == len(rows[0])]
    if key > 1 or not full[0]:
        return None
    if all(_is_bar(cells[:4]) for cells in full):
        names += ["open", "high", "low", "close"]
    elif len(full[0]) < 4 and all(_is_quote(cells[:2]) for cells in full):
        names += ["bid", "ask"]
    elif timed and (trade := _trade_columns(full)):
        names += trade
    elif not timed and not key and _are_returns(full):
        return ["date", *(str(j + 1) for j in range(len(full[0])))]
    else:
        return None
    return names + [f"column {j + 1}" for j in range(len(names), len(rows[0]))]


def _floats(rows: list[Row]) -> FloatArray:
    """NaN for a cell that is no number."""
    cells = pd.Series([cell.replace(",", ".") for row in rows for cell in row])
    return pd.to_numeric(cells, errors="coerce").to_numpy(float).reshape(len(rows), -1)


def _trade_columns(rows: list[Row]) -> Row | None:
    """A price moves little from row to row, and a size is no price near it."""
    values = _floats([row[:4] for row in rows])
    if len(rows) < 3 or not np.all((values[:, 0] > 0) & (values[:, 0] < np.inf)):
        return None
    price = values[:, 0]
    if np.median(np.abs(np.diff(np.log(price)))) > 0.02:
        return None
    with np.errstate(invalid="ignore"):
        near = np.mean(np.abs(values - price[:, None]) < 0.05 * price[:, None], axis=0) > 0.9
    if len(near) == 1:
        return ["price"]
    if len(rows[0]) == 4 and near[1:3].all() and np.mean(values[:, 1] <= values[:, 2]) > 0.9:
        return ["price", "bid", "ask", "size"]
    size = values[:, 1]
    if near[1:].any() or not np.all((size >= 0) & (size < np.inf)):
        return None
    jumpy = np.mean(np.abs(np.diff(size)) > 0.1 * size[1:]) > 0.3
    return ["price", "size"] if jumpy or not np.any(size % 100) else None


def _are_returns(rows: list[Row]) -> bool:
    values = _floats(rows)
    return len(rows) >= 10 and bool(np.all(np.mean(values < 0, axis=0) > 0.1))


def _is_bar(cells: Row) -> bool:
    try:
        first, high, low, last = (float(cell.replace(",", ".")) for cell in cells)
    except ValueError:
        return False
    return 0 < low <= min(first, last) and max(first, last) <= high < 2 * low


def _is_quote(cells: Row) -> bool:
    try:
        bid, ask = (float(cell.replace(",", ".")) for cell in cells)
    except ValueError:
        return False
    return 0 < bid <= ask < 1.005 * bid
