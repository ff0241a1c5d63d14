"""The CBF likelihood and whole fits, beside batched NumPy."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import covdyn as cd
from benchmarks._data import dow_matrices, simulated_matrices
from benchmarks._measure import Growth, Row, agree, growth, peak_memory, timed
from benchmarks._numpy_cbf import NumpyCBF
from covdyn.models.matrices.cbf.likelihood import Evaluator

GOALS = {(3, "diagonal"): 60, (3, "full"): 60, (10, "diagonal"): 15, (10, "full"): 12}


def _point(n: int, structure: str) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    a, b = np.linspace(0.5, 0.52, n), np.linspace(0.84, 0.82, n)
    if structure == "full":
        spillovers = 2e-4 * (1 - np.eye(n))
        a, b = np.diag(a) + spillovers, np.diag(b) - spillovers
    return np.array([3.0 * n + 20, 3.0 * n + 15]), a, b


def _evaluation(y: np.ndarray, structure: str) -> partial:
    theta = np.concatenate(_point(y.shape[1], structure), axis=None)
    return partial(Evaluator(cd.CBF(y, structure=structure)._likelihood), theta)


def _value_and_gradient(n: int, structure: str, goal: float) -> Row:
    remark, y = dow_matrices(n)
    work = f"CBF value and gradient, n={n}, {structure}{remark}"
    ours, found = timed(_evaluation(y, structure))
    theirs, expected = timed(partial(NumpyCBF(y), *_point(n, structure)))
    agree(work, np.append(*found), np.append(*expected), rtol=1e-8, atol=1e-6)
    return Row(work, ours, theirs, "batched NumPy", ratio_goal=goal)


def _fit(y: np.ndarray) -> float:
    fit = cd.CBF(y).fit()
    if not fit.converged:
        raise SystemExit(f"{fit.model} did not converge")
    return fit.loglik


def _whole_fit(work: str, y: np.ndarray, **goal: float) -> Row:
    ours, found = timed(partial(_fit, y))
    theirs, expected = timed(lambda: NumpyCBF(y).fit_diagonal())
    agree(work, found, expected, rtol=0, atol=0.01)
    return Row(work, ours, theirs, "NumPy and L-BFGS-B", **goal)


def _growths() -> Iterator[Growth]:
    small, long, wide = (simulated_matrices(*size) for size in [(3, 1500), (3, 15_000), (30, 1500)])
    # Two inverses take 2 n^3 operations a day, and the recursion and its adjoint about 10 n^2.
    by_assets = (2 * 30**3 + 10 * 30**2) / (2 * 3**3 + 10 * 3**2), 100
    for change, large, factors in [
        ("1,500 to 15,000 days", long, (10, 10)),
        ("3 to 30 assets", wide, by_assets),
    ]:
        yield growth(
            f"diagonal CBF fit, {change}", partial(_fit, small), partial(_fit, large), *factors
        )
    samples = [simulated_matrices(n, 2000) for n in (10, 30)]
    few, many = (_evaluation(y, "full") for y in samples)
    # An evaluation allocates nothing, so the memory is that of preparing one.
    small_peak, large_peak = (peak_memory(partial(_evaluation, y, "full")) for y in samples)
    work = "CBF value and gradient, full, 10 to 30 assets"
    yield Growth(work, timed(many)[0] / timed(few)[0], large_peak / small_peak, 27, 9)


def rows() -> Iterator[Row | Growth]:
    for (n, structure), goal in GOALS.items():
        yield _value_and_gradient(n, structure, goal)
    remark, y = dow_matrices(3)
    yield _whole_fit(f"diagonal CBF fit, n=3, T=2,242{remark}", y, ratio_goal=90)
    yield _whole_fit("diagonal CBF fit, n=30, T=1,500", simulated_matrices(30, 1500), time_goal=3)
    yield from _growths()
