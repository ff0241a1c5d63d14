"""The table of the fall in persistence, beside that of the placebos."""

from __future__ import annotations

import math
from pathlib import Path

import pandas as pd

from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, number
from covdyn.studies.multiplicative.application import BANDWIDTH, PERIODS
from covdyn.studies.simulation.draws import mean, median

RULES = {"fixed": f"bandwidth {BANDWIDTH}", "cv": "cross-validated"}
# A fall that would look clear without the placebos.
SEEMS_CLEAR = 0.02


def load_persistences(persistences: list[Path]) -> tuple[dict[str, pd.DataFrame], str]:
    tables = dict(zip(PERIODS, map(pd.read_parquet, persistences), strict=True))
    return tables, joined(*(table.attrs["caveat"] for table in tables.values()))


def falls_of(table: pd.DataFrame, rule: str) -> tuple[float, pd.Series]:
    """The data's, and those of the placebos whose fits converged."""
    falls = table["stationary"] - table[rule]
    return float(falls.iloc[0]), falls.iloc[1:].dropna()


def write_table(persistences: list[Path], csv: Path, tex: Path) -> None:
    tables, caveat = load_persistences(persistences)
    header = [
        ["", "", *["Data"] * 3, *["Placebos' fall"] * 3, ""],
        [
            "Period",
            "",
            "Stationary",
            "Multipl.",
            "Fall",
            "Median",
            "Largest",
            f"Over {SEEMS_CLEAR}",
            "p-value",
        ],
    ]
    table, counts = Table("The fall in persistence, against placebos", header, 2, caveat), []
    for period, own in tables.items():
        table.blocks.append([])
        for rule, label in RULES.items():
            fall, placebos = falls_of(own, rule)
            counts.append(len(placebos))
            pvalue = (1 + (placebos >= fall).sum()) / (1 + len(placebos))
            pvalue = math.nan if math.isnan(fall) else pvalue
            observed = {
                "stationary": own["stationary"].iloc[0],
                "multiplicative": own[rule].iloc[0],
                "fall": fall,
            }
            simulated = {
                "median": median(placebos) if len(placebos) else (math.nan, math.nan),
                "largest": (placebos.max(), placebos.std()),
                "over": mean((placebos > SEEMS_CLEAR).astype(float)),
                "p": (pvalue, math.sqrt(pvalue * (1 - pvalue) / (1 + len(placebos)))),
            }
            cells = [Cell(period, rule, name, v, Kind.LOSS) for name, v in observed.items()]
            cells += [
                Cell(period, rule, name, v, Kind.SIMULATED, std_error=e, replications=len(placebos))
                for name, (v, e) in simulated.items()
            ]
            table.cells += cells
            numbers = [number(cell.value, 2 if cell.statistic == "over" else 3) for cell in cells]
            table.blocks[-1].append([own.attrs["span"], label, *numbers])
    table.notes.append(
        "Each placebo is a sample from the fitted stationary model, with its residuals resampled, "
        "so its long-run covariance is constant. Both models are fitted to it as to the data, from "
        f"one starting point. Each row has at least {min(counts)} placebos whose fits "
        "converged. The p-value is the share, the data included, whose fall is at least the data's."
    )
    table.write(csv, tex)
