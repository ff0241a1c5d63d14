"""Section 4 says, without showing it, that the model suits prices but not realized volatility."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import pandas as pd

from covdyn.models.variances.har.exponential import ExpHAR
from covdyn.studies.data.provenance import load_series
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number
from covdyn.studies.simulation.seeds import stream

# As many stocks as in Table 10, and as many days as the paper's sample.
STOCKS, YEAR = 3, 252


def write_volatility_tests(rcov: Path, seed: int, csv: Path, tex: Path) -> None:
    series, provenance = load_series(rcov)
    variances = np.diagonal(series.values, axis1=1, axis2=2)
    volatility = pd.DataFrame(np.sqrt(variances), series.dates, series.assets).iloc[:, :STOCKS]
    header = [["Sample", "Stock", "Days", "Rate", "s.e.", Tex("$p$, decay")]]
    caption = f"{provenance['title']}: exponential decay in realized volatility"
    table = Table(caption, header, 2, provenance["caveat"])
    for row, days in (("last year", volatility[-YEAR:]), ("all years", volatility)):
        fit = ExpHAR(days).fit()
        test = fit.restriction_test(seed=stream(seed, f"exp_har.volatility/{row}"))
        table.blocks.append([])
        for name in days:
            cells = [
                Cell(row, name, "lambda", fit.rates[name], Kind.ESTIMATE),
                Cell(row, name, "se", fit.std_errors[f"{name}:rate"], Kind.STATISTIC),
                Cell(row, name, "p_value", test["pvalue"][name], Kind.P_VALUE),
            ]
            table.cells += cells
            numbers = (number(cell.value, 3) for cell in cells)
            table.blocks[-1].append([row, name, number(len(days), 0), *numbers])
    table.notes = [
        f"The first {len(volatility.columns)} stocks of the set are fitted jointly, by restricted",
        "least squares. Volatility is the square root of realized variance. The p-values are those",
        "of the bootstrap test that an equation's slopes decay exponentially.",
    ]
    table.write(csv, tex)
