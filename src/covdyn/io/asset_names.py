"""The name of the one asset in a file that has no column of symbols."""

from __future__ import annotations

import re
from pathlib import PurePath

from covdyn.io import vocabulary
from covdyn.io.sheet import Table

# What vendors add to the names of their downloads.
_VENDOR = re.compile(
    r"[ _-]*(?:(?:Stock )?Price History.*|Historical (?:Data|Prices)|Historische Daten"
    r"|Dados Hist[oó]ricos|Datos hist[oó]ricos(?: del?)?|Donn[ée]es Historiques|Dati Storici"
    r"|Dane historyczne(?: dla)?|Historische (?:Data|gegevens)|Geçmiş Verileri|Прошлые данные"
    r"|历史数据|歷史數據|過去データ|과거 데이터|Download Data)(?: ?\(\d+\))?[ _-]*",
    re.IGNORECASE,
)
# Parts of a file's name that describe intraday content: dates, bar lengths and the like.
_DECORATION = re.compile(
    r"(?:^|[_\-. ])(?:(?:19|20)\d\d-?[01]\d(?:-?[0-3]\d(?:\d{4})?|(?<=-\d\d))"
    r"|\d+(?:s|m|min|h)|[mh]\d+|(?:agg)?trades?|ticks?|bars|quotes)(?=$|[_\-. ])",
    re.IGNORECASE,
)
_EXTENSION = r"\.(csv|tsv|txt|dat|parquet|pq|feather|arrow|xls[xm]?|rda|rds|rdata)$"


def daily_name(table: Table) -> str:
    stem = PurePath(table.name).stem
    if "zamkniecie" in map(vocabulary.key, table.header) and re.search(r"_[dwm]$", stem):
        return stem[:-2].upper()  # Stooq
    return _in_titles(table) or _VENDOR.sub("", stem) or stem


def intraday_name(table: Table) -> str:
    stem = re.sub(_EXTENSION, "", table.name, flags=re.IGNORECASE)
    return _in_titles(table) or _DECORATION.sub("", _VENDOR.sub("", stem)).strip("_-. ") or stem


def _in_titles(table: Table) -> str | None:
    """A line such as "Ticker: X"; or, as LSEG has it, a lone code that starts the last title."""
    lines = [" ".join(filter(None, row)) for row in table.titles]
    for line in lines:
        if named := re.fullmatch(r"(?i)(?:symbol|ticker|security|ric)[:= ]+(\S.{0,30})", line):
            return table.label(named[1])
    code = lines[-1].split()[0] if lines else None
    return table.label(code) if code and code in lines[:-1] else None
