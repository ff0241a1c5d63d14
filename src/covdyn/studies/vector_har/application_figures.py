"""Figures 6 to 8."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from covdyn.plotting.har import draw_series, plot_fitted, plot_with_correlograms
from covdyn.plotting.style import COLOURS, panels, style
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.har_shared.frames import load_frame


def draw(sample: Path, number: int, pdf: Path, png: Path) -> None:
    data, caveat = load_frame(sample)
    prices, volatility, fitted = (data[part].dropna() for part in ("price", "volatility", "fitted"))
    if number == 6:
        title, figure = "Daily closes and returns", _levels(prices)
    elif number == 7:
        title = "Volatility: the 5-day deviation of standardised returns"
        figure = plot_with_correlograms(volatility)
    else:
        title = "Volatility and its bivariate HAR fit"
        figure = plot_fitted(volatility.loc[fitted.index], fitted)
    save_figure(figure, title, caveat, pdf, png)


def _levels(prices: pd.DataFrame) -> Figure:
    with style():
        figure, axes = panels(4, 2)
        for name, colour, row in zip(prices, COLOURS, axes.reshape(2, 2), strict=False):
            draw_series(row[0], prices[name], f"{name}: price", colour)
            draw_series(row[1], 100 * np.log(prices[name]).diff(), f"{name}: log return, %", colour)
    return figure
