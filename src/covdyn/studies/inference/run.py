"""One job of the study: some replications of one experiment, under each of its nulls.

An experiment is as in `simulation.monte_carlo`. In place of `DESIGNS` it has a function
`null(sample)`, which fits its null to real data, and its designs are (null, days).
"""

from __future__ import annotations

import warnings
from pathlib import Path

from covdyn._errors import CovdynWarning
from covdyn.io.output import write_parquet
from covdyn.studies.inference import (
    bands_experiment,
    bekk_experiment,
    constancy_experiment,
    dcc_experiment,
    diagonal_experiment,
    har_experiment,
    matrix_f_experiment,
    multiplicative_experiment,
    samples,
)
from covdyn.studies.simulation.monte_carlo import run_designs

OF_RETURNS = {
    "bekk": bekk_experiment,
    "diagonal": diagonal_experiment,
    "constancy": constancy_experiment,
    "multiplicative": multiplicative_experiment,
    "bands": bands_experiment,
    "dcc": dcc_experiment,
}
OF_MATRICES = {"matrix_f": matrix_f_experiment, "har": har_experiment}


def run_chunk(name: str, data: list[Path], first: int, stop: int, seed: int, draws: Path) -> None:
    module = (OF_RETURNS | OF_MATRICES)[name]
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
