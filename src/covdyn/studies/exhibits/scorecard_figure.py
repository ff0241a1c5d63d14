"""One figure of all the papers' verdicts, table by table."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from covdyn.plotting.style import WIDTH, style
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.exhibits.grades import GRADES, grade, paper_order

# The colour of each class, and that of the count written on it.
_COLOURS = {
    "exact": ("#003f66", "white"),
    "firm": ("#2b8cc4", "white"),
    "explained": ("#e6b422", "black"),
    "weak": ("#b3d9f0", "black"),
    "differs": ("#c44a00", "white"),
    "other-data": ("#bdbdbd", "black"),
    "not-computable": ("#ececec", "black"),
}
# The columns beside the bars: where each ends, its heading, and the form of its numbers.
_MEASURES = {
    "placebo_share": (1.12, "Survive\na swap", "{:.0%}"),
    "rms_z": (1.24, "RMS $z$,\nas stated", "{:.1f}"),
    "rms_z_corrected": (1.37, "RMS $z$,\ncorrected", "{:.1f}"),
}
_IN_MARGIN: dict[str, Any] = {"ha": "right", "size": 8, "in_layout": False}
_BARS_END = 0.77  # of the figure's width
_LINE = 0.185  # inches
# A narrower part of a bar has no room for its count.
_LEAST_LABELLED = 0.025


def draw_scorecard(card: Path, tables: Path, papers: dict[str, str], pdf: Path, png: Path) -> None:
    """`papers` has each study's citation, in the order of the panels."""
    rows = pd.read_csv(card, keep_default_na=False).query("verdict != 'input'")
    rows = rows.assign(grade=list(map(grade, rows["verdict"], rows["evidence"])))
    counts = pd.crosstab([rows["study"], rows["item"]], rows["grade"])
    counts = counts.reindex(columns=list(GRADES), fill_value=0)
    measures = pd.read_csv(tables, index_col=["study", "item"])
    heights = [len(counts.loc[study]) for study in papers]
    with style():
        size = WIDTH, _LINE * sum(heights) + 0.25 * len(papers) + 1.2
        layout = ConstrainedLayoutEngine(rect=(0, 0, _BARS_END, 1))
        figure, axes = plt.subplots(
            len(papers), figsize=size, height_ratios=heights, sharex=True, layout=layout
        )
        for panel, (study, paper) in zip(axes, papers.items(), strict=True):
            items = sorted(counts.loc[study].index, key=paper_order)
            _bars(panel, counts.loc[study].loc[items])
            _beside(panel, measures.loc[study].loc[items])
            panel.set_title(paper, loc="left", weight="bold", pad=3)
        for place, heading, _ in _MEASURES.values():
            axes[0].text(place, 1.02, heading, transform=axes[0].transAxes, **_IN_MARGIN)
        axes[-1].xaxis.set_major_formatter(PercentFormatter(1))
        axes[-1].tick_params(bottom=True)
        keys = [Patch(color=_COLOURS[name][0], label=title) for name, title in GRADES.items()]
        figure.legend(handles=keys, loc="outside lower center", ncols=4)
    save_figure(figure, "Every published number beside ours", _caveat(rows["reason"]), pdf, png)


def _bars(panel: Axes, counts: pd.DataFrame) -> None:
    shares = counts.div(counts.sum(axis=1), axis=0)
    starts = shares.cumsum(axis=1) - shares
    names = [item.capitalize().replace("Table", "Table ") for item in counts.index]
    for name, (colour, ink) in _COLOURS.items():
        bars = panel.barh(names, shares[name], 0.86, starts[name], color=colour)
        labels = counts[name].astype(str).where(shares[name] >= _LEAST_LABELLED, "")
        panel.bar_label(bars, labels, label_type="center", color=ink, size=7)
    panel.set(xlim=(0, 1), ylim=(len(names) - 0.5, -0.5))
    panel.spines[:].set_visible(False)
    panel.tick_params(left=False, bottom=False)


def _beside(panel: Axes, measures: pd.DataFrame) -> None:
    for column, (place, _, form) in _MEASURES.items():
        for line, value in enumerate(measures[column]):
            if not math.isnan(value):
                panel.text(place, line, form.format(value), va="center", **_IN_MARGIN)


def _caveat(reasons: pd.Series) -> str:
    reduced = bool(reasons.str.contains("REDUCED RUN:").any())
    return "REDUCED RUN: with few replications, almost any simulated number matches." * reduced
