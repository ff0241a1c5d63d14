"""The verdict on each number of one published table, by the rules in docs/scorecard.md."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from covdyn.studies.data.provenance import joined
from covdyn.studies.exhibits import agreement
from covdyn.studies.exhibits.cells import Cell, Key, Kind
from covdyn.studies.exhibits.published import read_published

MATCHES = ("reproduced", "explained")
COMPARED = (*MATCHES, "differs")


@dataclass(frozen=True, slots=True)
class Verdict:
    """Only a match has `evidence`, and only an explained one has `tried`."""

    tolerance: float
    verdict: str
    reason: str
    evidence: str = ""
    tried: int | None = None


class JudgedTable:
    """One published table and ours, which has for each key the stated method and its variants."""

    def __init__(self, name: str, published: Path, cells: list[Cell]) -> None:
        self.published = read_published(published)
        self._ours: dict[Key, dict[str, Cell]] = defaultdict(dict)
        for cell in cells:
            self._ours[cell.key][cell.variant] = cell
        if missing := [key for key in self.published if "" not in self._ours[key]]:
            raise LookupError(f"{name} has no cell for the published {missing[0]}")
        self.verdicts = {key: self._judge(key) for key in self.published}

    def stated(self, key: Key) -> Cell:
        return self._ours[key][""]

    def readings(self, key: Key) -> list[Cell]:
        """The cells that may match: the stated method, and the variants that have a reason."""
        cells = self._ours[key].values()
        return [c for c in cells if (c.note or not c.variant) and not c.disqualified]

    def agrees(self, cell: Cell, source: Key | None = None) -> bool:
        """With the published value in the cell's own place, or else with the one at `source`."""
        source = source or cell.key
        if cell.kind == Kind.P_VALUE:
            statistic = self._ours[cell.row, cell.column, "statistic"][cell.variant]
            return self.agrees(statistic, (*source[:2], "statistic"))
        return abs(cell.value - self.published[source].value) <= self._tolerance(cell, source)

    def _tolerance(self, cell: Cell, source: Key) -> float:
        error = self.published.get((cell.row, cell.column, "se"))
        return agreement.tolerance(cell, self.published[source], error.value if error else math.nan)

    def _judge(self, key: Key) -> Verdict:
        cell, published = self.stated(key), self.published[key]
        remark = published.note and f"On the published value: {published.note}."
        if cell.kind == Kind.INPUT:
            return Verdict(math.nan, "input", cell.note)
        if cell.kind == Kind.NOT_COMPUTABLE:
            return Verdict(math.nan, "not-computable", joined(cell.note, remark))
        tolerance = self._tolerance(cell, key)
        if cell.caveat and cell.kind not in agreement.SIMULATED:
            return Verdict(tolerance, "other-data", cell.caveat)
        if not published.legible:
            reason = joined("Our copy of the paper is damaged here.", remark)
            return Verdict(math.nan, "not-computable", reason)
        if published.misprinted:
            reason = joined(cell.caveat, "The published value is a misprint.", remark)
            return Verdict(math.nan, "differs", reason)
        if cell.disqualified:
            tolerance = math.nan
        if match := next(filter(self.agrees, self._stated_first(key)), None):
            return self._match(match, tolerance)
        cause = joined(cell.disqualified, cell.note) or "Cause unknown."
        tried = _tried(cell.tried) if cell.tried > 1 else ""
        return Verdict(tolerance, "differs", joined(cell.caveat, cause, tried, remark))

    def _stated_first(self, key: Key) -> list[Cell]:
        return sorted(self.readings(key), key=lambda cell: bool(cell.variant))

    def _match(self, match: Cell, tolerance: float) -> Verdict:
        others, caveat = self._ours[match.key].values(), self.stated(match.key).caveat
        evidence = agreement.evidence(match, self.published[match.key])
        tried = max(match.tried, len(others))
        if match.variant:
            reason = joined(caveat, match.note, _tried(tried), f"That gives {match.value:.6g}.")
            return Verdict(tolerance, "explained", reason, evidence, tried)
        choices = [cell for cell in others if cell.assumes == match.assumes]
        if match.assumes and not (len(choices) > 1 and all(map(self.agrees, choices))):
            reason = joined(caveat, match.assumes, _tried(tried))
            return Verdict(tolerance, "explained", reason, evidence, tried)
        return Verdict(tolerance, "reproduced", caveat, evidence)


def _tried(count: int) -> str:
    return f"Readings tried: {count:,}."
