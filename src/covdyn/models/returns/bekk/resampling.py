"""The residual bootstrap of a fitted BEKK recursion, and tests that are judged by it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_count, warn
from covdyn._matrices import symmetric_power
from covdyn._progress import working
from covdyn._typing import FloatArray, Seed
from covdyn.models.numerics import packed
from covdyn.models.returns.bekk import process
from covdyn.models.returns.bekk.likelihood import State
from covdyn.models.returns.diagnostics import chi_squared_test

# The fewest draws with which a test can reject at 5%.
LEAST_DRAWS = 19

Sampler = Callable[[np.random.Generator], FloatArray]


def whitened(residuals: FloatArray) -> FloatArray:
    """Shocks (T, n) with a mean of exactly zero and covariance I, from residuals (n, T)."""
    centred = residuals.T - residuals.mean(axis=1)
    return centred @ symmetric_power(centred.T @ centred / len(centred), -0.5)


def sampler(
    state: State, loadings: FloatArray | None = None, x: FloatArray | None = None
) -> Sampler:
    """Samples (n, T) of loadings u, where u has the fit's shocks, and its parameters or `x`."""
    likelihood, shocks = state.likelihood, whitened(state.residuals)
    recursion = process.with_definite_intercept(likelihood.recursion(state.x if x is None else x))
    days = len(shocks) if loadings is None else loadings.shape[2]

    def sample(rng: np.random.Generator) -> FloatArray:
        drawn = shocks[rng.integers(len(shocks), size=process.BURN_IN + days)]
        return process.simulate(recursion, likelihood.level, drawn, loadings)

    return sample


def repeated(
    draw: Callable[[np.random.Generator], FloatArray | float], count: int, rng: np.random.Generator
) -> FloatArray:
    """The results of `count` draws, less any whose sample could not be fitted."""
    results = []
    with working("bootstrap") as say:
        for done in range(count):
            say(f"draw {done + 1} of {count}")
            try:
                results.append(draw(rng))
            except (packed.NotDefiniteError, InputError):
                continue
    if len(results) <= count / 2:
        raise InputError("most bootstrap samples cannot be fitted; try a smaller structure")
    if len(results) < 0.95 * count:
        warn(f"{count - len(results)} of {count} bootstrap samples could not be fitted")
    return np.array(results)


@dataclass(frozen=True, slots=True, eq=False)
class NullTest:
    """A statistic whose limit is chi-squared, and a way to `draw` it under its null.

    `doubt` says why even the bootstrap may reject too often in this sample.
    """

    statistic: float
    df: int
    draw: Callable[[np.random.Generator], float]
    doubt: str = ""

    def asymptotic(self) -> pd.Series:
        return chi_squared_test(self.statistic, self.df)

    def bootstrap(self, draws: int, seed: Seed) -> pd.Series:
        count = check_count("draws", draws, LEAST_DRAWS)
        drawn = repeated(self.draw, count, np.random.default_rng(seed))
        pvalue = (1 + np.sum(drawn >= self.statistic)) / (1 + len(drawn))
        return pd.Series({"statistic": self.statistic, "df": self.df, "pvalue": pvalue})
