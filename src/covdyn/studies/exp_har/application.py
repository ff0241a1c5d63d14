"""Section 4: the closing prices of five technology stocks."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._typing import FloatArray
from covdyn.models.variances.har.exponential import ExpHAR
from covdyn.studies.har_shared.forecasts import forecast_rows, forecast_table, joint_har
from covdyn.studies.har_shared.frames import (
    is_stand_in,
    load_frame,
    load_prices,
    save_frame,
    window_of,
)

FIRST_DAY, LAST_DAY = "2020-05-07", "2021-05-06"
# The column behind each of the paper's names, and the factor that undoes later splits.
COLUMNS = {
    "AMZN": ("AMZN", 20),
    "NFLX": ("NFLX", 1),
    "FB": ("META", 1),
    "AAPL": ("AAPL", 1),
    "MSFT": ("MSFT", 1),
}
STAND_INS = {"AMZN": "NASDAQ", "NFLX": "WTI", "FB": "WTI", "AAPL": "NASDAQ", "MSFT": "SP500"}
FITTED_GROUPS = (["AMZN", "NFLX"], ["AAPL", "MSFT"], ["FB", "AAPL", "MSFT"])
# The m of equation 11. The paper gives one only for its simulations.
WINDOW = 5
FORECAST_WINDOW = 150


def prepare(stocks: Path, sample: Path) -> None:
    """The prices, and the fitted values that the paper shows for each group."""
    table, caveat = load_prices(stocks)
    columns = COLUMNS
    if is_stand_in(caveat):
        columns = {name: (column, 1) for name, column in STAND_INS.items()}
        caveat += f" Here {', '.join(f'{name} is {column}' for name, column in STAND_INS.items())}."
    if absent := [column for column, _ in columns.values() if column not in table]:
        raise InputError(f"the data set big_tech has no prices of {listing(absent)}")
    prices = pd.DataFrame(
        {name: table[column] * factor for name, (column, factor) in columns.items()}
    )
    parts = {"price": window_of(prices, FIRST_DAY, LAST_DAY, caveat)}
    for group in FITTED_GROUPS:
        observed = parts["price"][group]
        errors = ExpHAR(observed).fit(method="ratio").adjusted_residuals(window=WINDOW)
        parts["-".join(group)] = observed - errors
    save_frame(pd.concat(parts, axis=1), caveat, sample)


def rate_adopted(values: FloatArray, horizon: int) -> FloatArray:
    """The published fit, with its adjustment made from the last residuals and not later ones."""
    fit = ExpHAR(values).fit(method="ratio")
    return fit.forecast(horizon).mean + fit.residuals[-WINDOW:].mean(axis=0)


def restricted(values: FloatArray, horizon: int) -> FloatArray:
    return ExpHAR(values).fit().forecast(horizon).mean


def forecast(sample: Path, forecasts: Path, csv: Path, tex: Path) -> None:
    data, caveat = load_frame(sample)
    rivals = {"Joint HAR": joint_har, "Restricted": restricted, "Rate-adopted": rate_adopted}
    parts = [
        forecast_rows(data["price"][group], data["-".join(group)], rivals, FORECAST_WINDOW, [1])
        for group in FITTED_GROUPS
    ]
    rows = pd.concat(parts, ignore_index=True)
    save_frame(rows, caveat, forecasts)
    note = "Out of sample, the rate-adopted fit is adjusted by past residuals alone."
    forecast_table(rows, "Forecasts of the stock prices", note, caveat).write(csv, tex)
