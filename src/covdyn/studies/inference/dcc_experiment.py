"""DCC of two assets under its own fit, and with constant correlations for the test of those."""

from __future__ import annotations

import math

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.residual_tests import LAGS
from covdyn.models.returns.bekk.process import BURN_IN
from covdyn.models.returns.bekk.resampling import whitened
from covdyn.models.returns.dcc.diagnostics import constant_correlation_test
from covdyn.models.returns.dcc.model import DCC
from covdyn.models.returns.dcc.results import DCCResults
from covdyn.studies.inference.outcomes import WARNED, Outcomes

MODEL = "DCC"
Null = tuple[DCCResults, FloatArray]


def null(returns: FloatArray) -> Null:
    fit = DCC(returns).fit()
    z, rho = fit._z, np.asarray(fit.conditional_correlation)[:, 0, 1]
    return fit, whitened(np.array([z[:, 0], (z[:, 1] - rho * z[:, 0]) / np.sqrt(1 - rho**2)]))


def _correlated(shocks: FloatArray, target: FloatArray, a: float, b: float) -> FloatArray:
    (q11, q12), (_, q22) = target.tolist()
    c11, c12, c22 = ((1 - a - b) * q for q in (q11, q12, q22))
    seconds = []
    for z, e in shocks.tolist():
        rho = q12 / math.sqrt(q11 * q22)
        seconds.append(w := rho * z + math.sqrt(1 - rho * rho) * e)
        q11, q12, q22 = (
            c11 + a * z * z + b * q11,
            c12 + a * z * w + b * q12,
            c22 + a * w * w + b * q22,
        )
    return np.column_stack([shocks[:, 0], seconds])


def _returns(fit: DCCResults, z: FloatArray) -> FloatArray:
    variances = []
    for own, h, (omega, alpha, beta, _) in zip(
        z.T, fit._variances[0], fit.margins.to_numpy().tolist(), strict=True
    ):
        path = [float(h)]
        for factor in (alpha * own[:-1] ** 2 + beta).tolist():
            path.append(omega + factor * path[-1])
        variances.append(path)
    return (np.sqrt(variances).T * z)[BURN_IN:]


def replicate(design: tuple[Null, int], rng: np.random.Generator) -> dict[str, float]:
    ((known, shocks), days), outcomes = design, Outcomes()
    drawn, target = shocks[rng.integers(len(shocks), size=BURN_IN + days)], known.target.to_numpy()
    a, b = known.params[["a", "b"]].tolist()
    fit = DCC(_returns(known, _correlated(drawn, target, a, b))).fit()
    if not fit.converged:
        return {"converged": False}
    groups = {"a": "^a$", "b": "^b$", "margins": r"\["}
    outcomes.intervals(MODEL, fit, known.params.to_numpy(), groups)
    for name in "ab":
        outcomes.covered(MODEL, name, bool(fit._doubts), WARNED)
    outcomes.test(MODEL, "squared residuals", [p for _, p in fit._variance_tests().values()])
    outcomes.test(MODEL, "distances", next(iter(fit._correlation_tests().values()))[1])
    deviations = np.sqrt(np.diagonal(target))
    root = np.linalg.cholesky(target / np.outer(deviations, deviations))
    z = DCC(_returns(known, drawn @ root.T)).fit()._z
    outcomes.test(
        MODEL, "constant correlations", constant_correlation_test(z, z.T @ z / days, LAGS)[1]
    )
    return outcomes.values
