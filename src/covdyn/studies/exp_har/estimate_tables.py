"""Tables 5 and 7, and the experiments on them."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number, write_all
from covdyn.studies.exp_har import designs, efficiency_experiment
from covdyn.studies.exp_har.designs import REPLICATIONS
from covdyn.studies.exp_har.rates_experiment import COMMON_RATES, LOADINGS, SIZES
from covdyn.studies.har_shared.reporting import simulated
from covdyn.studies.simulation.draws import Draws, median

SYMBOLS = {"lambda1": r"$\lambda_1$", "lambda2": r"$\lambda_2$", "lambda": r"$\lambda$"}
TRUE_RATES = {
    (case, f"lambda{j}"): rate
    for case in ("I", "II", "III")
    for j, rate in enumerate(designs.CASE_RATES[case], 1)
    if rate is not None
} | {(case, name): rate for case, rate in COMMON_RATES.items() for name in SYMBOLS}
CHOSEN_LOADINGS = (
    "Experiment exp_har/rate_estimators: the paper gives no loadings for the starred cases, and "
    "this matches with those of Table 3, the nearer of the two sets tried."
)
NO_MOMENTS = (
    "Cause unknown. A ratio of nearly normal estimates has no mean or variance; "
    "exp_har/rate_estimators has its quantiles."
)
ONE_PATH = (
    "The paper gives no number of replications, and its cells scatter as single unseeded paths "
    "do (exp_har/look_ahead). Ours is a median."
)


def write_rate_tables(chunks: list[Path], csv: list[Path], tex: list[Path]) -> None:
    draws = Draws.load(chunks)
    write_all([_table5(draws), _estimators(draws)], csv, tex)


def _by_size(caption: str, columns: list[str], draws: Draws) -> Table:
    above = ["", "", "", *(Tex(f"$n={size}$") for size in SIZES for _ in columns)]
    header = [above, ["Case", "", "True", *columns * len(SIZES)]]
    return Table(caption, header, 2, draws.caveat(REPLICATIONS), blocks=[[]])


def _table5(draws: Draws) -> Table:
    table = _by_size("The ratio estimators of the rates", ["Mean", "s.e."], draws)
    for (case, name), truth in TRUE_RATES.items():
        row, line = f"case={case} {name}", [case, Tex(SYMBOLS[name]), number(truth, 1)]
        table.cells.append(Cell(row, "true", "true_value", truth, Kind.INPUT))
        for key in ((row, f"n={size}", what) for size in SIZES for what in ("mean", "se")):
            column = f"ratio {name} {key[1]}"
            rates = draws.by_design[f"{case} other loadings" if case in COMMON_RATES else case]
            cell = simulated(key, rates[column], REPLICATIONS, note=NO_MOMENTS)
            if case in COMMON_RATES:
                cell = replace(cell, assumes=CHOSEN_LOADINGS, tried=len(LOADINGS))
            if case in ("II", "III"):
                cell = replace(cell, kind=Kind.NOT_COMPUTABLE, note=designs.ALTERNATIVE)
            table.cells.append(cell)
            line.append(number(cell.value, 3, brackets=key[2] == "se"))
        table.blocks[0].append(line)
    table.notes = [
        f"s.e. is the standard error of a mean of {REPLICATIONS:,} estimates, not their spread.",
        "The starred cases have the loadings of Table 3, which come nearer than Table 1's.",
        designs.ALTERNATIVE,
        draws.note(),
    ]
    return table


def _estimators(draws: Draws) -> Table:
    table = _by_size("The ratio beside restricted least squares", ["Median", "IQR", "s.e."], draws)
    table.header = [["", *table.header[0]], ["Estimator", *table.header[1]]]
    table.stubs, table.blocks = 3, []
    readings = (
        ("ratio", "ratio", ""),
        ("ratio, other loadings", "ratio", " other loadings"),
        ("restricted", "restricted", ""),
    )
    for label, method, suffix in readings:
        table.blocks.append([])
        for (case, name), truth in TRUE_RATES.items():
            if case in ("II", "III") or case + suffix not in draws.by_design:
                continue
            line = [label, case, Tex(SYMBOLS[name]), number(truth, 1)]
            for size in SIZES:
                place = f"case={case} {name}", f"n={size}"
                rates = draws.by_design[case + suffix][f"{method} {name} n={size}"]
                middle = rates.quantile(0.75) - rates.quantile(0.25)
                cells = [
                    Cell(*place, "median", rates.median(), Kind.SIMULATED, label),
                    Cell(*place, "iqr", middle, Kind.SIMULATED, label),
                    simulated((*place, "se"), rates, REPLICATIONS, label),
                ]
                table.cells += cells
                line += [number(cell.value, 3) for cell in cells]
            table.blocks[-1].append(line)
    table.notes = [
        "IQR is the distance between the quartiles, and s.e. is as in Table 5. The other loadings",
        "are those of Table 3.",
        draws.note(),
    ]
    return table


def write_efficiency_tables(chunks: list[Path], csv: list[Path], tex: list[Path]) -> None:
    draws = Draws.load(chunks)
    write_all([_table7(draws), _look_ahead(draws)], csv, tex)


def _table7(draws: Draws) -> Table:
    places = [(size, loss) for size in efficiency_experiment.SIZES for loss in ("rmse", "mae")]
    above = ["", *(Tex(f"{loss.upper()}, $n={size}$") for size, loss in places for _ in (1, 2))]
    header = [above, ["Rates", *[Tex("$j=1$"), Tex("$j=2$")] * len(places)]]
    table = Table("Efficiency of the rate-adopted fit", header, 1, draws.caveat(REPLICATIONS), [[]])
    for rates in designs.TABLE3_RATES:
        row, line = designs.rates_label(rates), [str(rates)]
        for size, loss in places:
            for column in (f"n={size} j={j}" for j in (1, 2)):
                value, error = median(draws.by_design[row][f"as published {loss} {column}"])
                key = row, column, f"efficiency_{loss}"
                table.cells.append(Cell(*key, value, Kind.NOT_COMPUTABLE, "", error, note=ONE_PATH))
                line.append(number(value, 2))
        table.blocks[0].append(line)
    table.notes = [
        f"Median gain over least squares in percent, with m = {efficiency_experiment.WINDOW}.",
        draws.note(),
    ]
    return table


def _look_ahead(draws: Draws) -> Table:
    shares, sizes = {"q2.5": 0.025, "median": 0.5, "q97.5": 0.975}, efficiency_experiment.SIZES
    above = ["", *(Tex(f"$n={size}$") for size in sizes for _ in shares)]
    header = [above, ["Fit", *["2.5%", "Median", "97.5%"] * len(sizes)]]
    table = Table("Where the efficiency comes from", header, 1, draws.caveat(REPLICATIONS), [[]])
    rates = designs.TABLE3_RATES[0]
    rows, suffix = draws.by_design[designs.rates_label(rates)], f" rmse n={sizes[0]} j=1"
    for fit in (column.removesuffix(suffix) for column in rows if column.endswith(suffix)):
        cells = [
            Cell(fit, f"n={n}", name, rows[f"{fit} rmse n={n} j=1"].quantile(share), Kind.SIMULATED)
            for n in sizes
            for name, share in shares.items()
        ]
        table.cells += cells
        table.blocks[0].append([fit, *(number(cell.value, 2) for cell in cells)])
    table.notes = [
        f"Gain in RMSE over least squares in percent, for rates {rates} and the first equation.",
        "The published adjustment subtracts a mean of residuals that includes the day's own.",
        draws.note(),
    ]
    return table
