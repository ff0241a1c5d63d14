"""Running the comparison on one data set."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from covdyn._dataset import Dataset
from covdyn.evaluation.candidates import candidate
from covdyn.evaluation.compare import compare
from covdyn.studies.comparison.inputs import load_inputs, shortened
from covdyn.studies.comparison.saved import Saved


def run_comparison(
    rcov: list[Path],
    returns: list[Path],
    settings: dict[str, Any],
    title: str,
    seed: int,
    saved: list[Path],
) -> None:
    """`settings` are keywords of `compare`, and `last_days` to cut the sample short.

    Only a user's own set has a `title`.
    """
    series, panel, provenance, notes = load_inputs(rcov, returns)
    options = dict(settings)
    data, caveat = shortened([series, panel], options.pop("last_days", None), provenance)
    if series is None and not title and "models" in options:
        # The config's one list serves all the pinned sets, and these have no matrices.
        days = Dataset(returns=panel, target="returns")
        suited = [name for name in options["models"] if not candidate(name).unsuited(days)]
        options["models"] = suited or None
    result = compare(*data, seed=seed, cores=1, **options)
    result.notes[:0] = notes
    design = {
        "assets": data[0].n,
        "days": len(result.losses("frobenius")),
        "window": result.design.window,
        "refit": result.design.refit,
    }
    Saved(result._report(), title or provenance["title"], caveat, design).write(saved)
