"""Losses of a matrix forecast, for each day of (T, n, n) arrays."""

from collections.abc import Callable

import numpy as np

from covdyn._typing import FloatArray


def frobenius(forecast: FloatArray, actual: FloatArray) -> FloatArray:
    return np.linalg.norm(forecast - actual, axis=(1, 2))


def spectral(forecast: FloatArray, actual: FloatArray) -> FloatArray:
    return np.abs(np.linalg.eigvalsh(forecast - actual)).max(axis=1)


def qlike(forecast: FloatArray, inverse: FloatArray, actual: FloatArray) -> FloatArray:
    """log |H| + tr(H^-1 Y). The forecast must be positive definite; the outcome need not be."""
    return np.linalg.slogdet(forecast)[1] + np.einsum("tij,tij->t", inverse, actual)


def minimum_variance_weights(inverse: FloatArray) -> FloatArray:
    """(T, n) from the forecasts' inverses, adding up to one, with short sales allowed."""
    weights = inverse.sum(axis=2)
    return weights / weights.sum(axis=1, keepdims=True)


def portfolio_variance(weights: FloatArray, actual: FloatArray) -> FloatArray:
    return np.einsum("ti,tij,tj->t", weights, actual, weights)


def turnover(weights: FloatArray) -> FloatArray:
    """The sum of the weights' absolute changes from the day before; zero on the first day."""
    return np.abs(np.diff(weights, axis=0, prepend=weights[:1])).sum(axis=1)


# The norms of the error, which take any forecast.
NORMS: dict[str, Callable[[FloatArray, FloatArray], FloatArray]] = {
    "frobenius": frobenius,
    "spectral": spectral,
}
