"""One model on its way through the windows: the engine of every out-of-sample forecast."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from covdyn._errors import CovdynWarning, InputError, check_count
from covdyn._matrices import MatrixSeries
from covdyn._returns import Panel
from covdyn._typing import FloatArray
from covdyn.evaluation.ahead import for_user, from_each_day, from_last_day, is_ours
from covdyn.models.results import Results

NOT_CONVERGED = "not converged"
INDEFINITE = "forecast not positive definite"


def check_horizons(horizons: int | Iterable[int]) -> list[int]:
    given = horizons if isinstance(horizons, Iterable) else [horizons]
    return sorted({check_count("horizon", horizon) for horizon in given})


class Roller:
    """Refits `model`, a function of a window, each time from the last estimates.

    It draws no warnings: the caller gathers the problems of all windows into one.
    """

    def __init__(self, model: Callable[[Any], Any], horizons: list[int]) -> None:
        self._model, self._steps = model, np.array(horizons) - 1
        self._horizon = horizons[-1]
        self._start: Any = None
        self.converged = True

    def forecast(self, window: MatrixSeries | Panel) -> FloatArray:
        """Fit the window, and forecast from its end: (horizons, n, n)."""
        with warnings.catch_warnings(action="ignore", category=CovdynWarning):
            return from_last_day(self._refit(window), self._horizon, window.n)[self._steps]

    def forecast_on(
        self, window: MatrixSeries | Panel, days: MatrixSeries | Panel, origins: int
    ) -> FloatArray:
        """Fit the window, hold the estimates, and forecast from each of the last `origins` of
        `days`, which start where the window does: (origins, horizons, n, n)."""
        with warnings.catch_warnings(action="ignore", category=CovdynWarning):
            paths = from_each_day(self._refit(window), days, origins, self._horizon)
            return np.array([path[self._steps] for path in paths])

    def _refit(self, window: MatrixSeries | Panel) -> Any:
        # Our own models take the window as it is, which saves checking it again.
        ours = is_ours(getattr(self._model, "func", self._model))
        fit = _fit(self._model(window if ours else for_user(window)), self._start)
        iterative = isinstance(fit, Results) and fit.converged and fit.n_iter > 0
        self._start = fit.params if iterative else None
        self.converged = getattr(fit, "converged", True)
        return fit


def _fit(model: Any, start: Any) -> Any:
    # A start does not fit a model whose parameters have changed, such as its number of factors.
    with suppress(InputError):
        if start is not None and (fit := model.fit(start=start)).converged:
            return fit
    return model.fit()
