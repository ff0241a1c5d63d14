"""The constant of Student's density, scaled to have the covariance I."""

from __future__ import annotations

from typing import Any

import numpy as np

LEAST_NU, MOST_NU = 2.05, 500.0


def constant(nu: Any, n: int) -> tuple[Any, Any, Any]:
    """Its logarithm in n dimensions, and the first two derivatives of that in nu."""
    from scipy.special import digamma, gammaln, zeta

    upper, lower = (nu + n) / 2, nu / 2
    return (
        gammaln(upper) - gammaln(lower) - n / 2 * np.log(np.pi * (nu - 2)),
        (digamma(upper) - digamma(lower) - n / (nu - 2)) / 2,
        (zeta(2, upper) - zeta(2, lower)) / 4 + n / 2 / (nu - 2) ** 2,
    )


def score(nu: Any, n: int, distances: Any) -> Any:
    """The log density's derivative in nu, at the squared distances z' R^-1 z."""
    ratio = distances / (nu - 2)
    return constant(nu, n)[1] + ((nu + n) * ratio / (nu - 2 + distances) - np.log1p(ratio)) / 2
