"""How the estimated effect of the S&P 500 on gold depends on which of gold's prices is used."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import pandas as pd

from covdyn._errors import InputError
from covdyn.models.variances.har.model import HAR
from covdyn.studies.data.daily import read_pinned_prices
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number
from covdyn.studies.har_shared.frames import load_frame
from covdyn.studies.vector_har.application import PAPERS_LAGS, volatility_of

OTHER_PRICES = ("Open", "High", "Low")


def write_spillover(
    sample: Path, raw: list[Path], source: dict[str, Any], csv: Path, tex: Path
) -> None:
    """`raw` and `source` are gold's. A stand-in has no prices but its closes."""
    data, caveat = load_frame(sample)
    prices, windows = data["price"], range(1, len(PAPERS_LAGS) + 1)
    above = ["", *(Tex(rf"$\beta_{{12}}^{{({i})}}$") for i in windows for _ in "12")]
    header = [above, ["Gold's price", *["Estimate", "s.e."] * len(windows)]]
    table = Table("The effect of the S&P 500 on gold, by gold's price", header, 1, caveat, [[]])
    readings = {"Close": prices["Gold"]}
    for column in () if source["stand_in"] else OTHER_PRICES:
        layout = {**source["daily"], "price": column}
        try:
            readings[column] = read_pinned_prices(raw[0], {**source, "daily": layout}).squeeze()
        except InputError:
            table.notes.append(f"This copy of the data has no usable column {column}.")
    for name, gold in readings.items():
        cells = _slopes(name, prices.assign(Gold=gold))
        table.cells += cells
        line = (number(cell.value, 3, brackets=cell.statistic == "se") for cell in cells)
        table.blocks[0].append([name, *line])
    table.notes.append("The model is that of Table 5. The paper says that it uses closes.")
    table.write(csv, tex)


def _slopes(row: str, prices: pd.DataFrame) -> list[Cell]:
    fit, cells = HAR(volatility_of(prices), PAPERS_LAGS).fit(std_errors="classical"), []
    for window, lag in enumerate(PAPERS_LAGS, 1):
        term, column = f"Gold:SP500[{lag}]", f"beta_j2_{window}"
        value, error = fit.params[term], fit.std_errors[term]
        cells += [
            Cell(row, column, "estimate", value, Kind.ESTIMATE, std_error=error),
            Cell(row, column, "se", error, Kind.STATISTIC),
        ]
    return cells
