"""Table 1, by calendar decades and by blocks of trading days."""

from __future__ import annotations

from pathlib import Path

from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, Tex, number, write_all
from covdyn.studies.multiplicative import records
from covdyn.studies.multiplicative.ar_gjr import PARAMETERS

BLOCKS_NOTE = (
    "Experiment multiplicative/table1_blocks: the printed periods behave like consecutive blocks "
    "of 2,600 trading days, not calendar decades."
)
# Two ways to cut the periods, with raw or standardised returns.
READINGS = 4
SCALED = ("c", "omega", "mu_year", "sigma_year")
CHOSEN_SCALE = (
    "Experiment multiplicative/table1: the paper gives no units, and this matches with returns "
    "standardised over the whole sample, a reading found by matching."
)
LABELS = {
    "c": "$c$",
    "rho1": r"$\rho_1$",
    "rho2": r"$\rho_2$",
    **{name: rf"$\{name}$" for name in ("omega", "beta", "gamma", "delta")},
    "R2": "$R^2$",
    "mu_year": r"$\mu_\mathrm{year}$",
    "sigma_year": r"$\sigma_\mathrm{year}$",
}


def write_tables(fits: Path, csv: list[Path], tex: list[Path]) -> None:
    """table1 and table1_blocks."""
    record = records.load(fits)
    decades = _table(record["decades"], "calendar decade", record["caveat"])
    decades.cells += _cells(record["blocks"], "blocks of 2600 days", BLOCKS_NOTE)
    blocks = _table(record["blocks"], "block of 2,600 trading days", record["caveat"])
    write_all((decades, blocks), csv, tex)


def _cells(periods: records.Record, variant: str = "", note: str = "") -> list[Cell]:
    return [
        Cell(
            row,
            column,
            "estimate" if row in PARAMETERS else "value",
            value,
            Kind.LOSS if row == "R2" else Kind.ESTIMATE,
            variant,
            std_error=error,
            note=note,
            assumes=CHOSEN_SCALE if row in SCALED and not variant else "",
            tried=READINGS,
        )
        for column, period in periods.items()
        for row, (value, error) in period["rows"].items()
    ]


def _table(periods: records.Record, cut: str, caveat: str) -> Table:
    caption = f"Daily S&P 500 returns: AR(2) with GJR-GARCH(1,1) errors, by {cut}"
    table = Table(caption, [["", *periods]], 1, caveat, cells=_cells(periods))
    fits = list(periods.values())
    table.blocks = [
        [[end.capitalize(), *(fit[end] for fit in fits)] for end in ("first", "last")],
        [],
        [],
    ]
    for row in fits[0]["rows"]:
        values = [number(fit["rows"][row][0], 4) for fit in fits]
        table.blocks[1 if row in PARAMETERS else 2].append([Tex(LABELS.get(row, row)), *values])
    table.notes += [
        "Log returns of closes, without dividends, standardised over the whole sample.",
        Tex(r"mper is $\rho_1 + \rho_2$, and vper is $\beta + \gamma + \delta / 2$."),
        "The last two rows are the implied yearly mean and standard deviation.",
        *(
            f"The fit of {name} did not converge."
            for name, p in periods.items()
            if not p["converged"]
        ),
    ]
    return table
