"""A study's results, in the forms that a chapter's sentences ask for."""

from __future__ import annotations

import csv
import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from covdyn.io.output import unprotect
from covdyn.studies.exhibits.cells import Cell
from covdyn.studies.exhibits.grades import grade
from covdyn.studies.report.document import digits

Key = tuple[str, str, str]
# How a caveat starts, and what a sentence calls it.
_CAUSES = {
    "STAND-IN": "stand-in data",
    "OTHER DATA": "other data",
    "CHANGED DATA": "changed data",
    "REDUCED RUN": "a reduced run",
}


@dataclass(frozen=True, slots=True)
class Score:
    """A row of the scorecard. `printed` has the paper's own digits, and `remark` our note on it."""

    item: str
    key: Key
    printed: str
    remark: str
    ours: float
    verdict: str
    reason: str
    evidence: str

    @property
    def grade(self) -> str:
        return grade(self.verdict, self.evidence)

    @property
    def role(self) -> str:
        """Which mark it gets in a table."""
        weakly = (self.verdict, self.evidence) == ("explained", "weak")
        return "explained-weakly" if weakly else self.grade


def read_scores(card: Path, published: dict[str, Path]) -> dict[str, list[Score]]:
    """By study. `published` is keyed by study/item."""
    printed = {(name, _key(row)): row for name, path in published.items() for row in _rows(path)}
    scores: dict[str, list[Score]] = {}
    for row in _rows(card):
        source = printed[f"{row['study']}/{row['item']}", _key(row)]
        ours = float(row["ours"] or "nan")
        judged = ours, row["verdict"], row["reason"], row["evidence"]
        score = Score(row["item"], _key(row), source["value"], source["note"], *judged)
        scores.setdefault(row["study"], []).append(score)
    return scores


def read_measures(tables: Path) -> dict[str, dict[str, dict[str, float]]]:
    """The numbers of scorecard_tables.csv, by study and item."""
    measures: dict[str, dict[str, dict[str, float]]] = {}
    for row in _rows(tables):
        study, item = row.pop("study"), row.pop("item")
        measures.setdefault(study, {})[item] = {k: float(v or "nan") for k, v in row.items()}
    return measures


def _rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return [{k: unprotect(v) for k, v in row.items()} for row in csv.DictReader(file)]


def _key(row: dict[str, str]) -> Key:
    return row["row"], row["column"], row["statistic"]


def matches(key: Iterable[str], patterns: Iterable[str]) -> bool:
    """Patterns are the shell's, and `a|b` is either."""
    return all(
        pattern in ("*", part) or any(fnmatchcase(part, one) for one in pattern.split("|"))
        for part, pattern in zip(key, patterns, strict=True)
    )


def causes(caveats: Iterable[str], but: str = "") -> str:
    """Why results with these caveats cannot judge a paper, in a few words; empty if they can."""
    marked = " ".join(set(caveats)).strip()
    named = [words for start, words in _CAUSES.items() if start in marked]
    return ", ".join(c for c in named if c != but) if named else "marked results" * bool(marked)


class Numbers(list[float]):
    """With none, or with a NaN among them, each summary is NaN and so fails every comparison."""

    @property
    def min(self) -> float:
        return float(np.array(self).min()) if self else math.nan

    @property
    def max(self) -> float:
        return float(np.array(self).max()) if self else math.nan

    @property
    def mean(self) -> float:
        return float(np.array(self).mean()) if self else math.nan

    def span(self, decimals: int = 3) -> str:
        return " to ".join(dict.fromkeys(digits(end, decimals) for end in (self.min, self.max)))


def caveats_of(cells: Iterable[Cell]) -> list[str]:
    return list(dict.fromkeys(cell.caveat for cell in cells if cell.caveat))


class Tally:
    """Verdicts counted. Settings are left out."""

    def __init__(self, scores: Iterable[Score]) -> None:
        counted = [score for score in scores if score.verdict != "input"]
        self.counts = Counter(score.verdict for score in counted)
        self.grades = Counter(score.grade for score in counted)
        self.matches = self.counts["reproduced"] + self.counts["explained"]
        self.weak = self.grades["weak"]
        self.reproduced, self.explained = self.counts["reproduced"], self.counts["explained"]
        self.differs, self.total = self.counts["differs"], self.counts.total()
        self.compared = self.matches + self.differs

    @property
    def share(self) -> float:
        """The share reproduced, of all."""
        return self.reproduced / self.total if self.total else math.nan

    @property
    def matched(self) -> float:
        """The share reproduced or explained, of all."""
        return self.matches / self.total if self.total else math.nan

    @property
    def words(self) -> str:
        names = {
            "reproduced": "reproduced",
            "explained": "explained",
            "differs": "differing",
            "other-data": "from other data",
            "not-computable": "not computable",
        }
        counted = [f"{self.counts[v]:,} {name}" for v, name in names.items() if self.counts[v]]
        weak = f" ({self.weak:,} of the matches {'is' if self.weak == 1 else 'are'} weak)"
        return ", ".join(counted) + weak * bool(self.weak)
