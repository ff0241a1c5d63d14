"""The two pooled regressions of each horizon, and the forecasts that they give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._errors import InputError
from covdyn._typing import FloatArray
from covdyn.models.matrices.har_drd.terms import MONTH, WINDOWS, Days

# The mean correlations keep the rest of the weight, which makes every forecast positive definite.
MOST_WEIGHT = 0.999


@dataclass(frozen=True, slots=True, eq=False)
class Regressions:
    """Horizons go down. `slopes` and `noise`, the residual variance, are of the log variances, and
    `weights` of the correlations. Beyond the last horizon, forecasts revert at the `radii`."""

    slopes: FloatArray
    noise: FloatArray
    weights: FloatArray
    radii: tuple[float, float]

    @classmethod
    def fitted_to(cls, days: Days) -> Regressions:
        horizons = range(min(MONTH, (len(days.ratios) - MONTH) // 4))
        slopes, noise = _variance_regressions(days, horizons)
        weights = _correlation_regressions(days, horizons)
        own, common = slopes[0, 1:4], slopes[0, 1:].reshape(-1, 3).sum(axis=0)
        return cls(
            slopes, noise, weights, (max(_radius(own), _radius(common)), _radius(weights[0]))
        )

    def each_day(self, days: Days) -> tuple[FloatArray, FloatArray]:
        """The next day's log ratios and gaps, after each day from the 22nd on."""
        logs = days.variance_terms() @ self.slopes[0] + self.noise[0] / 2
        return logs, np.tensordot(self.weights[0], days.correlation_terms(), 1)

    def ahead(self, month: Days, horizon: int) -> tuple[FloatArray, FloatArray]:
        """The log ratios and gaps of each of the days after `month`."""
        steps = np.arange(horizon)
        direct = np.minimum(steps, len(self.noise) - 1)
        logs = self.slopes[direct] @ month.variance_terms()[0].T + self.noise[direct, None] / 2
        gaps = self.weights[direct] @ month.correlation_terms()[:, 0]
        first, second = (min(radius, 1.0) ** (steps - direct)[:, None] for radius in self.radii)
        return first * logs, second * gaps


def log_outcomes(days: Days) -> tuple[FloatArray, FloatArray]:
    """The log ratios from the 23rd day on; and one where the asset traded, and otherwise zero."""
    ratios = days.ratios[MONTH:]
    return np.log(np.where(ratios > 0, ratios, 1)), np.sign(ratios)


def _variance_regressions(days: Days, horizons: range) -> tuple[FloatArray, FloatArray]:
    terms, (logs, traded) = days.variance_terms(), log_outcomes(days)
    slopes, noise = [], []
    for skip in horizons:
        y, used = logs[skip:].ravel(), traded[skip:].ravel() > 0
        x = terms[: len(logs) - skip].reshape(len(y), -1)
        x, y = (x, y) if used.all() else (x[used], y[used])
        if len(y) <= x.shape[1] or np.ptp(y) < 1e-10:
            raise InputError("the variances are constant, or zero on nearly every day")
        slopes.append(np.linalg.lstsq(x.T @ x, y @ x, rcond=1e-12)[0])
        noise.append(np.mean((y - x @ slopes[-1]) ** 2))
    return np.array(slopes), np.array(noise)


def _correlation_regressions(days: Days, horizons: range) -> FloatArray:
    terms, gaps = days.correlation_terms()[:, :-1], days.gaps[MONTH:]
    moments = np.cumsum(terms.transpose(1, 0, 2) @ terms.transpose(1, 2, 0), axis=0)
    weights = np.zeros((len(horizons), len(WINDOWS)))
    if np.abs(gaps).max(initial=0) > 1e-10:
        for skip in horizons:
            cross = [np.vdot(term[: len(gaps) - skip], gaps[skip:]) for term in terms]
            weights[skip] = _bounded_least_squares(moments[-1 - skip], np.array(cross))
    return weights


def _bounded_least_squares(moments: FloatArray, cross: FloatArray) -> FloatArray:
    """Weights that are not negative and add up to at most MOST_WEIGHT, from X'X and X'y."""
    from scipy.optimize import nnls

    size = np.trace(moments) + 1e-300
    root = np.linalg.cholesky(moments / size + 1e-13 * np.eye(len(cross)))
    target = np.linalg.solve(root, cross / size)
    weights = nnls(root.T, target)[0]
    if weights.sum() > MOST_WEIGHT:  # the sum is then an equality, held by a heavy row
        weights = nnls(np.vstack([root.T, np.full(3, 1e6)]), np.append(target, 1e6 * MOST_WEIGHT))[
            0
        ]
        weights *= MOST_WEIGHT / weights.sum()
    return weights


def _radius(slopes: FloatArray) -> float:
    """The largest root of the autoregression that these slopes on the three means make."""
    lags = (np.arange(MONTH)[:, None] < np.array(WINDOWS)) @ (slopes / WINDOWS)
    return float(np.abs(np.roots([1, *-lags])).max())
