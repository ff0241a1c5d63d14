"""From ticks to matrices, beside pandas, pyarrow and R's highfrequency."""

from __future__ import annotations

import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from pyarrow import csv

import covdyn as cd
from benchmarks._measure import Growth, Row, agree, growth, in_new_process, timed
from benchmarks._r import call_r, has_r_package
from benchmarks._ticks import OPEN, SESSION, one_day, write_days
from covdyn.realized.cleaning.rules import Rules
from covdyn.realized.cleaning.sample import Sample
from covdyn.realized.estimators.one_day import estimate
from covdyn.realized.settings import Settings

MILLION, LAGS = 10**6, 50
# The CPU seconds of highfrequency 1.0.1; docs/performance.md says on what machine.
QUOTED = 0.70 + 0.21
CALL_HIGHFREQUENCY = f"""
suppressMessages(library(highfrequency))
data.table::setDTthreads(1)
ticks <- as.data.frame(data)
series <- lapply(split(ticks, ticks[[2]]), function(own)
  xts::xts(own[[3]], as.POSIXct(own[[1]], origin = "2024-01-02", tz = "UTC")))
once <- function() {{
  prices <- refreshTime(series)
  returns <- diff(log(prices))[-1]
  c(nrow(prices), rKernelCov(returns, kernelType = "Parzen", kernelParam = {LAGS},
                             kernelDOFadj = FALSE))
}}
answer <- c(median(replicate(3, sum(system.time(once())[-3]))), once())
"""


def _flat_top_kernel(prices: np.ndarray) -> np.ndarray:
    """With highfrequency's weights k((h - 1) / H), where the paper and we have k(h / (H + 1))."""
    r, x = np.diff(prices), np.arange(LAGS) / LAGS
    weights = np.where(x <= 0.5, 1 - 6 * x**2 + 6 * x**3, 2 * (1 - x) ** 3)
    half = sum(w * r[:, h:] @ r[:, :-h].T for h, w in enumerate(weights, 1))
    return r @ r.T + half + half.T


def _kernel() -> Iterator[Row]:
    work = "refresh time and realized kernel, 10 assets, 1 million ticks"
    ticks = one_day(10, MILLION)
    ((_, day),) = Sample(ticks, Rules(SESSION, clean=False)).days()
    ours, found = timed(partial(estimate, day, Settings.checked("kernel", bandwidth=LAGS)))
    whole, same = timed(
        partial(cd.realized_covariance, ticks, "kernel", session=SESSION, bandwidth=LAGS)
    )
    agree(work, same, found)
    against, theirs = "highfrequency, quoted", QUOTED
    if has_r_package("highfrequency"):
        seconds = (ticks["time"] - ticks["time"].dt.normalize()).dt.total_seconds()
        table = np.column_stack([seconds, ticks["asset"].cat.codes, ticks["price"]])
        against, (theirs, count, *matrix) = "highfrequency", call_r(CALL_HIGHFREQUENCY, table)
        prices = day.at_refresh_times()
        agree(work, prices.shape[1], count)
        agree(work, _flat_top_kernel(prices).ravel(), matrix, rtol=1e-8)
        agree(work, found.ravel(), matrix, rtol=0.05)
    yield Row(work, ours, theirs, against, ratio_goal=10)
    yield Row("the same from a frame, with sorting and cleaning", whole, theirs, against)


def _by_pandas(ticks: pd.DataFrame) -> np.ndarray:
    matrices = []
    for date, day in ticks.groupby(ticks["time"].dt.normalize()):
        ends = day.groupby([day["time"].dt.ceil("5min"), "asset"])["price"].last().unstack()
        ends.loc[date + OPEN] = day.groupby("asset")["price"].first()
        returns = np.diff(np.log(ends.sort_index().ffill().to_numpy()), axis=0)
        matrices.append(returns.T @ returns)
    return np.vstack(matrices)


def _from_file(folder: Path) -> Iterator[Row]:
    path = write_days(folder / "ticks.csv", days=20, size=250_000)
    reading = csv.ReadOptions(use_threads=False)
    theirs, table = timed(partial(csv.read_csv, path, reading), budget=3)
    ticks = table.to_pandas().astype({"asset": "category"})
    work = "5-minute covariances, 5 million ticks"
    matrices = partial(cd.realized_covariance, session=SESSION)
    ours, found = timed(partial(matrices, ticks, clean=False))
    pandas, expected = timed(partial(_by_pandas, ticks))
    agree(work, found, expected)
    yield Row(f"{work} in a frame", ours, pandas, "pandas")
    names = list(found.columns)
    ours, found = timed(partial(matrices, path, assets=names), budget=3)
    agree(work, found, expected)
    yield Row(f"{work} in a CSV file, cleaned", ours, theirs, "pyarrow's reading", ratio_goal=0.5)


def _scale(folder: Path) -> Iterator[Growth]:
    """By the process's own peak, since pyarrow's memory is not Python's."""
    costs = []
    for days in (5, 50):
        path = write_days(folder / "ticks.csv", days, MILLION)
        seconds, peak = in_new_process(cd.realized_covariance, path, "kernel", session=SESSION)
        print(f"{days} million ticks: {seconds:.1f} s and {peak / 1e6:.0f} MB", file=sys.stderr)
        costs.append((seconds, peak))
    yield Growth("kernels from a file, 5 to 50 million ticks", *np.divide(*costs[::-1]), 10, 1)


def rows() -> Iterator[Row | Growth]:
    yield from _kernel()
    with tempfile.TemporaryDirectory() as folder:
        yield from _from_file(Path(folder))
        yield from _scale(Path(folder))
    small, long, wide = (
        partial(cd.realized_covariance, one_day(assets, assets * each), "kernel", session=SESSION)
        for assets, each in [(3, 50_000), (3, 500_000), (30, 50_000)]
    )
    # The bandwidth grows as the number of ticks to the power 0.6.
    yield growth("one day's kernel, 150,000 to 1.5 million ticks", small, long, 10**1.6, 10)
    yield growth("one day's kernel, 3 to 30 assets", small, wide, 100, 10)
