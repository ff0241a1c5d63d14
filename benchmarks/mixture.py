"""The mixture's fit against the plain NumPy version in tests/, and its growth with the data."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from tests import mixture_oracle

import covdyn as cd
from benchmarks._measure import Growth, Row, agree, growth, timed
from covdyn.studies.data.market import simulate_returns


def returns(n: int, days: int) -> np.ndarray:
    return simulate_returns(days, n, np.random.default_rng(0))


def matrices(n: int, days: int) -> np.ndarray:
    blocks = returns(n, 20 * days).reshape(days, 20, n)
    return blocks.mT @ blocks


def fit(data: np.ndarray) -> np.ndarray:
    return cd.Mixture(data).fit().forecast(10).mean[[0, 4, 9]]


def rows() -> Iterator[Row | Growth]:
    fit(returns(3, 100))
    for data in (matrices(10, 1000), returns(112, 2500), returns(500, 2500)):
        kind = "matrices" if data.ndim == 3 else "returns"
        work = f"Mixture fit, {data.shape[1]} assets, {len(data):,} days of {kind}"
        (ours, found), (plain, twin) = (timed(partial(f, data)) for f in (fit, mixture_oracle.fit))
        expected = np.array([forecast for *_, forecast in twin.values()])
        agree(work, found, expected, rtol=0.01, atol=0.002 * expected.max())
        yield Row(work, ours, plain, "plain NumPy", ratio_goal=5)
    small = partial(fit, returns(50, 2500))
    yield growth("Mixture, 10 times the days", small, partial(fit, returns(50, 25_000)), 10, 10)
    # The origins fall from 60 to 24, and each costs n^3.
    yield growth("Mixture, 10 times the assets", small, partial(fit, returns(500, 2500)), 400, 10)
