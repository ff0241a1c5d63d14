"""Small sets of ticks for the tests of covdyn.realized."""

import math

import numpy as np
import pandas as pd

import covdyn as cd
from support import ticks_of

HOURS = {"session": "09:30-16:00"}
ONE_PERCENT = math.log(1.01) ** 2


def variances(ticks, **options):
    return cd.realized_covariance(ticks, **options).iloc[:, 0].tolist()


def one_asset(*rows, day="2024-03-04 "):
    return ticks_of(*((day + time, "A", price) for time, price in rows))


def random_day(seed, size=400, noise=0.0):
    """Three assets' (seconds since the open, prices), each with a daily variance of 1e-4."""
    rng = np.random.default_rng(seed)
    covariance = 1e-4 * (0.5 + 0.5 * np.eye(3)) / 23400
    path = rng.multivariate_normal(np.zeros(3), covariance, 23401).cumsum(axis=0)
    times = [np.sort(rng.choice(23401, size, replace=False)) for _ in range(3)]
    series = [
        (t, 50 * np.exp(path[t, k] + rng.normal(0, noise, size))) for k, t in enumerate(times)
    ]
    start = pd.Timestamp("2024-03-04 09:30")
    frames = [
        pd.DataFrame({"time": start + pd.to_timedelta(t, unit="s"), "asset": name, "price": p})
        for name, (t, p) in zip("ABC", series, strict=True)
    ]
    return series, pd.concat(frames, ignore_index=True)
