"""Tables 1 and 2, and the tables that look further into Table 2."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number
from covdyn.studies.matrix_f.designs import (
    CASES,
    ESTIMATORS,
    LAMBDAS,
    LEVEL,
    REPLICATIONS,
    TEST_LAGS,
)
from covdyn.studies.matrix_f.other_degrees_experiment import VARIANCES
from covdyn.studies.matrix_f.power_designs_experiment import READINGS
from covdyn.studies.simulation import draws as summary
from covdyn.studies.simulation.draws import Draws

SYMBOLS = {"nu1": r"\nu_1", "nu2": r"\nu_2"}
SYMBOLS |= {f"{matrix}{e}": f"{matrix}_{{{e}}}" for matrix in "AB" for e in (11, 22, 33)}
SYMBOLS |= {f"Omega{e}": rf"\Omega_{{{e}}}" for e in (11, 21, 31, 22, 32, 33)}
HATS = {"mle": Tex(r"$\hat\theta$"), "vt": Tex(r"$\hat\theta_v$")}
TESTS = {"mle": Tex(r"$\Pi$"), "vt": Tex(r"$\Pi_v$")}

# Enough to tell the designs apart, whose powers differ by tenths.
SEARCH_REPLICATIONS = 100
# Enough for a Monte Carlo error of about one point in a size.
OTHER_DEGREES_REPLICATIONS = 400
# Every design with the valid variance, and the stated design with the other two.
DESIGN_READINGS = len(READINGS) + 2
SCORES_NOTE = (
    "Experiment matrix_f/table1: the published value matches standard errors from the outer "
    "product of the scores, where the text has the Hessian."
)
VARIANCE_ERRATUM = (
    "Experiment matrix_f/table2: the published variance is too large, and the published rate "
    "matches the test with a valid one."
)
DESIGN_ERRATUM = (
    "Experiments matrix_f/power_designs and matrix_f/table2: the published power matches the valid "
    "test with A2 = 3 lambda I, in place of the stated lambda I."
)
POWER_NOTE = (
    "The stated design cannot give the published powers (matrix_f/power_bound). A2 = 3 lambda I "
    "gives most of them, but not this one."
)


def _cell(
    key: tuple[str, str, str], figure: tuple[float, float], kind: Kind, count: int, **text: str
) -> Cell:
    value, error = figure
    variant, note = text.get("variant", ""), text.get("note", "")
    tried = DESIGN_READINGS if note in (DESIGN_ERRATUM, POWER_NOTE) else 1
    return Cell(*key, value, kind, variant, error, count, REPLICATIONS, note, tried=tried)


def _rate(row: str, column: str, rejected: pd.Series, **text: str) -> Cell:
    key = (row, column, "rejection_rate")
    return _cell(key, summary.mean(rejected), Kind.RATE, len(rejected), **text)


def _failures(draws: Draws) -> list[Cell]:
    return [Cell(name, "all", "failures", n, Kind.EXACT) for name, n in draws.failures.items()]


def _settings(design: str) -> list[str]:
    """The values in a name such as "lambda=0.1 T=1000"."""
    return [part.rpartition("=")[2] for part in design.split()]


def write_table1(chunks: list[Path], csv: Path, tex: Path) -> None:
    draws = Draws.load(chunks)
    header = [["Case", Tex("$T$"), "", "", *(Tex(f"${symbol}$") for symbol in SYMBOLS.values())]]
    caption = "Maximum likelihood and two-step estimates of the diagonal CBF(1,1) model"
    table = Table(caption, header, 4, draws.caveat(REPLICATIONS))
    statistics = {
        "Bias": ("bias", "error", summary.mean, {}),
        "ESD": ("esd", "error", summary.deviation, {}),
        "ASD": ("asd", "se", summary.mean, {}),
        "OPG": ("asd", "opg", summary.mean, {"variant": "outer-product", "note": SCORES_NOTE}),
        "MSD": ("median_asd", "se", summary.median, {}),
    }
    for design, rows in draws.by_design.items():
        table.blocks.append([])
        case, days = _settings(design)
        for estimator in ESTIMATORS:
            for label, (statistic, kind, summarise, text) in statistics.items():
                if f"{estimator} {kind} nu1" not in rows:
                    continue
                line = [case.removeprefix("case"), days, HATS[estimator], label]
                for name in SYMBOLS:
                    values = rows.get(f"{estimator} {kind} {name}")
                    if values is None:
                        line.append("")
                        continue
                    key = (f"{design} {estimator}", name, statistic)
                    figure = summarise(values)
                    table.cells.append(_cell(key, figure, Kind.SIMULATED, len(rows), **text))
                    line.append(number(table.cells[-1].value, 4))
                table.blocks[-1].append(line)
    table.cells += _failures(draws)
    table.notes += [
        Tex(r"Cases 1 to 3 have $\nu=(10,8)$, $(15,10)$ and $(20,10)$."),
        "ESD is the standard deviation of the estimates; ASD is the mean of their standard errors,",
        "and MSD the median. OPG is the ASD with the scores' outer product for the Hessian.",
        Tex(r"The two-step estimator $\hat\theta_v$ implies $\Omega$, with no standard error."),
        draws.note(),
    ]
    table.write(csv, tex)


def write_table2(chunks: list[Path], tripled_chunks: list[Path], csv: Path, tex: Path) -> None:
    draws, tripled = Draws.load(chunks), Draws.load(tripled_chunks)
    columns = [(lags, estimator) for lags in TEST_LAGS for estimator in ESTIMATORS]
    header = [
        ["", "", "", *(Tex(f"$l={lags}$") for lags, _ in columns)],
        [Tex(r"$\lambda$"), Tex("$T$"), "Variance", *(TESTS[e] for _, e in columns)],
    ]
    caption = "Rejection rates of the inner-product tests at the 5% level"
    table = Table(caption, header, 3, draws.caveat(REPLICATIONS))
    for design, rows in draws.by_design.items():
        size, days = _settings(design)
        powers = design in tripled.by_design
        # The label of each line, its draws, its variance, and what its cells say.
        lines = [
            ("published", rows, "published", {"note": POWER_NOTE if powers else ""}),
            (
                "valid",
                rows,
                "valid",
                {"variant": "valid", "note": VARIANCE_ERRATUM},
            ),
            ("outer-product", rows, "outer-product", {"variant": "outer-product"}),
        ]
        if powers:
            text = {"variant": "valid, A2 = 3 lambda I", "note": DESIGN_ERRATUM}
            lines.append(
                (Tex(r"valid, $A_2=3\lambda I$"), tripled.by_design[design], "valid", text)
            )
        table.blocks.append([])
        for label, sample, variance, text in lines:
            names = [f"l={lags} {estimator}" for lags, estimator in columns]
            cells = [_rate(design, n, sample[f"{variance} {n}"] < LEVEL, **text) for n in names]
            table.cells += cells
            table.blocks[-1].append([size, days, label, *(number(c.value, 3) for c in cells)])
    table.cells += _failures(draws)
    table.notes += [
        Tex(r"The data have a second lag $A_2=\lambda I$, which the fitted model lacks; so"),
        Tex(r"$\lambda=0$ gives sizes, and the other rows give powers."),
        "The published variance is that of Theorems 4.1 and 5.3; the valid one is our default.",
        draws.note(),
        Tex(r"The lines with $A_2=3\lambda I$ are from a separate simulation:"),
        tripled.note(),
    ]
    table.write(csv, tex)


def write_other_degrees(chunks: list[Path], csv: Path, tex: Path) -> None:
    draws = Draws.load(chunks)
    stubs = [Tex(r"$\nu$"), Tex(r"$\lambda$"), "Variance"]
    header = [[*stubs, *(Tex(f"$l={lags}$") for lags in TEST_LAGS)]]
    caption = Tex(r"Rejection rates of $\Pi_v(l)$ at $T=1000$, with other degrees of freedom")
    table = Table(caption, header, len(stubs), draws.caveat(OTHER_DEGREES_REPLICATIONS))
    for design, rows in draws.by_design.items():
        case, size = _settings(design)
        table.blocks.append([])
        for variance in VARIANCES:
            cells = [
                _rate(design, f"l={lags}", rows[f"{variance} l={lags}"] < LEVEL, variant=variance)
                for lags in TEST_LAGS
            ]
            table.cells += cells
            degrees = "({:.0f}, {:.0f})".format(*CASES[case])
            table.blocks[-1].append([degrees, size, variance, *(number(c.value, 3) for c in cells)])
    table.cells += _failures(draws)
    table.notes += ["The design is otherwise that stated for Table 2.", draws.note()]
    table.write(csv, tex)


def write_power_designs(chunks: list[Path], csv: Path, tex: Path) -> None:
    draws = Draws.load(chunks)
    header = [["Design", *(Tex(rf"$\lambda={size}$") for size in LAMBDAS[1:])]]
    caption = Tex(r"Power of the valid $\Pi_v(2)$ at $T=1000$, in designs near the stated one")
    table = Table(caption, header, 1, draws.caveat(SEARCH_REPLICATIONS), notes=[draws.note()])
    lines: dict[str, list[str]] = {}
    for design, rows in draws.by_design.items():
        reading, size = design.split("; ")
        table.cells.append(_rate(reading, size, rows["pvalue"] < LEVEL))
        lines.setdefault(reading, [reading]).append(number(table.cells[-1].value, 3))
    table.blocks.append(list(lines.values()))
    table.cells += _failures(draws)
    table.write(csv, tex)


def write_power_bound(chunks: list[Path], csv: Path, tex: Path) -> None:
    draws = Draws.load(chunks)
    header = [[Tex(r"$\lambda$"), Tex("$T$"), "Greatest power"]]
    caption = "The most power that any 5% test of the (1,1) model can have in the stated design"
    table = Table(caption, header, 2, draws.caveat(REPLICATIONS), blocks=[[]])
    for design, rows in draws.by_design.items():
        cell = _rate(design, "bound", rows["truth"] > rows["null"].quantile(1 - LEVEL))
        table.cells.append(cell)
        table.blocks[0].append([*_settings(design), number(cell.value, 3)])
    table.notes += [
        "The power of the Neyman-Pearson test of the nearest (1,1) process against the true one,",
        "with every parameter of both known and the critical value simulated.",
        draws.note(),
    ]
    table.write(csv, tex)
