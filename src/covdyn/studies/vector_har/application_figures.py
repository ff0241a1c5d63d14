"""Figures 6 to 8."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from covdyn.plotting.har import draw_series, plot_fitted, plot_with_correlograms
from covdyn.plotting.style import COLOURS, panels, style
from covdyn.studies.figures import save_figure
from covdyn.studies.har_shared.frames import load_frame


def draw_figures(sample: Path, pdf: list[Path], png: list[Path]) -> None:
    data, caveat = load_frame(sample)
    prices, volatility, fitted = (data[part].dropna() for part in ("price", "volatility", "fitted"))
    with style():
        levels, axes = panels(4, 2)
        for name, colour, row in zip(prices, COLOURS, axes.reshape(2, 2), strict=False):
            draw_series(row[0], prices[name], f"{name}: price", colour)
            draw_series(row[1], 100 * np.log(prices[name]).diff(), f"{name}: log return, %", colour)
    figures = {
        "Daily closes and returns": levels,
        "Volatility: the 5-day deviation of standardised returns": plot_with_correlograms(
            volatility
        ),
        "Volatility and its bivariate HAR fit": plot_fitted(volatility.loc[fitted.index], fitted),
    }
    for (title, figure), *paths in zip(figures.items(), pdf, png, strict=True):
        save_figure(figure, title, caveat, *paths)
