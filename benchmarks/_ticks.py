"""Simulated trades for the benchmarks of realized covariance."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

SESSION = "09:30-16:00"
OPEN, MICROSECONDS = pd.Timedelta("09:30:00"), 23_400 * 10**6


def one_day(assets: int, size: int, day: int = 0) -> pd.DataFrame:
    """`size` noisy trades in all, oldest first, of which no two share a stamp."""
    rng = np.random.default_rng(day)
    clock = np.sort(rng.integers(0, MICROSECONDS - size, size)) + np.arange(size)
    asset = rng.integers(0, assets, size)
    market, own = 0.01 * rng.standard_normal((2, size)) / np.sqrt(size)
    own = pd.Series(own * np.sqrt(assets)).groupby(asset).cumsum().to_numpy()
    start = pd.Timestamp("2024-01-02") + pd.offsets.BDay(day) + OPEN
    return pd.DataFrame(
        {
            "time": start + pd.to_timedelta(clock, unit="us"),
            "asset": pd.Categorical.from_codes(asset, [f"A{k:02}" for k in range(assets)]),
            "price": (50 * np.exp(market.cumsum() + own + rng.normal(0, 1e-4, size))).round(4),
        }
    )


def write_days(path: Path, days: int, size: int, assets: int = 10) -> Path:
    with path.open("wb") as file:
        file.write(b"time,asset,price\n")
        for day in range(days):
            table = pa.Table.from_pandas(one_day(assets, size, day))
            csv.write_csv(table, file, csv.WriteOptions(include_header=False, quoting_style="none"))
    return path
