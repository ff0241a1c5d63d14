"""Daily prices from ticks or bars, over the same sessions as their realized covariances."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd

from covdyn.realized.cleaning.sample import Sample, Ticks
from covdyn.realized.covariance import split_options


def closing_prices(ticks: Ticks, gaps: bool = False, **options: Any) -> pd.DataFrame:
    """Each session's last price, on the days on which every asset has one, or with `gaps` any.

    `options` are keywords of `realized_covariance`, so the hours and the cleaning are its own.
    """
    rules, reading, _ = split_options(options)
    sample, numbers, closes = Sample(ticks, rules, **reading), [], []
    for number, day in sample.days():
        priced = day.counts >= 2
        if priced.all() or (gaps and priced.any()):
            numbers.append(number)
            closes.append(np.full(day.n, np.nan))
            closes[-1][priced] = np.exp(day.log_prices[day.stops[priced] - 1])
    dates = pd.DatetimeIndex(np.array(numbers, "datetime64[D]"), name="date").as_unit("ns")
    return pd.DataFrame(closes, dates, sample.names, dtype=float)
