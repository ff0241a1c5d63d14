"""Summaries of Monte Carlo draws, each with its own standard error."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing


@dataclass(frozen=True, slots=True)
class Draws:
    """The replications that converged, by design, and how many of each design did not."""

    by_design: dict[str, pd.DataFrame]
    failures: dict[str, int]
    replications: int

    @classmethod
    def load(cls, chunks: list[Path]) -> Draws:
        draws = pd.concat(map(pd.read_parquet, chunks)).sort_values("replication", kind="stable")
        groups = dict(list(draws.groupby("design", sort=False)))
        good = {name: rows[rows["converged"]] for name, rows in groups.items()}
        if hopeless := [name for name, rows in good.items() if len(rows) < 2]:
            raise InputError(f"fewer than two replications converged in {listing(hopeless)}")
        failures = {name: len(groups[name]) - len(good[name]) for name in groups}
        return cls(good, failures, draws["replication"].nunique())

    def note(self) -> str:
        failed = [f"{count} in {name}" for name, count in self.failures.items() if count]
        outcome = (
            f"Not converged and left out: {'; '.join(failed)}." if failed else "All converged."
        )
        return f"{self.replications:,} replications of each design. {outcome}"

    def caveat(self, full: int) -> str:
        """`full` is the number of replications that the result is meant to have."""
        short = self.replications < full
        return f"REDUCED RUN: {self.replications:,} replications, not {full:,}." if short else ""


def mean(values: pd.Series) -> tuple[float, float]:
    return float(values.mean()), float(values.std() / math.sqrt(len(values)))


def deviation(values: pd.Series) -> tuple[float, float]:
    """The error is by the delta method, and so allows for heavy tails."""
    sd, squares = float(values.std()), (values - values.mean()) ** 2
    return sd, mean(squares)[1] / (2 * sd)


def median(values: pd.Series) -> tuple[float, float]:
    """The error is half the distance between the quantiles one binomial error either side."""
    margin = 0.5 / math.sqrt(len(values))
    low, middle, high = np.quantile(values, [0.5 - margin, 0.5, 0.5 + margin])
    return float(middle), float(high - low) / 2
