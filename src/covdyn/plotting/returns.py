"""Plots of the covariance matrices that a model gives to daily returns."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from covdyn._typing import FloatArray
from covdyn.plotting.matrices import MOST_ASSETS, few_dates, scaled_entry
from covdyn.plotting.style import DATA_GREY, panels, plain, style


def _entries(assets: pd.Index) -> list[tuple[int, int]]:
    shown = range(min(len(assets), MOST_ASSETS))
    return [(i, i) for i in shown] + list(combinations(shown, 2))[: len(shown)]


def plot_paths(dates: pd.Index, assets: pd.Index, paths: Mapping[str, FloatArray]) -> Figure:
    """Volatilities of the first assets and correlations of the first pairs, for each (T, n, n)."""
    entries = _entries(assets)
    if isinstance(dates, pd.PeriodIndex):
        dates = dates.to_timestamp()
    with style():
        figure, axes = panels(len(entries), 3 if len(assets) > 2 else 1)
        for axis, (i, j) in zip(axes, entries, strict=True):
            for place, (name, values) in enumerate(paths.items()):
                axis.plot(dates, scaled_entry(values, i, j), lw=1.2 if place else 0.45, label=name)
            first, second = plain(assets[i]), plain(assets[j])
            axis.set_title(
                f"Volatility of {first}" if i == j else f"Correlation, {first} and {second}"
            )
            few_dates(axis, dates)
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def plot_responses(assets: pd.Index, responses: FloatArray) -> Figure:
    """Impulse responses (horizon, n, n) of the first variances and of the first covariances."""
    entries, steps = _entries(assets), range(1, len(responses) + 1)
    with style():
        figure, axes = panels(len(entries), 3, height=1.9, sharex=True, sharey=True)
        for axis, (i, j) in zip(axes, entries, strict=True):
            axis.axhline(0, color=DATA_GREY, lw=0.5)
            axis.plot(steps, responses[:, i, j], lw=1.2, marker="o" * (len(steps) < 25))
            first, second = plain(assets[i]), plain(assets[j])
            axis.set_title(
                f"Variance of {first}" if i == j else f"Covariance, {first} and {second}"
            )
            axis.xaxis.set_major_locator(MaxNLocator(5, integer=True))
        figure.supxlabel("Days after the shock")
        figure.supylabel("Change in the forecast")
    return figure
