"""Reading back the saved fits and losses."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

from covdyn.evaluation.diebold_mariano import DieboldMariano, diebold_mariano


def load_fits(path: Path) -> dict[str, Any]:
    record = json.loads(path.read_text(encoding="utf-8"))
    for fit in record.get("models", {}).values():
        fit["estimates"] = {
            name: (math.inf if value is None else value, math.nan if error is None else error)
            for name, (value, error) in fit["estimates"].items()
        }
    return record


class Losses:
    """A column is a horizon and a norm, such as "h=5 spectral"."""

    def __init__(self, path: Path) -> None:
        frame = pd.read_parquet(path)
        self.provenance, self.window = frame.attrs["provenance"], frame.attrs["window"]
        self.problems, self.models = frame.attrs["problems"], frame.columns.tolist()
        self.by_column = dict(list(frame.groupby(level="column", sort=False)))

    def compare(self, worse: str, better: str) -> Iterator[tuple[str, DieboldMariano]]:
        """For each column, the one-sided test that `better` has the smaller loss."""
        for column, losses in self.by_column.items():
            horizon = int(column.split()[0].removeprefix("h="))
            first, second = losses[worse], losses[better]
            if first.equals(second):  # as when nu2 is infinite in every window
                yield column, DieboldMariano(0.0, 0.5, 0.0)
            else:
                yield column, diebold_mariano(first, second, horizon=horizon, alternative="greater")
