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
    loss: ArrayLike,
    benchmark: ArrayLike,
    *,
    horizon: int = 1,
    alternative: str = "two-sided",
    lags: int | None = None,
) -> DieboldMariano:
    """Test that two series of losses have the same mean.

    The statistic is positive when `loss` is the larger, which is the alternative "greater";
    "less" is the other side. Errors of forecasts `horizon` days ahead overlap, so the variance
    takes in the autocovariances to lag `horizon` - 1, with Bartlett's weights if their plain sum
    is not positive. With `lags` it is Newey and West's, to that lag if it is the longer, which
    also allows for differences that persist, as they do when volatility clusters.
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
    reach = horizon if lags is None else max(horizon, check_count("lags", lags, 0) + 1)
    if reach > size:
        raise InputError(f"lags must be less than the {size} losses; got {lags}")

    centred = difference - difference.mean()
    terms = np.array([centred[lag:] @ centred[: size - lag] for lag in range(reach)]) / size
    terms[1:] *= 2
    plain = lags is None and terms.sum() > 0
    variance = terms.sum() if plain else terms @ (1 - np.arange(reach) / reach)
    statistic = float(difference.mean() / math.sqrt(variance / size))
    upper, lower = (math.erfc(sign * statistic / math.sqrt(2)) / 2 for sign in (1, -1))
    pvalue = {"greater": upper, "less": lower, "two-sided": 2 * min(upper, lower)}[alternative]
    return DieboldMariano(statistic, pvalue, float(difference.mean()))
