"""The benchmarks' inputs: pinned data where they are at hand, and simulations."""

from __future__ import annotations

import os
from pathlib import Path

import numpy as np
import pandas as pd

import covdyn as cd

ROOT = Path(__file__).parents[1]
MIRROR = Path(os.environ.get("COVDYN_DATA_MIRROR") or ROOT.parent / "shared/data")


def find(name: str) -> Path | None:
    """A file that `covdyn replicate` has fetched, or the mirror's copy."""
    return next(
        (path for top in (ROOT / "data/raw", MIRROR) if (path := top / name).exists()), None
    )


def simulated_matrices(n: int, days: int) -> np.ndarray:
    spread = np.linspace(0, 0.04, n)
    a, b = np.diag(0.52 + spread), np.diag(0.84 - spread)
    process = cd.CBFProcess(0.02 * (np.eye(n) + 1), [a], [b], nu1=3 * n + 23, nu2=3 * n + 19)
    return process.simulate(days, seed=0)


def dow_matrices(n: int) -> tuple[str, np.ndarray]:
    """2,242 days of JPM, IBM and MSFT, or of all ten stocks; and a remark if they are simulated."""
    if (path := find("rcov/nss_dow10/10_dim_realized_covar.csv")) is None:
        return ", simulated", simulated_matrices(n, 2242)
    chosen = slice(1, 4) if n == 3 else slice(n)
    return "", cd.read_rcov(path).to_numpy().reshape(-1, 10, 10)[:, chosen, chosen].copy()


def simulated_returns(n: int, days: int, asymmetric: bool = False) -> np.ndarray:
    gamma = np.full(n, 0.3) if asymmetric else None
    process = cd.BEKKProcess(A=0.2 * np.eye(n), B=0.94 * np.eye(n), gamma=gamma)
    return process.simulate(days, seed=0)


def _demeaned_returns(prices: pd.DataFrame) -> np.ndarray:
    returns = 100 * np.diff(np.log(prices.sort_index().to_numpy()), axis=0)
    return returns - returns.mean(axis=0)


def index_returns() -> np.ndarray | None:
    """The Dow and the NASDAQ, 1990-01-02 to 2009-01-07."""
    paths = [find(f"daily/{name}.csv") for name in ("djia", "nasdaq")]
    if None in paths:
        return None
    closes = [pd.read_csv(path, index_col="Date", parse_dates=True)["Close"] for path in paths]
    return _demeaned_returns(pd.concat(closes, axis=1, sort=True)["1990-01-02":"2009-01-07"])


def stock_returns() -> np.ndarray | None:
    """The first 2,500 of five technology stocks."""
    if (path := find("daily/big_tech.csv")) is None:
        return None
    closes = pd.read_csv(path).pivot(index="date", columns="stock_symbol", values="adj_close")
    return _demeaned_returns(closes[["AAPL", "AMZN", "GOOGL", "MSFT", "NFLX"]].iloc[:2501])
