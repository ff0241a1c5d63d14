"""Calendar dates in their usual spellings, read one distinct text at a time."""

from __future__ import annotations

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from covdyn.io.cells.vocabulary import plain

DATE_ORDERS = ("dmy", "mdy", "ymd")
YEARS = range(1700, 2201)
YYYYMM = r"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])"
_MATLAB_DAYS, _MATLAB_1970 = (693_962, 767_011), 719_529  # 1900 to 2099
IN_FILE_NAME = re.compile(r"(?<!\d)(?:19|20)\d\d-?[01]\d-?[0-3]\d(?!\d)")

# English, German, French, Spanish, Portuguese, Italian, Dutch, Polish, Turkish, Russian, others.
_MONTH_NAMES = (
    "january januar jänner janvier enero janeiro gennaio januari styczeń stycznia ocak января",
    "february februar février febrero fevereiro febbraio februari luty lutego şubat февраля",
    "march märz mrz mars marzo março maart mrt marzec marca mart марта maret",
    "april avril abril aprile kwiecień kwietnia nisan апреля",
    "may mai mayo maio maggio mei maj maja mayis мая май",
    "june juni juin junio junho giugno czerwiec czerwca haziran июня июнь",
    "july juli juillet julio julho luglio lipiec lipca temmuz июля июль",
    "august août agosto augustus augusti sierpień sierpnia ağustos августа",
    "september septembre septiembre setembro settembre wrzesień września eylül сентября",
    "october oktober octobre octubre outubro ottobre październik października ekim октября",
    "november novembre noviembre novembro listopad listopada kasim ноября",
    "december dezember décembre diciembre dezembro dicembre grudzień grudnia aralik декабря "
    "desember",
)
_FILLERS = re.compile(
    r"^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|mo|di|mi|do|fr|sa|so"
    r"|\w+tag|mittwoch)\b\.?,? *|(?<=\d)(?:st|nd|rd|th|er)\b|\bde\b|\(\w\)$| ?[\u0433r]\.$"
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?) ?[.日일]?")
_NUMERIC = re.compile(r"(\d\d?) ?[-/.] ?(\d\d?) ?[-/.] ?(\d{4}|\d\d)\.?")
# The time of day that follows a date, as pyarrow and Python both read it.
CLOCK_AFTER_DATE = r"(?:[TD_: ]|, | - | at ) *(?P<clock>(?:\d\d?:\d\d|\d{6}).*)"


def _months() -> dict[str, int]:
    """Each name and each abbreviation that fits one month only."""
    found: dict[str, set[int]] = {}
    for month, names in enumerate(_MONTH_NAMES, 1):
        for name in map(plain, names.split()):
            for length in range(3, len(name) + 1):
                found.setdefault(name[:length], set()).add(month)
    return {name: min(months) for name, months in found.items() if len(months) == 1}


_MONTHS = _months()


def _date(year: str, month: str | int, day: str) -> dt.date | None:
    number = int(year)
    if len(year) == 2:  # the latest such year that is not well in the future
        number += 2000 if 2000 + number <= dt.date.today().year + 1 else 1900
    try:
        return dt.date(number, int(month), int(day)) if number in YEARS else None
    except ValueError:
        return None


@lru_cache(maxsize=1 << 16)
def readings(text: str) -> dict[str, dt.date]:
    """The date by each order in which the text is one; under "" if it has one spelling only."""
    text = unicodedata.normalize("NFKC", text[:80]).strip().strip("'").lower()
    text = _FILLERS.sub("", text).strip()
    found: dict[str, dt.date | None] = {}
    if match := _YEAR_FIRST.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\.0+)?", text):
        found[""] = _date(*match.groups())
    elif match := re.fullmatch(r"(1[0-4]\d)/(\d\d)/(\d\d)", text):  # Taiwan counts from 1912
        found[""] = _date(str(int(match[1]) + 1911), match[2], match[3])
    elif match := _NUMERIC.fullmatch(text):
        a, b, c = match.groups()
        found = {"dmy": _date(c, b, a), "mdy": _date(c, a, b)}
        if len(a) == len(c) == 2:
            found["ymd"] = _date(a, b, c)
    elif re.fullmatch(r"[\w\s,./'-]+", text):
        words, digits = re.findall(r"[^\W\d_]+", text), re.findall(r"\d+", text)
        if len(words) == 1 and len(digits) == 2 and (month := _MONTHS.get(plain(words[0]))):
            day, year = digits[::-1] if len(digits[0]) == 4 else digits
            if len(year) in (2, 4) and len(day) <= 2:
                found[""] = _date(year, month, day)
    return {order: date for order, date in found.items() if date is not None}


@lru_cache(maxsize=1 << 12)
def month_of(text: str) -> dt.date | None:
    """The first day of a month or quarter such as 2024-03, 03/2024, Mar 2024, 2024m3 or 2024Q1."""
    text = unicodedata.normalize("NFKC", text[:40]).strip().strip("'").lower()
    if match := re.fullmatch(r"(\d{4})(?:[-/:](?=\d\d)|[- ]?m|[年년] ?)(\d\d?)[月월]?", text):
        return _date(match[1], match[2], "1")
    if match := re.fullmatch(r"(\d\d?)[-/](\d{4})", text):
        return _date(match[2], match[1], "1")
    if match := re.fullmatch(r"(?P<y>\d{4})[-: ]?q(?P<q>[1-4])", text) or re.fullmatch(
        r"q(?P<q>[1-4])[-/ ](?P<y>\d{4})", text
    ):
        return _date(match["y"], 3 * int(match["q"]) - 2, "1")
    match = re.fullmatch(r"(?P<m>[^\W\d_]+)\.?(?:[-/, ]+|(?=\d{4}))'?(?P<y>\d{4}|\d\d)", text)
    match = match or re.fullmatch(r"(?P<y>\d{4})[-/ ](?P<m>[^\W\d_]+)\.?", text)
    month = _MONTHS.get(plain(match["m"])) if match else None
    return _date(match["y"], month, "1") if match and month else None


def is_day(cell: str) -> bool:
    """With or without a time of day."""
    return len(cell) < 80 and bool(readings(re.sub(CLOCK_AFTER_DATE, "", cell.strip())))


def is_date(cell: str) -> bool:
    """A day or a month."""
    return is_day(cell) or (len(cell) < 30 and month_of(cell) is not None)


def from_numbers(numbers: NDArray[Any]) -> NDArray[np.datetime64] | None:
    """Dates, if all are YYYYMMDD, YYYYMM or MATLAB's serial numbers."""
    if not len(numbers) or not np.all((numbers >= 180_001) & (numbers <= 22_001_231)):
        return None
    if _MATLAB_DAYS[0] <= numbers.min() and numbers.max() <= _MATLAB_DAYS[1]:
        milliseconds = np.rint((numbers.astype(float) - _MATLAB_1970) * 86_400_000)
        return milliseconds.astype(np.int64).astype("M8[ms]")
    if np.any(numbers % 1):
        return None
    whole = numbers.astype(np.int64)
    distinct, places = np.unique(
        whole * 100 + 1 if whole.max() < 10**6 else whole, return_inverse=True
    )
    found = [_date(str(k // 10_000), k // 100 % 100, str(k % 100)) for k in distinct.tolist()]
    return None if None in found or distinct[0] < 18_000_101 else np.array(found, "M8[ms]")[places]


def possible_orders(texts: Iterable[str]) -> list[str]:
    """The orders that read the most of these dates; none if they need no order."""
    by_order: dict[str, list[dt.date]] = {}
    dashes = False
    for text in texts:
        for order, date in readings(text).items():
            if order:
                by_order.setdefault(order, []).append(date)
                dashes |= "-" in text
    if not by_order:
        return []
    most = max(map(len, by_order.values()))
    spans = {o: max(dates) - min(dates) for o, dates in by_order.items() if len(dates) == most}
    if "ymd" in spans and len(spans) > 1:
        # Days taken for years scatter the dates over decades.
        year_first = spans.pop("ymd")
        if 3 * year_first < min(spans.values()):
            return ["ymd"]
        if year_first < min(spans.values()) or (dashes and year_first == min(spans.values())):
            return [*spans, "ymd"]
    return list(spans)
