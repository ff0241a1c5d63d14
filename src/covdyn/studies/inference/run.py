"""One job of the study: some replications of one experiment, under each of its nulls.

An experiment is as in `simulation.monte_carlo`. In place of `DESIGNS` it has a function
`null(sample)`, which fits its null to real data, and its designs are (null, days).
"""

from __future__ import annotations

import warnings
from importlib import import_module
from pathlib import Path

from covdyn._errors import CovdynWarning
from covdyn.io.output import write_parquet
from covdyn.studies.inference import samples
from covdyn.studies.simulation.monte_carlo import run_designs

OF_RETURNS = ("bekk", "diagonal", "constancy", "multiplicative", "bands", "dcc")


def run_chunk(name: str, data: list[Path], first: int, stop: int, seed: int, draws: Path) -> None:
    # Only its own experiment is loaded, so that a change to another model does not rerun it.
    module = import_module(f"covdyn.studies.inference.{name}_experiment")
    sets, caveat = (samples.returns if name in OF_RETURNS else samples.matrices)(data)
    lengths = samples.RETURN_DAYS if name in OF_RETURNS else samples.MATRIX_DAYS
    with warnings.catch_warnings(action="ignore", category=CovdynWarning):
        nulls = {key: module.null(sample) for key, sample in sets.items()}
    designs = {
        f"{key} {length}": (null, days)
        for key, null in nulls.items()
        for length, days in lengths.items()
    }
    table = run_designs(module, designs, f"inference.{name}_experiment", first, stop, seed)
    write_parquet(table.assign(caveat=caveat), draws)
