"""Ledoit and Wolf's (2020) analytical nonlinear shrinkage of a covariance matrix's eigenvalues."""

from __future__ import annotations

import math

import numpy as np

from covdyn._matrices import with_variances
from covdyn._typing import FloatArray

ROOT_5 = math.sqrt(5)


def shrunk_correlations(moment: FloatArray, days: int) -> FloatArray:
    """`moment` is a mean of z z' over `days`. Its correlations shrink; its diagonal stays."""
    values, vectors = np.linalg.eigh(with_variances(moment, np.ones(len(moment))))
    root = vectors * np.sqrt(shrunk_eigenvalues(values, days))
    return with_variances(root @ root.T, np.diagonal(moment))


def shrunk_eigenvalues(values: FloatArray, days: int) -> FloatArray:
    """From all n eigenvalues of a sample covariance matrix, in increasing order."""
    shrunk, n = _analytical(values, days), len(values)
    if not 0.8 < n / days < 1.25:
        return shrunk
    # With about as many assets as days, the least eigenvalues lie too far apart for the kernel, and
    # the formula leaves them near zero. Ours, not the paper's: they are raised to the next ones'.
    sparse = math.ceil(2 * days ** (1 / 3))
    end = max(n - days, 0) + sparse
    shrunk[:end] = np.maximum(shrunk[:end], np.median(shrunk[end : end + sparse]))
    return shrunk


def _analytical(values: FloatArray, days: int) -> FloatArray:
    n, bandwidth = len(values), days ** (-1 / 3)
    positive = values[-days:]
    positive = positive[positive > 1e-12 * values[-1]]
    widths = bandwidth * positive
    x = (positive[:, None] - positive) / widths
    density = np.mean(3 / (4 * ROOT_5) * np.maximum(1 - x**2 / 5, 0) / widths, axis=1)
    hilbert = np.mean(_hilbert(x) / widths, axis=1)
    if len(positive) == n:
        ratio = n / days
        scaled = math.pi * ratio * positive
        return positive / ((scaled * density) ** 2 + (1 - ratio - scaled * hilbert) ** 2)
    rank, at_zero = len(positive), np.mean(_hilbert(np.array([-1 / bandwidth])) / widths)
    null = np.full(n - rank, rank / (math.pi * (n - rank) * at_zero))
    return np.concatenate([null, 1 / (math.pi**2 * positive * (density**2 + hilbert**2))])


def _hilbert(x: FloatArray) -> FloatArray:
    """The Hilbert transform of the Epanechnikov kernel with variance one."""
    with np.errstate(divide="ignore", invalid="ignore"):
        logs = (1 - x**2 / 5) * np.log(np.abs((ROOT_5 - x) / (ROOT_5 + x)))
        near = 3 / (4 * ROOT_5) * np.where(np.isfinite(logs), logs, 0) - 0.3 * x
        # Far out, as the market's eigenvalue is, those two terms cancel: use the kernel's moments.
        inverse = 1 / x**2
        far = -(1 + inverse * (1 + inverse * 15 / 7)) / x
    return np.where(np.abs(x) < 100, near, far) / math.pi
