"""The table of sizes and coverages."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number
from covdyn.studies.inference import outcomes, samples
from covdyn.studies.inference.outcomes import ASYMPTOTIC, COVERAGE, SIZE, WARNED, Rate

# The ranges that we ask of a 5% test and of a 95% interval.
RANGES = {SIZE: (0.03, 0.075), COVERAGE: (0.92, 1.0)}
TITLES = {SIZE: "Size", COVERAGE: "Coverage"}
LENGTHS = tuple(samples.RETURN_DAYS)
# The replications of each null that an experiment is meant to have.
FULL = {
    "bekk": 560,
    "diagonal": 200,
    "constancy": 750,
    "multiplicative": 500,
    "bands": 30,
    "dcc": 300,
    "matrix_f": 300,
    "har": 340,
}
# A rate that is out of range counts as announced if the result warned in this share of samples.
MOSTLY = 0.75


def _pooled(rates: list[Rate]) -> Rate:
    """The data sets count equally."""
    error = math.hypot(*(rate.error for rate in rates)) / len(rates)
    return Rate(float(np.mean([r.value for r in rates])), error, sum(r.replications for r in rates))


def _cell(row: str, column: str, statistic: str, rate: Rate) -> Cell:
    value, error, count = rate.value, rate.error, rate.replications
    return Cell(row, column, statistic, value, Kind.SIMULATED, std_error=error, replications=count)


def _entries(draws: pd.DataFrame, key: str, length: str) -> tuple[list[str], list[Cell]]:
    kind, model, what = key.split("|")
    sets = [draws[draws["design"] == f"{name} {length}"] for name in samples.SETS]
    each = [outcomes.default_rate(own, key) for own in sets]
    rates = {kind: _pooled(each)} | {
        f"{kind}, {n} set": r for n, r in zip(samples.SETS, each, strict=True)
    }
    for part in (ASYMPTOTIC, WARNED):
        if (column := f"{key}|{part}") in draws and (part != WARNED or draws[column].any()):
            name = f"{kind}, {part}"
            rates[name] = _pooled([outcomes.mean_rate(own[column]) for own in sets])
    row, (low, high), rate = f"{model}: {what}", RANGES[kind], rates[kind]
    cells = [_cell(row, length, statistic, found) for statistic, found in rates.items()]
    mark = ""
    if not (low <= rate.value <= high or math.isnan(rate.value)):
        warned = rates.get(f"{kind}, {WARNED}")
        announced = warned is not None and warned.value >= MOSTLY
        mark = "w" if announced else "{*}"
        miss = "announced miss" if announced else "miss"
        cells.append(Cell(row, length, miss, rate.value, Kind.SIMULATED, std_error=rate.error))
    others = (rates.get(f"{kind}, {part}") for part in (ASYMPTOTIC, WARNED))
    line = [
        number(100 * rate.value, 1, mark=mark),
        number(100 * rate.error, 1, brackets=True),
        *(number(100 * r.value, 0) for r in each),
        *(Tex("") if r is None else number(100 * r.value, 0) for r in others),
    ]
    return list(line), cells


def write_table(chunks: list[Path], csv: Path, tex: Path) -> None:
    """Each chunk lies in a folder that is named after its experiment."""
    columns = ["Default", "", "Set 1", "Set 2", "Asym.", "Warns"]
    header = [
        ["", "", "", *(f"{length.capitalize()} sample" for length in LENGTHS for _ in columns)],
        ["Percent", "Model", "", *columns * len(LENGTHS)],
    ]
    table = Table(
        "Sizes of the default 5% tests and coverages of the default 95% intervals", header, 3
    )
    lines: dict[str, list[list[str]]] = {SIZE: [], COVERAGE: []}
    failures = total = 0
    for name, full in FULL.items():
        draws = pd.concat(pd.read_parquet(path) for path in chunks if path.parent.name == name)
        count = draws["replication"].nunique()
        reduced = "REDUCED RUN: fewer replications than the table is meant to have." * (
            count < full
        )
        table.caveat = joined(
            table.caveat,
            *[c for c in (*draws["caveat"].unique(), reduced) if c not in table.caveat],
        )
        failures, total = failures + (~draws["converged"].astype(bool)).sum(), total + len(draws)
        for key in dict.fromkeys(column.rpartition("|")[0] for column in draws if "|" in column):
            kind, model, what = key.split("|")
            line = [TITLES[kind], model, what]
            for length in LENGTHS:
                entries, cells = _entries(draws, key, length)
                line += entries
                table.cells += cells
            lines[kind].append(line)
    table.blocks += lines.values()
    days = [
        " and ".join(f"{d:,}" for d in own.values())
        for own in (samples.RETURN_DAYS, samples.MATRIX_DAYS)
    ]
    table.notes += [
        "Default is the mean over two nulls, with its Monte Carlo error in brackets; Set 1 and "
        "Set 2 are each alone. Asym. is the normal or chi-squared limit, or the published band. "
        "Warns is the share of samples in which the result warns of that row.",
        "A size outside 3 to 7.5, or a coverage below 92, is marked w if the result warns in three "
        "samples out of four, and with a star if not.",
        f"Samples have {days[0]} days of returns, or {days[1]} of realized covariances. "
        f"Of {total:,} samples, {failures:,} were left out because a fit did not converge.",
    ]
    table.write(csv, tex)
