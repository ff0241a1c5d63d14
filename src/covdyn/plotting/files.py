"""Saving a figure where the user asks."""

from __future__ import annotations

import io
import warnings
from pathlib import Path

import matplotlib as mpl
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from covdyn._atomic import atomic
from covdyn._errors import warn
from covdyn._typing import PathLike
from covdyn.plotting.style import style

# With no date in it, the same figure is the same bytes.
_METADATA = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def render(figure: Figure, kind: str) -> bytes:
    """Close the figure, and return it as a "png", "pdf" or "svg" file."""
    content = io.BytesIO()
    with (
        style(),
        mpl.rc_context({"svg.hashsalt": "covdyn"}),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always")
        figure.savefig(content, format=kind, metadata=_METADATA.get(kind))
    plt.close(figure)
    if any("missing from font" in str(warning.message) for warning in caught):
        warn("the plot's font lacks some characters of a name, which show as boxes")
    return content.getvalue()


def save_plot(figure: Figure, path: PathLike) -> None:
    content = render(figure, Path(path).suffix[1:].lower())
    with atomic(path) as temporary:
        temporary.write_bytes(content)
