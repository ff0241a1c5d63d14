"""The single simulated paths behind Figures 1 to 6 and Table 6."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._typing import FloatArray
from covdyn.io.output import write_parquet
from covdyn.models.variances.har.cusum import Differences, bridge, cusumsq_path
from covdyn.models.variances.har.exponential import ExpHAR
from covdyn.models.variances.har.model import HAR
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number
from covdyn.studies.exp_har import designs
from covdyn.studies.har_shared.reporting import fit_measures
from covdyn.studies.simulation.seeds import stream

SHOWN_CASES = ("I", "III", "IV")
SIZES = (500, 1000)
HYPOTHESES = {"null": (0.5, 0.5), "alternative": (0.5, 0.8)}
ONE_PATH = "The paper shows one unseeded path; ours is another."


def simulate_paths(seed: int, paths: Path, csv: Path, tex: Path) -> None:
    """`paths` has days down, and (design, quantity, equation) across."""
    series: dict[tuple[str, str], FloatArray] = {}
    for name, process in designs.PATHS.items():
        rng = stream(seed, f"exp_har.paths/{name}")
        series[name, "Y"] = process.simulate(designs.PATH_DAYS, rng, burn=designs.PATH_BURN).T
    for case in SHOWN_CASES:
        rng, departures = stream(seed, f"exp_har.paths/{case}"), []
        for fit in designs.regressions(designs.CASES[case], range(SIZES[0], SIZES[1] + 1), rng):
            differences = Differences(fit)
            departures.append(differences.departures[:, 1])
            if fit.nobs in SIZES:
                terms, design = differences.of_residuals, f"{case} n={fit.nobs}"
                series[design, "W2"], series[design, "W3"] = differences.weighted_means.swapaxes(
                    0, 1
                )
                series[design, "D"] = terms
                series[design, "T"] = np.abs(bridge(terms)) / np.sqrt((terms**2).mean(1))[:, None]
        series[case, "departure"] = np.array(departures).T
    for hypothesis, rates in HYPOTHESES.items():
        rng = stream(seed, f"exp_har.paths/{hypothesis}")
        for fit in designs.regressions(designs.process(designs.TABLE2, rates), SIZES, rng):
            terms, design = Differences(fit).of_squares, f"{hypothesis} n={fit.nobs}"
            series[design, "d2"], series[design, "T"] = terms**2, cusumsq_path(terms)[None]
    columns = {
        (*key, str(j)): pd.Series(row)
        for key, rows in series.items()
        for j, row in enumerate(rows, 1)
    }
    write_parquet(pd.DataFrame(columns).sort_index(axis=1), paths)
    _table6(series["figure1", "Y"].T).write(csv, tex)


def _table6(path: FloatArray) -> Table:
    ordinary, adopted = HAR(path).fit(), ExpHAR(path).fit(method="ratio")
    restricted = ExpHAR(path).fit()
    fits = {"conventional": fit_measures(ordinary.residuals, len(ordinary.params))}
    for window in (5, 10, 20, 100):
        errors = adopted.adjusted_residuals(window=window)
        fits[f"exp m={window}"] = fit_measures(errors, len(adopted.params))
    fits["exp restricted"] = fit_measures(restricted.residuals, len(restricted.params))
    above = ["", *[Tex("$j=1$")] * 4, *[Tex("$j=2$")] * 4]
    header = [above, ["Model", *["RMSE", "MAE", "AIC", "BIC"] * 2]]
    table = Table("Fits of the path of Figure 1", header, 1, blocks=[[]])
    for row, measures in fits.items():
        cells = [
            Cell(row, f"j={j + 1}", name, values[j], Kind.NOT_COMPUTABLE, note=ONE_PATH)
            for j in range(2)
            for name, values in measures.items()
        ]
        table.cells += cells
        values = (number(c.value, 2 if c.statistic.endswith("ic") else 4) for c in cells)
        table.blocks[0].append([row, *values])
    table.notes = [
        ONE_PATH,
        "The rows with m use later residuals; restricted least squares does not.",
    ]
    return table
