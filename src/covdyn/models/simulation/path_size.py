"""The memory that one simulated path of a model takes, which is known before the fit."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from covdyn._dataset import Sample
from covdyn._matrices import triangle_size
from covdyn._panel import Panel

# Beyond so many assets, all paths of a model with feedback share the forecast's correlations.
MOST_FOR_MOVING_CORRELATIONS = 30


@dataclass(frozen=True, slots=True)
class PathSize:
    """A path holds `first` numbers on its first day. Later it holds `later`, and `daily` more for
    each of its last `reach` days. The counts are fitted to the measured peak memory.

    A forecast is of `assets`, and has `reported` values for each day.
    """

    assets: int
    reported: int
    first: int
    later: int
    daily: int = 0
    reach: float = math.inf

    def numbers(self, horizon: int) -> float:
        """With those of a portfolio that follows the path."""
        past = self.daily * min(horizon - 1, self.reach)
        return (self.first if horizon == 1 else self.later + past) + self.assets + 5

    @classmethod
    def of_added_errors(cls, n: int, reach: int) -> PathSize:
        m = triangle_size(n)
        return cls(n, n * n, 2 * m, 7 * m, m, reach)

    @classmethod
    def of_multiplied_errors(cls, n: int, reach: int) -> PathSize:
        m = triangle_size(n)
        return cls(n, n * n, 2 * n * n, 4 * n * n + 2 * m, m, reach)

    @classmethod
    def of_returns(cls, n: int) -> PathSize:
        return cls(n, n * n, 7 * n * n // 2 + 2 * n, 9 * n * n // 2 + 2 * n)

    @classmethod
    def of_feedback(cls, data: Sample) -> PathSize:
        n = data.n
        if isinstance(data, Panel) and n > MOST_FOR_MOVING_CORRELATIONS:
            return cls(n, n * n, 20 * n, 24 * n)
        return cls(n, n * n, 6 * n * n + 16 * n, 9 * n * n + 20 * n)

    @classmethod
    def of_variances(cls, n: int) -> PathSize:
        return cls(n, n, 2 * n, 2 * n, n)

    def as_factors_of(self, n: int) -> PathSize:
        """When these paths are of the factors of n assets, whose matrices are made in blocks."""
        more = n * self.assets + 3 * min(n, 6) ** 2
        return replace(
            self, assets=n, reported=n * n, first=self.first + more, later=self.later + more
        )
