"""Warnings for columns that were read as prices, but may not be one asset's price throughout."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from covdyn._errors import listing
from covdyn._typing import FloatArray
from covdyn.io.cells import fields, vocabulary
from covdyn.io.formats.sheet import Sheet, Table
from covdyn.io.prices.observed import Observed

_LOGARITHM = re.compile(r"(?i:(?:log|ln)(?:[_(]|[ .]?(?:price|close)))")
_CURRENCY = ("currency", "ccy", "curr", "curcd", "curcdd", "curcdm", "crncy", "wahrung", "moneda")


def warn_if_not_prices(table: Table, prices: Observed) -> None:
    if gross := [name for name, own in prices.columns.items() if _like_gross_returns(own.values)]:
        table.warn(
            f"the values of {listing(gross)} were read as prices, but scatter around 1 as gross "
            "returns do; if they are those, subtract 1"
        )
    if logs := [name for name in prices.columns if _LOGARITHM.match(name)]:
        table.warn(
            f"the values of {listing(logs)} were read as prices; if they are logarithms, as the "
            "name suggests, give the prices or the returns instead"
        )


def _like_gross_returns(values: FloatArray) -> bool:
    """A price stays near its last value, and a return does not."""
    if len(values) < 30 or abs(values.mean() - 1) > 0.03:
        return False
    return bool(np.diff(values).var() > 1.2 * values.var() > 1e-6)


def warn_if_currency_changes(sheet: Sheet, assets: pd.Categorical | None) -> None:
    header = sheet.table.header
    for j in (j for j in sheet.used() if vocabulary.plain(header[j]) in _CURRENCY):
        owners = header[j] if assets is None else assets
        pairs = pd.DataFrame({"asset": owners, "currency": fields.categories(sheet, j)})
        pairs = pairs[pairs["currency"] != ""].drop_duplicates()
        if len(pairs := pairs[pairs.duplicated("asset", keep=False)]):
            whose = "" if assets is None else f" of {listing(pairs['asset'].unique())}"
            sheet.table.warn(
                f"the prices{whose} are in several currencies "
                f"({listing(pairs['currency'].unique())}), and were not converted"
            )
