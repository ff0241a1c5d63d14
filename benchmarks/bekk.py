"""BEKK fits with their standard errors, beside R's BEKKs and `arch`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from functools import partial

import numpy as np
from arch import arch_model

import covdyn as cd
from benchmarks._data import index_returns, simulated_returns, stock_returns
from benchmarks._measure import Growth, Row, agree, growth, timed
from benchmarks._r import call_r, has_r_package

# The CPU seconds and log-likelihood of BEKKs 1.4.7; docs/performance.md says on what machine.
QUOTED = {2: (2.9, -11642.32), 5: (15.7, -23748.61)}
CALL_BEKKS = """
spec <- BEKKs::bekk_spec()
cost <- system.time(fit <- BEKKs::bekk_fit(spec, data, max_iter = 200))
answer <- c(sum(cost[-3]), fit$log_likelihood)
"""


def _fit(returns: np.ndarray, n_starts: int | None = None, **options: object) -> object:
    fit = cd.BEKK(returns, **options).fit(n_starts=n_starts)
    if not (fit.converged and fit.std_errors.notna().all()):
        raise SystemExit(f"{fit.model} did not converge to a maximum")
    return fit


def _loglik_from_sample_covariance(returns: np.ndarray, params: np.ndarray) -> float:
    """With the start-up of BEKKs, where the first day's covariance is the sample's."""
    days, n = returns.shape
    (a, b), omega = params[: 2 * n * n].reshape(2, n, n), np.zeros((n, n))
    omega[np.tril_indices(n)] = omega.T[np.tril_indices(n)] = params[2 * n * n :]
    path = [returns.T @ returns / days]
    for news in returns[:-1] @ a.T:
        path.append(omega + np.outer(news, news) + b @ path[-1] @ b.T)
    distances = np.vdot(returns, np.linalg.solve(path, returns[..., None]))
    return -(days * n * np.log(2 * np.pi) + np.linalg.slogdet(path)[1].sum() + distances) / 2


def _full(n: int, returns: np.ndarray | None, starts: int) -> Row:
    real = returns is not None
    returns = simulated_returns(n, 2500) if returns is None else returns
    work = f"full BEKK fit, N={n}, T={len(returns):,}" + ", simulated" * (not real)
    work += f", {starts} start{'s' * (starts > 1)}"
    ours, fit = timed(partial(_fit, returns, starts))
    if has_r_package("BEKKs"):
        against, (theirs, expected) = "BEKKs", call_r(CALL_BEKKS, returns)
    elif real:
        against, (theirs, expected) = "BEKKs, quoted", QUOTED[n]
    else:
        return Row(work, ours)
    found = _loglik_from_sample_covariance(returns, fit.params.to_numpy())
    print(f"{work}: log-likelihood {found:.3f}; {against} {expected:.2f}", file=sys.stderr)
    # Our estimates maximise the likelihood of another start-up, and the quotes are rounded.
    if found < expected - 0.01:
        raise SystemExit(f"{work}: the likelihood is lower than that of BEKKs")
    # A time quoted from another machine cannot show that a goal is met.
    return Row(work, ours, theirs, against, ratio_goal=50 if against == "BEKKs" else None)


def _gjr() -> Row:
    work, returns = "GJR fit of one asset, T=5,000", simulated_returns(1, 5000, asymmetric=True)

    def by_arch() -> object:
        fit = arch_model(returns, mean="Zero", o=1).fit(disp="off", backcast=np.mean(returns**2))
        return fit, fit.std_err

    ours, fit = timed(partial(_fit, returns, asymmetric=True))
    theirs, (peer, _) = timed(by_arch)
    agree(work, fit.loglik, peer.loglikelihood, rtol=0, atol=0.01)
    return Row(work, ours, theirs, "arch", ratio_goal=3)


def rows() -> Iterator[Row | Growth]:
    # BEKKs starts once. By default we look for other local maxima too, up to four assets.
    yield _full(2, index_returns(), starts=1)
    yield _full(2, index_returns(), starts=12)
    yield _full(5, stock_returns(), starts=1)
    yield _gjr()
    small, long, wide = (
        partial(_fit, simulated_returns(*size), structure="diagonal", targeting=True)
        for size in [(3, 2500), (3, 25_000), (30, 2500)]
    )
    yield growth("diagonal BEKK fit and errors, 2,500 to 25,000 days", small, long, 10, 10)
    # The errors take a gradient, of n^3 + 10 n^2 operations a day, for each of 2 n + n (n + 1) / 2
    # parameters.
    arithmetic = (30**3 + 10 * 30**2) * (60 + 465) / ((3**3 + 10 * 3**2) * (6 + 6))
    yield growth("diagonal BEKK fit and errors, 3 to 30 assets", small, wide, arithmetic, 465 / 6)
