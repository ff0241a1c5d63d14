"""One model on its way through the windows: the engine of every out-of-sample forecast.

It imports no paper's model, or a change to one would rebuild the others' forecasts.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import numpy as np

from covdyn._errors import CovdynWarning, InputError, check_count
from covdyn._matrices import MatrixSeries
from covdyn._panel import Panel
from covdyn._progress import silence
from covdyn._typing import FloatArray
from covdyn.models.matrices.filtered import Filtered
from covdyn.models.results import Results

NOT_CONVERGED = "not converged"
INDEFINITE = "forecast not positive definite"


def check_horizons(horizons: int | Iterable[int]) -> list[int]:
    given = horizons if isinstance(horizons, Iterable) else [horizons]
    return sorted({check_count("horizon", horizon) for horizon in given})


def is_ours(thing: object) -> bool:
    return getattr(thing, "__module__", "").startswith("covdyn.")


def for_user(days: MatrixSeries | Panel) -> Any:
    """A copy, so that a model of the user's cannot change what the others see."""
    return days.with_values(days.values.copy()).to_user()


def from_last_day(fit: Any, horizon: int, n: int) -> FloatArray:
    """(horizon, n, n)."""
    if isinstance(fit, Filtered):
        return fit._finite_ahead(horizon)
    mean = np.asarray(fit.forecast(horizon).mean, dtype=np.float64)
    if mean.size != horizon * n * n or not np.isfinite(mean).all():
        raise InputError(f"the forecast is not whole matrices, finite and {n} x {n}, for each step")
    return mean.reshape(horizon, n, n)


class Roller:
    """Refits `model`, a function of a window, each time from the last estimates.

    It draws no warnings: the caller gathers the problems of all windows into one.
    """

    def __init__(self, model: Callable[[Any], Any], horizons: list[int]) -> None:
        self._model, self.steps = model, np.array(horizons) - 1
        self.horizon = horizons[-1]
        self._start: Any = None
        self.converged = True

    def forecast(self, window: MatrixSeries | Panel) -> FloatArray:
        """Fit the window, and forecast from its end: (horizons, n, n)."""
        with warnings.catch_warnings(action="ignore", category=CovdynWarning):
            return from_last_day(self.refit(window), self.horizon, window.n)[self.steps]

    def refit(self, window: MatrixSeries | Panel) -> Any:
        # Our own models take the window as it is, which saves checking it again.
        ours = is_ours(getattr(self._model, "func", self._model))
        with silence():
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
