"""One more day and a new forecast, after 2,500 days and after 25,000, for each model."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import pandas as pd

from benchmarks._data import simulated_matrices, simulated_returns
from benchmarks._measure import Row, agree, timed
from covdyn._dataset import gather
from covdyn._matrices import MatrixSeries
from covdyn.models.registry import MODELS

ASSETS, SHORT, LONG = 5, 2500, 25_000


def _row(name: str, table: pd.DataFrame, rows: int) -> Row:
    """`table` has so many rows for each day. The same parameters run over both histories."""
    entry, work = MODELS[name], f"`{name}`: append and forecast after {LONG:,} days"
    old, new = table.iloc[:-rows], table.iloc[-rows:]
    recent = old.iloc[-rows * SHORT :]
    fit = entry.load().from_data(gather(recent)[0], rolling=True, **entry.preset).fit()
    seconds = []
    for past in (fit.filter(recent), fit.filter(old)):
        past.append(new)  # the first call finds the state of the last day
        cost, forecast = timed(lambda past=past: past.append(new).forecast(10), 0.2)
        seconds.append(cost)
    agree(work, forecast.mean, fit.filter(table).forecast(10).mean, rtol=1e-7)
    return Row(work, seconds[1], seconds[0], f"the same after {SHORT:,}", ratio_goal=0.8)


def rows() -> Iterator[Row]:
    dates, assets = pd.bdate_range("1925-01-01", periods=LONG + 1), pd.Index(list("ABCDE"))
    returns = pd.DataFrame(simulated_returns(ASSETS, LONG + 1), dates, assets)
    matrices = MatrixSeries(simulated_matrices(ASSETS, LONG + 1), dates, assets).to_frame()
    with warnings.catch_warnings(action="ignore"):
        for name, entry in MODELS.items():
            of_returns = entry.load().needs.returns_only
            yield _row(name, returns, 1) if of_returns else _row(name, matrices, ASSETS)
