"""The population autocorrelations of the designs of Figures 1 and 2, said to show long memory."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, number
from covdyn.studies.exp_har import designs

LAGS = (1, 5, 22, 50, 100, 250)


def write_autocorrelations(csv: Path, tex: Path) -> None:
    above = [*[""] * 4, *["Autocorrelation of the first series, at lag"] * len(LAGS)]
    below = ["Design", "Spectral radius", "Half-life", "Correlation", *map(str, LAGS)]
    table = Table("Population moments of the simulated paths", [above, below], 1, blocks=[[]])
    for row, process in designs.PATHS.items():
        covariance, radius = process.autocovariance().to_numpy(), process.spectral_radius
        values = {
            ("all", "spectral_radius"): (radius, 4),
            ("all", "half_life"): (math.log(0.5) / math.log(radius), 0),
            ("pair", "correlation"): (covariance[0, 1] / np.sqrt(covariance.diagonal().prod()), 3),
        }
        for lag in LAGS:
            correlation = process.autocovariance(lag).to_numpy()[0, 0] / covariance[0, 0]
            values[f"lag={lag}", "autocorrelation"] = correlation, 3
        table.cells += [Cell(row, *key, v, Kind.ESTIMATE) for key, (v, _) in values.items()]
        shown = (number(*value) for value in values.values())
        table.blocks[0].append([row.replace("figure", "Figure "), *shown])
    table.notes = [
        "These are computed from the coefficients, and not simulated. The half-life is the number",
        "of days in which the autocorrelations halve at long lags.",
    ]
    table.write(csv, tex)
