"""One day's matrices by every estimator, and by the plain one on ever finer grids."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from covdyn._matrices import pack, unpack
from covdyn._typing import FloatArray
from covdyn.realized.estimators.one_day import estimate, project, restore_variances
from covdyn.realized.estimators.synchronising import Day
from covdyn.realized.settings import ESTIMATORS, Settings

SECOND = 10**9
# Each divides a session of 6.5 hours.
INTERVALS = (1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 900, 1800)
_DEFAULTS = {name: Settings.checked(name) for name in ESTIMATORS}


def measure(day: Day) -> dict[str, float]:
    """Estimators have their default settings. The grids' matrices are named like "5s"."""
    row: dict[str, float] = {}
    for name, settings in _DEFAULTS.items():
        matrix = estimate(day, settings)
        repaired = restore_variances(matrix, day, settings)
        repaired |= settings.can_be_indefinite and project(matrix)
        row |= as_columns(name, matrix) | {f"repaired {name}": float(repaired)}
    for seconds in INTERVALS:
        settings = replace(_DEFAULTS["rcov"], every=seconds * SECOND)
        row |= as_columns(f"{seconds}s", estimate(day, settings))
    return row


def as_columns(name: str, matrix: FloatArray) -> dict[str, float]:
    """In squared percent."""
    return {f"{name}/{k}": entry for k, entry in enumerate((1e4 * pack(matrix)).tolist())}


def matrices(days: pd.DataFrame, name: str) -> FloatArray:
    """(days, n, n), from rows that `measure` made."""
    return unpack(days.loc[:, days.columns.str.startswith(f"{name}/")].to_numpy())


def correlations(matrix: FloatArray) -> FloatArray:
    deviations = np.sqrt(matrix.diagonal())
    return matrix / np.outer(deviations, deviations)
