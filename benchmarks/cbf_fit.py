"""Time a diagonal targeted CBF(1,1) fit with n = 3 and T = 2,242, beside a NumPy baseline.

Both fit the same data in the same run, on one thread, and must reach the same likelihood. The data
are JPM, IBM and MSFT of nss_dow10 if the file is at hand, and else a simulated sample of that size.
"""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import time
from pathlib import Path

import numpy as np
from scipy import optimize, signal, special

import covdyn as cd

GOAL = 0.050  # seconds
ROOT = Path(__file__).parents[1]
FILE = "rcov/nss_dow10/10_dim_realized_covar.csv"


def load():
    for folder in (ROOT / "data/raw", ROOT.parent / "shared/data"):
        if (folder / FILE).exists():
            values = cd.read_rcov(folder / FILE).to_numpy().reshape(-1, 10, 10)
            return "nss_dow10", values[:, 1:4, 1:4].copy()
    truth = cd.CBFProcess(
        0.02 * (np.eye(3) + 1), [0.56 * np.eye(3)], [0.82 * np.eye(3)], nu1=32, nu2=28
    )
    return "simulated", truth.simulate(2242, seed=0)


def baseline(y):
    """Batched NumPy and L-BFGS-B, with a numerical gradient and no standard errors."""
    n, mean, log_det_y = y.shape[1], y.mean(axis=0), np.linalg.slogdet(y)[1]
    lagged = np.concatenate([np.zeros((1, n, n)), y[:-1] - mean])

    def minus_mean_loglik(x):
        (nu1, nu2), persistence, share = n + 1 + np.exp(x[:2]), x[2 : 2 + n], x[2 + n :]
        a, b = np.sqrt(persistence * share), np.sqrt(persistence * (1 - share))
        sigma = np.empty_like(y)
        for i, j in zip(*np.tril_indices(n), strict=True):
            entry = mean[i, j] + signal.lfilter([a[i] * a[j]], [1, -b[i] * b[j]], lagged[:, i, j])
            sigma[:, i, j] = sigma[:, j, i] = entry
        signs, log_det = np.linalg.slogdet(sigma)
        if signs.min() <= 0:
            return 100.0
        c = nu1 / (nu2 - n - 1)
        gamma = [special.multigammaln(nu / 2, n) for nu in (nu1 + nu2, nu1, nu2)]
        dets = [log_det_y, log_det, np.linalg.slogdet(sigma + c * y)[1]]
        daily = np.dot([nu1 - n - 1, nu2, -nu1 - nu2], dets) / 2
        return -(gamma[0] - gamma[1] - gamma[2] + n * nu1 / 2 * np.log(c) + daily.mean())

    start = [3, 3, *[0.95] * n, *[0.25] * n]
    bounds = [(0, 8)] * 2 + [(0.01, 0.999)] * 2 * n
    found = optimize.minimize(minus_mean_loglik, start, bounds=bounds, options={"ftol": 1e-12})
    return -found.fun * len(y)


def with_errors(y):
    fit = cd.CBF(y).fit()
    assert fit.converged and fit.std_errors.notna().all()
    return fit.loglik


def timed(function, y, runs):
    seconds = []
    for _ in range(runs):
        started = time.perf_counter()
        loglik = function(y)
        seconds.append(time.perf_counter() - started)
    return statistics.median(seconds), loglik


def main():
    name, y = load()
    results = {
        "NumPy and L-BFGS-B": timed(baseline, y, 3),
        "covdyn": timed(lambda y: cd.CBF(y).fit().loglik, y, 51),
        "covdyn, with standard errors": timed(with_errors, y, 51),
    }
    slow, expected = results["NumPy and L-BFGS-B"]
    print(f"Diagonal VT-CBF(1,1), n = 3, T = {len(y):,}, {name} data; medians\n")
    print(f"{'':30}{'ms':>9}{'speed-up':>10}{'of 50 ms':>10}{'loglik':>12}")
    for label, (seconds, loglik) in results.items():
        ratios = f"{slow / seconds:10.0f}{seconds / GOAL:10.2f}"
        print(f"{label:30}{1e3 * seconds:9.1f}{ratios}{loglik:12.3f}")
        if abs(loglik - expected) > 0.01:
            raise SystemExit("The two fits disagree.")


if __name__ == "__main__":
    main()
