"""Plots of a comparison's losses, and of a forecast with its intervals."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from covdyn._typing import FloatArray
from covdyn.plotting.matrices import MOST_ASSETS, few_dates
from covdyn.plotting.style import COLOURS, DATA_GREY, panels, plain, style

_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1)))


def axis_dates(dates: pd.Index) -> pd.Index:
    if isinstance(dates, pd.PeriodIndex):
        return dates.to_timestamp()
    drawable = isinstance(dates, pd.DatetimeIndex) or pd.api.types.is_numeric_dtype(dates)
    return dates if drawable else pd.RangeIndex(len(dates))


def plot_cumulative(losses: Mapping[str, pd.DataFrame], order: Sequence[str] = ()) -> Figure:
    """A panel for each table of daily losses. A model's look follows its place in `order`."""
    shown = dict.fromkeys(name for table in losses.values() for name in table)
    looks: dict[str, dict[str, Any]] = {
        name: {"color": COLOURS[k % len(COLOURS)], "ls": _DASHES[k // len(COLOURS) % len(_DASHES)]}
        for k, name in enumerate(dict.fromkeys([*order, *shown]))
    }
    with style():
        figure, axes = panels(len(losses), 2, height=2.4 if len(losses) > 1 else 3)
        lines = {}
        for axis, (title, table) in zip(axes, losses.items(), strict=True):
            best, dates = table.mean().idxmin(), axis_dates(table.index)
            excess = table.sub(table[best], axis=0).cumsum()
            for name in table:
                (lines[name],) = axis.plot(dates, excess[name].to_numpy(), lw=1, **looks[name])
            axis.set_title(plain(f"{title}, less that of {best}"))
            _leave_out_the_far(axis, excess)
            few_dates(axis, dates)
        figure.supylabel("Cumulative excess loss")
        names = [name for name in looks if name in lines]
        handles = [lines[name] for name in names]
        figure.legend(handles, map(plain, names), loc="outside lower center", ncols=5)
    return figure


def _leave_out_the_far(axis: Axes, excess: pd.DataFrame) -> None:
    """A hopeless model runs off the top, so that the close ones can be told apart."""
    peaks, low = excess.max(), excess.min().min()
    limit = 4 * max(peaks.median(), -low)
    if peaks.max() > limit > 0:
        high = max(peaks[peaks <= limit].max(), limit / 4)
        axis.set_ylim(low - 0.05 * (high - low), high + 0.1 * (high - low))


def plot_forecast(
    past: pd.DataFrame, what: str, targets: pd.Index, bands: Sequence[FloatArray], level: float
) -> Figure:
    """Recent volatilities of the first assets, and the roots of the forecast variances.

    `past` holds variances, and `bands` the lower, mean and upper ones, each (horizon, n).
    """
    lower, mean, upper = (np.sqrt(np.maximum(band, 0)) for band in bands)
    dates = axis_dates(past.index.append(targets))
    before, after = dates[: len(past)], dates[len(past) :]
    with style():
        figure, axes = panels(min(past.shape[1], MOST_ASSETS), 2, height=1.9)
        for k, axis in enumerate(axes):
            axis.plot(before, np.sqrt(past.iloc[:, k].clip(lower=0)), color=DATA_GREY, label=what)
            axis.plot(after, mean[:, k], marker="o" * (len(after) <= 5), lw=1.3, label="Forecast")
            look: dict[str, Any] = {"alpha": 0.2, "color": COLOURS[0]}
            label = f"{100 * level:g}% interval"
            if len(after) > 1:
                axis.fill_between(after, lower[:, k], upper[:, k], lw=0, label=label, **look)
            else:
                axis.vlines(after, lower[:, k], upper[:, k], lw=4, label=label, **look)
            axis.set_title(f"Volatility of {plain(past.columns[k])}")
            few_dates(axis, dates)
        figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
