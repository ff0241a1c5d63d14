"""Every estimator on one day of three assets, whose true covariation is known."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import FloatArray
from covdyn.realized.estimators.synchronising import Day
from covdyn.studies.realized.measures import SECOND, as_columns, measure

SESSION = 23_400
SECONDS_BETWEEN_TRADES = np.array([3, 10, 30])
VOLATILITIES = np.array([0.012, 0.015, 0.02])
CORRELATIONS = np.array([[1, 0.7, 0.5], [0.7, 1, 0.6], [0.5, 0.6, 1]])
# The standard deviation of a log variance's random walk over the day.
VARIANCE_DRIFT = 0.6
# A jump's standard deviation, as a share of the day's volatility.
JUMP_SIZE = 0.5


@dataclass(frozen=True, slots=True)
class Design:
    """`noise` is its variance over the day's; `jumps` is their mean number a day."""

    noise: float = 0
    jumps: float = 0


DESIGNS = {
    "asynchronous": Design(),
    "with noise": Design(noise=5e-4),
    "with noise and jumps": Design(noise=5e-4, jumps=1),
}


def replicate(design: Design, rng: np.random.Generator) -> dict[str, float]:
    day, truths = simulate_day(design, rng)
    row = measure(day)
    for name, matrix in truths.items():
        row |= as_columns(name, matrix)
    return {**row, "converged": True}


def simulate_day(design: Design, rng: np.random.Generator) -> tuple[Day, dict[str, FloatArray]]:
    """Trades come at Poisson times, and the true prices are drawn at just those times.

    The truths are the `continuous` part of the covariation, the `total`, and the limit of the
    `negative` semicovariance.
    """
    n = len(VOLATILITIES)
    rates = SESSION / SECONDS_BETWEEN_TRADES
    size = rng.poisson(rates.sum())
    clock = np.sort(rng.random(size))
    trader = (rates.cumsum() / rates.sum()).searchsorted(rng.random(size))
    steps = np.diff(clock, prepend=0, append=1)

    minutes = np.linspace(0, 1, 390)
    walks = VARIANCE_DRIFT * rng.standard_normal((n, 390)).cumsum(axis=1) / np.sqrt(390)
    # Twice as much variance at the open and the close as at midday.
    levels = np.sqrt(0.75 * (1 + (2 * minutes - 1) ** 2) * np.exp(walks))
    scales = (VOLATILITIES[:, None] * levels)[:, (np.append(0, clock) * 390).astype(int)]
    scales *= np.sqrt(steps)
    root = np.linalg.cholesky(CORRELATIONS)
    moves = scales * (root @ rng.standard_normal((n, size + 1)))

    count = rng.poisson(design.jumps)
    jumps = JUMP_SIZE * VOLATILITIES[:, None] * (root @ rng.standard_normal((n, count)))
    np.add.at(moves.T, clock.searchsorted(rng.random(count)), jumps.T)

    rows = np.concatenate([np.flatnonzero(trader == a) for a in range(n)])
    noise = np.sqrt(design.noise) * VOLATILITIES[trader[rows]] * rng.standard_normal(size)
    prices = moves.cumsum(axis=1)[trader[rows], rows] + noise
    bounds = np.append(0, np.bincount(trader, minlength=n).cumsum())
    day = Day((clock[rows] * SESSION * SECOND).astype(np.int64), prices, bounds[:-1], bounds[1:], 0)

    products, falls = scales @ scales.T, np.minimum(jumps, 0)
    # The mean of min(x, 0) min(y, 0) for standard normals with that correlation.
    both_fall = (CORRELATIONS * np.arccos(-CORRELATIONS) + np.sqrt(1 - CORRELATIONS**2)) / 2 / np.pi
    return day, {
        "continuous": products * CORRELATIONS,
        "total": products * CORRELATIONS + jumps @ jumps.T,
        "negative": products * both_fall + falls @ falls.T,
    }
