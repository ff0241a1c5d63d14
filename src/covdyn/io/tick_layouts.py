"""Working out what the columns of a file of ticks or bars are, and which asset it is about."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass

from covdyn._errors import InputError, listing
from covdyn.io.sheet import Sheet

# Headers in lower case, without accents or punctuation; the earlier of two is preferred.
STAMP = ("timestamp", "datetime", "dt", "opentime", "gmttime", "localtime", "ts", "index")
DATE = ("date", "data", "day", "tradedate")
CLOCK = ("time", "timem", "hora", "tradetime")
ASSET = ("symbol", "ticker", "asset", "symroot", "sym", "ric", "permno", "instrument", "pair")
SUFFIX = ("symsuffix",)  # TAQ's share class
PRICE = ("close", "price", "last", "ult", "ultimo", "fechamento", "tradeprice", "lastprice")
OPEN = ("open", "abe", "abertura")
# Known to be neither an asset's name nor an asset's prices.
OTHER = (
    *("high", "low", "min", "max", "volume", "vol", "size", "qty", "quantity", "adjclose"),
    *("bid", "ask", "ofr", "offer", "side", "ex", "exchange", "venue", "cond", "condition"),
    *("trscond", "corr", "trcorr", "closetime", "id", "tradeid", "isbuyermaker", "return"),
)

# Parts of a file's name that describe its content: dates, bar lengths and the like.
_DECORATION = re.compile(
    r"(?:^|[_\-. ])(?:(?:19|20)\d\d-?[01]\d-?[0-3]\d|\d+(?:s|m|min|h)|[mh]\d+|trades?|ticks?|bars)"
    r"(?=$|[_\-. ])",
    re.IGNORECASE,
)


@dataclass(frozen=True, slots=True)
class Layout:
    """Columns by position. A wide file has a price column for each asset, named by its header."""

    stamp: int
    clock: int | None
    prices: list[int]
    asset: int | None = None
    suffix: int | None = None
    open: int | None = None
    wide: bool = False


def find_layout(sheet: Sheet) -> Layout:
    keys = [_key(name) for name in sheet.header]

    def find(aliases: tuple[str, ...]) -> int | None:
        found = next((alias for alias in aliases if alias in keys), None)
        if found is not None and keys.count(found) > 1:
            raise InputError(f"{sheet.path}: two columns are called {found!r}")
        return None if found is None else keys.index(found)

    def refuse(what: str) -> InputError:
        return InputError(f"{sheet.path}: {what}; the columns are {listing(sheet.header, 12)}")

    stamp, date, clock = find(STAMP), find(DATE), find(CLOCK)
    if date is not None and clock is not None and len(str(sheet.cells[clock].iloc[0])) < 19:
        stamp = date
    else:
        stamp, clock = min((c for c in (stamp, clock) if c is not None), default=date), None
    if stamp is None and keys[0] == "":
        stamp = 0
    if stamp is None:
        raise refuse("there is no column of times (time, timestamp, datetime, or date and time)")

    price, asset = find(PRICE), find(ASSET)
    known = STAMP + DATE + CLOCK + ASSET + PRICE + OPEN + OTHER
    unknown = [j for j, key in enumerate(keys) if key not in known and j != stamp]
    if price is None:
        rest = [j for j in range(len(keys)) if j not in (stamp, clock)]
        # LOW, DAY and TS are tickers too, but a file with both BID and ASK is one of quotes.
        clashes = [sheet.header[j] for j in rest if j not in unknown]
        tickers = all(name.isupper() and len(name) <= 4 for name in clashes)
        if asset is not None or not unknown or not tickers or sum(k in OTHER for k in keys) > 1:
            raise refuse("there is no column of prices (price, close or last)")
        return Layout(stamp, clock, rest, wide=True)
    if asset is None:
        for j in unknown:
            values = sheet.cells[j].astype("str").dropna().drop_duplicates()
            if values.str.match(r"[A-Za-z]").sum() > 1:
                raise refuse(
                    f"column {sheet.header[j]!r} may name assets: call it symbol, or remove it"
                )
    return Layout(stamp, clock, [price], asset, find(SUFFIX), find(OPEN))


def is_utc(header: str) -> bool:
    return _key(header) == "gmttime"


def asset_from_name(file_name: str) -> str:
    stem = re.sub(r"\.(csv|tsv|txt|parquet|feather|arrow)$", "", file_name, flags=re.IGNORECASE)
    return _DECORATION.sub("", stem).strip("_-. ") or stem


def _key(header: str) -> str:
    decomposed = unicodedata.normalize("NFKD", header.lower())
    return "".join(character for character in decomposed if character.isalnum())
