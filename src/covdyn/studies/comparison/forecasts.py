"""Running the comparison on one data set."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from covdyn.evaluation.compare import compare
from covdyn.studies.comparison.inputs import load_inputs
from covdyn.studies.comparison.saved import Saved
from covdyn.studies.data.provenance import joined


def run_comparison(
    rcov: Path,
    returns: list[Path],
    settings: dict[str, Any],
    title: str,
    seed: int,
    saved: list[Path],
) -> None:
    """`settings` are keywords of `compare`, and `last_days` to cut the sample short."""
    series, panel, provenance, notes = load_inputs(rcov, returns)
    options, caveat = dict(settings), provenance["caveat"]
    data = [part for part in (series, panel) if part is not None]
    if (last := options.pop("last_days", None)) is not None and last < len(data[0]):
        data = [part[-last:] for part in data]
        caveat = joined(caveat, f"REDUCED RUN: only the last {last:,} days.")
    result = compare(*data, seed=seed, cores=1, **options)
    result.notes[:0] = notes
    design = {
        "assets": data[0].n,
        "days": len(result.losses("frobenius")),
        "window": result.design.window,
        "refit": result.design.refit,
    }
    Saved(result._report(), title or provenance["title"], caveat, design).write(saved)
