"""Plots of daily series and their HAR fits."""

from __future__ import annotations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from covdyn._autocorrelation import autocorrelations
from covdyn.plotting.matrices import MOST_ASSETS, few_dates
from covdyn.plotting.style import COLOURS, DATA_GREY, panels, plain, style


def draw_series(axis: Axes, series: pd.Series, title: str, colour: str, label: str = "") -> None:
    dates = (
        series.index.to_timestamp() if isinstance(series.index, pd.PeriodIndex) else series.index
    )
    if not (isinstance(dates, pd.DatetimeIndex) or pd.api.types.is_numeric_dtype(dates)):
        dates = pd.RangeIndex(len(dates))
    axis.plot(dates, series.to_numpy(), color=colour, lw=0.6, label=label)
    axis.set_title(plain(title))
    few_dates(axis, dates)


def legend_below(figure: Figure, *axes: Axes) -> None:
    handles = [handle for axis in axes for handle in axis.get_legend_handles_labels()[0]]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))


def plot_with_correlograms(series: pd.DataFrame, lags: int = 100) -> Figure:
    """Each series beside its autocorrelations, with the 95% band of white noise."""
    band, correlations = 1.96 / np.sqrt(len(series)), autocorrelations(series.to_numpy(), lags)
    with style():
        figure, axes = panels(2 * series.shape[1], 2)
        for k, (name, colour) in enumerate(zip(series, COLOURS, strict=False)):
            draw_series(axes[2 * k], series[name], str(name), colour)
            axis = axes[2 * k + 1]
            axis.axhspan(-band, band, color=DATA_GREY, alpha=0.35, lw=0)
            axis.vlines(range(1, lags + 1), 0, correlations[:, k], color=colour, lw=0.7)
            axis.set_title(f"Autocorrelations of {plain(name)}")
        axes[-1].set_xlabel("Lag in days")
    return figure


def plot_fitted(observed: pd.DataFrame, fitted: pd.DataFrame) -> Figure:
    names = observed.columns[:MOST_ASSETS]
    with style():
        figure, axes = panels(2 * len(names), 2)
        for name, left, right in zip(names, axes[::2], axes[1::2], strict=True):
            draw_series(left, observed[name], "", DATA_GREY, "Observed")
            draw_series(left, fitted[name], str(name), COLOURS[0], "Fitted")
            draw_series(right, observed[name] - fitted[name], f"Residuals of {name}", COLOURS[1])
        legend_below(figure, axes[0])
    return figure
