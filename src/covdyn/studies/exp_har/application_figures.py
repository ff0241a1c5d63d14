"""Figures 7 and 8."""

from __future__ import annotations

from pathlib import Path

from covdyn.plotting.har import plot_fitted
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.exp_har.application import FITTED_GROUPS
from covdyn.studies.har_shared.frames import load_frame

TITLE = "Closing prices and the published rate-adopted fit, which uses later residuals"


def draw(sample: Path, number: int, pdf: Path, png: Path) -> None:
    data, caveat = load_frame(sample)
    group = FITTED_GROUPS[0 if number == 7 else 2]
    figure = plot_fitted(data["price"][group], data["-".join(group)])
    save_figure(figure, TITLE, caveat, pdf, png)
