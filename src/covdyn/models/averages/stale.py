"""Prices that stand still, as those of a suspended or dead asset do when they are carried on."""

from __future__ import annotations

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from covdyn._typing import BoolArray, FloatArray

# More zero returns in a row than so many are taken as a stale price.
LONGEST_STILL = 10


def ever_stale(variances: FloatArray) -> BoolArray:
    """For each asset, whether its squared returns or realized variances (T, n) have such a run."""
    if len(variances) <= LONGEST_STILL:
        return np.zeros(variances.shape[1], bool)
    runs = sliding_window_view(variances == 0, LONGEST_STILL + 1, axis=0)
    return np.asarray(runs.all(axis=2).any(axis=0))
