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
            label = f"{name}: no autocorrelation of the {what} to lag {LAGS} (Ljung-Box)"
            rows[label] = statistic, float(chdtrc(LAGS, statistic))
    return rows
