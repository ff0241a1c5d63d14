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
    """The result of `diebold_mariano`.

    Attributes
    ----------
    statistic : float
        The mean loss differential over its standard error; asymptotically standard normal.
    pvalue : float
        For the alternative that was asked for.
    mean_difference : float
        The mean of `loss` minus that of `benchmark`.
    """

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
    r"""Test that two forecasts have the same expected loss (the Diebold-Mariano test).

    With the loss differential :math:`d_t` = `loss` - `benchmark` on :math:`T` days, and its
    sample autocovariances :math:`\hat\gamma_k`, the statistic is

    .. math:: \mathrm{DM} = \frac{\bar d}{\sqrt{\hat V / T}}, \qquad
        \hat V = \hat\gamma_0 + 2 \sum_{k=1}^{m} w_k \hat\gamma_k .

    Parameters
    ----------
    loss, benchmark : Series or array
        The two forecasts' losses on the same days.
    horizon : int
        The forecast horizon. Multi-step errors overlap, so m = `horizon` - 1. The weights are 1,
        or Bartlett's if that gives a variance that is not positive.
    alternative : {"two-sided", "greater", "less"}
        "greater" is the alternative that `loss` has the larger mean.
    lags : int, optional
        Use the Newey-West variance, with m the larger of `lags` and `horizon` - 1. This allows for
        a serially correlated differential, which is usual when volatility clusters.

    Returns
    -------
    DieboldMariano

    References
    ----------
    Diebold and Mariano (1995), Comparing predictive accuracy, Journal of Business and Economic
    Statistics 13.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> outcome = np.random.default_rng(0).standard_normal(500)
    >>> biased, unbiased = (outcome - 0.5) ** 2, outcome**2
    >>> test = cd.diebold_mariano(biased, unbiased, alternative="greater")
    >>> test.statistic > 0, test.pvalue < 0.01
    (True, True)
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
