"""Theorem 1: the variances of steps 1 and 2, which allow for the error of the kernel estimate.

Both rest on the long-run variance of z = u u' - I. The paper leaves it as a sum of autocovariances.
Averaging the recursion writes a long sum of z as one of daily surprises, so it has a closed form.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from covdyn._matrices import pack, unpack
from covdyn._typing import FloatArray
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import apply, transposed
from covdyn.models.returns.bekk.inference import level_surprises, solved_if_identified
from covdyn.models.returns.bekk.likelihood import State


def long_run_variance(root: FloatArray, state: State) -> FloatArray:
    """V of (21) without its factor ||K||^2, (days, m, m), at each of the packed roots given."""
    surprises, theta = level_surprises(state), unpack(root.T)
    values, vectors = np.linalg.eigh(surprises @ surprises.T / surprises.shape[1])
    directions = unpack((vectors * np.sqrt(np.maximum(values, 0))).T)
    moves = pack(theta[:, None] @ directions @ theta[:, None])
    return moves.mT @ moves


def _overlap(state: State, weights: FloatArray) -> FloatArray:
    """The (n, n) matrix C with sum(C * J) = the sum over days of tr(weights rescaled(J)).

    It runs the recursion backwards once, where `State.rescaled` would need n^2 runs forwards.
    """
    likelihood, recursion = state.likelihood, state.recursion
    u, twice = likelihood.u, (2 - packed.identity(len(likelihood.u)))[:, None]
    operators = np.array([transposed(operator) for operator in recursion.coefficients])
    backwards = replace(recursion, coefficients=operators)
    later = backwards.respond((twice * weights)[:, :0:-1])[:, ::-1]
    total = np.einsum("ijt,jkt->ik", packed.full(weights), packed.full(state.g))
    losses = likelihood.negative[:, :-1]
    for operator, kept in zip(operators[:-1], (np.ones_like(losses), losses), strict=False):
        pulled = packed.full(apply(operator, later) / twice)
        total -= (packed.times(pulled, u[:, :-1] * kept) * kept) @ u[:, :-1].T
    return 2 * total


def smoothing_scores(state: State, root: FloatArray, rho: FloatArray) -> FloatArray:
    """How each day moves the sum of rho . zeta through its part in Sigma's estimate, (k, T).

    `rho` is as from `State.standardised`. This is the term that Q of (22) has beyond a sandwich.
    """
    n, days = state.likelihood.u.shape
    plain = rho / np.sqrt(2 - packed.identity(n))[:, None]
    overlaps = [_overlap(state, packed.sandwich(state.inverse_roots, row)) for row in plain]
    # Sigma moves by Theta Z Theta. Its root moves by Theta J, with J found in Theta's eigenvectors.
    values, vectors = np.linalg.eigh(unpack(root.T))
    turned = vectors.mT @ unpack(level_surprises(state).T) @ vectors
    shares = values[:, None, :] / (values[:, None, :] + values[:, :, None])
    changes = vectors @ (turned * shares) @ vectors.mT
    return -np.reshape(overlaps, (len(rho), -1)) @ changes.reshape(days, -1).T / days


def influence(state: State, root: FloatArray) -> FloatArray | None:
    """Each day's part in the error of step 2, whose outer product is (22) over T."""
    rho = state.standardised(state.derivatives())
    flat = rho.reshape(len(rho), -1)
    scores = np.einsum("ket,et->kt", rho, state.zeta) + smoothing_scores(state, root, rho)
    return solved_if_identified(packed.row_products(flat, flat), scores)
