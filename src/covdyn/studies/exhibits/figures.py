"""Saving a figure as PDF and PNG, with its title and any caveat about its data."""

import textwrap
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from covdyn._atomic import atomic
from covdyn.plotting.style import COLOURS, plain, style

plt.switch_backend("agg")


def save_figure(figure: Figure, title: str, caveat: str, pdf: Path, png: Path) -> None:
    with style():
        # Blank lines under the title keep room for the caveat, which has its own colour.
        lines = textwrap.wrap(plain(caveat), 120)
        heading = figure.suptitle(textwrap.fill(plain(title), 105) + "\n" * len(lines))
        look: dict[str, Any] = {
            "color": COLOURS[1],
            "size": 8,
            "weight": "bold",
            "in_layout": False,
        }
        mark = Annotation(
            "\n".join(lines), (0.5, 0), xycoords=heading, ha="center", va="bottom", **look
        )
        figure.add_artist(mark)
        # Laid out once for both files. Each would otherwise do it anew, and draw the figure twice.
        figure.set_dpi(plt.rcParams["savefig.dpi"])
        if (layout := figure.get_layout_engine()) is not None:
            layout.execute(figure)
            figure.set_layout_engine(None)
        # With no date in it, the same figure is the same bytes.
        for path, metadata in ((pdf, {"CreationDate": None}), (png, {})):
            with atomic(path) as temporary:
                kind = path.suffix[1:]
                figure.savefig(temporary, format=kind, metadata=metadata)
    plt.close(figure)
