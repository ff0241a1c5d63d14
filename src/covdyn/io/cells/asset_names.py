"""Assets' names: that of a file's one asset, and spellings that mean the same."""

from __future__ import annotations

import re
import unicodedata
from pathlib import Path, PurePath

import numpy as np
import pandas as pd

from covdyn.io.cells import dates, vocabulary
from covdyn.io.formats.sheet import Table

# What vendors add to the names of their downloads.
_VENDOR = re.compile(
    r"[ _-]*(?:(?:Stock )?Price History.*|Historical (?:Data|Prices)|Historische Daten"
    r"|Dados Hist[oó]ricos|Datos hist[oó]ricos(?: del?)?|Donn[ée]es Historiques|Dati Storici"
    r"|Dane historyczne(?: dla)?|Historische (?:Data|gegevens)|Geçmiş Verileri|Прошлые данные"
    r"|历史数据|歷史數據|過去データ|과거 데이터|Download Data)(?: ?\(\d+\))?[ _-]*"
    r"|^(?:HISTDATA_COM|DAT)_(?:ASCII|MT|XLSX|NT|MS)_|_(?:M1|T)_?(?:19|20)\d\d(?:\d\d)?$",
    re.IGNORECASE,
)
# Parts of a file's name that describe intraday content: dates, bar lengths and the like.
_DECORATION = re.compile(
    r"(?:^|[_\-. ])(?:(?:19|20)\d\d-?[01]\d(?:-?[0-3]\d(?:\d{4})?|(?<=-\d\d))"
    r"|\d+(?:s|m|min|h)|[mh]\d+|(?:agg)?trades?|ticks?|bars|quotes)(?=$|[_\-. ])",
    re.IGNORECASE,
)
# A year, quarter or month in the name of one of an asset's files, or of their folder.
_PERIOD = r"(?:19|20)\d\d(?:[-_.]?(?:0[1-9]|1[0-2])|[-_]?[Qq][1-4])?"
_PERIOD_IN_NAME = re.compile(rf"[-_. ]{_PERIOD}(?=$|[-_. ])|^{_PERIOD}[-_ ](?=[^\W\d])")
_SOURCES = ("kibot", "kraken", "lobster")  # which name no asset
_PREFERRED = re.compile(r"[A-Z]+[prw][A-Z]*")  # the NYSE's preferred shares, rights and so on
_EXTENSION = r"\.(csv|tsv|txt|dat|parquet|pq|feather|arrow|xls[xm]?|rda|rds|rdata|dta|mat|np[yz])$"


def daily_name(table: Table) -> str:
    stem = PurePath(table.name).stem
    if "zamkniecie" in map(vocabulary.key, table.header) and re.search(r"_[dwm]$", stem):
        return stem[:-2].upper()  # Stooq
    return _in_titles(table) or _VENDOR.sub("", stem) or stem


def intraday_name(table: Table) -> str:
    stem = re.sub(_EXTENSION, "", table.name, flags=re.IGNORECASE)
    # A folder for each asset. Four digits alone may be a ticker.
    if dates.IN_FILE_NAME.fullmatch(stem) or (len(stem) > 4 and re.fullmatch(_PERIOD, stem)):
        return _in_titles(table) or Path(table.path).absolute().parent.name or stem
    bare = _PERIOD_IN_NAME.sub("", _DECORATION.sub("", _VENDOR.sub("", stem)))
    bare = bare.strip("_-. ")
    return _in_titles(table) or (bare if bare and bare.lower() not in _SOURCES else stem)


def without_period(name: str, table: Table) -> str | None:
    """The asset's name, if the file seems to hold one year or month of it."""
    folder = Path(table.path).absolute().parent.name
    if re.fullmatch(_PERIOD, name):
        return folder
    if re.fullmatch(_PERIOD, folder):
        return name
    bare = _PERIOD_IN_NAME.sub("", dates.IN_FILE_NAME.sub("", name)).strip("_-. ")
    return bare if bare and bare != name else None


def folded(name: str) -> str:
    """Without the differences that come from typing. A ticker's dot, as in BP., is none."""
    name = unicodedata.normalize("NFKC", name)
    return (name if name.isupper() else name.removesuffix(".")).casefold()


def without_slips(assets: pd.Categorical, table: Table) -> pd.Categorical:
    """A rare spelling such as "gold" among rows of "Gold" is the same asset."""
    usual: dict[str, str] = table.decided.setdefault("spellings", {})
    known: dict[str, str] = table.decided.setdefault("names", {})
    names = assets.categories.tolist()
    if any(name not in known for name in names):
        counts = dict(zip(names, np.bincount(assets.codes, minlength=len(names)), strict=True))
        for name in sorted(set(names) - set(known), key=lambda name: (-counts[name], name)):
            other = usual.setdefault(folded(name), name)
            if 10 * counts[name] <= counts.get(name.removesuffix("."), 0):
                other = name.removesuffix(".")  # too rare to be a ticker such as BP.
            slip = 3 * counts[name] <= counts.get(other, 0) and not _PREFERRED.fullmatch(name)
            known[name] = other if slip else name
            if other != name:
                table.note(
                    f"{name!r} was taken for {'' if slip else 'another asset than '}{other!r}"
                )
    if all(known[name] == name for name in names):
        return assets
    merged = pd.Categorical([known[name] for name in names])
    return pd.Categorical.from_codes(merged.codes[assets.codes], dtype=merged.dtype)


def _in_titles(table: Table) -> str | None:
    """A line such as "Ticker: X"; or, as LSEG has it, a lone code that starts the last title."""
    lines = [" ".join(filter(None, row)) for row in table.titles]
    for line in lines:
        if named := re.fullmatch(r"(?i)(?:symbol|ticker|security|ric)[:= ]+(\S.{0,30})", line):
            return table.label(named[1])
    code = lines[-1].split()[0] if lines else None
    return table.label(code) if code and code in lines[:-1] else None
