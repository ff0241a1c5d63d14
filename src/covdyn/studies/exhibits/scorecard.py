"""Each printed number beside ours, with a verdict that is computed by the rules in docs/."""

from __future__ import annotations

import csv
import math
from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import pandas as pd

from covdyn.io.output import write_csv
from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits.cells import Cell, Kind, read_cells

COLUMNS = "study,item,row,column,statistic,published,ours,tolerance,verdict,reason".split(",")  # noqa: SIM905
MONTE_CARLO_ERRORS = 3.5
SHARE_ALLOWED = {Kind.STATISTIC: 0.25, Kind.LOSS: 0.02, Kind.EXACT: 0.0}

Key = tuple[str, str, str]


@dataclass(frozen=True, slots=True)
class _Item:
    """One printed table, and ours: for each key, the stated method's cell and then the variants."""

    printed: dict[Key, str]
    ours: dict[Key, dict[str, Cell]]

    def tolerance(self, cell: Cell) -> float:
        text = self.printed[cell.key]
        printed = float(text)
        half_unit = 0.5 * 10.0 ** int(Decimal(text).as_tuple().exponent)
        if cell.kind == Kind.P_VALUE:
            return math.nan
        if cell.kind == Kind.ESTIMATE:
            printed_error = self.printed.get((cell.row, cell.column, "se"))
            error = float(printed_error) if printed_error else cell.std_error
            return half_unit + (error / 2 if math.isfinite(error) else 0.0)
        if cell.kind in SHARE_ALLOWED:
            return half_unit + SHARE_ALLOWED[cell.kind] * abs(printed)
        ours, theirs = cell.replications, cell.paper_replications
        if cell.kind == Kind.RATE:
            pooled = (ours * cell.value + theirs * printed) / (ours + theirs)
            variance = pooled * (1 - pooled)
        else:  # the paper gives no Monte Carlo errors, so one replication's variance is ours
            variance = cell.std_error**2 * ours
        return half_unit + MONTE_CARLO_ERRORS * math.sqrt(variance * (1 / ours + 1 / theirs))

    def agrees(self, cell: Cell) -> bool:
        if cell.kind == Kind.P_VALUE:
            return self.agrees(self.ours[cell.row, cell.column, "statistic"][cell.variant])
        return abs(cell.value - float(self.printed[cell.key])) <= self.tolerance(cell)

    def weakness(self, cell: Cell) -> str:
        """A bias is meant to be near zero; any other match within such a tolerance says little."""
        wide = self.tolerance(cell) > abs(float(self.printed[cell.key])) / 2
        weak = wide and cell.kind == Kind.SIMULATED and cell.statistic != "bias"
        return "Weak evidence: the tolerance is over half the printed number." * weak

    def judge(self, key: Key) -> tuple[float, float, str, str]:
        """Our value, the tolerance, the verdict and the reason."""
        cell = self.ours[key][""]
        if cell.kind in (Kind.INPUT, Kind.NOT_COMPUTABLE):
            return cell.value, math.nan, str(cell.kind), cell.note
        if not self.printed[key]:
            return cell.value, math.nan, "not-computable", "The printed number cannot be read."
        tolerance = self.tolerance(cell)
        if cell.caveat and cell.kind not in (Kind.SIMULATED, Kind.RATE):
            return cell.value, tolerance, "other-data", cell.caveat
        if self.agrees(cell):
            choices = [c for c in self.ours[key].values() if c.assumes == cell.assumes]
            assumes = "" if len(choices) > 1 and all(map(self.agrees, choices)) else cell.assumes
            verdict = "explained" if assumes else "reproduced"
            reason = joined(cell.caveat, assumes, self.weakness(cell))
            return cell.value, tolerance, verdict, reason
        for other in self.ours[key].values():
            if other.variant and other.note and self.agrees(other):
                reason = f"{other.note} That gives {other.value:.4g}."
                return (
                    cell.value,
                    tolerance,
                    "explained",
                    joined(cell.caveat, reason, self.weakness(other)),
                )
        return cell.value, tolerance, "differs", joined(cell.caveat, cell.note or "Cause unknown.")


def score(study: str, item: str, published: Path, cells: list[Cell]) -> list[list[object]]:
    with published.open(encoding="utf-8", newline="") as file:
        rows = {(r["row"], r["column"], r["statistic"]): r for r in csv.DictReader(file)}
    ours: dict[Key, dict[str, Cell]] = defaultdict(dict)
    for cell in cells:
        ours[cell.key][cell.variant] = cell
    if missing := [key for key in rows if "" not in ours[key]]:
        raise LookupError(f"{study}/{item} has no cell for the printed {missing[0]}")
    judge, scored = _Item({key: row["value"] for key, row in rows.items()}, ours), []
    for key, row in rows.items():
        value, tolerance, verdict, reason = judge.judge(key)
        if row["note"] and verdict in ("differs", "not-computable"):
            reason += f" On the printed number: {row['note']}."
        printed = float(row["value"] or "nan")
        scored.append([study, item, *key, printed, value, tolerance, verdict, reason])
    return scored


def write_scorecard(published: list[Path], ours: list[Path], names: list[str], card: Path) -> None:
    """The three lists run in step, and `names` are study/item."""
    rows = []
    for name, printed, cells in zip(names, published, ours, strict=True):
        study, item = name.split("/")
        rows += score(study, item, printed, read_cells(cells))
    write_csv(pd.DataFrame(rows, columns=COLUMNS), card, digits=8)
