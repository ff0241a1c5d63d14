"""Numbers that stand for no value, as -99.99 does in Kenneth French's files."""

from __future__ import annotations

import numpy as np

from covdyn._typing import BoolArray, FloatArray

# Each with how many times a column's median size it must be, so that it cannot be a true return.
_CODES = {
    10: (-99.99, -999, -999.9, -999.99, -9999, -9999.99, -99999, -999999),
    200: (-44, -55, -66, -77, -88, -99, -99.9),
}


def coded_missing(values: FloatArray, positive: bool = False) -> BoolArray:
    """Of one column. `positive` values, as prices are, need no test of size."""
    coded = np.zeros(len(values), dtype=bool)
    if not np.any(values <= -44):
        return coded
    single = values.astype(np.float32) if np.nanmax(np.abs(values)) < 1e38 else values
    found = {times: np.isin(single, np.array(c, single.dtype)) for times, c in _CODES.items()}
    others = values[~np.any(list(found.values()), axis=0) & np.isfinite(values)]
    if positive or not len(others) or (len(others) >= 10 and others.min() > 0):
        return found[10]
    for times, marked in found.items():
        coded |= marked & (np.abs(values) > times * np.median(np.abs(others)))
    return coded
