"""The growth of a HAR-DRD fit with the sample."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np

import covdyn as cd
from benchmarks._data import simulated_matrices
from benchmarks._measure import Growth, Row, growth, timed


def _fit(matrices: np.ndarray) -> object:
    return cd.HARDRD(matrices).fit().forecast(10)


def rows() -> Iterator[Row | Growth]:
    small, long, wide = (
        partial(_fit, simulated_matrices(*size)) for size in [(5, 1500), (5, 15_000), (50, 1500)]
    )
    yield Row("HAR-DRD fit and forecast, n=5, T=1,500", timed(small, 1)[0])
    yield growth("HAR-DRD fit, 1,500 to 15,000 days", small, long, 10, 10)
    yield growth("the same, 5 to 50 assets", small, wide, 1275 / 15, 100)
