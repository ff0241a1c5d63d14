"""An exponential average as a state, and the one that stands in where a model has no forecast."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._dataset import Sample, mean_of, weighted_sum
from covdyn._typing import FloatArray

RISKMETRICS_DECAY = 0.94


def decay_of(half_life: float) -> float:
    return 0.5 ** (1 / half_life) if half_life else 0.0


@dataclass(frozen=True, slots=True, eq=False)
class Average:
    """`matrix` is the average up to the last day, and so the forecast for all later ones."""

    decay: float
    matrix: FloatArray

    @classmethod
    def recent(cls, data: Sample) -> Average:
        """With RiskMetrics' decay, from the mean of `data` to their last day."""
        return cls(RISKMETRICS_DECAY, mean_of(data)).advanced(data)

    def advanced(self, new: Sample) -> Average:
        decay, days = self.decay, len(new)
        weights = (1 - decay) * decay ** np.arange(days)[::-1]
        first = int(np.argmax(weights > 1e-200)) if days else 0
        recent = weighted_sum(new, weights[first:], first)
        return Average(decay, decay**days * self.matrix + recent)

    def ahead(self, horizon: int) -> FloatArray:
        return np.repeat(self.matrix[None], horizon, axis=0)

    def each_day(self, new: Sample) -> FloatArray:
        """(1 + days, n, n): this average, and that after each of the new days."""
        path = [self]
        for day in range(len(new)):
            path.append(path[-1].advanced(new[day : day + 1]))
        return np.array([average.matrix for average in path])
