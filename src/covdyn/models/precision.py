"""Critical values for sandwich standard errors, and the samples in which none will do."""

from __future__ import annotations

import numbers
from statistics import NormalDist

import numpy as np

from covdyn._errors import InputError
from covdyn._typing import FloatArray

# T (1 - spectral radius) counts the stretches in which a process returns to its mean. With fewer
# than so many, an interval for that mean is too narrow: see the table of sizes and coverages.
FEW_REVERSIONS = 200
PERSISTENT = 0.8
# Where the spectral radius is a sum of daily, weekly and monthly slopes, it is that of a step of
# about five days, their mean lag.
FEW_FOR_HAR_SUMS = 5 * FEW_REVERSIONS
# With fewer days of returns, tests of persistent dynamics are too bold even with these repairs.
FEW_RETURNS = 1500


def normal_quantile(level: float) -> float:
    """Half the width of a central interval, in standard deviations."""
    if not (isinstance(level, numbers.Real) and 0 < level < 1):
        raise InputError(f"level must lie between 0 and 1, such as 0.95; got {level!r}")
    return NormalDist().inv_cdf((1 + level) / 2)


def effective_days(effects: FloatArray) -> FloatArray:
    """The degrees of freedom of each sandwich variance, a sum over the last axis of squares.

    This is Satterthwaite's approximation. With heavy tails a few days make up most of that sum, so
    the standard error is far less certain than the sample's length suggests.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        shares = np.square(effects / np.linalg.norm(effects, axis=-1, keepdims=True))
        return 1 / np.einsum("...t,...t->...", shares, shares)


def quantiles(level: float, degrees: FloatArray | None) -> FloatArray:
    """Student's, or the normal one where there are no degrees of freedom."""
    from scipy.special import stdtrit

    normal = np.array(normal_quantile(level))
    if degrees is None:
        return normal
    return np.where(np.isnan(degrees), normal, stdtrit(degrees, (1 + level) / 2))


def mean_doubts(what: str, days: int, radius: float, few: float = FEW_REVERSIONS) -> list[str]:
    """A warning for the intervals of `what`, which depend on the process's mean."""
    if radius < PERSISTENT or days * (1 - radius) >= few:
        return []
    return [
        f"the intervals for {what} are too narrow, as {days:,} days say little about the mean of "
        f"a process with a spectral radius of {radius:.3f}"
    ]
