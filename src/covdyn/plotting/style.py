"""The style of every figure: a journal's text width, serif type, and colours safe for all eyes."""

from __future__ import annotations

from contextlib import AbstractContextManager
from typing import Any

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

WIDTH = 6.5  # inches
# From Okabe and Ito's palette.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DATA_GREY = "#a6a6a6"

_SETTINGS: Any = {
    "font.family": ["STIXGeneral", "DejaVu Serif"],
    "font.size": 9,
    "mathtext.fontset": "stix",
    "axes.titlesize": 9,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": mpl.rcsetup.cycler(color=COLOURS),
    "axes.xmargin": 0.01,
    "lines.linewidth": 0.8,
    "lines.markersize": 3,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "figure.titlesize": 10,
    "figure.labelsize": 9,
    "legend.frameon": False,
    "date.converter": "concise",
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
}


def style() -> AbstractContextManager[None]:
    return mpl.rc_context(_SETTINGS)


def plain(text: object) -> str:
    """Keep a user's dollar signs from starting mathematics."""
    return str(text).replace("$", r"\$")


def panels(count: int, columns: int, height: float = 1.6, **options: Any) -> tuple[Figure, Any]:
    """`count` axes, in rows of `height` inches. Call it inside `style()`."""
    columns = min(columns, count)
    rows = -(-count // columns)
    size = (WIDTH, rows * height + 0.7)
    figure, grid = plt.subplots(
        rows, columns, figsize=size, squeeze=False, layout="constrained", **options
    )
    axes = np.ravel(grid)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]
