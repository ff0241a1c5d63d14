"""Score statistics for the hypotheses that Sigma is constant, and that the dynamics are the same
in both halves. Each comes with its degrees of freedom.

Both are of Neyman's C(alpha) kind. They use one fit under the null, and the part of each tested
score that the scores of what was estimated cannot explain, so estimation error drops out.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.polynomial.legendre import legvander

from covdyn._errors import InputError
from covdyn._matrices import unpack
from covdyn._typing import FloatArray
from covdyn.models.numerics import packed
from covdyn.models.numerics.packed import row_products
from covdyn.models.returns.bekk.likelihood import State

# The alternative to a constant Sigma: a polynomial in time of this degree.
DEGREE = 4


def _level_derivatives(state: State, root: FloatArray, paths: FloatArray) -> Iterator[FloatArray]:
    """As Theta moves by path(t) Theta^(1/2) E Theta^(1/2), for each path and symmetric E."""
    half, inverse_half = map(packed.full, packed.roots(root))
    for direction in unpack(np.eye(len(root))):
        change = packed.product(np.einsum("ijt,jk->ikt", inverse_half, direction), half)
        for path in paths:
            yield state.rescaled(change * path)


def _test(tested: FloatArray, estimated: FloatArray, zeta: FloatArray) -> tuple[float, int]:
    """`tested` and `estimated` hold the rho of each direction, (k, m, T)."""
    flat, nuisance = tested.reshape(len(tested), -1), estimated.reshape(len(estimated), -1)
    fitted = np.linalg.lstsq(row_products(nuisance, nuisance), row_products(nuisance, flat), 1e-12)[
        0
    ]
    orthogonal = (flat - fitted.T @ nuisance).reshape(tested.shape)
    daily = np.einsum("ket,et->kt", orthogonal, zeta)
    # Two consistent estimates of the score's variance: with the shocks' fourth moments pooled over
    # days, and from each day's own score. With heavy tails either alone rejects too often at a few
    # thousand days; their mean does better.
    spread = row_products(zeta, zeta) / zeta.shape[1] @ orthogonal
    pooled = row_products(orthogonal.reshape(flat.shape), spread.reshape(flat.shape))
    score, covariance = daily.sum(axis=1), (pooled + row_products(daily, daily)) / 2
    df = int(np.linalg.matrix_rank(covariance, rtol=1e-10, hermitian=True))
    if df == 0:
        raise InputError("the fitted model has no dynamics to test")
    inverse = np.linalg.pinv(covariance, rtol=1e-10, hermitian=True)
    return float(score @ inverse @ score), df


def constancy(state: State, root: FloatArray) -> tuple[float, int]:
    """`state` is the fit with the constant Sigma whose packed root is given."""
    days = root.shape[1]
    paths = legvander(np.linspace(-1, 1, days), DEGREE).T.astype(np.float64)
    tested = state.standardised(_level_derivatives(state, root, paths[1:]))
    level = state.standardised(_level_derivatives(state, root, paths[:1]))
    return _test(
        tested, np.concatenate([state.standardised(state.derivatives()), level]), state.zeta
    )


def split_sample(state: State, root: FloatArray) -> tuple[float, int]:
    """`state` is the step-2 fit of the whole sample. Each half's level is a nuisance."""
    days = root.shape[1]
    late = np.arange(days) >= days // 2
    rho = state.standardised(state.derivatives())
    levels = state.standardised(_level_derivatives(state, root, np.array([~late, late], float)))
    return _test(rho[: len(state.phi)] * late, np.concatenate([rho, levels]), state.zeta)
