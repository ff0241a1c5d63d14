"""The HAR regression of Hong, Lee and Hwang (2020), section 3, on plain arrays.

With q series and p windows, a day's row holds the pq lagged means, series by series, and then the
q values. Leading axes count samples, so that a bootstrap fits all of its own at once.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_count, listing
from covdyn._matrices import LEAST_EIGENVALUE
from covdyn._panel import Panel
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.numerics.recursion import HAR_WINDOWS, regressors

Lags = tuple[int, ...]
USUAL_LAGS: Lags = tuple(last for _, last in HAR_WINDOWS)


def check_lags(lags: Iterable[int]) -> Lags:
    if isinstance(lags, str) or not isinstance(lags, Iterable):
        raise InputError(f"lags must list the windows in days, such as (1, 5, 22); got {lags!r}")
    windows = tuple(check_count("each lag", lag) for lag in lags)
    if not windows:
        raise InputError("lags is empty: give at least one window")
    if len(set(windows)) < len(windows):
        raise InputError(f"lags {windows} repeat a window, which makes the regressors collinear")
    if any(a > b for a, b in pairwise(windows)):
        raise InputError(f"lags must increase, as in {tuple(sorted(windows))}; got {windows}")
    return windows


def regression_rows(values: FloatArray, lags: Lags) -> FloatArray:
    """(T - H, pq + q) from values (T, q). The first H = max(lags) days serve only as lags."""
    windows = tuple((1, lag) for lag in lags)
    means = regressors(values.T, windows, values[0]).transpose(2, 1, 0).reshape(len(values), -1)
    return np.concatenate([means, values], axis=1)[lags[-1] :]


def conditional_means(rows: FloatArray, coefficients: FloatArray) -> FloatArray:
    means = rows[..., : -coefficients.shape[-2]]
    return (coefficients[..., :1] + coefficients[..., 1:] @ means.mT).mT


def errors_of(rows: FloatArray, coefficients: FloatArray) -> FloatArray:
    return rows[..., -coefficients.shape[-2] :] - conditional_means(rows, coefficients)


def term_labels(names: pd.Index, lags: Lags) -> list[str]:
    return ["const", *(f"{name}[{lag}]" for name in names for lag in lags)]


class Regression:
    """Least squares from centred moments. All equations share their regressors, so it is GLS."""

    def __init__(self, rows: FloatArray, p: int) -> None:
        self.rows, self.p, self.nobs = rows, p, rows.shape[-2]
        self.q = rows.shape[-1] // (p + 1)
        self.width = width = p * self.q
        self.means = rows.mT @ np.ones(self.nobs) / self.nobs
        centred = rows - self.means[..., None, :]
        self.cross = centred.mT @ centred
        self.moments = self.cross[..., :width, :width]
        self.products = self.cross[..., width:, :width]

    @cached_property
    def slopes(self) -> FloatArray:
        """(q, pq)."""
        return np.linalg.solve(self.moments, self.products.mT).mT

    def with_constants(self, slopes: FloatArray) -> FloatArray:
        """Put before each equation's slopes the constant that leaves its errors a mean of zero."""
        means = self.means[..., None]
        constants = means[..., self.width :, :] - slopes @ means[..., : self.width, :]
        return np.concatenate([constants, slopes], axis=-1)

    @cached_property
    def coefficients(self) -> FloatArray:
        return self.with_constants(self.slopes)

    @cached_property
    def error_covariance(self) -> FloatArray:
        squares = self.cross[..., self.width :, self.width :] - self.slopes @ self.products.mT
        return squares / (self.nobs - self.width - 1)

    @cached_property
    def design(self) -> FloatArray:
        return np.column_stack([np.ones(self.nobs), self.rows[:, : self.width]])

    @cached_property
    def inverse(self) -> FloatArray:
        """(X'X)^-1, built from the centred moments to keep its digits when the levels are high."""
        shift = np.vstack([-self.means[: self.width], np.eye(self.width)])
        inverse = shift @ np.linalg.solve(self.moments, shift.T)
        inverse[0, 0] += 1 / self.nobs
        return inverse

    @cached_property
    def basis(self) -> FloatArray:
        """Orthonormal columns that span the regressors."""
        return orthonormal(self.rows[:, : self.width])

    @cached_property
    def variance_changes(self) -> bool:
        """Glejser's test at 1%: whether the size of some equation's errors moves with its fitted
        value, or with that value's distance from its mean."""
        from scipy.special import chdtri

        sizes = np.abs(errors_of(self.rows, self.coefficients))
        sizes -= sizes.mean(axis=0)
        fitted = conditional_means(self.rows, self.coefficients) - self.means[self.width :]
        for size, mean in zip(sizes.T, fitted.T, strict=True):
            explained = orthonormal(np.column_stack([mean, np.abs(mean)])).T @ size
            if self.nobs * (explained @ explained) > chdtri(2, 0.01 / self.q) * (size @ size):
                return True
        return False

    def jackknife_effects(self) -> Iterator[FloatArray]:
        """For each equation, how leaving out each day moves its coefficients, (1 + pq, T). Their
        outer product is MacKinnon and White's HC3."""
        errors, weights = errors_of(self.rows, self.coefficients), self.design @ self.inverse
        left = np.maximum(1 - np.vecdot(weights, self.design), 1e-8)
        return (weights.T * (own / left) for own in errors.T)

    def hac_covariance(self, lags: int) -> FloatArray:
        """Newey and West's covariance of the coefficients, equation by equation."""
        errors, weights = errors_of(self.rows, self.coefficients), self.design @ self.inverse
        return _newey_west((errors[:, :, None] * weights[:, None]).reshape(self.nobs, -1), lags)

    def hac_blocks(self, lags: int) -> Iterator[FloatArray]:
        """Its blocks on the diagonal, one for each equation."""
        errors, weights = errors_of(self.rows, self.coefficients), self.design @ self.inverse
        return (_newey_west(own[:, None] * weights, lags) for own in errors.T)


def orthonormal(regressors: FloatArray) -> FloatArray:
    """A basis of the columns and a constant."""
    centred = regressors - regressors.mean(axis=0)
    return np.asarray(
        np.linalg.qr(np.column_stack([np.ones(len(centred)), centred]))[0], np.float64
    )


def _newey_west(influence: FloatArray, lags: int) -> FloatArray:
    smoothed = influence / 2
    for lag in range(1, lags + 1):
        smoothed[lag:] += (1 - lag / (lags + 1)) * influence[:-lag]
    half = influence.T @ smoothed
    return half + half.T


def check_length(series: Panel, reach: int, p: int) -> None:
    days, q = series.rows.shape
    if days < (needed := reach + 1 + p * q + q):
        raise InputError(
            f"the sample is too short: {q} series with {p} windows of up to {reach} days need at "
            f"least {needed} days, but there are {days}"
        )


def checked_regression(series: Panel, lags: Lags) -> Regression:
    check_length(series, lags[-1], len(lags))
    (days, q), terms = series.rows.shape, len(lags) + 1

    def numbers(q: int) -> float:
        """The rows, their moments, and a table of the estimates."""
        return 3 * terms * q * days + 4 * (terms * q) ** 2 + 40 * len(lags) * q * q

    check_memory("HAR", q, "series", numbers, "use fewer days or windows")
    regression = Regression(regression_rows(series.rows, lags), len(lags))
    names, width = series.assets, regression.width
    labels = np.array([*term_labels(names, lags)[1:], *map(str, names)])
    deviations = np.sqrt(np.diagonal(regression.cross))
    flat = deviations <= 1e-13 * np.sqrt(regression.nobs) * np.abs(regression.means)
    if flat[width:].any():
        raise InputError(f"series {names[flat[width:].argmax()]} is constant")
    if flat.any():
        raise InputError(f"the lagged mean {labels[flat.argmax()]} is collinear with the constant")
    correlations = regression.cross / np.outer(deviations, deviations)
    for size, cause in (
        (width, "the lagged means {} are collinear; drop a series or a window"),
        (len(labels), "{} are tied by an exact linear relation, so the errors have no variance"),
    ):
        values, vectors = np.linalg.eigh(correlations[:size, :size])
        if values[0] < LEAST_EIGENVALUE:
            involved = np.linalg.norm(vectors[:, values < LEAST_EIGENVALUE], axis=1) > 1e-3
            raise InputError(cause.format(listing(labels[:size][involved], 12)))
    return regression
