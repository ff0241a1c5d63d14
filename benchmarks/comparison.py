"""The default comparison, of all the models, on 10 assets and 2,242 days."""

import tempfile
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

import covdyn as cd
from benchmarks._measure import Row, timed
from covdyn.models.registry import MODELS
from covdyn.studies.data import market

ASSETS, DAYS = 10, 2242


def simulated() -> tuple[pd.DataFrame, pd.DataFrame]:
    """Matrices of a simulated market, and returns that have them as their covariances."""
    rng, names = np.random.default_rng(0), [f"A{i}" for i in range(ASSETS)]
    dates = pd.bdate_range("2001-02-01", periods=DAYS, unit="ns")
    batches = market.simulate_ticks(names, dates, rng.uniform(0.7, 1.3, (ASSETS, 1)), rng)
    options = {"session": market.SESSION, "scale": 100, "clean": False}
    rcov = pd.concat(cd.realized_covariance(ticks, **options) for ticks in batches)
    roots = np.linalg.cholesky(rcov.to_numpy().reshape(DAYS, ASSETS, ASSETS))
    returns = (roots @ rng.standard_normal((DAYS, ASSETS, 1)))[..., 0]
    return rcov, pd.DataFrame(returns, dates, names)


def rows() -> Iterator[Row]:
    rcov, returns = simulated()

    def work() -> list[str]:
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            result = cd.compare(rcov, returns, cores=1)
            result.save(folder)
        return result.models

    seconds, models = timed(work)
    if len(models) != len(MODELS):
        raise SystemExit(f"comparison: only {', '.join(models)} were ranked")
    name = f"comparison of {len(models)} models, {ASSETS} assets, {DAYS:,} days, with its page"
    yield Row(name, seconds, time_goal=120)
