"""Figures 1 to 11, from the daily series that the application saved."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from covdyn._autocorrelation import autocorrelations
from covdyn.plotting.style import COLOURS, DATA_GREY, panels, style
from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.figures import save_figure

NAMES = {"DJ": "Dow Jones", "NQ": "NASDAQ"}
LAGS = 100
# Densities are drawn over this many standard deviations, with contours at these heights.
EXTENT, CONTOURS = 4.0, (0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.4)


def draw(daily: Path, number: int, pdf: Path, png: Path) -> None:
    series = pd.read_parquet(daily)
    facts = series.attrs
    title, plot = FIGURES[number]
    with style():
        figure = plot(series)
    caveat = joined(facts["caveat"], facts["reduced"] if number in (5, 6) else "")
    save_figure(figure, f"{title}, {facts['span']}", caveat, pdf, png)


def draw_unshown(daily: Path, name: str, pdf: Path, png: Path) -> None:
    """What the paper describes and does not show."""
    series = pd.read_parquet(daily)
    facts, (title, plot) = series.attrs, UNSHOWN[name]
    with style():
        figure = plot(series)
    caveat = joined(facts["caveat"], facts["reduced"] if name == "eigenvalues" else "")
    save_figure(figure, f"{title}, {facts['span']}", caveat, pdf, png)


def _legend(axis: Axes, columns: int, title: str | None = None) -> None:
    """Below the axis and not at the figure's foot, where a caveat goes."""
    axis.legend(loc="upper center", bbox_to_anchor=(0.5, -0.14), ncols=columns, title=title)


def _prices(series: pd.DataFrame) -> Figure:
    figure, axes = panels(4, 2, sharex=True)
    for (asset, name), above, below in zip(NAMES.items(), axes[:2], axes[2:], strict=True):
        above.plot(series["price", asset], lw=0.6)
        above.set(title=f"{name}: close", ylim=(0, None))
        below.plot(series["return", asset], lw=0.3)
        below.set_title(f"{name}: log return, percent")
    axes[3].sharey(axes[2])
    axes[3].autoscale(axis="y")
    return figure


def _autocorrelations(what: str, series: pd.DataFrame) -> Figure:
    figure, axes = panels(4, 2, sharex=True, sharey="row")
    values, lags = series[what].dropna(), np.arange(1, LAGS + 1)
    shown = [
        (f"{NAMES[a]}: {word}{what}s", v[a])
        for word, v in (("", values), ("absolute ", values.abs()))
        for a in NAMES
    ]
    for axis, (title, column) in zip(axes, shown, strict=True):
        bound = 1.96 / np.sqrt(len(column))
        axis.axhspan(-bound, bound, color=DATA_GREY, alpha=0.35, lw=0)
        axis.vlines(lags, 0, autocorrelations(column.to_numpy(), LAGS))
        axis.set_title(title)
    figure.supxlabel("Lag in days. Shaded: the 95% band for independent data")
    figure.supylabel("Autocorrelation")
    return figure


def _local_autocorrelation(what: str, asset: str, series: pd.DataFrame) -> Figure:
    figure, (axis,) = panels(1, 1, height=2.0)
    bound = series["lacf bound", asset]
    label = "Pointwise 95% band for independent data"
    axis.fill_between(bound.index, -bound, bound, color=DATA_GREY, alpha=0.35, lw=0, label=label)
    axis.plot(series[f"{what} lacf", asset], label="Estimate")
    every = series[["return lacf", "residual lacf"]]
    axis.set(
        ylabel="Autocorrelation at lag 1",
        ylim=(every.min(axis=None) - 0.03, every.max(axis=None) + 0.03),
    )
    _legend(axis, 2)
    return figure


def _path(axis: Axes, series: pd.DataFrame, quantity: str, name: str) -> None:
    """Variances are shown as standard deviations."""
    part = series.xs(name, axis=1, level=1).filter(like=quantity).dropna()
    part = np.sqrt(part.clip(lower=0)) if quantity == "variance" else part
    axis.plot(
        part[f"conditional {quantity}"], color=DATA_GREY, lw=0.4, label="Conditional", zorder=0
    )
    axis.plot(part[f"long-run {quantity}"], color=COLOURS[0], lw=1.1, label="Long-run")
    limits = [part[f"bootstrap {side} {quantity}"] for side in ("lower", "upper")]
    axis.fill_between(
        part.index, *limits, color=COLOURS[0], alpha=0.2, lw=0, label="95% band, bootstrap"
    )
    for side, label in (("lower", "95% band, as published"), ("upper", None)):
        axis.plot(
            part[f"published {side} {quantity}"], color=COLOURS[1], lw=0.5, ls="--", label=label
        )


def _paths(quantity: str, series: pd.DataFrame) -> Figure:
    names = list(series[f"long-run {quantity}"])
    figure, axes = panels(len(names), 1, height=2.4, sharex=True, sharey=True)
    for axis, name in zip(axes, names, strict=True):
        _path(axis, series, quantity, name)
        axis.set_title(" and ".join(NAMES[asset] for asset in name.split(",")))
        axis.set_ylabel("Percent a day" if quantity == "variance" else "Correlation")
    title = f"Bandwidth {series.attrs['bandwidth']:.3f}, by the trimmed plug-in rule"
    _legend(axes[-1], 4, title)
    return figure


def _density(what: str, series: pd.DataFrame) -> Figure:
    values = series[what].dropna()
    z = (values / values.std()).to_numpy()
    grid, width = np.linspace(-EXTENT, EXTENT, 161), len(z) ** (-1 / 6)  # Scott's rule
    across, up = (np.exp(-(((grid[:, None] - x) / width) ** 2) / 2) for x in z.T)
    density = up @ across.T / (2 * np.pi * width**2 * len(z))
    figure, (axis,) = panels(1, 1, height=3.2)
    axis.plot(*z.T, ".", color=DATA_GREY, markersize=0.8, rasterized=True, zorder=0)
    axis.clabel(
        axis.contour(grid, grid, density, CONTOURS, colors=COLOURS[0], linewidths=0.7),
        CONTOURS[:5:2],
        fontsize=7,
        fmt="%g",
    )
    limits = (-EXTENT, EXTENT)
    axis.set(
        aspect="equal", xlim=limits, ylim=limits, title=f"Correlation {np.corrcoef(z.T)[0, 1]:z.2f}"
    )
    axis.set(xlabel="Dow Jones, in standard deviations", ylabel="NASDAQ, in standard deviations")
    return figure


def _cumulants(series: pd.DataFrame) -> Figure:
    figure, axes = panels(4, 2, sharex=True)
    for axis, what in zip(axes, ("mean", "variance", "skewness", "excess_kurtosis"), strict=True):
        for asset, name in NAMES.items():
            axis.plot(series[f"local {what}", asset].dropna(), label=name)
        axis.set_title(what.replace("_", " ").capitalize())
    axes[1].legend(loc="upper left")
    return figure


def _eigenvalues(series: pd.DataFrame) -> Figure:
    figure, (axis,) = panels(1, 1, height=2.4)
    for colour, rank, label in zip(COLOURS, "12", ("Larger", "Smaller"), strict=False):
        lower, estimate, upper = (
            series[f"eigenvalue {part}", rank].dropna() for part in ("lower", "estimate", "upper")
        )
        axis.plot(estimate, color=colour, label=label)
        axis.fill_between(estimate.index, lower, upper, color=colour, alpha=0.2, lw=0)
    axis.set(yscale="log", ylabel="Squared percent a day")
    _legend(axis, 2, "Shaded: pointwise 95% bootstrap bands")
    return figure


UNSHOWN: dict[str, tuple[str, Callable[[pd.DataFrame], Figure]]] = {
    "cumulants": ("Local cumulants of percent returns", _cumulants),
    "eigenvalues": ("Eigenvalues of the long-run covariance", _eigenvalues),
}
FIGURES: dict[int, tuple[str, Callable[[pd.DataFrame], Figure]]] = {
    1: ("Prices and returns", _prices),
    2: ("Autocorrelations of returns", partial(_autocorrelations, "return")),
    3: (
        "NASDAQ: local autocorrelation of absolute returns",
        partial(_local_autocorrelation, "return", "NQ"),
    ),
    4: (
        "Dow Jones: local autocorrelation of absolute returns",
        partial(_local_autocorrelation, "return", "DJ"),
    ),
    5: ("Conditional and long-run standard deviations", partial(_paths, "variance")),
    6: ("Conditional and long-run correlation", partial(_paths, "correlation")),
    7: ("Autocorrelations of the model's residuals", partial(_autocorrelations, "residual")),
    8: (
        "NASDAQ: local autocorrelation of absolute residuals",
        partial(_local_autocorrelation, "residual", "NQ"),
    ),
    9: (
        "Dow Jones: local autocorrelation of absolute residuals",
        partial(_local_autocorrelation, "residual", "DJ"),
    ),
    10: ("Density of the VAR-whitened returns", partial(_density, "whitened")),
    11: ("Density of the model's residuals", partial(_density, "residual")),
}
