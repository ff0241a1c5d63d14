"""Volatility proxies from daily prices, for want of intraday data."""

from __future__ import annotations

import math
import numbers

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from covdyn._errors import InputError, check_count
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray


def absolute_returns(prices: Columns, *, scale: float = 1) -> Columns:
    """The size of each day's log return; `scale=100` gives percent."""
    series, returns = _log_returns(prices, scale, 1)
    return series.table(np.abs(returns))


def squared_returns(prices: Columns, *, scale: float = 1) -> Columns:
    """The square of each day's log return; `scale=100` gives squared percent."""
    series, returns = _log_returns(prices, scale, 1)
    return series.table(returns**2)


def rolling_volatility(
    prices: Columns,
    *,
    window: int = 5,
    demean: bool = True,
    standardize: bool = False,
    scale: float = 1,
) -> Columns:
    """The standard deviation, with divisor `window`, of the log returns up to each day.

    Without `demean` it is their root mean square. `standardize` first gives each series of returns
    mean 0 and variance 1 over the whole sample, and so looks ahead; with it, this is the nearest
    that we have come to the undefined volatility of Hong, Lee and Hwang (2020). Neighbouring days
    share all but one return, which a HAR model mistakes for persistence.
    """
    window = check_count("window", window, 2 if demean else 1)
    series, returns = _log_returns(prices, scale, window)
    if standardize:
        if scale != 1:
            raise InputError("scale has no effect on standardized returns")
        if (flat := returns.std(axis=0) <= 1e-14).any():
            raise InputError(f"the returns of {series.assets[flat.argmax()]} are constant")
        returns = (returns - returns.mean(axis=0)) / returns.std(axis=0)
    recent = sliding_window_view(returns, window, axis=0)
    return series.table(recent.std(axis=2) if demean else np.sqrt((recent**2).mean(axis=2)))


def _log_returns(prices: Columns, scale: float, least: int) -> tuple[Panel, FloatArray]:
    series = Panel.of_variances(prices, "prices")
    if not (isinstance(scale, numbers.Real) and 0 < scale < math.inf):
        raise InputError(f"scale must be a positive number, such as 100; got {scale!r}")
    if (series.rows <= 0).any():
        raise InputError(
            f"series {series.first_of(series.values <= 0)} is not positive, so not a price"
        )
    if len(series.rows) <= least:
        raise InputError(
            f"the sample is too short: {least + 1} prices are needed, not {len(series.rows)}"
        )
    return series, scale * np.diff(np.log(series.rows), axis=0)
