"""Tables 1 to 3, and the experiments on what Tables 2 and 3 and theorem 4 say."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn.models.precision import normal_quantile
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number, write_all
from covdyn.studies.har_shared.reporting import simulated
from covdyn.studies.simulation.draws import Draws
from covdyn.studies.vector_har import designs
from covdyn.studies.vector_har.designs import NAMES, REPLICATIONS, SIZES, symbol
from covdyn.studies.vector_har.estimates_experiment import OTHER_CORRELATIONS
from covdyn.studies.vector_har.rate_experiment import EXTRA_DAYS

MATCHING_CORRELATION = 0.75
CORRELATION_ERRATUM = (
    f"Experiment vector_har/correlations: the published spreads are those of a correlation of "
    f"{MATCHING_CORRELATION}, not the stated {designs.STATED_CORRELATION}."
)
SIZE_ERRATUM = (
    f"Experiment vector_har/table3: the published spreads are those of samples {EXTRA_DAYS} days "
    "longer than stated, as if a burn-in had been kept."
)


def write_estimate_tables(chunks: list[Path], csv: list[Path], tex: list[Path]) -> None:
    draws, truth = Draws.load(chunks), dict(zip(NAMES, np.ravel(designs.COEFFICIENTS), strict=True))
    matching = f"correlation {MATCHING_CORRELATION}"
    first = _moments(
        "Least squares with independent errors", draws, truth, [("independent", "", "")]
    )
    second = _moments(
        "Least squares with correlated errors",
        draws,
        truth,
        [("correlated", "", ""), (matching, matching, CORRELATION_ERRATUM)],
    )
    second.cells = [replace(cell, tried=1 + len(OTHER_CORRELATIONS)) for cell in second.cells]
    write_all([first, second, _correlations(draws)], csv, tex)


def write_rate_tables(chunks: list[Path], csv: list[Path], tex: list[Path]) -> None:
    draws, first_slopes = Draws.load(chunks), designs.DECAYING.coefficients.iloc[:, [0, 1, 4]]
    values = [*first_slopes.to_numpy().flat, designs.RATE]
    third = _moments(
        "The ratio estimator of a common decay rate",
        draws,
        dict(zip(designs.DECAYING_NAMES, values, strict=True)),
        [("stated", "", ""), ("longer", f"{EXTRA_DAYS} more days", SIZE_ERRATUM)],
    )
    write_all([third, _rate_variance(draws)], csv, tex)


def _moments(
    caption: str, draws: Draws, truth: dict[str, float], shown: Iterable[tuple[str, str, str]]
) -> Table:
    """`shown` lists designs, each with its variant's name and note."""
    above, below = ["", ""], ["", "True"]
    lines: list[list[str]] = [[Tex(symbol(name)), number(v, 2)] for name, v in truth.items()]
    cells = [Cell(name, "true", "true_value", value, Kind.INPUT) for name, value in truth.items()]
    for design, variant, note in shown:
        above += [f"With {variant}" if variant else "As stated"] * len(SIZES)
        below += [Tex(f"$n={size}$") for size in SIZES]
        for name, line in zip(truth, lines, strict=True):
            for column in (f"n={size}" for size in SIZES):
                values = draws.by_design[design][f"{name} {column}"]
                mean, spread = (
                    simulated((name, column, statistic), values, REPLICATIONS, variant, note)
                    for statistic in ("mean", "sd")
                )
                cells += [mean, spread]
                line.append(Tex(f"{number(mean.value, 2)} {number(spread.value, 2, True)}"))
    notes = ["Means of the estimates, with their standard deviations in brackets.", draws.note()]
    return Table(caption, [above, below], 1, draws.caveat(REPLICATIONS), [lines], notes, cells)


def _correlations(draws: Draws) -> Table:
    columns = {designs.STATED_CORRELATION: "correlated"}
    columns |= {value: f"correlation {value}" for value in OTHER_CORRELATIONS}
    header = [["", *["Correlation of the errors"] * len(columns)], ["", *map(str, columns)]]
    table = Table("Spreads of Table 2 at other correlations", header, 1, draws.caveat(REPLICATIONS))
    table.blocks = [[[Tex(symbol(name))] for name in NAMES]]
    for name, line in zip(NAMES, table.blocks[0], strict=True):
        for correlation, design in columns.items():
            for size in SIZES:
                values = draws.by_design[design][f"{name} n={size}"]
                key = name, f"n={size}", "sd"
                table.cells.append(simulated(key, values, REPLICATIONS, str(correlation)))
            line.append(number(table.cells[-1].value, 3))
    table.notes = [f"Standard deviations of the estimates at n = {SIZES[-1]}.", draws.note()]
    return table


def _rate_variance(draws: Draws) -> Table:
    columns = {
        "mean": "Mean",
        "sd": "Spread",
        "median_se": "Median s.e.",
        "coverage_rate": "Coverage",
    }
    header = [["Estimator", Tex("$n$"), *columns.values()]]
    table = Table("Inference on the common rate", header, 2, draws.caveat(REPLICATIONS))
    rows = draws.by_design["stated"]
    for method in ("ratio", "restricted"):
        table.blocks.append([])
        for size in SIZES:
            place = method, f"n={size}"
            rates, errors = rows[f"{method} n={size}"], rows[f"{method} se n={size}"]
            covered = (rates - designs.RATE).abs() < normal_quantile(0.95) * errors
            cells = [
                simulated((*place, "mean"), rates, REPLICATIONS),
                simulated((*place, "sd"), rates, REPLICATIONS),
                Cell(*place, "median_se", errors.median(), Kind.STATISTIC),
                simulated((*place, "coverage_rate"), covered, REPLICATIONS),
            ]
            table.cells += cells
            table.blocks[-1].append([method, str(size), *(number(c.value, 3) for c in cells)])
    separate, joint = _limits(designs.DECAYING.asymptotic_covariance(), SIZES[-1])
    table.cells += [
        Cell("theorem 4", f"n={SIZES[-1]}", "sd", value, Kind.STATISTIC, variant)
        for value, variant in ((separate, "variances added"), (joint, "with covariances"))
    ]
    table.notes = [
        "Coverage is that of 95% intervals. Theorem 4 gives the variances of four terms, but not",
        f"their covariances. Added up, they put the ratio's spread at n = {SIZES[-1]} at",
        f"{separate:.3f}; with the covariances it is {joint:.3f}.",
        draws.note(),
    ]
    return table


def _limits(covariance: pd.DataFrame, size: int) -> tuple[float, float]:
    """The ratio's limiting spread, without and with the covariances of theorem 4's terms."""
    days = np.flatnonzero(covariance.index.str.endswith("[1]"))
    terms = np.eye(len(covariance))[days + 1] - designs.RATE * np.eye(len(covariance))[days]
    of_terms = terms @ covariance.to_numpy() @ terms.T / size
    total = designs.DECAYING.coefficients.to_numpy().ravel()[days].sum()
    return np.sqrt(of_terms.trace()) / total, np.sqrt(of_terms.sum()) / total
