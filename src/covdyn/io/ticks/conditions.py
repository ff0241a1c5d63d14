"""Vendors' sale conditions, as the letters of the NYSE's TAQ, on which cleaning works."""

from __future__ import annotations

import re

import pandas as pd

# Up to four letters and digits. Other numbers, lists and words are other vendors' codes.
TAQ_CONDITION = re.compile(r"[2-9]|(?=.*[A-Z@*])[A-Z@*0-9]{1,4}")
_LETTER_LIST = re.compile(r"\[(?:\s*(?:'.'|\".\"|[A-Z@])\s*,?)*\s*\]|[A-Z@](?:, ?[A-Z@\d])+")
# Polygon's numbers from 0. Those that are not sale conditions, as 41 and all from 56, have none.
_POLYGON = dict(enumerate("@AWEBGZC6X4DTUFMQO56NHPKKOO15RLLZZSVYI9")) | {41: "", 52: "V", 53: "7"}
_POLYGON_FLAGS = 56


def from_polygon(code: str) -> str:
    numbers = [int(number) for number in re.findall(r"\d{1,9}", code)]
    letters = {_POLYGON.get(k, "Z") for k in numbers if k < _POLYGON_FLAGS} - {"", "@"}
    # If there are too many, the regular ones give way.
    return "@" + "".join(sorted(letters, key=lambda letter: (letter in "EFI", letter))[:3])


def from_list(code: str) -> str:
    """Alpaca writes letters as a list."""
    return re.sub(r"[][,'\" ]", "", code) if _LETTER_LIST.fullmatch(code) else code


def translated(codes: pd.Categorical, polygon: bool) -> pd.Categorical:
    letters = [(from_polygon if polygon else from_list)(code) for code in codes.categories]
    if letters == list(codes.categories):
        return codes
    merged = pd.Categorical(pd.array(letters, dtype="str"))
    return pd.Categorical.from_codes(merged.codes[codes.codes], dtype=merged.dtype)


def is_taq(code: str) -> bool:
    code = code.replace(" ", "")
    return code in ("", "0", "1") or TAQ_CONDITION.fullmatch(code) is not None
