"""The rules that judge a row by its own fields: TAQ's codes, the venue, and quotes.

Their names, such as T1, are those of Barndorff-Nielsen, Hansen, Lunde and Shephard (2009).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from covdyn._typing import BoolArray, FloatArray
from covdyn.io.ticks.conditions import TAQ_CONDITION

# Regular, automatically executed, intermarket sweep and odd-lot trades; * is an older "regular".
REGULAR_CONDITIONS = "@*EFI"


def text_of(value: Any) -> str:
    """A code that was read as a number is spelt as in the file."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return str(value).replace(" ", "")


def where(column: pd.Series, test: Callable[[str], bool]) -> BoolArray:
    """Apply `test` once to each distinct code. It is false for a missing one."""
    codes, values = pd.factorize(column)
    return np.array([*(test(text_of(value)) for value in values), False])[codes]


def corrected(column: pd.Series) -> BoolArray:
    """T1: a correction indicator other than zero."""
    return where(column, lambda code: code.isdecimal() and int(code) != 0)


def irregular(column: pd.Series, accepted: str) -> BoolArray:
    """T2: a sale condition with a letter that is not accepted."""
    return where(
        column, lambda code: bool(TAQ_CONDITION.fullmatch(code) and set(code) - set(accepted))
    )


def spreads(prices: FloatArray, bids: FloatArray, asks: FloatArray) -> FloatArray:
    """The spread where the price is the mid-quote, and NaN for a trade with quotes beside it."""
    with np.errstate(invalid="ignore"):
        is_quote = np.abs(prices - (bids + asks) / 2) <= 1e-12 * prices
        return np.where(is_quote, asks - bids, np.nan)
