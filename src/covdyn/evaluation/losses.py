"""Losses of a matrix forecast, for each day of (T, n, n) arrays."""

from collections.abc import Callable

import numpy as np

from covdyn._typing import FloatArray


def frobenius(forecast: FloatArray, actual: FloatArray) -> FloatArray:
    return np.linalg.norm(forecast - actual, axis=(1, 2))


def spectral(forecast: FloatArray, actual: FloatArray) -> FloatArray:
    return np.abs(np.linalg.eigvalsh(forecast - actual)).max(axis=1)


LOSSES: dict[str, Callable[[FloatArray, FloatArray], FloatArray]] = {
    "frobenius": frobenius,
    "spectral": spectral,
}
