"""Estimators of the decay rates, where the slope of window i is c[j, k] rate[j]^(i - 1)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.variances.har import _loops
from covdyn.models.variances.har.regression import Regression


def decaying_slopes(loadings: FloatArray, rates: FloatArray, p: int) -> FloatArray:
    """(q, pq) from the loadings c (q, q) and each equation's rate."""
    slopes = loadings[..., None] * rates[..., None, None] ** np.arange(p)
    return slopes.reshape(*loadings.shape[:-1], -1)


def window_sums(regression: Regression) -> FloatArray:
    """(q, p): each equation's least-squares slopes, added over the series."""
    slopes = regression.slopes
    return slopes.reshape(*slopes.shape[:-1], regression.q, regression.p).sum(axis=-2)


def ratio_rates(regression: Regression, common: bool) -> FloatArray:
    """Hong and Hwang (2022), equations 9 and 10; the latter is also that of the 2020 paper."""
    sums = window_sums(regression)
    if common:
        sums = np.repeat(sums.sum(axis=-2, keepdims=True), regression.q, axis=-2)
    return sums[..., 1] / sums[..., 0]


def ratio_coefficients(regression: Regression, rates: FloatArray) -> FloatArray:
    """The rate-adopted estimator of their remark 3, which keeps the least-squares constants."""
    slopes = decaying_slopes(regression.slopes[..., :: regression.p], rates, regression.p)
    return np.concatenate([regression.coefficients[..., :1], slopes], axis=-1)


def restricted_rates(regression: Regression, common: bool) -> FloatArray:
    """The rates in [-1, 1] with the least squared error.

    Separate rates are found equation by equation. A common one weighs the equations by the inverse
    of the errors' covariance, and so does not depend on the units of the series.
    """
    q, width = regression.q, regression.width
    moments = regression.moments.reshape(-1, width, width)
    if common:
        root = np.linalg.cholesky(regression.error_covariance)
        products = np.linalg.solve(root, regression.products).reshape(-1, q, width)
    else:
        moments, products = np.repeat(moments, q, axis=0), regression.products.reshape(-1, 1, width)
    rates = np.full(len(moments), np.nan)
    _loops.best_rates(
        np.ascontiguousarray(moments), np.ascontiguousarray(products), regression.p, rates
    )
    return (np.repeat(rates, q) if common else rates).reshape(regression.products.shape[:-1])


def best_loadings(regression: Regression, rates: FloatArray, products: FloatArray) -> FloatArray:
    """Regress responses, given by their `products` with the lagged means, on the decaying sums."""
    p, q = regression.p, regression.q
    powers = rates[..., None] ** np.arange(p)
    basis = (np.eye(q)[:, :, None] * powers[..., None, None, :]).reshape(*rates.shape, q, p * q)
    moments = basis @ regression.moments[..., None, :, :] @ basis.mT
    return np.linalg.solve(moments, basis @ products[..., None])[..., 0]


def restricted_slopes(regression: Regression, rates: FloatArray) -> FloatArray:
    loadings = best_loadings(regression, rates, regression.products)
    return decaying_slopes(loadings, rates, regression.p)


def slope_in_rate(loadings: FloatArray, rates: FloatArray, p: int) -> FloatArray:
    """The derivative of `decaying_slopes` in each equation's own rate."""
    steps = np.arange(p)
    change = loadings[..., None] * steps * rates[..., None, None] ** np.maximum(steps - 1, 0)
    return change.reshape(*loadings.shape[:-1], -1)


def ratio_influence(regression: Regression, common: bool) -> FloatArray:
    """How the constants, loadings and ratio rates move with the least-squares coefficients."""
    p, q = regression.p, regression.q
    sums, rates = window_sums(regression), ratio_rates(regression, common)
    influence = np.zeros((q, q + 2, q, 1 + p * q))
    for j in range(q):
        influence[j, range(q + 1), j, [0, *range(1, 1 + p * q, p)]] = 1
        equations = slice(None) if common else slice(j, j + 1)
        influence[j, -1, equations, 2::p] = 1 / sums[equations, 0].sum()
        influence[j, -1, equations, 1::p] = -rates[j] / sums[equations, 0].sum()
    return as_parameters(influence.reshape(q, q + 2, -1), common)


def restricted_influence(
    regression: Regression, loadings: FloatArray, rates: FloatArray, common: bool
) -> FloatArray:
    """The same for restricted least squares: (G'WG)^-1 G'W, G the derivative of the restriction."""
    p, q = regression.p, regression.q
    derivative = np.zeros((q, q + 2, q, 1 + p * q))
    for j, in_rate in enumerate(slope_in_rate(loadings, rates, p)):
        derivative[j, 0, j, 0] = 1
        derivative[j, 1:-1, j, 1:] = np.kron(np.eye(q), rates[j] ** np.arange(p))
        derivative[j, -1, j, 1:] = in_rate
    if common:
        derivative[:, -1] = derivative[:, -1].sum(axis=0)
    derivative = as_parameters(derivative, common)
    weights = np.linalg.inv(regression.error_covariance) if common else np.eye(q)
    weighted = weights @ derivative @ (regression.design.T @ regression.design)
    return _projection(*(a.reshape(len(a), -1) for a in (derivative, weighted)))


def own_influences(
    regression: Regression, loadings: FloatArray, rates: FloatArray, ratio: bool
) -> Iterator[FloatArray]:
    """Without a common rate, either influence is block diagonal. These are its (q + 2, 1 + pq)."""
    p, q = regression.p, regression.q
    moments, sums = regression.design.T @ regression.design, window_sums(regression)
    for j, in_rate in enumerate(slope_in_rate(loadings, rates, p)):
        block = np.zeros((q + 2, 1 + p * q))
        block[0, 0] = 1
        if ratio:
            block[range(1, q + 1), range(1, 1 + p * q, p)] = 1
            block[-1, 2::p], block[-1, 1::p] = 1 / sums[j, 0], -rates[j] / sums[j, 0]
            yield block
        else:
            block[1:-1, 1:], block[-1, 1:] = np.kron(np.eye(q), rates[j] ** np.arange(p)), in_rate
            yield _projection(block, block @ moments)


def _projection(derivative: FloatArray, weighted: FloatArray) -> FloatArray:
    """(G'WG)^-1 G'W from G' and G'W, scaled so that the parameters' units do not matter."""
    information = weighted @ derivative.T
    sizes = np.sqrt(np.diagonal(information))[:, None]
    return np.linalg.solve(information / sizes / sizes.T, weighted / sizes) / sizes


def as_parameters(by_equation: FloatArray, common: bool) -> FloatArray:
    """Lay (q, q + 2, ...) end to end: constant, loadings, rate. A common rate comes once, last."""
    rest = by_equation.shape[2:]
    if common:
        return np.concatenate([by_equation[:, :-1].reshape(-1, *rest), by_equation[:1, -1]])
    return by_equation.reshape(-1, *rest)
