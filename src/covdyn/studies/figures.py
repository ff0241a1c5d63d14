"""Saving a figure as PDF and PNG, with its title and any caveat about its data."""

import textwrap
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from covdyn._atomic import atomic
from covdyn.plotting.style import COLOURS, plain, style

plt.switch_backend("agg")


def save_figure(figure: Figure, title: str, caveat: str, pdf: Path, png: Path) -> None:
    with style():
        figure.suptitle(textwrap.fill(plain(title), 105))
        if caveat:
            text = textwrap.fill(plain(caveat), 120)
            figure.text(
                0.5, 0, text, ha="center", va="top", color=COLOURS[1], size=8, weight="bold"
            )
        # With no date in it, the same figure is the same bytes.
        for path, metadata in ((pdf, {"CreationDate": None}), (png, {})):
            with atomic(path) as temporary:
                kind = path.suffix[1:]
                figure.savefig(temporary, format=kind, metadata=metadata, bbox_inches="tight")
    plt.close(figure)
