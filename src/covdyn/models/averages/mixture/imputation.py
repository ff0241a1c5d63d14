"""Sums of products for assets with absent days, completed by a one-factor model.

On an absent day, an asset's standardised return is taken as beta m plus an independent residual,
where m is the mean of the core assets. The completed sums are those of real series plus a diagonal,
so they are positive definite, and the entries of assets that were never absent stay as they are.
"""

from __future__ import annotations

import numpy as np

from covdyn._typing import BoolArray, FloatArray, IntArray

# An asset's correlation with m is shrunk to that of the core, as if by so many days of data.
PRIOR_DAYS = 10


def with_market(z: FloatArray, seen: BoolArray, core: BoolArray, gapped: IntArray) -> FloatArray:
    """Append to rows (T, n), or to both sides of matrices: m, and for each gapped asset, m on its
    absent days and zero on the others."""
    members = seen & core
    shares = members / np.maximum(members.sum(axis=1, keepdims=True), 1)
    switches = np.column_stack([np.ones(len(z)), ~seen[:, gapped]])
    if z.ndim == 2:
        return np.hstack([z, switches * np.einsum("ti,ti->t", z, shares)[:, None]])
    exposures = np.einsum("tij,tj->ti", z, shares)
    sides = switches[:, :, None] * exposures[:, None, :]
    corner = switches[:, :, None] * switches[:, None, :]
    corner *= np.einsum("ti,ti->t", exposures, shares)[:, None, None]
    return np.block([[z, sides.mT], [sides, corner]])


def completed(
    sums: FloatArray, totals: FloatArray, gapped: IntArray, core: BoolArray
) -> FloatArray:
    """From the sums (origins, averages, d, d) of `with_market`'s rows to those of the n assets."""
    n = core.shape[1]
    absent, days = n + 1 + np.arange(len(gapped)), totals[..., n:]
    own_days, market = totals[..., gapped], sums[..., n, n, None] / days
    squares, cross = sums[..., gapped, gapped], sums[..., gapped, n]
    market_squares = np.maximum(sums[..., n, n, None] - sums[..., absent, absent], 0)

    # The variance of a mean of `size` unit variances gives their mean correlation.
    size, market = core.sum(axis=1)[:, None, None], np.maximum(market, 1e-12)
    level = np.sum(np.diagonal(sums, 0, 2, 3)[..., :n] * core[:, None], axis=2, keepdims=True)
    level = np.maximum(
        _ratio(level, np.sum(totals[..., :n] * core[:, None], 2, keepdims=True)), 1e-12
    )
    usual = _ratio(size * market - level, (size - 1) * np.sqrt(market * level)).clip(0, 0.99)
    found = _ratio(cross, np.sqrt(squares * market_squares)).clip(-1, 1)
    correlation = (own_days * found + PRIOR_DAYS * usual) / (own_days + PRIOR_DAYS)
    variance = (squares + PRIOR_DAYS * level) / (own_days + PRIOR_DAYS)
    market = (market_squares + PRIOR_DAYS * market) / (own_days + PRIOR_DAYS)
    beta = correlation * np.sqrt(variance / market)

    # The residuals of the asset's own days stand for all days, less the prior's share.
    stretch = np.sqrt(np.maximum(days / (own_days + PRIOR_DAYS), 1))
    unexplained = np.maximum(days - stretch**2 * own_days, 0) * variance * (1 - correlation**2)
    for side in (sums, sums.mT):
        side[..., gapped, :] = (
            stretch[..., None] * (side[..., gapped, :] + beta[..., None] * side[..., absent, :])
            + (beta * (1 - stretch))[..., None] * side[..., n, None, :]
        )
    sums[..., gapped, gapped] += unexplained
    return sums[..., :n, :n]


def _ratio(above: FloatArray, below: FloatArray) -> FloatArray:
    return above / np.where(below > 1e-100, below, np.inf)
