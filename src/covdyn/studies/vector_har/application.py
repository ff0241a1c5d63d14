"""Section 6: the volatility of gold and the S&P 500."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import pandas as pd

from covdyn.models.variances.har.model import HAR
from covdyn.models.variances.har.selection import select_har_lags
from covdyn.models.variances.proxies import rolling_volatility
from covdyn.studies.data.provenance import joined
from covdyn.studies.har_shared.forecasts import Forecaster, forecast_rows, forecast_table, joint_har
from covdyn.studies.har_shared.frames import load_frame, load_prices, save_frame, window_of

FIRST_DAY, LAST_DAY = "2017-09-18", "2020-09-17"
ASSETS = ["Gold", "SP500"]
PAPERS_LAGS = (1, 5, 6)
FORECAST_WINDOW = 500
# After five days, the proxy's window holds no return that the forecaster has seen.
HORIZONS = [1, 5]


def volatility_of(prices: pd.DataFrame) -> pd.DataFrame:
    """The paper does not define it. This is the nearest of the readings in vector_har/proxies."""
    return rolling_volatility(prices.dropna(), window=5, standardize=True)


def best_lags(volatility: pd.DataFrame, windows: int) -> pd.Series:
    return select_har_lags(volatility, windows=windows, criterion="mse", common_sample=False).iloc[
        0
    ]


def prepare(gold: Path, index_prices: Path, sample: Path) -> None:
    """Prices on every day that either market has, and what the figures show of them."""
    (first, first_caveat), (second, second_caveat) = load_prices(gold), load_prices(index_prices)
    caveat = joined(first_caveat, second_caveat)
    prices = pd.concat([first, second], axis=1, sort=True).set_axis(ASSETS, axis=1)
    prices = window_of(prices, FIRST_DAY, LAST_DAY, caveat)
    volatility = volatility_of(prices)
    fitted = HAR(volatility, PAPERS_LAGS).fit().conditional_mean
    parts = {"price": prices, "volatility": volatility, "fitted": fitted}
    save_frame(pd.concat(parts, axis=1, sort=True), caveat, sample)


def forecast(sample: Path, forecasts: Path, csv: Path, tex: Path) -> None:
    """Standardising only rescales a series, and its forecasts with it, so that gives nothing away.

    The choice of lags would, so it is made again on the first window.
    """
    data, caveat = load_frame(sample)
    volatility = data["volatility"].dropna()
    chosen = best_lags(volatility[:FORECAST_WINDOW], len(PAPERS_LAGS))["lags"]
    rivals: dict[str, Forecaster] = {
        "Joint HAR": joint_har,
        "Chosen lags": partial(joint_har, lags=chosen),
    }
    rows = forecast_rows(volatility, data["fitted"], rivals, FORECAST_WINDOW, HORIZONS)
    save_frame(rows, caveat, forecasts)
    note = f"The chosen lags, {chosen}, are the best of the first window."
    forecast_table(rows, "Forecasts of volatility", note, caveat).write(csv, tex)
