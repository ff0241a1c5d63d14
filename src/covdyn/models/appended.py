"""A recursive model's sample with days appended, at a cost that the old days do not add to."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from covdyn._dataset import Sample, joined
from covdyn._future_dates import RECENT
from covdyn._typing import FloatArray
from covdyn.models.base import Filtered, History, State
from covdyn.models.forecast import Forecast

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from covdyn.models.simulation.steps import Step


class Appended(Filtered):
    """`forecast` and `append` go on from the state. Any other member filters all the days, once."""

    def __init__(
        self, first: Filtered, added: list[Sample], state: State, dates_before: pd.Index
    ) -> None:
        self._first, self._added, self._last_state = first, added, state
        # Later appends extend the same list, which spares a copy that would grow with each day.
        self._count = len(added)
        self._dates = dates_before[-RECENT:].append(added[-1].dates)

    def forecast(self, horizon: int = 1, **options: Any) -> Forecast:
        return self._first._forecast_from(self._last_state, self._dates, horizon, **options)

    def append(self, new: Any) -> Filtered:
        days = self._first._following(new, self._dates)
        state = self._last_state.advanced(days)
        added = self._added if len(self._added) == self._count else self._added[: self._count]
        added.append(days)
        return Appended(self._first, added, state, self._dates)

    @cached_property
    def _whole(self) -> Filtered:
        return self._first._on(joined(self._first._data, *self._added[: self._count]))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__") or name in ("_first", "_whole"):  # as while being unpickled
            raise AttributeError(name)
        return getattr(self._whole, name)

    @property
    def _means(self) -> FloatArray:
        return self._whole._means

    def _ahead(self, horizon: int) -> FloatArray:
        return self._whole._ahead(horizon)

    def _on(self, data: Any) -> Filtered:
        return self._first._on(data)

    def _accept(self, data: Any) -> Sample:
        return self._first._accept(data)

    def _each(self, data: Any, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        return self._first._each(data, ends, horizon)

    @property
    def fitted(self) -> Any:
        return self._whole.fitted

    @property
    def resid(self) -> Any:
        return self._whole.resid

    @property
    def std_resid(self) -> Any:
        return self._whole.std_resid

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        return self._whole.paths(horizon, draws, rng)

    def history(self) -> History:
        return self._whole.history()

    def plot(self) -> Figure:
        return self._whole.plot()
