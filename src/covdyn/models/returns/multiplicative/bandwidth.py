"""Choosing a bandwidth from the data."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from covdyn._errors import InputError, warn
from covdyn._matrices import unpack
from covdyn._typing import FloatArray, IntArray
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import with_start_up
from covdyn.models.returns.bekk import _density
from covdyn.models.returns.bekk.likelihood import State
from covdyn.models.returns.multiplicative import published
from covdyn.models.returns.multiplicative.bands import Quantity
from covdyn.models.returns.multiplicative.smoothing import KERNELS, Kernel, Smoother

RULES = ("plug-in", "cv")
FUNCTIONS = ("trace", "determinant", "correlation")
# Bandwidths in this file are for the quartic kernel, and are scaled for the others.
PILOT = 0.05
CANDIDATES = np.geomspace(0.01, 1, 25)
# A local cubic's second derivative is mostly noise in these outer shares of the sample.
TRIM = 0.05


def least_width(n: int) -> int:
    """In days. With fewer, a window at the end of the sample says little about n series."""
    return 2 * n + 8


def _gradient(function: str, root: FloatArray) -> FloatArray:
    """Of a function of Sigma in its packed entries, (days, m), at each of the packed roots."""
    sigma = unpack(packed.square(root).T)
    n = sigma.shape[1]
    if function == "trace":
        gradient = np.broadcast_to(np.eye(n), sigma.shape)
    elif function == "determinant":
        logs = np.linalg.slogdet(sigma)[1]
        gradient = np.exp(logs - logs.max())[:, None, None] * np.linalg.inv(sigma)
    else:
        gradient = Quantity(function, pd.RangeIndex(n), n).gradient(sigma).mean(axis=1)
    return gradient.reshape(len(sigma), -1) @ packed.duplication(n)


def error_terms(
    y: FloatArray, root: FloatArray, state: State, kernel: Kernel, function: str, days: IntArray
) -> tuple[FloatArray, FloatArray]:
    """On those days, V and b^2 of the function's mean squared error V / (T h) + h^4 b^2."""
    a, squares = _gradient(function, root[:, days]), packed.outer(y)
    variance = np.einsum("ti,tij,tj->t", a, published.variance(root[:, days], state), a)
    used = np.flatnonzero(a.any(axis=0))
    curvature = np.array([_second_derivative(row)[days] for row in squares[used]])
    bias = kernel.variance / 2 * np.einsum("ti,it->t", a[:, used], curvature)
    return kernel.roughness * variance, bias**2


def minimiser(
    variance: FloatArray, squared_bias: FloatArray, y: FloatArray, kernel: Kernel
) -> FloatArray:
    """(32), with the power 1/5 that the published formula lacks, within the usable bandwidths."""
    n, days = y.shape
    with np.errstate(divide="ignore"):
        bandwidth = (variance / (4 * squared_bias) / days) ** 0.2
    return np.clip(bandwidth, least_width(n) / days * kernel.relative_width, kernel.relative_width)


def plug_in(
    y: FloatArray,
    root: FloatArray,
    state: State,
    kernel: Kernel,
    function: str = "trace",
    trim: float = TRIM,
) -> float:
    """One bandwidth for the whole sample. The paper's weight function has no `trim`."""
    inner = np.linspace(trim * y.shape[1], (1 - trim) * y.shape[1] - 1, 200).astype(int)
    variance, squared_bias = error_terms(y, root, state, kernel, function, inner)
    return float(minimiser(variance.mean(), squared_bias.mean(), y, kernel))


def _second_derivative(series: FloatArray) -> FloatArray:
    """In rescaled time, by a local cubic whose bandwidth shrinks at the usual rate T^(-1/7)."""
    days = len(series)
    bandwidth = 0.5 * days ** (-1 / 7)
    smoother = Smoother(KERNELS["quartic"], bandwidth * days, days)
    sums = np.array([smoother.moment_sums(np.array([np.ones(days), series]), k) for k in range(7)])
    normal = sums[np.add.outer(np.arange(4), np.arange(4)), 0].transpose(2, 0, 1)
    return 2 * np.linalg.solve(normal, sums[:4, 1].T[..., None])[:, 2, 0] / bandwidth**2


def cross_validate(y: FloatArray, kernel: Kernel, quiet: bool = False) -> float:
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
    if best == min(scores) and not quiet:
        warn(f"cross-validation chose {best:.3g}, the narrowest bandwidth that it can judge")
    return best
