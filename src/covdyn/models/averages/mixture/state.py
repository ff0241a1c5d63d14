"""The mixture's weights and all that it remembers, from which it forecasts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from covdyn._dataset import Sample
from covdyn._matrices import unpack
from covdyn._typing import BoolArray, FloatArray, IntArray
from covdyn.models.averages.mixture.correlations import CorrelationMemory, standardised
from covdyn.models.averages.mixture.variances import VarianceMemory


@dataclass(frozen=True, slots=True, eq=False)
class Weights:
    """A row of each array for each of `horizons`."""

    horizons: tuple[int, ...]
    variances: FloatArray
    correlations: FloatArray

    def up_to(self, horizon: int) -> tuple[FloatArray, FloatArray]:
        """Interpolated in the log of the horizon, and held beyond the first and the last."""
        steps, known = np.log(np.arange(1, horizon + 1)), np.log(self.horizons)
        shares = np.array([np.interp(steps, known, unit) for unit in np.eye(len(known))]).T
        return shares @ self.variances, shares @ self.correlations


def combined(
    weights: tuple[FloatArray, FloatArray],
    variance_parts: FloatArray,
    correlation_parts: FloatArray,
    covered: BoolArray,
) -> FloatArray:
    """One origin's forecasts (horizons, n, n), NaN for the assets that are not covered."""
    deviations = np.where(covered, np.sqrt(weights[0] @ variance_parts.T), np.nan)
    return unpack(weights[1] @ correlation_parts) * (
        deviations[:, :, None] * deviations[:, None, :]
    )


@dataclass(frozen=True, slots=True, eq=False)
class MixtureState:
    weights: Weights
    variances: VarianceMemory
    correlations: CorrelationMemory

    @classmethod
    def before(cls, data: Sample, weights: Weights) -> MixtureState:
        return cls(weights, VarianceMemory.empty(data), CorrelationMemory.empty(data.n))

    @property
    def covered(self) -> BoolArray:
        return self.variances.attendance.covered[0]

    def advanced(self, new: Sample) -> MixtureState:
        path, variances = self.variances.through(new)
        z, ends = standardised(new, path), np.array([len(new)])
        (correlations,) = self.correlations.through(z, path.attendance, ends)
        return replace(self, variances=variances, correlations=correlations)

    def ahead(self, horizon: int) -> FloatArray:
        parts = self.variances.parts, self.correlations.parts()[0]
        return combined(self.weights.up_to(horizon), *parts, self.covered)

    def each(self, new: Sample, ends: IntArray, horizon: int) -> Iterator[FloatArray]:
        """The forecasts after the first so many of the new days, for each of `ends`."""
        path, _ = self.variances.through(new)
        weights, covered = self.weights.up_to(horizon), path.attendance.covered
        memories = self.correlations.through(standardised(new, path), path.attendance, ends)
        parts = (origin for memory in memories for origin in memory.parts())
        for end, correlations in zip(ends, parts, strict=True):
            yield combined(weights, path.parts[end - 1], correlations, covered[end - 1])
