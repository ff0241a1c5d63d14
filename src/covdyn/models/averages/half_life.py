"""The half-life whose one-day forecasts have the least QLIKE loss."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from covdyn._dataset import Sample, of_assets, variances_of, weighted_sum
from covdyn._errors import InputError
from covdyn.models.averages.stale import ever_stale

LEAST_DAYS = 20
SHORTEST = 0.25
# About so many (origin, asset) pairs are scored, on at least so many origins.
PAIRS, LEAST_ORIGINS = 2000, 24
# The days after an origin whose mean is the outcome. One day's r r' is too noisy for few origins.
OUTCOME_DAYS = 5


def best_half_life(data: Sample) -> tuple[float, str]:
    """It, and a note if it is at the end of its range.

    The average at each origin starts from the mean up to that origin, so that nothing later enters.
    """
    from scipy.optimize import minimize_scalar

    # QLIKE rewards without limit a variance that falls to zero, so a stale price would decide.
    if (stale := ever_stale(variances_of(data))).any() and not stale.all():
        data = of_assets(data, ~stale)
    days, n = len(data), data.n
    if days < LEAST_DAYS:
        raise InputError(
            f"the sample is too short: choosing a half-life needs {LEAST_DAYS} days, but there are "
            f"{days}; give half_life"
        )
    rank_one = data.values.ndim == 2
    first = max(days // 4, min(2 * n, 3 * days // 4) if rank_one else 1)
    ends = np.unique(np.linspace(first, days - 1, max(LEAST_ORIGINS, PAIRS // n)).astype(int))
    spans = list(pairwise([0, *ends.tolist()]))
    means = np.cumsum([weighted_sum(data, np.ones(b - a), a) for a, b in spans], axis=0)
    means /= ends[:, None, None]
    counts = np.minimum(np.diff(ends, append=days), OUTCOME_DAYS if rank_one else 1)
    outcomes = np.array(
        [weighted_sum(data, np.ones(k) / k, end) for end, k in zip(ends, counts, strict=True)]
    )

    def loss(log_half_life: float) -> float:
        decay = 0.5 ** math.exp(-log_half_life)
        weights = (1 - decay) * decay ** np.arange(days)[::-1]
        forecasts, average = decay ** ends[:, None, None] * means, np.zeros((n, n))
        for forecast, (a, b) in zip(forecasts, spans, strict=True):
            average = decay ** (b - a) * average + weighted_sum(data, weights[a - b :], a)
            forecast += average
        try:
            roots = np.diagonal(np.linalg.cholesky(forecasts), 0, 1, 2)
        except np.linalg.LinAlgError:  # a longer memory is the way out
            return 1e100 * (100 - log_half_life)
        traces = np.einsum("tij,tij->", np.linalg.inv(forecasts), outcomes)
        return float(2 * np.log(roots).sum() + traces)

    bounds = math.log(max(SHORTEST, n / 20 * rank_one)), math.log(4 * days)
    found = minimize_scalar(loss, bounds=bounds, method="bounded", options={"xatol": 0.02})
    if found.fun >= 1e100:
        raise InputError(
            f"no average of these {days:,} days is positive definite for {n} assets: they are "
            "collinear, or too many; use the mixture model"
        )
    note = "The half-life is at the top of its range: these data favour the plain sample mean."
    return math.exp(found.x), note * bool(found.x > bounds[1] - 0.1)
