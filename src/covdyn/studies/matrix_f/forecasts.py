"""The rolling forecasts of one data set, saved as each day's losses."""

from __future__ import annotations

import json
from pathlib import Path

import pandas as pd

from covdyn.evaluation.losses import NORMS
from covdyn.evaluation.rolling import rolling_forecasts
from covdyn.io.output import write_parquet
from covdyn.studies.data.provenance import joined, load_series
from covdyn.studies.matrix_f.models import rivals

HORIZONS = (1, 5, 10)


def roll(rcov: Path, fits: Path, window: int, most_origins: int | None, losses: Path) -> None:
    """The order and the number of factors stay those of the full-sample `fits`, as in the paper."""
    series, provenance = load_series(rcov)
    chosen = json.loads(fits.read_text(encoding="utf-8"))
    if most_origins is not None and window + most_origins < len(series):
        series = series[-window - most_origins :]
        reduced = f"REDUCED RUN: the last {most_origins} forecasts only."
        provenance["caveat"] = joined(provenance["caveat"], reduced)
    models = rivals(chosen["q"], chosen["factors"])
    rolled = rolling_forecasts(models, series, window=window, horizons=HORIZONS)
    columns = {f"h={h} {loss}": rolled.losses(loss, h) for h in HORIZONS for loss in NORMS}
    frame = pd.concat(columns, names=["column"])
    counts = rolled.problems.groupby(["model", "problem"]).size()
    frame.attrs = {
        "provenance": provenance,
        "window": window,
        "problems": [[model, problem, int(count)] for (model, problem), count in counts.items()],
    }
    write_parquet(frame, losses)
