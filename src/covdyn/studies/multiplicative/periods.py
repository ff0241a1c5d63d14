"""The fits behind Table 1: the S&P 500 in six periods, cut in two ways."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._matrices import day_label
from covdyn._panel import log_returns
from covdyn._typing import FloatArray
from covdyn.studies.data.provenance import joined
from covdyn.studies.multiplicative import ar_gjr, records
from covdyn.studies.multiplicative.application import PERIODS

COLUMNS = ("50-60", "60-70", "70-80", "80-90", "90-00", "00-09")
DAYS_A_YEAR = 250
# The other reading, found by matching the printed table: ten years of 260 weekdays, counted off in
# trading days, up to the end of January 2009. It can explain a difference, and never reproduce.
BLOCK, BLOCKS_END = 2600, "2009-01-30"


def fit_periods(prices: Path, fits: Path) -> None:
    table = pd.read_parquet(prices)
    caveat, returns = table.attrs["provenance"]["caveat"], log_returns(table.iloc[:, 0], scale=100)
    stated, longer = returns.loc["1950" : PERIODS["paper"][1]], returns.loc["1950":BLOCKS_END]
    cuts = {
        "decades": (stated, np.searchsorted(stated.index.year, range(1960, 2001, 10))),
        "blocks": (longer, BLOCK * np.arange(1, len(COLUMNS))),
    }
    record: records.Record = {}
    recut = ""
    for name, (series, edges) in cuts.items():
        if np.diff([0, *edges, len(series)]).min() < DAYS_A_YEAR:
            series, edges = returns, len(returns) * np.arange(1, len(COLUMNS)) // len(COLUMNS)
            recut = "The columns are six equal parts of it, not the periods named."
        parts = np.split(np.arange(len(series)), edges)
        record[name] = {
            column: _fit_period(series.iloc[days], series.mean(), series.std())
            for column, days in zip(COLUMNS, parts, strict=True)
        }
    records.save({**record, "caveat": joined(caveat, recut)}, fits)


def _fit_period(returns: pd.Series, mean: float, sd: float) -> records.Record:
    """The paper gives no units. Its yearly rows follow from its estimates if the returns were
    standardised by the whole sample's `mean` and `sd`."""
    fit = ar_gjr.fit((returns.to_numpy() - mean) / sd)

    def variance_persistence(p: FloatArray) -> float:
        return p[4] + p[5] + p[6] / 2

    def yearly_deviation(p: FloatArray) -> float:
        room = 1 - variance_persistence(p)
        return sd * math.sqrt(DAYS_A_YEAR * p[3] / room) / 100 if min(room, p[3]) > 0 else math.nan

    derived = {
        "mper": lambda p: p[1] + p[2],
        "vper": variance_persistence,
        "mu_year": lambda p: DAYS_A_YEAR * (mean + sd * p[0] / (1 - p[1] - p[2])) / 100,
        "sigma_year": yearly_deviation,
    }
    pairs = np.column_stack([fit.params, np.sqrt(np.diagonal(fit.covariance))]).tolist()
    rows = dict(zip(ar_gjr.PARAMETERS, pairs, strict=True)) | {"R2": [fit.r_squared, math.nan]}
    rows |= {name: records.with_error(f, fit.params, fit.covariance) for name, f in derived.items()}
    first, last = map(day_label, returns.index[[0, -1]])
    return {"rows": rows, "first": first, "last": last, "converged": fit.converged}
