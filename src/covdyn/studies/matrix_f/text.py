"""Our counterparts of the numbers in the paper's prose."""

from __future__ import annotations

import math
from pathlib import Path

from covdyn.studies.exhibits.cells import Cell, Kind, read_cells, write_cells
from covdyn.studies.matrix_f import designs
from covdyn.studies.matrix_f.application_data import FLASH_CRASHES
from covdyn.studies.matrix_f.saved import Losses, load_fits
from covdyn.studies.matrix_f.sectors import SECTORS

ORDER_ERRATUM = (
    "Experiment matrix_f/orders: the text has P and Q the wrong way round, as the one A and three "
    "B of Table 3 show."
)
TIME_RATIO = "A ratio of running times of the authors' program, which is not published."
BY_EYE = "The paper reads it off a figure; ours maximises the eigenvalue ratio."


def write_text_numbers(
    table4: Path,
    table5: Path,
    fits: Path,
    losses: Path,
    sector_fits: list[Path],
    sector_losses: Path,
    pooled: Path,
    csv: Path,
) -> None:
    settings = {
        ("section 6", "tables 1-2", "replications"): designs.REPLICATIONS,
        ("section 6", "table 2", "significance_level"): designs.LEVEL,
        ("section 7.1", "HPQ IBM MSFT", "replaced_days"): len(FLASH_CRASHES),
        ("section 7.1", "VT-CBF", "order_K"): 1,
        ("section 7.1", "forecasts", "window"): Losses(losses).window,
        ("section 7.2", "forecasts", "window"): Losses(sector_losses).window,
    }
    cells = [Cell(*key, value, Kind.INPUT) for key, value in settings.items()]
    timing = ("section 6", "two-step against MLE", "time_ratio_percent")
    cells.append(Cell(*timing, math.nan, Kind.NOT_COMPUTABLE, note=TIME_RATIO))
    cells += _first_application(fits, read_cells(table4), read_cells(table5))
    for name, path in zip([*SECTORS, "pooled"], [*sector_fits, pooled], strict=True):
        record, place = load_fits(path), ("section 7.2", name)
        caveat = record["provenance"]["caveat"]
        cells += [
            Cell(*place, "stocks", record["stocks"], Kind.INPUT),
            Cell(*place, "factors", record["peak"], Kind.EXACT, note=BY_EYE, caveat=caveat),
            Cell(*place, "observations", record["days"], Kind.EXACT, caveat=caveat),
        ]
    write_cells(cells, csv)


def _first_application(fits: Path, tests: list[Cell], errors: list[Cell]) -> list[Cell]:
    record = load_fits(fits)
    best = min(record["orders"], key=lambda order: order["bic"])
    smallest_p = min(c.value for c in tests if c.statistic == "p_value" and not c.variant)
    rivals = [c for c in errors if c.statistic == "dm_level_percent" and c.row != "VT-CBF"]
    weakest = max(c.value for c in rivals if c.column.startswith("h=1 "))

    def cell(column: str, statistic: str, value: float, variant: str = "", note: str = "") -> Cell:
        caveat = errors[0].caveat if "table 5" in column else record["provenance"]["caveat"]
        return Cell(
            "section 7.1", column, statistic, value, Kind.EXACT, variant, note=note, caveat=caveat
        )

    return [
        cell("HPQ IBM MSFT", "observations", record["days"]),
        cell("VT-CBF", "order_P", best["p"]),
        cell("VT-CBF", "order_Q", best["q"]),
        cell("VT-CBF", "order_P", best["q"], "swapped", ORDER_ERRATUM),
        cell("VT-CBF", "order_Q", best["p"], "swapped", ORDER_ERRATUM),
        # The highest of the usual levels at which no test rejects.
        cell(
            "table 4",
            "adequate_at_percent",
            next((x for x in (10, 5, 1) if smallest_p > x / 100), 0),
        ),
        cell("table 5 h=1", "dm_level_percent", weakest),
    ]
