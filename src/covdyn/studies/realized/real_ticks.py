"""Every estimator and grid on the days of a set of real trades."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from covdyn._errors import InputError
from covdyn.io.output import write_parquet
from covdyn.realized.cleaning.rules import Rules
from covdyn.realized.cleaning.sample import Sample
from covdyn.studies.data.market import SESSION
from covdyn.studies.data.matrices import ticks_of
from covdyn.studies.data.provenance import provenance_of
from covdyn.studies.realized.measures import measure


def measure_days(raw: list[Path], source: dict[str, Any], seed: int, days: Path) -> None:
    """With the library's own cleaning, which the check against the pin goes without."""
    sample = Sample(ticks_of(raw, source, {}, seed)[0], Rules(SESSION))
    frame = pd.DataFrame([measure(day) for _, day in sample.days() if day.counts.min() >= 2])
    if frame.empty:
        raise InputError(f"no day of {source['name']} has trades of every asset")
    frame.attrs = {
        "provenance": provenance_of(source),
        "assets": sample.assets,
        "rows": sample.report.rows,
        "cleaning": sample.report.cleaning_notes(),
    }
    write_parquet(frame, days)
