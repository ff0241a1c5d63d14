"""Plots of a series of covariance matrices."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from covdyn._autocorrelation import autocorrelations
from covdyn._matrices import MatrixSeries
from covdyn._typing import FloatArray
from covdyn.plotting.style import COLOURS, DATA_GREY, panels, plain, style

MOST_ASSETS = 6


def plot_fit(series: MatrixSeries, means: Mapping[str, FloatArray]) -> Figure:
    """Volatilities of the first assets and correlations of the first pairs, with models' means."""
    shown = range(min(series.n, MOST_ASSETS))
    entries = [(i, i) for i in shown] + list(combinations(shown, 2))[: len(shown)]
    few_days = len(series) < 30
    with style():
        figure, axes = panels(len(entries), 3 if len(shown) > 2 else 2)
        for axis, (i, j) in zip(axes, entries, strict=True):
            colour = DATA_GREY if means else COLOURS[0]
            realized = scaled_entry(series.values, i, j)
            marker = "o" if few_days else ""
            axis.plot(
                series.dates, realized, color=colour, lw=0.35, marker=marker, label="Realized"
            )
            for (name, values), colour in zip(means.items(), COLOURS, strict=False):
                axis.plot(
                    series.dates, scaled_entry(values, i, j), color=colour, lw=0.55, label=name
                )
            first, second = plain(series.assets[i]), plain(series.assets[j])
            axis.set_title(
                f"Volatility of {first}" if i == j else f"Correlation, {first} and {second}"
            )
            if i == j and not few_days:
                _log_scale(axis)
            few_dates(axis, series.dates)
        if means:
            handles, labels = axes[0].get_legend_handles_labels()
            legend = figure.legend(handles, labels, loc="outside lower center", ncols=len(labels))
            for line in legend.get_lines():
                line.set_linewidth(1.5)
    return figure


def plot_entries(series: MatrixSeries) -> Figure:
    """Each variance and covariance over time."""
    with style():
        entries = _entries(series)
        figure, axes = panels(len(entries), 3)
        for axis, (title, values) in zip(axes, entries.items(), strict=True):
            axis.plot(series.dates, values, lw=0.45)
            axis.set_title(title)
            few_dates(axis, series.dates)
    return figure


def plot_autocorrelations(series: MatrixSeries, lags: int) -> Figure:
    """Each entry's sample autocorrelations, with the 95% band of white noise."""
    steps, band = np.arange(1, min(lags, len(series) - 1) + 1), 1.96 / np.sqrt(len(series))
    with style():
        entries = _entries(series)
        figure, axes = panels(len(entries), 3, sharex=True, sharey=True)
        for axis, (title, values) in zip(axes, entries.items(), strict=True):
            axis.axhspan(-band, band, color=DATA_GREY, alpha=0.35, lw=0)
            axis.vlines(steps, 0, autocorrelations(values, len(steps)), lw=0.45)
            axis.set_title(title)
        figure.supxlabel("Lag in days")
        figure.supylabel("Autocorrelation")
    return figure


def _entries(series: MatrixSeries) -> dict[str, FloatArray]:
    names, values = [plain(name) for name in series.assets], series.values
    entries = {f"Variance of {name}": values[:, i, i] for i, name in enumerate(names)}
    for i, j in combinations(range(series.n), 2):
        entries[f"Covariance, {names[i]} and {names[j]}"] = values[:, i, j]
    return entries


def scaled_entry(values: FloatArray, i: int, j: int) -> FloatArray:
    """A volatility or a correlation; a gap in the line where a variance is not positive."""
    first, second = (np.where(values[:, k, k] > 0, values[:, k, k], np.nan) for k in (i, j))
    return np.sqrt(first) if i == j else values[:, i, j] / np.sqrt(first * second)


def _log_scale(axis: Axes) -> None:
    axis.set_yscale("log")
    axis.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5), numticks=12))
    axis.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.yaxis.set_minor_formatter(NullFormatter())


def few_dates(axis: Axes, dates: pd.Index) -> None:
    if isinstance(dates, pd.DatetimeIndex):
        locator = AutoDateLocator(minticks=2, maxticks=6)
        axis.xaxis.set_major_locator(locator)
        axis.xaxis.set_major_formatter(ConciseDateFormatter(locator))
