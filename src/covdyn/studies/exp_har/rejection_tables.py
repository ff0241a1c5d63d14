"""Tables 1 to 4, and the experiments on the published tests and the valid ones."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import pandas as pd
from scipy.special import kolmogi

from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number, write_all
from covdyn.studies.exp_har import cusumsq_experiment, designs, valid_tests_experiment
from covdyn.studies.exp_har.designs import LEVEL, REPLICATIONS, TEST_SIZES
from covdyn.studies.har_shared.reporting import lags_label, simulated
from covdyn.studies.simulation.draws import Draws

CRITICAL = float(kolmogi(LEVEL))
EQUATIONS = ("j=1", "j=2")
SIZES = [f"n={size}" for size in TEST_SIZES]
CUSUMSQ_TERMS, CUSUMSQ_RULES = ("squared", "plain"), ("raw", "threshold")
THRESHOLD_RULE = (
    "Rejection rates at 5% under the paper's threshold rule, which centres the variance in the 5% "
    "of replications with the smallest mean difference. That holds the rate near 5% by design."
)
FIRST_TERM = (
    "Experiment exp_har/table3: with six windows, the published sizes are those of the first term "
    "of equation 6 alone, which is all of it with three."
)
NO_READING = (
    "The statistic of theorem 2 does not hold its size, and no reading in "
    "exp_har/cusumsq_readings gives both the published sizes and the published powers."
)


def rejections(rows: pd.DataFrame, prefix: str, rule: str = "threshold") -> pd.Series:
    if rule != "threshold":
        return rows[f"{prefix} {rule}"] > CRITICAL
    level = rows[f"{prefix} mean"].abs()
    centred = level < level.quantile(LEVEL)
    return rows[f"{prefix} centred"].where(centred, rows[f"{prefix} raw"]) > CRITICAL


def _rate(row: str, column: str, rejected: pd.Series, variant: str = "", note: str = "") -> Cell:
    return simulated((row, column, "rejection_rate"), rejected, REPLICATIONS, variant, note)


def _withheld(cell: Cell) -> Cell:
    return replace(cell, kind=Kind.NOT_COMPUTABLE, note=designs.ALTERNATIVE)


def _table(caption: str, header: list[list[str]], stubs: int, draws: Draws, *notes: str) -> Table:
    return Table(caption, header, stubs, draws.caveat(REPLICATIONS), notes=[*notes, draws.note()])


def _add_block(table: Table, lines: list[tuple[list[str], list[Cell]]]) -> None:
    table.blocks.append([[*stubs, *(number(c.value, 3) for c in cells)] for stubs, cells in lines])
    table.cells += [cell for _, cells in lines for cell in cells]


def _by_equation(stubs: list[str], groups: list[str]) -> list[list[str]]:
    above = [""] * len(stubs) + [group for group in groups for _ in EQUATIONS]
    return [above, [*stubs, *[Tex(f"${j}$") for j in EQUATIONS] * len(groups)]]


def write_cusum_tables(chunks: list[Path], csv: list[Path], tex: list[Path]) -> None:
    draws = Draws.load(chunks)
    write_all([_table1(draws), _table3(draws), _table4(draws), _variances(draws)], csv, tex)


def _cases(draws: Draws, size: str, rule: str, variant: str) -> list[Cell]:
    return [
        _rate(
            size, f"{case} {j}", rejections(draws.by_design[case], f"all {size} {j}", rule), variant
        )
        for case in (f"case={name}" for name in designs.CASES)
        for j in EQUATIONS
    ]


def _table1(draws: Draws) -> Table:
    header = _by_equation([Tex("$n$")], [f"Case {case}" for case in designs.CASES])
    nulls = "The null is true in Case I, for j = 1 in Case II and for j = 2 in Case III."
    table = _table("The CUSUM test", header, 1, draws, THRESHOLD_RULE, nulls, designs.ALTERNATIVE)
    lines = []
    for size in SIZES:
        cells = _cases(draws, size, "threshold", "")
        lines.append(([size[2:]], [*cells[:2], *map(_withheld, cells[2:])]))
    _add_block(table, lines)
    return table


def _variances(draws: Draws) -> Table:
    header = _by_equation(["Variance", Tex("$n$")], [f"Case {case}" for case in designs.CASES])
    note = "Rejection rates at 5% on the samples of Table 1, with each variance of equation 7."
    table = _table("The CUSUM test without the threshold rule", header, 2, draws, note)
    for rule in ("raw", "centred"):
        _add_block(table, [([rule, size[2:]], _cases(draws, size, rule, rule)) for size in SIZES])
    return table


def _table3(draws: Draws) -> Table:
    groups: list[str] = [Tex(rf"$\lambda={rates}$") for rates in designs.TABLE3_RATES]
    header = _by_equation(["Lags", "Equation 6", Tex("$n$")], groups)
    table = _table("Size of the CUSUM test", header, 3, draws, THRESHOLD_RULE)
    for lags in designs.TABLE3_LAGS:
        name = f"lags={lags_label(lags)}"
        readings = [("all", "", ""), ("first", "first term", FIRST_TERM)][: 1 + (len(lags) > 3)]
        lines = []
        for terms, variant, note in readings:
            for size in SIZES:
                cells = []
                for rates in map(designs.rates_label, designs.TABLE3_RATES):
                    for j in EQUATIONS:
                        rejected = rejections(
                            draws.by_design[f"{name} {rates}"], f"{terms} {size} {j}"
                        )
                        cells.append(
                            _rate(f"{name} {size}", f"{rates} {j}", rejected, variant, note)
                        )
                lines.append(([lags_label(lags, ", "), variant or "as stated", size[2:]], cells))
        _add_block(table, lines)
    return table


def _table4(draws: Draws) -> Table:
    header = _by_equation([Tex("$n$")], [lags_label(lags, ", ") for lags in designs.TABLE3_LAGS])
    table = _table(
        "Power of the CUSUM test, by lags", header, 1, draws, THRESHOLD_RULE, designs.ALTERNATIVE
    )
    lines = []
    for size in SIZES:
        cells = []
        for place, lags in enumerate(designs.TABLE3_LAGS):
            name = f"lags={lags_label(lags)}"
            for j in EQUATIONS:
                rejected = rejections(draws.by_design[name], f"all {size} {j}")
                cells.append(_withheld(_rate(size, f"model={1 + place // 2} {name} {j}", rejected)))
        lines.append(([size[2:]], cells))
    _add_block(table, lines)
    return table


def write_cusumsq_tables(chunks: list[Path], csv: list[Path], tex: list[Path]) -> None:
    draws = Draws.load(chunks)
    pairs = [Tex(f"${rates}$") for rates in cusumsq_experiment.RATES]
    above = [Tex(r"Rates $(\lambda_1, \lambda_2)$")] * len(pairs)
    note = "Rejection rates at 5%. The null is true where the rates are equal."
    stated = _table("The CUSUMSQ test", [["", *above], [Tex("$n$"), *pairs]], 1, draws, note)
    by_design = [(name, draws.by_design[name]) for name in cusumsq_experiment.DESIGNS]
    lines = []
    for size in SIZES:
        rejected = {name: rows[f"stated {size}"] > CRITICAL for name, rows in by_design}
        lines.append(
            ([size[2:]], [_rate(size, *item, note=NO_READING) for item in rejected.items()])
        )
    _add_block(stated, lines)
    tried = 1 + len(CUSUMSQ_TERMS) * len(CUSUMSQ_RULES)
    stated.cells = [replace(cell, tried=tried) for cell in stated.cells]

    header: list[list[str]] = [["", "", *above], ["Reading", Tex("$n$"), *pairs]]
    how = "The statistic of theorem 1 is applied to the sum of the d, squared or plain."
    others = _table("Other readings of the CUSUMSQ test", header, 2, draws, note, how)
    for terms in CUSUMSQ_TERMS:
        for rule in CUSUMSQ_RULES:
            reading, lines = f"{terms}, {rule}", []
            for size in SIZES:
                rejected = {n: rejections(rows, f"{terms} {size}", rule) for n, rows in by_design}
                cells = [_rate(size, *item, variant=reading) for item in rejected.items()]
                lines.append(([reading, size[2:]], cells))
            _add_block(others, lines)
    write_all([stated, others], csv, tex)


def write_valid_tests(chunks: list[Path], csv: Path, tex: Path) -> None:
    draws = Draws.load(chunks)
    methods = ("bootstrap", "asymptotic", "cusum", "cusum-centred", "sum")
    columns = [f"restriction {method}" for method in methods]
    columns += [f"common {method}" for method in ("bootstrap", "asymptotic", "cusumsq")]
    columns.append("both ratios")
    above = ["", *["Exponential decay"] * len(methods), *["Common rate"] * 3, "Both"]
    table = _table(
        "The valid tests beside the published ones",
        [above, ["Design", *(column.split()[1] for column in columns)]],
        1,
        draws,
        "Rejection rates at 5%, with the constants and loadings of Table 1. Decay is tested in the",
        "first equation. Turbulent errors are correlated and have stochastic volatility. The",
        f"bootstrap, the library's default, has {valid_tests_experiment.DRAWS} draws here.",
        "The sum is S of theorem 1. The test of ratios is that of remark 1 in Hong, Lee and Hwang",
        "(2020), with our bootstrap.",
    )
    lines = [
        ([name], [_rate(name, c, draws.by_design[name][c] <= LEVEL) for c in columns])
        for name in valid_tests_experiment.DESIGNS
    ]
    _add_block(table, lines)
    table.write(csv, tex)
