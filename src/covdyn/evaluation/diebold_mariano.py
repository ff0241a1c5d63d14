"""The test of Diebold and Mariano (1995)."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from covdyn._errors import InputError, check_choice, check_count


@dataclass(frozen=True, slots=True)
class DieboldMariano:
    statistic: float
    pvalue: float
    mean_difference: float


def diebold_mariano(
    loss: ArrayLike, benchmark: ArrayLike, *, horizon: int = 1, alternative: str = "two-sided"
) -> DieboldMariano:
    """Test that two series of losses have the same mean.

    The statistic is positive when `loss` is the larger, which is the alternative "greater";
    "less" is the other side. Errors of forecasts `horizon` days ahead overlap, so the variance
    takes in the autocovariances to lag `horizon` - 1, with Bartlett's weights if their plain sum
    is not positive.
    """
    horizon = check_count("horizon", horizon)
    check_choice("alternative", alternative, ("two-sided", "greater", "less"))
    labelled = isinstance(loss, pd.Series) and isinstance(benchmark, pd.Series)
    if labelled and not pd.Series(loss).index.equals(pd.Series(benchmark).index):
        raise InputError("the two series of losses must cover the same days")
    first, second = np.asarray(loss, dtype=float), np.asarray(benchmark, dtype=float)
    if first.ndim != 1 or first.shape != second.shape:
        raise InputError(f"need two series of one length, not {first.shape} and {second.shape}")
    difference, size = first - second, len(first)
    if not np.isfinite(difference).all():
        raise InputError(f"the loss at position {np.isfinite(difference).argmin()} is not finite")
    if size <= 2 * horizon:
        raise InputError(f"horizon {horizon} needs at least {2 * horizon + 1} losses, not {size}")
    if np.ptp(difference) <= 1e-14 * np.abs(first).max():
        raise InputError("the losses differ by the same amount every day, so there is no test")

    centred, lags = difference - difference.mean(), np.arange(horizon)
    terms = np.array([centred[lag:] @ centred[: size - lag] for lag in lags]) / size
    terms[1:] *= 2
    variance = terms.sum() if terms.sum() > 0 else terms @ (1 - lags / horizon)
    statistic = float(difference.mean() / math.sqrt(variance / size))
    upper, lower = (math.erfc(sign * statistic / math.sqrt(2)) / 2 for sign in (1, -1))
    pvalue = {"greater": upper, "less": lower, "two-sided": 2 * min(upper, lower)}[alternative]
    return DieboldMariano(statistic, pvalue, float(difference.mean()))
