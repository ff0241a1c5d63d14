"""The Monte Carlo runner.

An experiment is a module with `DESIGNS`, a dict from names to designs, and a function
`replicate(design, rng)` that returns a dict of numbers, with `converged` among them.
"""

from __future__ import annotations

import warnings
from importlib import import_module
from pathlib import Path

import pandas as pd

from covdyn._errors import CovdynWarning, InputError
from covdyn.io.output import write_parquet
from covdyn.studies.simulation.seeds import stream


def run_chunk(experiment: str, first: int, stop: int, seed: int, draws: Path) -> None:
    """Replications `first` to `stop` - 1 of every design of a module under covdyn.studies."""
    module, rows = import_module(f"covdyn.studies.{experiment}"), []
    for name, design in module.DESIGNS.items():
        for replication in range(first, stop):
            rng = stream(seed, f"{experiment}/{name}", replication)
            try:
                with warnings.catch_warnings(action="ignore", category=CovdynWarning):
                    outcome = module.replicate(design, rng)
            except InputError as error:
                print(f"{name}, replication {replication}: {error}")
                outcome = {"converged": False}
            if not outcome["converged"]:
                print(f"{name}, replication {replication}: failed")
            rows.append({"design": name, "replication": replication, **outcome})
    write_parquet(pd.DataFrame(rows), draws)
