"""The plot of a backtest."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from covdyn.plotting.comparison import axis_dates
from covdyn.plotting.matrices import few_dates
from covdyn.plotting.style import COLOURS, DATA_GREY, panels, plain, style


def plot_breaches(daily: pd.DataFrame, level: float, model: str) -> Figure:
    """`daily` is that of a `Backtest`."""
    from scipy.stats import binom

    dates, breach = axis_dates(daily.index), daily["breach"].to_numpy()
    returns, days = daily["return"].to_numpy(), np.arange(1, len(daily) + 1)
    with style():
        figure, (top, bottom) = panels(2, 1, height=1.9, sharex=True, height_ratios=[2, 1])
        top.plot(dates, returns, ".", ms=1.5, color=DATA_GREY, label="Return")
        top.plot(dates, -daily["value_at_risk"].to_numpy(), lw=0.6, label="Value at Risk")
        top.plot(dates[breach], returns[breach], "x", ms=4, color=COLOURS[1], label="Breach")
        top.set_title(plain(f"The portfolio, and the {100 * level:g}% Value at Risk of {model}"))
        band = binom.interval(0.95, days, 1 - level)
        bottom.fill_between(dates, *band, lw=0, alpha=0.2, label="95% range if the rate is right")
        bottom.plot(dates, np.cumsum(breach), color=COLOURS[1], drawstyle="steps-post")
        bottom.set_title("Breaches so far")
        few_dates(bottom, dates)
        figure.legend(loc="outside lower center", ncols=4)
    return figure
