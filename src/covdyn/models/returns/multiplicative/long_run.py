"""Estimates of the long-run covariance Sigma: steps 1 and 3, regimes and reduced rank."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from covdyn._matrices import triangle, unpack
from covdyn._typing import BoolArray, FloatArray
from covdyn.models.numerics import packed
from covdyn.models.returns.multiplicative.smoothing import Smoother

# Numbers in one of step 3's arrays of n^4 for each day; more days are done in turns.
MOST_ENTRIES = 4_000_000


def regime_shift(squares: FloatArray, regime: BoolArray, smoother: Smoother) -> FloatArray:
    """Sigma_d of section 7.2: over the switches, the mean of the one-sided estimate inside the
    regime less the one outside. No window crosses another switch."""
    edges = [0, *(np.flatnonzero(np.diff(regime)) + 1), len(regime)]
    total = np.zeros(len(squares))
    for first, stop in pairwise(edges):
        weights = smoother.kernel(np.arange(stop - first) / smoother.width)
        weights *= (1 if regime[first] else -1) / weights.sum()
        total += squares[:, first:stop] @ (
            weights * (first > 0) + weights[::-1] * (stop < edges[-1])
        )
    return total / (len(edges) - 2)


def kernel_estimate(y: FloatArray, smoother: Smoother, regime: BoolArray | None) -> FloatArray:
    """Step 1 (11), packed."""
    squares = packed.outer(y)
    if regime is None:
        return smoother(squares)
    jumps = np.outer(regime_shift(squares, regime, smoother), regime)
    return smoother(squares - jumps) + jumps


def local_likelihood_step(
    y: FloatArray, root: FloatArray, g: FloatArray, smoother: Smoother, observed: bool
) -> FloatArray:
    """Step 3 (16): one Newton step from the packed root of Sigma, with G held fixed.

    The paper takes the `observed` Hessian, which is used only on days on which it is definite.
    The step is found on the smoother's grid and interpolated.
    """
    n, grid = len(y), smoother.grid
    inverse_g = packed.inverse(g)
    partners = np.concatenate([packed.outer(y), g])
    local = np.array([smoother.sums(row * partners)[:, grid] for row in inverse_g])
    local /= smoother.totals[grid]
    inverse_root = packed.inverse(root[:, grid])
    turns = np.array_split(np.arange(len(grid)), -(-len(grid) * n**4 // MOST_ENTRIES))
    steps = [
        _newton_step(inverse_root[:, days], local[:, :, days], observed)
        for days in turns
        if len(days)
    ]
    step = packed.interpolate(np.hstack(steps), grid, y.shape[1])
    while not packed.all_definite(root + step):
        step[:, np.linalg.eigvalsh(unpack((root + 1.001 * step).T))[:, 0] <= 0] /= 2
    return root + step


def _newton_step(inverse_root: FloatArray, local: FloatArray, observed: bool) -> FloatArray:
    """`local` holds the local means of each entry of G^-1 times each of y y', then of G."""
    p, m = packed.full(inverse_root), len(inverse_root)
    n, days = len(p), p.shape[2]
    with_y, with_g = (
        packed.full(np.moveaxis(packed.full(part), 2, 0)).transpose(2, 3, 0, 1, 4)
        for part in (local[:, :m], local[:, m:])
    )
    fitted = packed.product(np.einsum("abcdt,bct->adt", with_y, p), p)
    slope = packed.product(p, fitted - np.eye(n)[:, :, None])
    d = packed.duplication(n)

    def hessian(with_u: FloatArray, rest: FloatArray) -> FloatArray:
        curvature = np.einsum("jbt,ibcdt->icjdt", p, np.einsum("iat,abcdt->ibcdt", p, with_u))
        curvature += np.einsum("ijt,cdt->icjdt", rest, p)
        return np.tensordot(
            d, np.tensordot(d, curvature.reshape(n * n, n * n, days), (0, 0)), (0, 1)
        ).T

    reduced = hessian(with_g, p)
    if observed:
        with_u = np.einsum("abcft,fdt->abcdt", np.einsum("cet,abeft->abcft", p, with_y), p)
        own = hessian(with_u, slope + slope.transpose(1, 0, 2) + p)
        reduced = np.where(np.linalg.eigvalsh(own)[:, :1, None] > 0, own, reduced)
    step = np.linalg.solve(reduced, (slope.reshape(n * n, days).T @ d)[..., None])
    return np.asarray(step[..., 0].T, np.float64)


def final_slope(squares: FloatArray, smoother: Smoother) -> FloatArray:
    """The daily change of Sigma on the last day, by a local line through the days before it."""
    age = np.arange(squares.shape[1])[::-1]
    weights = smoother.kernel(age / smoother.width)
    centred = np.average(age, weights=weights) - age
    return squares @ (weights * centred) / (weights @ centred**2)


def factor_basis(y: FloatArray, rank: int, smoother: Smoother) -> tuple[FloatArray, FloatArray]:
    """Section 7.4: an orthonormal basis (T, n, rank) of each day's leading eigenspace, and the
    share of the trace that it holds.

    Eigenvectors swap and flip when eigenvalues cross, so each day's are turned to lie as near as
    they can to the whole sample's.
    """
    values, vectors = np.linalg.eigh(unpack(smoother(packed.outer(y)).T))
    leading, overall = vectors[:, :, -rank:], np.linalg.eigh(y @ y.T)[1][:, : -rank - 1 : -1]
    overall = overall * np.where(overall.sum(axis=0) < 0, -1, 1)
    left, _, right = np.linalg.svd(leading.mT @ overall)
    return leading @ left @ right, values[:, -rank:].sum(axis=1) / values.sum(axis=1)


def scaled(g: FloatArray, variances: FloatArray) -> FloatArray:
    """H^(1/2) G H^(1/2), for the diagonal H (n, T)."""
    rows, columns = triangle(len(variances))
    return g * np.sqrt(variances[rows] * variances[columns])
