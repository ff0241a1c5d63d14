"""DCC fits beside `multigarch`, where it is installed, and their growth with the sample."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np
import pandas as pd

import covdyn as cd
from benchmarks._data import find
from benchmarks._measure import Growth, Row, agree, growth, timed

SIZES = {
    "contiguous": [(10, 1000), (30, 1000), (112, 2500), (500, 2500)],
    "full": [(10, 1000), (30, 1000)],
}


def _stocks() -> np.ndarray | None:
    """The 112 stocks with every day."""
    if (folder := find("daily_panels/sp500_stocks")) is None:
        return None
    closes = [pd.read_csv(f, index_col=0)["adjusted_close"] for f in sorted(folder.glob("*.csv"))]
    return 100 * np.diff(np.log(pd.concat(closes, axis=1, sort=True).dropna(axis=1)), axis=0)


def _simulated(n: int, days: int) -> np.ndarray:
    """A GARCH factor and GARCH residuals, so that correlations move with the factor's variance."""
    rng, h = np.random.default_rng(0), np.ones(n + 1)
    shocks = rng.standard_t(8, (days, n + 1)) * np.sqrt(6 / 8)
    for day in shocks:
        day *= np.sqrt(h)
        h = 0.03 + 0.08 * day**2 + 0.89 * h
    return shocks[:, 1:] + shocks[:, :1] * rng.uniform(0.5, 1.5, n)


def _fit(returns: np.ndarray, **options: object) -> object:
    fit = cd.DCC(returns, **options).fit()
    if not fit.converged:
        raise SystemExit(f"{fit.model} did not converge")
    return fit


def _beside_multigarch(returns: np.ndarray, likelihood: str, remark: str) -> Row:
    """Both sides fit the margins and the correlations, without shrinkage or standard errors."""
    days, n = returns.shape
    work = f"DCC fit, {likelihood} likelihood, n={n}, T={days:,}{remark}"
    ours, fit = timed(partial(_fit, returns, likelihood=likelihood, shrinkage=False), 1)
    if find_spec("multigarch") is None:
        return Row(work, ours)
    import multigarch

    def by_peer(returns: np.ndarray) -> object:
        method = "full" if likelihood == "full" else "cl"
        return multigarch.DCC(method=method, low_memory=True, n_jobs=1).fit(returns)

    by_peer(returns[:200, :3].copy())  # compiles its kernels
    theirs, peer = timed(partial(by_peer, returns), 1)
    # Its recursions start otherwise and its target is centred, so the estimates differ a little.
    with warnings.catch_warnings(action="ignore"):  # a margin on a boundary has no standard error
        (a, b), errors = fit.params[["a", "b"]], fit.std_errors[["a", "b"]]
    print(f"{work}: a, b = {a:.4f}, {b:.4f}; theirs {peer.a:.4f}, {peer.b:.4f}", file=sys.stderr)
    agree(work, ([a, b] - np.array([peer.a, peer.b])) / errors, 0, atol=0.25)
    agree(work, np.median(np.abs(fit.forecast().mean / peer.forecast(1) - 1)), 0, atol=0.01)
    return Row(work, ours, theirs, "multigarch", ratio_goal=3)


def rows() -> Iterator[Row | Growth]:
    stocks = _stocks()
    for likelihood, sizes in SIZES.items():
        for n, days in sizes:
            real = stocks is not None and n <= stocks.shape[1]
            returns = stocks[-days:, :n].copy() if real else _simulated(n, days)
            yield _beside_multigarch(returns, likelihood, ", simulated" * (not real))
    for likelihood, n, arithmetic in [("contiguous", 50, 10), ("pairs", 10, 5050 / 55)]:
        small, long, wide = (
            partial(_fit, _simulated(*size), likelihood=likelihood, shrinkage=True)
            for size in [(n, 2500), (n, 25_000), (10 * n, 2500)]
        )
        yield growth(f"DCC fit, {likelihood}, 2,500 to 25,000 days", small, long, 10, 10)
        yield growth(f"the same, {n} to {10 * n} assets", small, wide, arithmetic, 10)
