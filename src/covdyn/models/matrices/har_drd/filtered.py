"""Realized matrices seen through a HAR-DRD model with fixed parameters."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from covdyn._matrices import MatrixSeries
from covdyn._typing import FloatArray, Matrices
from covdyn.models.matrices.har_drd.regressions import Regressions
from covdyn.models.matrices.har_drd.terms import WINDOWS, Days, Levels
from covdyn.models.recursive import RecursiveFiltered
from covdyn.models.simulation.feedback import Feedback, Response


@dataclass(frozen=True, slots=True, eq=False)
class HARDRDState:
    """The parameters, with the last 22 days."""

    levels: Levels
    regressions: Regressions
    month: Days

    def advanced(self, new: MatrixSeries) -> HARDRDState:
        days = self.month.followed_by(self.levels.days(new[-WINDOWS[-1] :]))
        return replace(self, month=days.last_month())

    def ahead(self, horizon: int) -> FloatArray:
        return self.levels.matrices(*self.regressions.ahead(self.month, horizon))


class HARDRDFiltered(RecursiveFiltered):
    """Realized matrices seen through a HAR-DRD model with fixed parameters."""

    _data: MatrixSeries
    _initial: HARDRDState

    def _on(self, data: MatrixSeries) -> HARDRDFiltered:
        return HARDRDFiltered(data, self._initial)

    @cached_property
    def _means(self) -> FloatArray:
        model = self._initial
        days = model.month.followed_by(model.levels.days(self._data))
        return model.levels.matrices(*model.regressions.each_day(days))[:-1]

    @property
    def conditional_mean(self) -> Matrices:
        """The expected matrix of each day, given the days before it; the same as `fitted`."""
        return self.fitted

    @property
    def _feedback(self) -> Feedback:
        """The one-day regressions to first order, with an exponential average for each window."""
        regressions, windows = self._initial.regressions, np.array(WINDOWS)
        slopes, speeds = regressions.slopes[0, 1:], 2 / (windows + 1)
        # A negative slope could turn a variance negative, so the others are scaled to the total.
        kept = np.zeros(6)
        kept[: len(slopes)] = np.maximum(slopes, 0)
        kept *= np.clip(slopes.sum(), 0, 1) / max(kept.sum(), 1e-12)
        own, pooled = kept.reshape(2, 3) * speeds
        responses = tuple(map(Response, own, 1 - speeds, pooled))
        # One average for the correlations, with the three weights' sum and first-day effect.
        weights = regressions.weights[0]
        news = float(np.sum(weights / windows))
        return Feedback(responses, news=news, decay=1 - news / weights.sum() if news else 0.0)
