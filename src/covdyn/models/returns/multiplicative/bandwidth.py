"""Choosing a bandwidth from the data."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from covdyn._errors import InputError, warn
from covdyn._typing import FloatArray
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import with_start_up
from covdyn.models.returns.bekk import _density
from covdyn.models.returns.bekk.likelihood import State
from covdyn.models.returns.multiplicative import published
from covdyn.models.returns.multiplicative.smoothing import KERNELS, Kernel, Smoother

RULES = ("plug-in", "cv")
# Bandwidths in this file are for the quartic kernel, and are scaled for the others.
PILOT = 0.05
CANDIDATES = np.geomspace(0.01, 1, 25)
# A local cubic's second derivative is mostly noise in these outer shares of the sample.
TRIM = 0.05


def least_width(n: int) -> int:
    """In days. With fewer, a window at the end of the sample says little about n series."""
    return 2 * n + 8


def plug_in(y: FloatArray, root: FloatArray, state: State, kernel: Kernel) -> float:
    """(32) for the trace of Sigma, with the power 1/5 that the printed formula lacks."""
    n, days = y.shape
    inner = np.linspace(TRIM * days, (1 - TRIM) * days - 1, 200).astype(int)
    trace = packed.identity(n)
    variance = kernel.roughness * np.mean(published.variance(root[:, inner], state) @ trace @ trace)
    bias = kernel.variance / 2 * _second_derivative(np.sum(y * y, axis=0))[inner]
    bandwidth = float(variance / (4 * np.mean(bias**2)) / days) ** 0.2
    return min(max(bandwidth, least_width(n) / days * kernel.relative_width), kernel.relative_width)


def _second_derivative(series: FloatArray) -> FloatArray:
    """In rescaled time, by a local cubic whose bandwidth shrinks at the usual rate T^(-1/7)."""
    days = len(series)
    bandwidth = 0.5 * days ** (-1 / 7)
    smoother = Smoother(KERNELS["quartic"], bandwidth * days, days)
    sums = np.array([smoother.moment_sums(np.array([np.ones(days), series]), k) for k in range(7)])
    normal = sums[np.add.outer(np.arange(4), np.arange(4)), 0].transpose(2, 0, 1)
    return 2 * np.linalg.solve(normal, sums[:4, 1].T[..., None])[:, 2, 0] / bandwidth**2


def cross_validate(y: FloatArray, kernel: Kernel) -> float:
    """The candidate whose step-1 estimates best predict each day, by Gaussian likelihood.

    The sqrt(T) days on each side of the predicted one are left out with it. They share its
    short-run volatility, so leaving out one day would choose the narrowest window.
    """
    (n, days), squares = y.shape, packed.outer(y)
    gap, scores = math.isqrt(days), {}
    daily, slope = np.empty((2, days)), np.empty_like(squares)
    for candidate in CANDIDATES[CANDIDATES * days >= 1.5 * gap + least_width(n)]:
        bandwidth = float(candidate) * kernel.relative_width
        past = Smoother(kernel, bandwidth * days, days, "past", gap)
        future = replace(past, side="future")
        sigma = (past.sums(squares) + future.sums(squares)) / (past.totals + future.totals)
        score = _density.log_density(with_start_up(sigma, sigma[:, 0], 1), y, 0, daily, slope)
        if score is not None:
            scores[bandwidth] = score
    if not scores:
        raise InputError(f"{days} days are too few to choose a bandwidth by cross-validation")
    best = max(scores, key=scores.__getitem__)
    if best == min(scores):
        warn(f"cross-validation chose {best:.3g}, the narrowest bandwidth that it can judge")
    return best
