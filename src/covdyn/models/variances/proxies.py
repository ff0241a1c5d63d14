"""Volatility proxies from daily prices, for when there are no intraday data."""

from __future__ import annotations

import math
import numbers

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from covdyn._errors import InputError, check_count
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray


def absolute_returns(prices: Columns, *, scale: float = 1) -> Columns:
    """Return the absolute log returns, a proxy of each day's volatility.

    Parameters
    ----------
    prices : DataFrame, Series or array
        Positive prices, with dates down and assets across.
    scale : float
        A factor on the log returns; 100 gives percent.

    Returns
    -------
    DataFrame or ndarray
        A row for each day but the first.

    Examples
    --------
    >>> import covdyn as cd
    >>> cd.absolute_returns([[100.0], [102.0], [101.0]], scale=100).round(2).tolist()
    [[1.98], [0.99]]
    """
    series, returns = _log_returns(prices, scale, 1)
    return series.table(np.abs(returns))


def squared_returns(prices: Columns, *, scale: float = 1) -> Columns:
    """Return the squared log returns, a proxy of each day's variance.

    Parameters
    ----------
    prices : DataFrame, Series or array
        Positive prices, with dates down and assets across.
    scale : float
        A factor on the log returns; 100 gives percent.

    Returns
    -------
    DataFrame or ndarray
        A row for each day but the first.

    Examples
    --------
    >>> import covdyn as cd
    >>> cd.squared_returns([[100.0], [102.0], [101.0]], scale=100).round(2).tolist()
    [[3.92], [0.97]]
    """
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
    """Return the standard deviation of the log returns in a window that ends on each day.

    Neighbouring days share all but one return, which a HAR model mistakes for persistence.
    Prefer realized variances where you have intraday data.

    Parameters
    ----------
    prices : DataFrame, Series or array
        Positive prices, with dates down and assets across.
    window : int
        The number of returns, which is also the divisor.
    demean : bool
        Subtract the window's mean. Otherwise the result is the root mean square.
    standardize : bool
        First give each asset's returns mean 0 and variance 1 over the whole sample, which uses
        later days. This is our nearest reading of the volatility in Hong, Lee and Hwang (2020).
    scale : float
        A factor on the log returns; 100 gives percent.

    Returns
    -------
    DataFrame or ndarray
        A row for each day but the first `window`.

    Examples
    --------
    >>> import covdyn as cd
    >>> prices = [[100.0], [102.0], [101.0], [103.0]]
    >>> cd.rolling_volatility(prices, window=2, scale=100).round(2).tolist()
    [[1.48], [1.47]]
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
