"""Which differences between models' losses are more than chance."""

from __future__ import annotations

import math
from contextlib import suppress
from itertools import combinations

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn.evaluation.diebold_mariano import diebold_mariano

BOOTSTRAP_DRAWS = 1000


def _memory(losses: pd.DataFrame, horizon: int) -> int:
    """The days over which both tests let losses be dependent."""
    return max(horizon, math.isqrt(len(losses)))


def _distinct(losses: pd.DataFrame) -> dict[str, str]:
    """For each model, the best one whose losses differ from its own by a constant at most."""
    leaders: dict[str, str] = {}
    for name in losses.mean().sort_values(kind="stable").index:
        own = losses[name].to_numpy()
        alike = (
            other
            for other in dict.fromkeys(leaders.values())
            if np.ptp(own - losses[other].to_numpy()) <= 1e-10 * np.abs(own).max()
        )
        leaders[name] = next(alike, name)
    return leaders


def confidence_set_pvalues(losses: pd.DataFrame, horizon: int, seed: int) -> pd.Series:
    """Of Hansen, Lunde and Nason (2011), by `arch`'s range statistic and stationary bootstrap.

    A model is in the set of level 1 - a if its p-value is above a. `arch` divides by the variance
    of each difference, so models with the same losses enter once and share their p-value.
    """
    from arch.bootstrap import MCS

    leaders = _distinct(losses)
    names = list(dict.fromkeys(leaders.values()))
    pvalues = pd.Series(1.0, names)
    if len(names) > 1:
        block = _memory(losses, horizon)
        found = MCS(losses[names].to_numpy(), 0.1, BOOTSTRAP_DRAWS, block, method="R", seed=seed)
        found.compute()
        pvalues[:] = found.pvalues["Pvalue"].sort_index().to_numpy()
    worse = losses.mean() - losses[[leaders[name] for name in losses]].mean().to_numpy()
    shared = pd.Series([pvalues[leaders[name]] for name in losses], losses.columns)
    return shared.where(worse <= 1e-9 * losses.abs().max(), 0.0)


def pairwise_tests(
    losses: pd.DataFrame, horizon: int
) -> list[tuple[str, str, float, float, float]]:
    """Each model against each better one. Two with the same losses have no test."""
    rows, lags = [], _memory(losses, horizon)
    ranked = {
        name: losses[name].to_numpy() for name in losses.mean().sort_values(kind="stable").index
    }
    for better, worse in combinations(ranked, 2):
        with suppress(InputError):
            test = diebold_mariano(ranked[worse], ranked[better], horizon=horizon, lags=lags)
            rows.append((worse, better, test.mean_difference, test.statistic, test.pvalue))
    return rows
