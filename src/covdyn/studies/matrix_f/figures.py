"""Figures 1 to 5, and the fitted means of other data."""

from __future__ import annotations

from pathlib import Path

from matplotlib.ticker import MaxNLocator

from covdyn.models.matrices.cbf.process import CBFProcess
from covdyn.plotting.matrices import plot_autocorrelations, plot_entries, plot_fit
from covdyn.plotting.style import COLOURS, panels, style
from covdyn.studies.data.provenance import load_series
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.matrix_f.saved import load_fits

LAGS = 200


def draw_autocorrelations(rcov: Path, pdf: Path, png: Path) -> None:
    series, provenance = load_series(rcov)
    title = f"{provenance['title']}: sample autocorrelations"
    save_figure(plot_autocorrelations(series, LAGS), title, provenance["caveat"], pdf, png)


def draw_entries(rcov: Path, pdf: Path, png: Path) -> None:
    series, provenance = load_series(rcov)
    title = f"{provenance['title']}, in squared percent a day"
    save_figure(plot_entries(series), title, provenance["caveat"], pdf, png)


def draw_ratios(fits: list[Path], titles: list[str], pdf: Path, png: Path) -> None:
    records = [load_fits(path) for path in fits]
    with style():
        figure, axes = panels(len(records), 2, height=1.9)
        for axis, record, title in zip(axes, records, titles, strict=True):
            ratios, peak = record["ratios"], record["peak"]
            axis.plot(range(1, len(ratios) + 1), ratios, marker="o", clip_on=False)
            axis.plot(peak, ratios[peak - 1], "o", color=COLOURS[1], markersize=5, clip_on=False)
            axis.set(
                title=f"{title}: largest at {peak}", xlabel="$i$", xlim=(0, None), ylim=(0, None)
            )
            axis.set_ylabel(r"$\lambda_i / \lambda_{i+1}$")
            axis.xaxis.set_major_locator(MaxNLocator(integer=True))
    provenance = records[0]["provenance"]
    title = f"{provenance['title']}: ratios of neighbouring eigenvalues"
    save_figure(figure, title, provenance["caveat"], pdf, png)


def draw_fitted(rcov: Path, fits: Path, pdf: Path, png: Path) -> None:
    record = load_fits(fits)
    series = load_series(rcov)[0].select(record["assets"])
    # The two models' means are too alike to be told apart in one figure.
    fit = min((record["models"][name] for name in ("VT-CBF", "VT-CBF-HAR")), key=lambda f: f["bic"])
    means = {fit["title"]: CBFProcess(**fit["process"]).filter(series.values).conditional_mean}
    title = f"{record['provenance']['title']}: volatilities (percent a day) and correlations"
    save_figure(plot_fit(series, means), title, record["provenance"]["caveat"], pdf, png)
