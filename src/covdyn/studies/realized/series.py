"""A figure of a data set's realized volatilities and correlations."""

from pathlib import Path

from covdyn.plotting.matrices import plot_fit
from covdyn.studies.data.provenance import load_series
from covdyn.studies.exhibits.figures import save_figure


def draw_series(rcov: Path, pdf: Path, png: Path) -> None:
    series, provenance = load_series(rcov)
    title = f"{provenance['title']}: realized volatilities (percent a day) and correlations"
    save_figure(plot_fit(series, {}), title, provenance["caveat"], pdf, png)
