"""The rows of a fit's table of diagnostic tests."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from typing import TypeAlias

import numpy as np
import pandas as pd

from covdyn._autocorrelation import ljung_box
from covdyn._errors import CovdynWarning, InputError, TooLargeError, warn
from covdyn._typing import FloatArray

# From each null hypothesis, in words, to its statistic and p-value.
Rows: TypeAlias = dict[str, tuple[float, float]]
LAGS = 10
# Of the wild bootstrap: its draws, and the days whose signs are turned to floats at a time.
SIGN_DRAWS, BLOCK = 499, 256


def table_of(tests: Iterable[Callable[[], Rows]]) -> pd.DataFrame:
    """A test that the fit does not allow, or that would draw a warning, has no row."""
    rows: Rows = {}
    for test in tests:
        try:
            with warnings.catch_warnings(action="error", category=CovdynWarning):
                rows |= test()
        except TooLargeError as error:
            warn(f"a test is left out: {error}")
        except (InputError, CovdynWarning):
            continue
    table = pd.DataFrame.from_dict(rows, "index", float, ["statistic", "p"])
    return table.rename_axis("null hypothesis")


def ljung_box_rows(errors: FloatArray, names: Iterable[object], what: str) -> Rows:
    """A test of each column of `errors`, on the days on which it is not NaN."""
    from scipy.special import chdtrc

    rows = {}
    for name, column in zip(names, errors.T, strict=True):
        seen = column[np.isfinite(column)]
        if len(seen) > 2 * LAGS and np.ptp(seen) > 0:
            statistic = float(ljung_box(seen, LAGS))
            rows[_label(name, what)] = statistic, float(chdtrc(LAGS, statistic))
    return rows


def wild_ljung_box_rows(
    errors: FloatArray, names: Iterable[object], what: str, bases: Iterable[FloatArray]
) -> Rows:
    """Ljung-Box statistics of regression residuals, with p-values from a wild bootstrap.

    The chi-squared limit fails twice over: a fit on lagged values takes autocorrelation away, and
    errors whose variance changes add to it. So each day's product of the error and its lags, net of
    the regressors, is given a random sign. `bases` has those regressors, orthonormal, by column.
    """
    days, rows = len(errors), {}
    if days <= 2 * LAGS:
        return {}
    signs = 1 - 2 * np.random.default_rng(0).integers(2, size=(SIGN_DRAWS, days), dtype=np.int8)
    weights = days * (days + 2) / (days - np.arange(1, LAGS + 1))
    for name, column, basis in zip(names, errors.T, bases, strict=False):
        if np.ptp(column) == 0:
            continue
        e = column - column.mean()
        lagged = np.column_stack([np.append(np.zeros(k), e[:-k]) for k in range(1, LAGS + 1)])
        terms = e[:, None] * (lagged - basis @ (basis.T @ lagged)) / (e @ e)
        sums = sum(signs[:, t : t + BLOCK] @ terms[t : t + BLOCK] for t in range(0, days, BLOCK))
        statistic = float(ljung_box(e, LAGS))
        exceeded = np.sum(np.square(sums) @ weights >= statistic)
        rows[_label(name, what)] = statistic, float(1 + exceeded) / (1 + SIGN_DRAWS)
    return rows


def _label(name: object, what: str) -> str:
    return f"{name}: no autocorrelation of the {what} to lag {LAGS} (Ljung-Box)"
