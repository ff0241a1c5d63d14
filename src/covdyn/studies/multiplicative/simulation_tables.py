"""The Monte Carlo tables: each step's error, the bands' coverage, and the tests' size and power."""

from __future__ import annotations

import math
from pathlib import Path

import pandas as pd

from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, number, write_all
from covdyn.studies.multiplicative import bands_experiment, size_experiment, steps_experiment
from covdyn.studies.multiplicative.designs import DESCRIPTION, LEVEL, Design
from covdyn.studies.multiplicative.power_experiment import DESIGNS as POWER_DESIGNS
from covdyn.studies.simulation.draws import Draws, mean

# The replications that each experiment is meant to have.
STEPS, BANDS, SIZE, POWER = 200, 80, 500, 60
STEP_NAMES = {"known": "Sigma known", "step 2": "Step 2", "step 4": "Step 4"}


def write_tables(
    steps_draws: list[Path],
    bands_draws: list[Path],
    size_draws: list[Path],
    power_draws: list[Path],
    csv: list[Path],
    tex: list[Path],
) -> None:
    """simulated_steps, simulated_long_run, simulated_bands and simulated_tests."""
    estimates = Draws.load(steps_draws)
    tables = [
        _parameters(estimates),
        _long_run(estimates),
        _bands(Draws.load(bands_draws)),
        _tests(Draws.load(size_draws), Draws.load(power_draws)),
    ]
    write_all(tables, csv, tex)


def _mean(row: str, column: str, statistic: str, values: pd.Series, root: bool = False) -> Cell:
    values = values.dropna().astype(float)
    value, error = mean(values)
    if root:
        value, error = math.sqrt(value), error / (2 * math.sqrt(value))
    return Cell(
        row, column, statistic, value, Kind.SIMULATED, std_error=error, replications=len(values)
    )


def _add(table: Table, stubs: list[str], cells: list[Cell | None], errors: bool = False) -> None:
    line = list(stubs)
    for cell in cells:
        line.append(number(cell.value if cell else None, 3))
        line += [number(cell.std_error, 3, brackets=True)] if errors and cell else []
    table.blocks[-1].append(line)
    table.cells += filter(None, cells)


def _parameters(draws: Draws) -> Table:
    columns = {"bias": "Bias", "rmse": "RMSE", "coverage": "Coverage"}
    header = [
        ["", "", *(title for title in STEP_NAMES.values() for _ in columns)],
        ["Design", "", *[*columns.values()] * 3],
    ]
    header = [row[:4] + row[5:] for row in header]  # no intervals are made with Sigma known
    table = Table("Simulated errors of the dynamics' estimates", header, 2, draws.caveat(STEPS))
    for design in steps_experiment.DESIGNS:
        rows = draws.by_design[design]
        table.blocks.append([])
        for name in (*steps_experiment.PARAMETERS, "persistence"):
            cells: list[Cell | None] = []
            for step in STEP_NAMES:
                gaps, key = rows[f"{step} {name}"], (f"{design} {name}", step)
                cells += [_mean(*key, "bias", gaps), _mean(*key, "rmse", gaps**2, root=True)]
                if (errors := rows.get(f"{step} se {name}")) is not None:
                    cells.append(_mean(*key, "coverage", gaps.abs() <= 1.96 * errors))
                elif step != "known":
                    cells.append(None)
            _add(table, [design, name], cells)
    table.notes += [
        "Coverage is that of 95% intervals; a missing standard error counts as a miss.",
        DESCRIPTION,
        draws.note(),
    ]
    return table


def _long_run(draws: Draws) -> Table:
    header = [["", *["Step 1"] * 4, *["Step 3"] * 4], ["Design", *["Bias", "", "RMSE", ""] * 2]]
    table = Table(
        "Simulated relative errors of the long-run covariance", header, 1, draws.caveat(STEPS)
    )
    table.blocks.append([])
    for design in steps_experiment.DESIGNS:
        rows, cells = draws.by_design[design], list[Cell | None]()
        for step in ("step 1", "step 3"):
            cells.append(_mean(design, step, "bias", rows[f"{step} bias"]))
            cells.append(_mean(design, step, "rmse", rows[f"{step} mse"], root=True))
        _add(table, [design], cells, errors=True)
    table.notes += [
        "Over the three entries, at five inner points. Monte Carlo errors are in brackets.",
        draws.note(),
    ]
    return table


def _bands(draws: Draws) -> Table:
    methods = {"bootstrap": "Bootstrap", "published": "As published"}
    header = [
        ["", "", *(title for title in methods.values() for _ in range(4))],
        ["Design", "", *["Inside", "", "Ends", ""] * 2],
    ]
    table = Table("Simulated coverage of the pointwise 95% bands", header, 2, draws.caveat(BANDS))
    for design in bands_experiment.DESIGNS:
        table.blocks.append([])
        for quantity in bands_experiment.QUANTITIES:
            rows, cells = draws.by_design[design], list[Cell | None]()
            for method in methods:
                for place in bands_experiment.PLACES:
                    values = rows[f"{method} {quantity} {place}"]
                    cells.append(_mean(f"{design} {quantity}", method, place, values))
            _add(table, [design, quantity], cells, errors=True)
    table.notes += [
        "Inside is x = 0.1, 0.3, 0.5, 0.7 and 0.9; the ends are the first and last day. Each band "
        f"has {bands_experiment.DRAWS} bootstrap draws. Monte Carlo errors are in brackets.",
        "The asymmetric design has 0.7 A and gamma = (0.28, 0.25).",
        draws.note(),
    ]
    return table


def _tests(size: Draws, power: Draws) -> Table:
    methods = {"score": "Score, chi-squared", "published": "As published"}
    header = [["Test", "", "Design", *(text for title in methods.values() for text in (title, ""))]]
    caveat = joined(size.caveat(SIZE), power.caveat(POWER))
    table = Table(f"Simulated rejection rates at the {LEVEL:.0%} level", header, 3, caveat)
    designs: dict[str, Design] = size_experiment.DESIGNS | POWER_DESIGNS
    outcomes = size.by_design | power.by_design
    for test, title in {"constancy": "Constancy", "split": "Split sample"}.items():
        table.blocks.append([])
        for name, design in designs.items():
            false = design.variation > 0 if test == "constancy" else design.fall > 0
            # A design with few replications is there for the power of one test.
            if name in POWER_DESIGNS and (design.fall > 0) != (test == "split"):
                continue
            rate, cells = "power" if false else "size", list[Cell | None]()
            for method in methods:
                pvalues = outcomes[name][f"{test} {method}"]
                cells.append(_mean(f"{test}: {name}", method, rate, pvalues.dropna() < LEVEL))
                if absent := pvalues.isna().sum():
                    table.notes.append(f"{title}, {method}, {name}: no statistic in {absent}.")
            _add(table, [title, rate, name], cells, errors=True)
    table.notes += [
        "Designs are named after the long-run covariance. Monte Carlo errors are in brackets. The "
        "published tests' powers mean little, given their sizes.",
        f"First four designs: {size.note()} The others: {power.note()}",
    ]
    return table
