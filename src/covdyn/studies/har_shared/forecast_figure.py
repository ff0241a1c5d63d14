"""The figure of forecasts in and out of sample."""

from __future__ import annotations

from pathlib import Path

from covdyn.plotting.har import draw_series, legend_below
from covdyn.plotting.style import COLOURS, DATA_GREY, panels, style
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.har_shared.forecasts import PUBLISHED, RANDOM_WALK
from covdyn.studies.har_shared.frames import load_frame


def draw_forecasts(forecasts: Path, pdf: Path, png: Path) -> None:
    rows, caveat = load_frame(forecasts)
    rows = rows[rows["horizon"] == 1]
    # A series that is in several groups is shown in its last.
    rows = rows[rows["group"] == rows.groupby("series")["group"].transform("last")]
    by_series = list(rows.groupby("series", sort=False))
    with style():
        figure, axes = panels(2 * len(by_series), 2, height=1.45)
        for (name, part), left, right in zip(by_series, axes[::2], axes[1::2], strict=True):
            forecast = part.pivot(index="date", columns="model", values="forecast")
            actual = part.groupby("date")["actual"].first()
            losses = forecast.sub(actual, axis=0) ** 2
            excess = losses.sub(losses[RANDOM_WALK], axis=0).cumsum() / losses[RANDOM_WALK].sum()
            models = [model for model in part["model"].unique() if model != RANDOM_WALK]
            draw_series(left, actual, "", DATA_GREY)
            right.axhline(0, color="black", lw=0.5)
            for model, colour in zip(models, COLOURS, strict=False):
                title = f"{name}: squared error beyond the random walk's, %"
                label = f"{model} (in sample)" if model == PUBLISHED else model
                draw_series(right, 100 * excess[model], title, colour, label)
                if model in (PUBLISHED, models[-1]):
                    draw_series(left, forecast[model], f"{name} (grey) and forecasts", colour)
        legend_below(figure, axes[1])
    save_figure(figure, "Forecasts one day ahead, as published and out of sample", caveat, pdf, png)
