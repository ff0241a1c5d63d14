"""Naming the columns of the vendors' files that have no header, where the cells prove them."""

from __future__ import annotations

import re

from covdyn._errors import InputError
from covdyn.io.formats.header import Row

# QuantConnect LEAN's trades, with the date and the ticker in the file's name.
LEAN_NAME = re.compile(r"(\d{8})_(.+)_trade_tick", re.IGNORECASE)
LEAN_COLUMNS = ["milliseconds", "price", "size", "exchange", "flags", "suspicious"]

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


def stamped_columns(rows: list[Row], key: int) -> Row:
    """A stamp, then a bar or a quote, as Binance, MetaTrader and HistData write them."""
    names = [*["symbol"] * key, "time"]
    if re.fullmatch(r"\d\d?:\d\d(:\d\d)?", rows[0][min(key + 1, len(rows[0]) - 1)]):
        names[-1:] = ["date", "time"]
    full = [row[len(names) : len(names) + 4] for row in rows if len(row) == len(rows[0])]
    if key <= 1 and all(map(_is_bar, full)):
        names += ["open", "high", "low", "close"]
    elif key <= 1 and len(full[0]) < 4 and all(_is_quote(cells[:2]) for cells in full):
        names += ["bid", "ask"]
    else:
        raise InputError("the first line holds data; the file needs a header, such as Date,Close")
    return names + [f"column {j + 1}" for j in range(len(names), len(rows[0]))]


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
