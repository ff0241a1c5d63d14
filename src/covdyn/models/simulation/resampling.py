"""Drawing past errors again, for filtered historical simulation.

Whole days are resampled, since real data have heavier tails than any of the models' distributions.
"""

from __future__ import annotations

import numpy as np

from covdyn._matrices import symmetric_power, unpack
from covdyn._typing import FloatArray
from covdyn.models.numerics import packed

# A least-squares model's errors are rescaled by the level of the variances over so many days.
RECENT_DAYS = 22


def resample(errors: FloatArray, draws: int, rng: np.random.Generator) -> FloatArray:
    """Each past day about equally often, which takes most of the noise out of a quantile."""
    return errors[rng.permutation(np.resize(rng.permutation(len(errors)), draws))]


def roots_of(sigma: FloatArray) -> FloatArray:
    """Symmetric roots (draws, n, n) of packed matrices (m, draws)."""
    try:
        return unpack(packed.roots(sigma)[0].T)
    except packed.NotDefiniteError:
        return symmetric_power(unpack(sigma.T), 0.5)


def at_todays_level(errors: FloatArray, levels: FloatArray) -> FloatArray:
    """Errors (T, m), as large as they would be now. `levels` (T + 1, m) ends with the origin's."""
    scaled = np.divide(errors, levels[:-1], out=np.zeros_like(errors), where=levels[:-1] > 0)
    return (scaled - scaled.mean(axis=0)) * levels[-1]


def recent_sizes(values: FloatArray, days: int) -> FloatArray:
    """(days + 1, n): the mean size of the values before each of the last days, and the next."""
    totals = np.vstack([np.zeros(values.shape[1]), np.cumsum(np.abs(values), axis=0)])
    ends = np.arange(len(values) - days, len(values) + 1)
    starts = np.maximum(ends - RECENT_DAYS, 0)
    return (totals[ends] - totals[starts]) / (ends - starts)[:, None]
