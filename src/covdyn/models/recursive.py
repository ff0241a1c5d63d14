"""Filtering for a model that is written as a state which moves from day to day.

It holds one state at a time, so that the memory for returns follows T n and n^2, never T n^2.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from covdyn._dataset import Sample
from covdyn._errors import InputError
from covdyn._matrices import day_label, positive_definite, symmetric_power
from covdyn._panel import Panel
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.base import Filtered, State
from covdyn.models.simulation.feedback import Feedback, simulate

if TYPE_CHECKING:
    from covdyn.models.simulation.steps import Step


class RecursiveFiltered(Filtered):
    """`initial` is the state before the first day."""

    def __init__(self, data: Sample, initial: Any) -> None:
        self._data, self._initial = data, initial

    @property
    @abstractmethod
    def _feedback(self) -> Feedback:
        """How a simulated day moves the days after it."""

    @cached_property
    def _state(self) -> State:
        return self._initial.advanced(self._data)

    def _ahead(self, horizon: int) -> FloatArray:
        return self._state.ahead(horizon)

    def _each(self, data: Sample, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        state, done = self._initial, 0
        for end in ends:
            state, done = state.advanced(data[done:end]) if end > done else state, end
            yield state.ahead(horizon)

    def _daily_means(self) -> Iterator[FloatArray]:
        return (ahead[0] for ahead in self._each(self._data, list(range(len(self._data))), 1))

    @cached_property
    def _means(self) -> FloatArray:
        days, n = len(self._data), self._data.n
        otherwise = "use forecasts_from for the days that you need"
        check_memory("the fitted matrices", n, "assets", lambda n: 2 * days * n * n, otherwise)
        return np.fromiter(self._daily_means(), np.dtype((np.float64, (n, n))), days)

    @property
    def std_resid(self) -> Any:
        data = self._data
        if not isinstance(data, Panel):
            return super().std_resid
        residuals = np.full(data.rows.shape, np.nan)
        for t, (mean, day) in enumerate(zip(self._daily_means(), data.rows, strict=True)):
            if (seen := ~np.isnan(day + np.diagonal(mean))).any():
                if not positive_definite(block := mean[np.ix_(seen, seen)]):
                    raise InputError(
                        f"the conditional covariance of {day_label(data.dates[t])} is not "
                        "positive definite, so the returns cannot be standardised"
                    )
                residuals[t, seen] = symmetric_power(block, -0.5) @ day[seen]
        return data.table(residuals)

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        means = self._finite_ahead(horizon)
        return simulate(self._data, self._variances, means, self._feedback, draws, rng)
