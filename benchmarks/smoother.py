"""The kernel smoother, beside SciPy's FFT convolution."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import signal

import covdyn as cd
from benchmarks._measure import Growth, Row, agree, growth, timed
from covdyn.models.returns.multiplicative.smoothing import _tables

BANDWIDTH = 0.05


def _ours(x: np.ndarray) -> np.ndarray:
    _tables.cache_clear()  # so that every call costs what a first one does
    return cd.kernel_smooth(x, bandwidth=BANDWIDTH)


def _by_fft(x: np.ndarray) -> np.ndarray:
    width = int(BANDWIDTH * len(x))
    weights = (1 - (np.arange(-width, width + 1) / width) ** 2) ** 2
    # The weight that a window loses beyond either end of the sample.
    totals, lost = np.full(len(x), weights.sum()), np.cumsum(weights[:width])
    totals[:width] -= lost[::-1]
    totals[-width:] -= lost
    return (signal.fftconvolve(x.T, weights[None], "same", axes=1) / totals).T


def rows() -> Iterator[Row | Growth]:
    rng = np.random.default_rng(0)
    for columns in (1, 6):
        work = f"kernel smoother, T=100,000, {columns} series"
        x = rng.chisquare(1, (100_000, columns))
        (ours, found), (theirs, expected) = timed(partial(_ours, x)), timed(partial(_by_fft, x))
        agree(work, found, expected)
        yield Row(work, ours, theirs, "SciPy's FFT", ratio_goal=1)
    small, large = partial(_ours, x[:10_000]), partial(_ours, x)
    yield growth("kernel smoother, 10,000 to 100,000 days", small, large, 10, 10)
