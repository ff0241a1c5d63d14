"""Paths around a forecast, for models that treat variances and correlations apart.

Each path's conditional covariance is the forecast, moved by that path's own surprises so far. So
the paths' variances average to the forecast at every step, even where the model forecasts each
horizon directly. The shocks are past days, each divided by its conditional standard deviations.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from covdyn._dataset import Sample, variances_of
from covdyn._errors import InputError
from covdyn._matrices import pack, symmetric_power, with_variances
from covdyn._panel import Panel
from covdyn._typing import FloatArray
from covdyn.models.simulation.path_size import MOST_FOR_MOVING_CORRELATIONS
from covdyn.models.simulation.resampling import resample, roots_of
from covdyn.models.simulation.steps import HeldCorrelationStep, Step

# The first days' conditional variances rest on too few days to standardise by.
START_UP = 22


@dataclass(frozen=True, slots=True, eq=False)
class Response:
    """One term of a variance, which moves by `own` times each day's surprise and then decays.

    `pooled` is the weight of the mean surprise of all assets, and `on_losses` the extra weight of a
    negative return. Each is a number, or one for each asset.
    """

    own: FloatArray | float
    decay: FloatArray | float
    pooled: float = 0.0
    on_losses: FloatArray | float = 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Feedback:
    """If `relative`, surprises are shares of the forecast variance. The correlations move as in a
    DCC model with the parameters `news` and `decay`. The default is no feedback at all."""

    variances: tuple[Response, ...] = ()
    relative: bool = True
    news: float = 0.0
    decay: float = 0.0


def simulate(
    data: Sample,
    variances: FloatArray,
    means: FloatArray,
    feedback: Feedback,
    draws: int,
    rng: np.random.Generator,
) -> Iterator[Step]:
    """`variances` (T, n) are the conditional ones of `data`, and `means` the forecasts."""
    n, of_returns = data.n, isinstance(data, Panel)
    shocks = _shocks(data, variances, with_variances(means[0], np.ones(n)), rng)
    moving = feedback.news > 0 and n <= MOST_FOR_MOVING_CORRELATIONS
    terms: list[FloatArray] = [np.zeros((draws, n)) for _ in feedback.variances]
    on_losses = any(np.any(response.on_losses) for response in feedback.variances)
    memory, weight = np.zeros((1, n, n)), 0.0
    for mean in means:
        expected, correlation = np.diagonal(mean), with_variances(mean, np.ones(n))
        unit = expected if feedback.relative else 1.0
        level = np.maximum(expected + unit * sum(terms, np.zeros((draws, n))), 1e-6 * expected)
        if weight > 0:
            correlation = with_variances((1 - weight) * correlation + memory, np.ones(n))
            root = roots_of(np.ascontiguousarray(pack(correlation).T))
        else:
            root = symmetric_power(correlation, 0.5)
        if of_returns:
            if weight > 0:
                z = np.einsum("dij,dj->di", root, resample(shocks, draws, rng))
            else:
                z = resample(shocks @ root, draws, rng)
            returns = np.sqrt(level) * z
            squares = returns**2
            products = z[:, :, None] * z[:, None, :] if moving else None
            if n > MOST_FOR_MOVING_CORRELATIONS:
                yield HeldCorrelationStep(level, correlation, returns)
            else:
                yield Step(with_variances(correlation, level), returns)
        else:
            products, deviations = root @ resample(shocks, draws, rng) @ root, np.sqrt(level)
            outcome = products * deviations[:, :, None] * deviations[:, None, :]
            squares = np.diagonal(outcome, 0, 1, 2)
            yield Step((outcome + outcome.mT) / 2)
        surprise = (squares - expected) / unit
        common = surprise.mean(axis=1, keepdims=True)
        for response, term in zip(feedback.variances, terms, strict=True):
            term *= response.decay
            term += response.own * surprise
            term += response.pooled * common
            if on_losses and of_returns:
                term += response.on_losses * (np.minimum(returns, 0) ** 2 - expected / 2) / unit
        if moving and products is not None:
            memory = feedback.decay * memory + feedback.news * products
            weight = min(feedback.decay * weight + feedback.news, 1 - 1e-9)


def _shocks(
    data: Sample, variances: FloatArray, correlation: FloatArray, rng: np.random.Generator
) -> FloatArray:
    """Vectors (days, n) with covariance I, or matrices (days, n, n) with mean I."""
    known = (variances > 0) & ~np.isnan(variances_of(data))
    known[: min(START_UP, len(data) // 4)] = False
    if known.sum(axis=0).min() < 2:
        raise InputError("the sample is too short to resample its residuals")
    days, n = known.any(axis=1), data.n
    known, deviations = known[days], np.sqrt(np.where(known, variances, 1))[days]
    if isinstance(data, Panel):
        z = _filled(np.where(known, data.rows[days] / deviations, np.nan), rng)
        if (flat := z.std(axis=0) < 1e-8).any():  # a constant return, as of cash, has no shocks
            z[:, flat] = rng.standard_normal((len(z), flat.sum()))
        z -= z.mean(axis=0)  # the models give returns a mean of zero
        z /= z.std(axis=0)
        moment = z.T @ z / len(z)
    else:
        both = known[:, :, None] & known[:, None, :]
        z = data.values[days] / deviations[:, :, None] / deviations[:, None, :]
        z = np.where(both, z, np.eye(n))
        moment = z.mean(axis=0)
    if np.linalg.eigvalsh(moment)[0] < 1e-8:
        if not isinstance(data, Panel):
            raise InputError("the matrices are collinear, so their residuals cannot be resampled")
        # With more assets than days, the past spans too few directions: draw new ones, and keep
        # each day's size.
        sizes = np.sqrt(np.mean(z**2, axis=1, keepdims=True))
        z = resample(sizes, 10 * n, rng) * rng.standard_normal((10 * n, n))
        z = z @ symmetric_power(correlation, 0.5)
        moment = z.T @ z / len(z)
    whitening = symmetric_power(moment, -0.5)
    return z @ whitening if z.ndim == 2 else whitening @ z @ whitening


def _filled(z: FloatArray, rng: np.random.Generator) -> FloatArray:
    """A missing shock is the asset's share of that day's mean shock, plus a residual of its own."""
    market = np.nanmean(z, axis=1)
    for column in z.T:
        if (absent := np.isnan(column)).any():
            own, common = column[~absent], market[~absent]
            slope = own @ common / max(common @ common, 1e-300)
            rest = resample(own - slope * common, int(absent.sum()), rng)
            column[absent] = slope * market[absent] + rest + 0.1 * rng.standard_normal(len(rest))
    return z
