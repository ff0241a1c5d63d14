"""Signature and Epps plots: volatility and correlation against the sampling interval."""

from __future__ import annotations

from collections.abc import Callable
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from covdyn._typing import FloatArray
from covdyn.plotting.style import COLOURS, panels, plain, style
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.realized.estimator_tables import REPLICATIONS
from covdyn.studies.realized.estimators_experiment import SECONDS_BETWEEN_TRADES
from covdyn.studies.realized.measures import INTERVALS, correlations, matrices
from covdyn.studies.simulation.draws import Draws

TITLES = {
    "signature": "volatility (percent a day) by sampling interval",
    "epps": "correlation by sampling interval",
}
# The estimators that use every tick, drawn as levels.
LEVELS = {"kernel": "--", "two-scale": "-.", "preaveraged": (0, (1, 1))}
TICKS = {1: "1 s", 10: "10 s", 60: "1 min", 1800: "30 min"}
Reading = Callable[[FloatArray], float]


def draw_simulated(chunks: list[Path], kind: str, pdf: Path, png: Path) -> None:
    draws = Draws.load(chunks)
    assets = [f"{seconds} s" for seconds in SECONDS_BETWEEN_TRADES]
    plots = {f"A trade every {name}": read for name, read in _readings(kind, assets).items()}
    title = f"Simulated trades with noise: {TITLES[kind]}"
    save_figure(
        _draw(draws.by_design["with noise"], plots), title, draws.caveat(REPLICATIONS), pdf, png
    )


def draw_real(days: Path, kind: str, pdf: Path, png: Path) -> None:
    frame = pd.read_parquet(days)
    figure = _draw(frame, _readings(kind, frame.attrs["assets"]))
    provenance = frame.attrs["provenance"]
    save_figure(figure, f"{provenance['title']}: {TITLES[kind]}", provenance["caveat"], pdf, png)


def _readings(kind: str, assets: list[str]) -> dict[str, Reading]:
    def entry(i: int, j: int) -> Reading:
        return lambda matrix: np.sqrt(matrix[i, i]) if i == j else correlations(matrix)[i, j]

    if kind == "signature":
        return {name: entry(a, a) for a, name in enumerate(assets)}
    pairs = combinations(range(len(assets)), 2)
    return {f"{assets[i]}, {assets[j]}": entry(i, j) for i, j in pairs}


def _draw(days: pd.DataFrame, plots: dict[str, Reading]) -> Figure:
    grids = [matrices(days, f"{seconds}s").mean(axis=0) for seconds in INTERVALS]
    with style():
        figure, axes = panels(len(plots), 4 if len(plots) == 4 else 3, height=1.7, sharex=True)
        for ax, (title, read) in zip(axes, plots.items(), strict=True):
            ax.plot(np.log(INTERVALS), list(map(read, grids)), "o-", label="rcov", zorder=3)
            for (name, line), colour in zip(LEVELS.items(), COLOURS[1:], strict=False):
                level = read(matrices(days, name).mean(axis=0))
                ax.axhline(level, color=colour, linestyle=line, linewidth=1, label=name)
            if "total/0" in days:
                truth = read(matrices(days, "total").mean(axis=0))
                ax.axhline(truth, color="black", linewidth=0.6, label="truth", zorder=1)
            ax.set(title=plain(title), xmargin=0.04)
            ax.locator_params(axis="y", nbins=4)
        axes[0].set_xticks(np.log(list(TICKS)), list(TICKS.values()))
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5)
    return figure
