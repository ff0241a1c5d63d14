"""Estimates with each day's effect on them, and the bootstrap of their t-ratios."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from covdyn._typing import FloatArray, IntArray
from covdyn.models.returns.bekk.dynamics import Dynamics

STEP = 1e-6


@dataclass(frozen=True, eq=False)
class Estimates:
    """`values` holds the parameters and then the persistence, and `effects` (values, T) each day's
    part in their errors."""

    values: FloatArray
    effects: FloatArray

    @classmethod
    def of(
        cls,
        dynamics: Dynamics,
        params: FloatArray,
        effects: FloatArray,
        units: FloatArray,
        like: FloatArray | None = None,
    ) -> Estimates:
        """`units` leads from the optimiser's phi to the one reported, and `like` sets its signs."""
        size, signs = len(dynamics), np.ones(len(params))
        phi, units = params[:size] / units[:size], units[:size]
        steps = STEP * np.eye(size)
        rises = [dynamics.persistence(phi + s) - dynamics.persistence(phi - s) for s in steps]
        if like is not None:
            signs[:size] = dynamics.signs(phi, like=like[:size] / units)
        return cls(
            np.append(signs * params, dynamics.persistence(phi)),
            np.vstack([signs[:, None] * effects, rises / units / (2 * STEP) @ effects[:size]]),
        )

    @cached_property
    def errors(self) -> FloatArray:
        return np.linalg.norm(self.effects, axis=1)

    def t_ratios(self, truth: FloatArray) -> FloatArray:
        """In absolute value."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.abs(self.values - truth) / self.errors

    def wald(self, places: IntArray, truth: FloatArray) -> float:
        """The statistic for the hypothesis that the values at those places are `truth`."""
        scaled = self.effects[places] / self.errors[places, None]
        gaps = (self.values[places] - truth) / self.errors[places]
        return float(gaps @ np.linalg.pinv(scaled @ scaled.T, hermitian=True) @ gaps)


def critical_values(t_ratios: FloatArray, level: float) -> FloatArray:
    """Of each column of the draws: the order statistic that is exact for a pivot."""
    ordered, counts = np.sort(t_ratios, axis=0), np.isfinite(t_ratios).sum(axis=0)
    ranks = np.minimum(np.ceil(level * (counts + 1) - 1e-9), counts).astype(int) - 1
    return ordered[ranks, np.arange(len(ranks))]
