"""The backtest of an equally weighted portfolio's Value at Risk on each data set."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from covdyn.evaluation.backtest import backtest
from covdyn.evaluation.backtest_results import KUPIEC, SHORTFALL
from covdyn.io.output import to_json, write_text
from covdyn.studies.comparison.inputs import load_inputs, shortened
from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.exhibits.tables import Table, number

_COLUMNS = {
    "days": ("Days", Kind.EXACT, 0),
    "expected": ("Expected", Kind.STATISTIC, 1),
    "breaches": ("Breaches", Kind.EXACT, 0),
    "kupiec": ("Kupiec", Kind.P_VALUE, 3),
    "independence": ("Independence", Kind.P_VALUE, 3),
    "shortfall": ("Shortfall", Kind.P_VALUE, 3),
}


def run_backtest(
    rcov: list[Path], returns: list[Path], settings: dict[str, Any], saved: Path
) -> None:
    """`settings` are keywords of `backtest`, and `last_days` to cut the sample short."""
    series, panel, provenance, _ = load_inputs(rcov, returns)
    options = dict(settings)
    (data, *beside), caveat = shortened([series, panel], options.pop("last_days", None), provenance)
    result = backtest(data, returns=beside[0] if beside else None, **options)
    p = result.tests()["p"]
    record = {
        "days": len(result.daily),
        "expected": result.expected_breaches,
        "breaches": result.breaches,
        "kupiec": p[KUPIEC],
        "independence": p.iloc[1],
        "shortfall": p.get(SHORTFALL),
    }
    facts = {"zone": result.zone, "caveat": caveat, "model": result.model, "level": result.level}
    write_text(to_json(record | facts), saved)


def write_table(saved: list[Path], names: dict[str, str], csv: Path, tex: Path) -> None:
    records = [json.loads(path.read_text(encoding="utf-8")) for path in saved]
    header = [
        ["", "", "", "", *["p-value"] * 3, ""],
        ["Data", *(title for title, *_ in _COLUMNS.values()), "Last 250 days"],
    ]
    caption = f"The {100 * records[0]['level']:g}% Value at Risk of {records[0]['model']}"
    caveat = joined(*(record["caveat"] for record in records))
    table = Table(f"{caption}, one day ahead", header, 1, caveat, blocks=[[]])
    for (name, title), record in zip(names.items(), records, strict=True):
        numbers = [number(record[key], decimals) for key, (*_, decimals) in _COLUMNS.items()]
        table.blocks[0].append([title, *numbers, record["zone"]])
        table.cells += [
            Cell(name, "", key, record[key], kind)
            for key, (_, kind, _) in _COLUMNS.items()
            if record[key] is not None
        ]
    table.notes.append(
        "Equal weights, out of sample, by filtered historical simulation. The tests are of the "
        "rate of breaches, of their independence, and of the losses beyond the expected shortfall, "
        "which needs five breaches. The last column is the Basel traffic light."
    )
    table.write(csv, tex)
