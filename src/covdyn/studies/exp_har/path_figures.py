"""Figures 1 to 6."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.special import kolmogi

from covdyn.plotting.har import legend_below, plot_with_correlograms
from covdyn.plotting.style import DATA_GREY, panels, style
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.exp_har import designs
from covdyn.studies.exp_har.sample_paths import HYPOTHESES, SHOWN_CASES, SIZES

OURS = "the alternatives are ours"


def draw(paths: Path, number: int, pdf: Path, png: Path) -> None:
    series = pd.read_parquet(paths)
    with style():
        if number in (1, 2):
            path = series[list(designs.PATHS)[number - 1], "Y"].dropna().add_prefix("Series ")
            rates = "rates 0.1 and 0.3" if number == 1 else "the rate 0.15"
            title = f"A simulated path with {rates}; correlation {path.corr().iloc[0, 1]:.3f}"
            figure = plot_with_correlograms(path)
        elif number in (3, 4):
            size = SIZES[number - 3]
            title, figure = f"The CUSUM test on one path, n = {size}; {OURS}", _cusum(series, size)
        elif number == 5:
            title = f"The departure from the null as the sample grows; {OURS}"
            figure = _departures(series)
        else:
            title = "The CUSUMSQ test on one path, with the loadings of Table 2"
            figure = _cusumsq(series)
    save_figure(figure, title, "", pdf, png)


def _lines(axis: Axes, lines: pd.DataFrame, title: str, first: int = 1) -> None:
    lines = lines.dropna()
    axis.plot(first + lines.index, lines, lw=0.6, label=[f"$j={j}$" for j in lines])
    axis.set_title(title)


def _statistic(axis: Axes, lines: pd.DataFrame, title: str, colour: str | None = None) -> None:
    lines = lines.dropna()
    axis.plot(np.arange(1, len(lines) + 1) / len(lines), lines, lw=0.7, color=colour)
    axis.axhline(kolmogi(designs.LEVEL), color=DATA_GREY, ls="--", label="5% critical value")
    axis.set(title=title, ylim=(0, None))


def _cusum(series: pd.DataFrame, size: int) -> Figure:
    figure, axes = panels(9, 3, sharex="col")
    for case, (left, middle, right) in zip(SHOWN_CASES, axes.reshape(3, 3), strict=True):
        shown = series[f"{case} n={size}"]
        left.plot(shown["W2"].dropna(), lw=0.4, alpha=0.45)
        left.set_prop_cycle(None)
        _lines(left, shown["W3"], rf"Case {case}: $\hat W^{{(2)}}$ (pale), $\hat W^{{(3)}}$")
        _lines(middle, shown["D"], "$D$")
        _statistic(right, shown["T"], r"$|\hat T(z)|$, raw variance")
    for axis, label in zip(axes[-3:], ("Day", "Day", "$z$"), strict=True):
        axis.set_xlabel(label)
    legend_below(figure, axes[1], axes[2])
    return figure


def _departures(series: pd.DataFrame) -> Figure:
    figure, axes = panels(3, 3, height=1.8, sharey=True)
    for case, axis in zip(SHOWN_CASES, axes, strict=True):
        axis.axhline(0, color=DATA_GREY, lw=0.5)
        _lines(axis, series[case, "departure"], f"Case {case}", SIZES[0])
        axis.set_xlabel("$n$")
    axes[0].set_ylabel(r"$\hat\lambda_{j,2} - \hat\lambda_{j,1}^2$")
    legend_below(figure, axes[0])
    return figure


def _cusumsq(series: pd.DataFrame) -> Figure:
    figure, axes = panels(8, 2, height=1.3)
    for column, (hypothesis, rates) in zip(axes.reshape(4, 2).T, HYPOTHESES.items(), strict=True):
        for size, above, below in zip(SIZES, column[::2], column[1::2], strict=True):
            shown, place = series[f"{hypothesis} n={size}"], f"rates {rates}, $n={size}$"
            _lines(above, shown["d2"], f"$d^2$ by day: {place}")
            _statistic(below, shown["T"], rf"$|\hat T^*(z)|$: {place}", "black")
    legend_below(figure, axes[0], axes[2])
    return figure
