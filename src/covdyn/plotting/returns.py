"""Plots of the covariance matrices that a model gives to daily returns."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import combinations

import pandas as pd
from matplotlib.figure import Figure

from covdyn._typing import FloatArray
from covdyn.plotting.matrices import MOST_ASSETS, few_dates, scaled_entry
from covdyn.plotting.style import panels, plain, style


def plot_paths(dates: pd.Index, assets: pd.Index, paths: Mapping[str, FloatArray]) -> Figure:
    """Volatilities of the first assets and correlations of the first pairs, for each (T, n, n)."""
    shown = range(min(len(assets), MOST_ASSETS))
    entries = [(i, i) for i in shown] + list(combinations(shown, 2))[: len(shown)]
    if isinstance(dates, pd.PeriodIndex):
        dates = dates.to_timestamp()
    with style():
        figure, axes = panels(len(entries), 3 if len(shown) > 2 else 1)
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
