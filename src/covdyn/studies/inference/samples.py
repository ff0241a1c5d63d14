"""The real data that the nulls are fitted to, and the lengths of the simulated samples."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._typing import FloatArray
from covdyn.studies.data.provenance import joined, load_series

# Four years and twelve of returns; two and eight of realized covariances.
RETURN_DAYS = {"short": 1000, "long": 3000}
MATRIX_DAYS = {"short": 500, "long": 2000}
SETS = ("first", "second")
LEAST_DAYS = 250
INDEX_SPAN = slice("1990-01-02", "2009-01-07")
STOCKS, DOW_STOCKS = ["AAPL", "MSFT"], ["JPM", "IBM", "MSFT"]


def returns(data: list[Path]) -> tuple[dict[str, FloatArray], str]:
    """Demeaned percent returns (T, 2) from the prices of djia, nasdaq and big_tech; a caveat."""
    dow, nasdaq, stocks = tables = [pd.read_parquet(path) for path in data]
    indices = pd.concat([dow.iloc[:, 0], nasdaq.iloc[:, 0]], axis=1, sort=True).loc[INDEX_SPAN]
    pair = stocks[STOCKS] if set(STOCKS) <= set(stocks) else stocks.iloc[:, -2:]
    found = {}
    for name, prices in zip(SETS, (indices, pair), strict=True):
        values = 100 * np.diff(np.log(prices.dropna().to_numpy()), axis=0)
        if len(values) < LEAST_DAYS:
            raise InputError(
                f"a null needs {LEAST_DAYS} days; is a file in data/raw/daily/ cut short?"
            )
        found[name] = values - values.mean(axis=0)
    return found, joined(*(table.attrs["provenance"]["caveat"] for table in tables))


def matrices(data: list[Path]) -> tuple[dict[str, FloatArray], str]:
    """Realized covariances (T, 3, 3), from nss_dow10 and us_15min_3; and a caveat."""
    (dow, first), (technology, second) = map(load_series, data)
    found = dict(zip(SETS, (dow.select(DOW_STOCKS).values, technology.values), strict=True))
    return found, joined(first["caveat"], second["caveat"])
