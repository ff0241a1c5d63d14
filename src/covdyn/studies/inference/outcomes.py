"""What a replication records of a test or an interval, and the rate that all of them give.

A key is "kind|model|what|part". `part` names the default, or the asymptotic method beside it.

A bootstrap is judged by the warp-speed method of Giacomini, Politis and White (2013): each
replication makes one bootstrap draw, and the draws of all replications give the critical value.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from covdyn._errors import InputError
from covdyn._typing import BoolArray, FloatArray
from covdyn.models.numerics.packed import NotDefiniteError
from covdyn.models.precision import normal_quantile
from covdyn.models.results import Results
from covdyn.models.returns.bekk.resampling import NullTest

LEVEL = 0.05
SIZE, COVERAGE = "size", "coverage"
DEFAULT, ASYMPTOTIC, WARNED, OBSERVED, DRAWN = "default", "asymptotic", "warned", "at", "drawn"
# Resamples of the replications, for the Monte Carlo error of a warp-speed rate.
RESAMPLES = 400


def matching(pattern: str, names: list[str]) -> BoolArray:
    return np.array([re.search(pattern, name) is not None for name in names])


def or_nan(draw: Callable[[], ArrayLike]) -> ArrayLike:
    """A bootstrap leaves out a sample that cannot be fitted."""
    try:
        return draw()
    except (InputError, NotDefiniteError):
        return math.nan


@dataclass
class Outcomes:
    """Of one replication. An array, as of parameters or assets, is recorded by its mean."""

    values: dict[str, float] = field(default_factory=lambda: {"converged": True})

    def test(
        self, model: str, what: str, p: ArrayLike, asymptotic: ArrayLike | None = None
    ) -> None:
        for part, given in ((DEFAULT, p), (ASYMPTOTIC, asymptotic)):
            if given is not None:
                pvalues = np.asarray(given, np.float64)
                rejected = np.where(np.isnan(pvalues), np.nan, pvalues <= LEVEL)
                self.values[f"{SIZE}|{model}|{what}|{part}"] = float(rejected.mean())

    def bootstrap_test(
        self, model: str, what: str, test: NullTest, rng: np.random.Generator
    ) -> None:
        key = f"{SIZE}|{model}|{what}"
        self.values[f"{key}|{ASYMPTOTIC}"] = float(test.asymptotic()["pvalue"] <= LEVEL)
        self.values[f"{key}|{WARNED}"] = bool(test.doubt)
        self._pairs(key, test.statistic, or_nan(lambda: test.draw(rng)))

    def _pairs(self, key: str, observed: ArrayLike, drawn: ArrayLike) -> None:
        for k, pair in enumerate(np.broadcast(np.atleast_1d(observed), drawn)):
            self.values[f"{key}|{OBSERVED} {k}"], self.values[f"{key}|{DRAWN} {k}"] = pair

    def covered(self, model: str, what: str, held: ArrayLike, part: str = DEFAULT) -> None:
        self.values[f"{COVERAGE}|{model}|{what}|{part}"] = float(np.mean(np.asarray(held)))

    def intervals(
        self, model: str, fit: Results, truth: FloatArray, groups: dict[str, str], doubted: str = ""
    ) -> None:
        """`groups` has a pattern for the parameters of each row, and `doubted` names the row that
        the fit's warning is about. A parameter without a standard error has no interval."""
        limits, gaps = fit.conf_int().to_numpy(), np.abs(fit.params.to_numpy() - truth)
        held = (limits[:, 0] <= truth) & (truth <= limits[:, 1])
        normal = gaps <= normal_quantile(1 - LEVEL) * fit._errors
        names, known = fit.params.index.tolist(), np.isfinite(fit._errors)
        for what, pattern in groups.items():
            if (chosen := matching(pattern, names) & known).any():
                self.covered(model, what, held[chosen])
                self.covered(model, what, normal[chosen], ASYMPTOTIC)
        if doubted:
            self.covered(model, doubted, bool(fit._doubts), WARNED)

    def bootstrap_intervals(
        self, model: str, what: str, ratios: FloatArray, drawn: FloatArray
    ) -> None:
        """From the absolute t-ratios of the estimates, and those of one bootstrap draw."""
        if np.isfinite(ratios).all():
            self.covered(model, what, ratios <= normal_quantile(1 - LEVEL), ASYMPTOTIC)
            self._pairs(f"{COVERAGE}|{model}|{what}", ratios, drawn)


@dataclass(frozen=True, slots=True)
class Rate:
    value: float
    error: float
    replications: int


def mean_rate(values: pd.Series) -> Rate:
    seen = values.dropna().astype(float)
    error = seen.std() / math.sqrt(len(seen)) if len(seen) > 1 else math.nan
    return Rate(float(seen.mean()), float(error), len(seen))


def _exceeding(observed: FloatArray, drawn: FloatArray) -> float:
    drawn = drawn[np.isfinite(drawn).all(axis=1)]
    return (
        float(np.mean(observed > np.quantile(drawn, 1 - LEVEL, axis=0))) if len(drawn) else math.nan
    )


def default_rate(draws: pd.DataFrame, key: str) -> Rate:
    """Of "kind|model|what". A warp-speed rate's error includes that of its critical values."""
    if (plain := f"{key}|{DEFAULT}") in draws and draws[plain].notna().any():
        return mean_rate(draws[plain])
    observed, drawn = (
        draws.filter(like=f"{key}|{part} ").to_numpy(np.float64) for part in (OBSERVED, DRAWN)
    )
    kept = np.isfinite(observed).all(axis=1) & bool(observed.size)
    if not kept.any():
        return Rate(math.nan, math.nan, 0)
    observed, drawn = observed[kept], drawn[kept]
    picks = np.random.default_rng(0).integers(len(drawn), size=(RESAMPLES, len(drawn)))
    share, error = (
        _exceeding(observed, drawn),
        np.std([_exceeding(observed[k], drawn[k]) for k in picks]),
    )
    return Rate(share if key.startswith(SIZE) else 1 - share, float(error), len(drawn))
