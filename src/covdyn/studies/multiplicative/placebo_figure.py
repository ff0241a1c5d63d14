"""The figure of the fall in persistence, among those of the placebos."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from covdyn.plotting.style import COLOURS, DATA_GREY, panels, style
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.multiplicative.placebo_table import RULES, falls_of, load_persistences


def draw(persistences: list[Path], pdf: Path, png: Path) -> None:
    tables, caveat = load_persistences(persistences)
    with style():
        figure, axes = panels(len(tables) * len(RULES), len(RULES), sharex="row")
        for row, own in zip(np.split(axes, len(tables)), tables.values(), strict=True):
            falls = {rule: falls_of(own, rule) for rule in RULES}
            every = np.concatenate([[fall, *placebos] for fall, placebos in falls.values()])
            edges = np.histogram_bin_edges(every[np.isfinite(every)], 50).tolist()
            for axis, (rule, (fall, placebos)) in zip(row, falls.items(), strict=True):
                axis.hist(placebos, edges, color=DATA_GREY, label="Placebos")
                axis.axvline(fall, color=COLOURS[1], lw=1.4, label="Data")
                axis.set_title(f"{own.attrs['span']}, {RULES[rule]}")
                axis.margins(x=0.04)
        axes[0].legend(loc="upper center")
        figure.supxlabel("Persistence of the stationary model, less that of the multiplicative one")
        figure.supylabel("Samples")
    save_figure(figure, "The fall in persistence, against placebos", caveat, pdf, png)
