"""The Monte Carlo runner.

An experiment is a module with `DESIGNS`, a dict from names to designs, and a function
`replicate(design, rng)` that returns a dict of numbers, with `converged` among them. Where NumPy's
overhead would be most of the work, it has `replicate_together(design, rngs)` instead, which returns
an array of each number, with an entry for each generator.
"""

from __future__ import annotations

import warnings
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import CovdynWarning, InputError
from covdyn.io.output import write_parquet
from covdyn.studies.simulation.seeds import stream

# Replications done together, whose samples should fit in the processor's cache.
BATCH = 20


def run_chunk(experiment: str, first: int, stop: int, seed: int, draws: Path) -> None:
    """Replications `first` to `stop` - 1 of every design of a module under covdyn.studies."""
    module = import_module(f"covdyn.studies.{experiment}")
    write_parquet(run_designs(module, module.DESIGNS, experiment, first, stop, seed), draws)


def run_designs(
    module: ModuleType, designs: dict[str, Any], experiment: str, first: int, stop: int, seed: int
) -> pd.DataFrame:
    """For an experiment whose designs are made from data, too."""
    run, tables = _together if hasattr(module, "replicate_together") else _one_by_one, []
    for name, design in designs.items():
        rngs = {k: stream(seed, f"{experiment}/{name}", k) for k in range(first, stop)}
        with warnings.catch_warnings(action="ignore", category=CovdynWarning):
            table = run(module, name, design, rngs)
        for replication in np.array(list(rngs))[~table["converged"].to_numpy(bool)]:
            print(f"{name}, replication {replication}: failed")
        tables.append(pd.DataFrame({"design": name, "replication": list(rngs)}).join(table))
    return pd.concat(tables, ignore_index=True)


def _one_by_one(
    module: ModuleType, name: str, design: Any, rngs: dict[int, np.random.Generator]
) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    for replication, rng in rngs.items():
        try:
            rows.append(module.replicate(design, rng))
        except InputError as error:
            print(f"{name}, replication {replication}: {error}")
            rows.append({"converged": False})
    return pd.DataFrame(rows)


def _together(
    module: ModuleType, name: str, design: Any, rngs: dict[int, np.random.Generator]
) -> pd.DataFrame:
    streams = list(rngs.values())
    batches = [
        module.replicate_together(design, streams[k : k + BATCH])
        for k in range(0, len(streams), BATCH)
    ]
    return pd.DataFrame({key: np.concatenate([b[key] for b in batches]) for key in batches[0]})
