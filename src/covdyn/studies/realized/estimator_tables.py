"""The estimators side by side: against the truth in the simulation, and on real trades."""

from __future__ import annotations

import math
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn.realized.settings import ESTIMATORS
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, number
from covdyn.studies.realized.measures import correlations, matrices
from covdyn.studies.simulation.draws import Draws, mean

REPLICATIONS = 500
# What each estimates, if not the total covariation.
TARGETS = {"bipower": "continuous", "threshold": "continuous", "semi": "negative"}


def write_errors(chunks: list[Path], csv: Path, tex: Path) -> None:
    draws = Draws.load(chunks)
    header = [
        ["", "", "Variances", "Variances", "Covariances", "Covariances", ""],
        ["Trades", "Estimator", "Bias", "RMSE", "Bias", "RMSE", "Repaired"],
    ]
    caption = "Bias and error of the estimators in the simulation, in percent of the truth"
    table = Table(caption, header, 2, draws.caveat(REPLICATIONS))
    for design, days in draws.by_design.items():
        table.blocks.append([])
        for name in ESTIMATORS:
            figures = _errors(days, name) | {"repaired": mean(100 * days[f"repaired {name}"])}
            table.cells += [
                Cell(name, design, statistic, value, Kind.SIMULATED, "", error, len(days))
                for statistic, (value, error) in figures.items()
            ]
            table.blocks[-1].append([design, name, *(number(v, 1) for v, _ in figures.values())])
    table.notes += [
        f"{draws.replications:,} days of each design, and default settings. Errors are pooled over "
        "the three variances, and over the three covariances. The truth is the continuous part for "
        "bipower and threshold, the limit of the negative semicovariance for semi, and the whole "
        "quadratic covariation for the others. Repaired is the percentage of days on which the "
        "estimate was not positive definite at first."
    ]
    table.write(csv, tex)


def _errors(days: pd.DataFrame, name: str) -> dict[str, tuple[float, float]]:
    """Each with its Monte Carlo error."""
    truths = matrices(days, TARGETS.get(name, "total"))
    # Over the mean truth, as a day's true covariance may be near zero after a jump.
    errors = 100 * (matrices(days, name) - truths) / truths.mean(axis=0)
    diagonal, figures = np.eye(errors.shape[1], dtype=bool), {}
    for part, entries in (("variance", errors[:, diagonal]), ("covariance", errors[:, ~diagonal])):
        square, error = mean(pd.Series(np.square(entries).mean(axis=1)))
        figures[f"{part}_bias"] = mean(pd.Series(entries.mean(axis=1)))
        figures[f"{part}_rmse"] = math.sqrt(square), error / (2 * math.sqrt(square))
    return figures


def write_estimates(days: Path, csv: Path, tex: Path) -> None:
    frame = pd.read_parquet(days)
    assets, provenance = frame.attrs["assets"], frame.attrs["provenance"]
    pairs = list(combinations(range(len(assets)), 2))
    columns = [*assets, *(f"{assets[i]}, {assets[j]}" for i, j in pairs)]
    statistics = ["volatility"] * len(assets) + ["correlation"] * len(pairs)
    header = [["", *map(str.capitalize, statistics)], ["Estimator", *columns]]
    table = Table(f"{provenance['title']}: the estimators", header, 1, provenance["caveat"], [[]])
    for name in ESTIMATORS:
        matrix = matrices(frame, name).mean(axis=0)
        values = [*np.sqrt(matrix.diagonal()), *(correlations(matrix)[pair] for pair in pairs)]
        table.cells += [
            Cell(name, *cell, Kind.ESTIMATE)
            for cell in zip(columns, statistics, values, strict=True)
        ]
        table.blocks[0].append([name, *(number(value, 2) for value in values)])
    dropped = "; ".join(frame.attrs["cleaning"]) or "none"
    table.notes.append(
        f"From the mean matrix of {len(frame)} days; volatilities are in percent a day. Of "
        f"{frame.attrs['rows']:,} trades, cleaning took {dropped}."
    )
    table.write(csv, tex)
