"""Our counterparts of the numbers in the paper's prose."""

from __future__ import annotations

import math
from dataclasses import replace
from pathlib import Path

import pandas as pd
from scipy.special import kolmogi

from covdyn.studies.exhibits.cells import Cell, Kind, read_cells, write_cells
from covdyn.studies.exp_har import designs
from covdyn.studies.exp_har.sample_paths import ONE_PATH, SIZES


def write_text_numbers(paths: Path, tables: list[Path], csv: Path) -> None:
    """`tables` are Tables 6 to 10, much of which the text repeats."""
    table6, table7, table8, *comparisons = map(read_cells, tables)
    cells = [*table6, *table8, *_of_paths(pd.read_parquet(paths))]
    largest = max(table7, key=lambda cell: cell.value)
    cells.append(replace(largest, row="table7", column="maximum", statistic="efficiency"))
    for level in (0.1, 0.05):
        place = "brownian_bridge", f"alpha={level}", "critical_value"
        cells.append(Cell(*place, float(kolmogi(level)), Kind.EXACT))
    # The text gives only the whole number that all the statistics exceed.
    least = min((c for c in table8 if c.statistic == "cusumsq_sup"), key=lambda c: c.value)
    place = "common_rate_test", "stock prices", "cusumsq_sup_lower_bound"
    cells.append(Cell(*place, math.floor(least.value), Kind.EXACT, caveat=least.caveat))
    for q, table in enumerate(comparisons, 2):
        cells += [replace(c, row=f"p=3 q={q}") for c in table if c.statistic == "n_parameters"]
    write_cells(cells, csv)


def _of_paths(series: pd.DataFrame) -> list[Cell]:
    def peaks(hypothesis: str, quantity: str) -> list[float]:
        return [series[f"{hypothesis} n={size}", quantity].max(axis=None) for size in SIZES]

    values = {(f, "pair", "correlation"): series[f, "Y"].corr().iloc[0, 1] for f in designs.PATHS}
    for size, peak in zip(SIZES, peaks("null", "d2"), strict=True):
        values["figure6 null", f"n={size}", "d_squared_upper_bound"] = peak
    values |= {
        ("figure6 alternative", "both n", "d_squared_upper_bound"): max(peaks("alternative", "d2")),
        ("figure6 null", "both n", "cusumsq_sup_upper_bound"): max(peaks("null", "T")),
        ("figure6 alternative", "both n", "cusumsq_sup_lower_bound"): min(
            peaks("alternative", "T")
        ),
    }
    return [Cell(*key, value, Kind.NOT_COMPUTABLE, note=ONE_PATH) for key, value in values.items()]
