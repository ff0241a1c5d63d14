"""A comparison's results on disk, from which its tables, figures and pages are made."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from covdyn.evaluation.findings import FILES, Report
from covdyn.evaluation.scores import MEASURES
from covdyn.io.output import to_json, write_parquet, write_text

_TEXTS = ("setting", "level", "noisy", "about", "left_out", "notes")


@dataclass(frozen=True, slots=True, eq=False)
class Saved:
    """`design` has the counts of assets, of days forecast, and of days in a window."""

    report: Report
    title: str
    caveat: str
    design: dict[str, int]

    def write(self, paths: list[Path]) -> None:
        """A JSON file, and a Parquet file for each of the report's tables."""
        texts = {key: getattr(self.report, key) for key in _TEXTS}
        facts = {"title": self.title, "caveat": self.caveat, "design": self.design}
        write_text(to_json({**facts, "report": texts}), paths[0])
        for table, path in zip(self.report.files().values(), paths[1:], strict=True):
            write_parquet(table, path)

    @classmethod
    def read(cls, paths: list[Path]) -> Saved:
        facts = json.loads(paths[0].read_text(encoding="utf-8"))
        texts = facts.pop("report")
        ranking, daily, tests, problems = map(pd.read_parquet, paths[1:])
        losses = {}
        for horizon, rows in daily.groupby("horizon"):
            for loss in (loss for loss in MEASURES if loss in rows):
                wide = rows.pivot(index="date", columns="model", values=loss)
                losses[loss, horizon] = wide.reindex(columns=list(texts["about"])).dropna(axis=1)
        report = Report(**texts, ranking=ranking, tests=tests, problems=problems, losses=losses)
        return cls(report, **facts)

    @classmethod
    def read_several(cls, paths: list[Path]) -> list[Saved]:
        """The files of one data set follow those of another."""
        size = 1 + len(FILES)
        return [cls.read(paths[first : first + size]) for first in range(0, len(paths), size)]
