"""A simulated market: noisy, asynchronous ticks of assets with a factor structure.

Log variances are sums of a slow and a fast AR(1), so the truth is none of the models that covdyn
compares on it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from covdyn._typing import FloatArray

SESSION = "09:30-16:00"
_OPEN = pd.Timedelta(hours=9, minutes=30).value
_MINUTE = pd.Timedelta(minutes=1).value
_MINUTES = 390
_NOISE = 0.03  # the standard deviation of a trade's price about the true one, in percent


def simulate_ticks(
    assets: Sequence[str],
    dates: pd.DatetimeIndex,
    loadings: FloatArray,
    rng: np.random.Generator,
) -> Iterator[pd.DataFrame]:
    """Yield ticks some days at a time. `loadings` is (assets, factors), in percent a day.

    The true prices move once a minute. In each minute an asset trades at most once, at a random
    instant, with a probability of its own.
    """
    (n, factors), days = loadings.shape, len(dates)
    common = _volatilities(days, factors, 0.6, rng)
    own = rng.uniform(0.7, 1.3, n) * _volatilities(days, n, 0.3, rng)
    activity = rng.uniform(0.6, 0.95, (n, 1, 1))
    batch = max(1, 2_000_000 // (n * _MINUTES))
    for first in range(0, days, batch):
        some = slice(first, first + batch)
        shape = (len(dates[some]), _MINUTES)
        drivers = common[some].T[..., None] * rng.standard_normal((factors, *shape))
        moves = np.tensordot(loadings, drivers, 1)
        moves += own[some].T[..., None] * rng.standard_normal((n, *shape))
        chance = rng.random((n, *shape)) / activity
        trades = chance < 1
        starts = dates[some].as_unit("ns").asi8[:, None] + _OPEN + _MINUTE * np.arange(_MINUTES)
        # Given a trade, `chance` is uniform, and serves as its instant within the minute.
        times = (starts + (chance * _MINUTE).astype(np.int64))[trades]
        percent = moves.cumsum(axis=2)[trades] / np.sqrt(_MINUTES)
        percent += _NOISE * rng.standard_normal(len(percent))
        codes = np.repeat(np.arange(n), trades.sum(axis=(1, 2)))
        yield pd.DataFrame(
            {
                "time": times.view("datetime64[ns]"),
                "asset": pd.Categorical.from_codes(codes, list(assets)),
                "price": 50 * np.exp(percent / 100),
            }
        )


def _volatilities(days: int, count: int, spread: float, rng: np.random.Generator) -> FloatArray:
    """(days, count). Each of the two parts of a log variance has standard deviation `spread`."""
    memory = np.array([0.99, 0.6])[:, None]
    parts = spread * rng.standard_normal((days, 2, count))
    for t in range(1, days):
        parts[t] = memory * parts[t - 1] + np.sqrt(1 - memory**2) * parts[t]
    return np.exp((parts.sum(axis=1) - spread**2) / 2)


def simulate_returns(days: int, n: int, rng: np.random.Generator) -> FloatArray:
    """Daily returns (days, n) in percent, of assets with a market factor and three sectors."""
    loadings = np.column_stack([np.ones(n), np.eye(3)[np.arange(n) % 3] / 2])
    loadings *= rng.uniform(0.7, 1.3, loadings.shape)
    common = _volatilities(days, 4, 0.6, rng) * rng.standard_normal((days, 4))
    own = rng.uniform(0.7, 1.3, n) * _volatilities(days, n, 0.3, rng)
    return np.asarray(common @ loadings.T + own * rng.standard_normal((days, n)))
