"""The table and the figure of the fall in persistence, beside that of the placebos."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn.plotting.style import COLOURS, DATA_GREY, panels, style
from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.figures import save_figure
from covdyn.studies.exhibits.tables import Table, number
from covdyn.studies.multiplicative.application import BANDWIDTH, PERIODS
from covdyn.studies.simulation.draws import mean, median

RULES = {"fixed": f"bandwidth {BANDWIDTH}", "cv": "cross-validated"}
# A fall that would look clear without the placebos.
SEEMS_CLEAR = 0.02


def _load(persistences: list[Path]) -> tuple[dict[str, pd.DataFrame], str]:
    tables = dict(zip(PERIODS, map(pd.read_parquet, persistences), strict=True))
    return tables, joined(*(table.attrs["caveat"] for table in tables.values()))


def _falls(table: pd.DataFrame, rule: str) -> tuple[float, pd.Series]:
    """The data's, and those of the placebos whose fits converged."""
    falls = table["stationary"] - table[rule]
    return float(falls.iloc[0]), falls.iloc[1:].dropna()


def write_table(persistences: list[Path], csv: Path, tex: Path) -> None:
    tables, caveat = _load(persistences)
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
            fall, placebos = _falls(own, rule)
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


def draw(persistences: list[Path], pdf: Path, png: Path) -> None:
    tables, caveat = _load(persistences)
    with style():
        figure, axes = panels(len(tables) * len(RULES), len(RULES), sharex="row")
        for row, own in zip(np.split(axes, len(tables)), tables.values(), strict=True):
            falls = {rule: _falls(own, rule) for rule in RULES}
            every = np.concatenate([[fall, *placebos] for fall, placebos in falls.values()])
            edges = np.histogram_bin_edges(every[np.isfinite(every)], 50).tolist()
            for axis, (rule, (fall, placebos)) in zip(row, falls.items(), strict=True):
                axis.hist(placebos, edges, color=DATA_GREY, label="Placebos")
                axis.axvline(fall, color=COLOURS[1], lw=1.4, label="Data")
                axis.set_title(f"{own.attrs['span']}, {RULES[rule]}")
                axis.margins(x=0.04)
        axes[0].legend(loc="upper center")
        figure.supxlabel("Persistence of the stationary model, less that of the multiplicative one")
        figure.supylabel("Samples")
    save_figure(figure, "The fall in persistence, against placebos", caveat, pdf, png)
