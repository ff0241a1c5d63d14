"""Measure cd.screen on stocks whose files mark their true splits.

python tools/measure_screen.py FOLDER, with Alpha Vantage's daily adjusted files in the folder.
"""

import sys
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import covdyn as cd


class Counts(NamedTuple):
    splits: int  # marked ones of three for two or more, either way
    found: int  # of those, on their day, from the unadjusted closes alone
    false: int  # splits raised on the adjusted closes
    others: int  # spikes, stale runs and gaps raised on them
    years: float


def measure(folder: Path) -> Counts:
    wanted = ["timestamp", "close", "adjusted_close", "split_coefficient"]
    counts = []
    for path in sorted(folder.glob("*.csv")):
        stock = pd.read_csv(path, usecols=wanted, index_col=0, parse_dates=True).sort_index()
        ratio = stock["split_coefficient"]
        true = ratio.index[(ratio > 1.499) | (ratio < 1 / 1.499)]
        raw, adjusted = (cd.screen(stock[name]) for name in ("close", "adjusted_close"))
        found = true.isin(raw.loc[raw["kind"] == "split", "date"]).sum()
        false = (adjusted["kind"] == "split").sum()
        counts.append((len(true), found, false, len(adjusted) - false, len(stock) / 252))
    *whole, years = map(sum, zip(*counts, strict=True))
    return Counts(*map(int, whole), years)


if __name__ == "__main__":
    c = measure(Path(sys.argv[1]))
    print(f"found {c.found} of {c.splits} splits ({c.found / c.splits:.1%})")
    rate = 100 * c.false / c.years
    print(f"{c.false} false splits in {c.years:,.0f} stock-years ({rate:.2f} in 100)")
    print(f"{c.others} other suspects on the adjusted closes")
