"""Figures 1 to 5."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from covdyn.models.precision import normal_quantile
from covdyn.plotting.style import COLOURS, DATA_GREY, panels, style
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.simulation.draws import Draws
from covdyn.studies.vector_har import designs
from covdyn.studies.vector_har.designs import NAMES, symbol
from covdyn.studies.vector_har.estimates_experiment import DESIGNS, GRID

SIZE = GRID[-1]
ERRORS = ("independent", "correlated")
TRUTH = dict(zip(NAMES, np.ravel(designs.COEFFICIENTS), strict=True))
EQUATIONS = (NAMES[:7], NAMES[7:])


def draw(chunks: list[Path], number: int, pdf: Path, png: Path) -> None:
    draws = Draws.load(chunks)
    rows = draws.by_design
    with style():
        if number in (1, 2):
            kind = ERRORS[number - 1]
            title, figure = f"Estimates with {kind} errors", _against_size(rows[kind])
        elif number == 3:
            title = f"95% intervals at n = {SIZE}; those that miss are orange"
            figure = _intervals(rows[ERRORS[0]])
        elif number == 4:
            title = f"Estimates at n = {SIZE}, and their limiting normal distributions"
            figure = _histograms(rows)
        else:
            title = f"Pairs of estimates at n = {SIZE}, and the limit's 50% and 95% regions"
            figure = _pairs(rows)
    save_figure(figure, title, draws.caveat(designs.REPLICATIONS), pdf, png)


def _against_size(rows: pd.DataFrame) -> Figure:
    figure, axes = panels(4, 2, height=2.0, sharex=True)
    for j, names in enumerate(EQUATIONS):
        for name, colour in zip(names, ("black", *COLOURS), strict=True):
            estimates = rows[[f"{name} n={size}" for size in GRID]]
            axes[j].plot(GRID, estimates.mean(), color=colour, marker="o")
            axes[j].axhline(TRUTH[name], color=colour, ls=":", lw=0.5)
            axes[2 + j].plot(GRID, estimates.std(), color=colour, marker="o", label=symbol(name))
        axes[j].set_title(f"Means, equation {j + 1} (dotted: true values)")
        axes[2 + j].set(
            title=f"Standard deviations, equation {j + 1}", xlabel="$n$", ylim=(0, None)
        )
        axes[2 + j].legend(ncols=3, fontsize=8, columnspacing=1, handlelength=1.2)
    return figure


def _intervals(rows: pd.DataFrame) -> Figure:
    figure, axes = panels(len(NAMES), 2, height=1.0, sharex=True)
    for axis, name in zip(axes, np.ravel(EQUATIONS, order="F"), strict=True):
        estimates, margins = rows[f"{name} n={SIZE}"], normal_quantile(0.95) * rows[f"{name} se"]
        covered = (estimates - TRUTH[name]).abs() < margins
        colours, widths = np.where(covered, DATA_GREY, COLOURS[1]), np.where(covered, 0.3, 0.6)
        ends = estimates - margins, estimates + margins
        axis.vlines(rows["replication"], *ends, colors=list(colours), lw=widths)
        axis.axhline(TRUTH[name], color="black", ls=":")
        facts = f"coverage {covered.mean():.3f}, mean length {2 * margins.mean():.3f}"
        axis.set_title(f"{symbol(name)}: {facts}")
    figure.supxlabel("Replication")
    return figure


def _limit(kind: str) -> pd.DataFrame:
    return pd.DataFrame(DESIGNS[kind][0].asymptotic_covariance().to_numpy() / SIZE, NAMES, NAMES)


def _histograms(rows: dict[str, pd.DataFrame]) -> Figure:
    figure, axes = panels(6, 3)
    scores = np.linspace(-4, 4, 161)
    for kind, row in zip(ERRORS, axes.reshape(2, 3), strict=True):
        for axis, name in zip(row, NAMES[1:4], strict=True):
            spread = np.sqrt(_limit(kind).loc[name, name])
            density = np.exp(-(scores**2) / 2) / (spread * np.sqrt(2 * np.pi))
            axis.hist(rows[kind][f"{name} n={SIZE}"], bins=22, density=True, color=DATA_GREY)
            axis.plot(TRUTH[name] + spread * scores, density)
            axis.set_title(f"{symbol(name)}, {kind} errors")
    figure.supylabel("Density")
    return figure


def _pairs(rows: dict[str, pd.DataFrame]) -> Figure:
    figure, axes = panels(6, 3, height=2.0)
    angles = np.linspace(0, 2 * np.pi, 121)
    for kind, row in zip(ERRORS, axes.reshape(2, 3), strict=True):
        for axis, *pair in zip(row, NAMES[1:4], NAMES[8:11], strict=True):
            axis.scatter(*(rows[kind][f"{name} n={SIZE}"] for name in pair), s=2, color=DATA_GREY)
            circle = np.linalg.cholesky(_limit(kind).loc[pair, pair]) @ [
                np.cos(angles),
                np.sin(angles),
            ]
            for share in (0.5, 0.95):
                x, y = np.sqrt(-2 * np.log(1 - share)) * circle
                axis.plot(TRUTH[pair[0]] + x, TRUTH[pair[1]] + y, color=COLOURS[0])
            axis.set(xlabel=symbol(pair[0]), ylabel=symbol(pair[1]))
        row[1].set_title(f"{kind.capitalize()} errors")
    return figure
