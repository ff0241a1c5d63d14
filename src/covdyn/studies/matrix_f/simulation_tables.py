"""Tables 1 and 2, and the two tables that look into Table 2's powers."""

from __future__ import annotations

from pathlib import Path

import pandas as pd

from covdyn.studies import draws as summary
from covdyn.studies.cells import Cell, Kind
from covdyn.studies.draws import Draws
from covdyn.studies.matrix_f.designs import ESTIMATORS, LAMBDAS, LEVEL, REPLICATIONS, TEST_LAGS
from covdyn.studies.tables import Table, Tex, number

SYMBOLS = {"nu1": r"\nu_1", "nu2": r"\nu_2"}
SYMBOLS |= {f"{matrix}{e}": f"{matrix}_{{{e}}}" for matrix in "AB" for e in (11, 22, 33)}
SYMBOLS |= {f"Omega{e}": rf"\Omega_{{{e}}}" for e in (11, 21, 31, 22, 32, 33)}
HATS = {"mle": Tex(r"$\hat\theta$"), "vt": Tex(r"$\hat\theta_v$")}
TESTS = {"mle": Tex(r"$\Pi$"), "vt": Tex(r"$\Pi_v$")}

# Enough to tell the designs apart, whose powers differ by tenths.
SEARCH_REPLICATIONS = 200
VARIANCE_ERRATUM = (
    "Experiment matrix_f/table2: the printed variance is too large, and the printed rate matches "
    "the test with a valid one."
)
POWER_NOTE = (
    "Not reached at the stated design; see the experiments matrix_f/power_bound and "
    "matrix_f/power_designs."
)


def _cell(
    key: tuple[str, str, str], figure: tuple[float, float], kind: Kind, count: int, **text: str
) -> Cell:
    value, error = figure
    variant, note = text.get("variant", ""), text.get("note", "")
    return Cell(*key, value, kind, variant, error, count, REPLICATIONS, note)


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
        "bias": ("Bias", "error", summary.mean),
        "esd": ("ESD", "error", summary.deviation),
        "asd": ("ASD", "se", summary.mean),
        "median_asd": ("MSD", "se", summary.median),
    }
    for design, rows in draws.by_design.items():
        table.blocks.append([])
        case, days = _settings(design)
        for estimator in ESTIMATORS:
            for statistic, (label, kind, summarise) in statistics.items():
                line = [case.removeprefix("case"), days, HATS[estimator], label]
                for name in SYMBOLS:
                    values = rows.get(f"{estimator} {kind} {name}")
                    if values is None:
                        line.append("")
                        continue
                    key = (f"{design} {estimator}", name, statistic)
                    table.cells.append(_cell(key, summarise(values), Kind.SIMULATED, len(rows)))
                    line.append(number(table.cells[-1].value, 4))
                table.blocks[-1].append(line)
    table.cells += _failures(draws)
    table.notes += [
        Tex(r"Cases 1 to 3 have $\nu=(10,8)$, $(15,10)$ and $(20,10)$."),
        "ESD is the standard deviation of the estimates; ASD is the mean of their standard errors,",
        "and MSD the median.",
        Tex(r"The two-step estimator $\hat\theta_v$ implies $\Omega$, with no standard error."),
        draws.note(),
    ]
    table.write(csv, tex)


def write_table2(chunks: list[Path], csv: Path, tex: Path) -> None:
    draws = Draws.load(chunks)
    columns = [(lags, estimator) for lags in TEST_LAGS for estimator in ESTIMATORS]
    header = [
        ["", "", "", *(Tex(f"$l={lags}$") for lags, _ in columns)],
        [Tex(r"$\lambda$"), Tex("$T$"), "Variance", *(TESTS[e] for _, e in columns)],
    ]
    caption = "Rejection rates of the inner-product tests at the 5% level"
    table = Table(caption, header, 3, draws.caveat(REPLICATIONS))
    for design, rows in draws.by_design.items():
        size, days = _settings(design)
        variances = {
            "published": {"note": POWER_NOTE if float(size) else ""},
            "valid": {"variant": "valid", "note": VARIANCE_ERRATUM},
            "outer-product": {"variant": "outer-product"},
        }
        table.blocks.append([])
        for variance, text in variances.items():
            names = [f"l={lags} {estimator}" for lags, estimator in columns]
            cells = [_rate(design, n, rows[f"{variance} {n}"] < LEVEL, **text) for n in names]
            table.cells += cells
            table.blocks[-1].append([size, days, variance, *(number(c.value, 3) for c in cells)])
    table.cells += _failures(draws)
    table.notes += [
        Tex(r"The data have a second lag $A_2=\lambda I$, which the fitted model lacks; so"),
        Tex(r"$\lambda=0$ gives sizes, and the other rows give powers."),
        "The published variance is that of Theorems 4.1 and 5.3; covdyn's default is the valid.",
        draws.note(),
    ]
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
