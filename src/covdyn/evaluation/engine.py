"""The rolling loop behind every out-of-sample forecast: refit on a window, then forecast on.

It imports no paper's model, or a change to one would rebuild the others' forecasts.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from covdyn._dataset import Dataset, Needs, Sample
from covdyn._errors import CovdynWarning, InputError
from covdyn._matrices import with_variances
from covdyn._progress import silence
from covdyn._typing import FloatArray
from covdyn.evaluation.candidates import Candidate
from covdyn.models.averages.recent import Average
from covdyn.models.base import Filtered, Model, handed_to

NOT_CONVERGED = "not converged"
INDEFINITE = "forecast not positive definite"
# The most numbers in the forecasts that are handed on together.
PIECE = 4_000_000


class Block(NamedTuple):
    """A fit to the days [first, end), and forecasts from the days at `origins`."""

    first: int
    end: int
    origins: range

    def shifted(self, by: int) -> Block:
        origins = range(self.origins.start + by, self.origins.stop + by)
        return Block(self.first + by, self.end + by, origins)


def blocks_of(days: int, window: int, refit: int, horizon: int, expanding: bool) -> list[Block]:
    """Up to the last origin whose forecast, `horizon` days on, has an outcome."""
    last = days - horizon + 1
    return [
        Block(0 if expanding else end - window, end, range(end - 1, min(end + refit, last) - 1))
        for end in range(window, last, refit)
    ]


@dataclass(frozen=True, slots=True, eq=False)
class Piece:
    """One model's forecasts (origins, horizons, n, n) from some origins of a block.

    They are NaN if there was an `error`.
    """

    model: str
    block: Block
    origins: range
    values: FloatArray
    converged: bool
    error: Exception | None


def roll(
    models: Mapping[str, Candidate], data: Dataset, blocks: Iterable[Block], horizons: list[int]
) -> Iterator[Piece]:
    """Each fit starts from the model's last estimates. No warnings are drawn: the caller gathers
    the problems of all windows into one."""
    data = replace(data, horizons=tuple(horizons))
    refitters = {name: _Refitter(model) for name, model in models.items()}
    at_once = max(PIECE // (len(horizons) * data.n**2), 1)
    for block in blocks:
        window = data[block.first : block.end]
        for name, refitter in refitters.items():
            fit = None
            for k in range(0, len(block.origins), at_once):
                origins, error = block.origins[k : k + at_once], None
                known = window if origins.stop == block.end else data[block.first : origins.stop]
                within = range(origins.start - block.first, origins.stop - block.first)
                try:
                    with (
                        warnings.catch_warnings(action="ignore", category=CovdynWarning),
                        silence(),
                    ):
                        fit = refitter.fit(window) if fit is None else fit
                        values = _forecasts(fit, refitter.needs, window, known, within, horizons)
                except Exception as caught:  # the caller decides whether the others go on
                    error = caught
                    values = np.full((len(origins), len(horizons), data.n, data.n), np.nan)
                yield Piece(name, block, origins, values, getattr(fit, "converged", True), error)


class _Refitter:
    def __init__(self, candidate: Candidate) -> None:
        self._candidate, self.needs, self._settled = candidate, candidate.needs, candidate.declared
        self._start: Any = None

    def fit(self, window: Dataset) -> Any:
        model, fit = self._build(window), None
        # A start does not suit a model whose parameters have changed, such as its factors' number.
        with suppress(InputError):
            if self._start is not None:
                fit = model.fit(start=self._start)
        if fit is None or not fit.converged:
            fit = model.fit()
        iterative = isinstance(model, Model) and getattr(fit, "n_iter", 0) > 0 and fit.converged
        self._start = fit.params if iterative else None
        return fit

    def _build(self, window: Dataset) -> Any:
        """A function does not say what it needs: it gets matrices or, if it refuses, returns."""
        try:
            model = self._candidate.build(window, self.needs)
        except InputError as error:
            if self._settled or window.returns is None:
                raise
            try:
                model = self._candidate.build(window, Needs.RETURNS)
            except InputError as other:
                raise InputError(f"{error} (and given the returns: {other})") from None
            self.needs = Needs.RETURNS
        self._settled = True
        return model


def _forecasts(
    fit: Any, needs: Needs, window: Dataset, known: Dataset, origins: range, horizons: list[int]
) -> FloatArray:
    """In the units of the target. `known` starts with `window`, and ends on the last origin."""
    days = known.to_filter(needs)
    places: Sequence[int] = origins
    fitted = len(window)
    if len(days) != len(known):  # it takes the days that only some assets have
        places = days.dates.get_indexer(known.outcomes.dates[origins]).tolist()
        fitted = len(window.to_filter(needs))
    if isinstance(fit, Filtered):
        values = fit.forecasts_from(days, places, horizons)
    else:
        values = np.array([_of_any_fit(fit, days, fitted, t, horizons) for t in places])
    if values.ndim == 3:  # a model of variances borrows the correlations of an EWMA
        source = known.source(needs)
        recent = Average.recent(source[: min(len(window), origins.start + 1)])
        recent = recent.advanced(source[len(window) : origins.start + 1])
        values = with_variances(recent.each_day(source[origins.start + 1 :])[:, None], values)
    if (scaling := window.to_target(needs)) is not None:
        values = scaling @ values @ scaling.T
    return (values + values.mT) / 2


def _of_any_fit(
    fit: Any, days: Sample, fitted: int, origin: int, horizons: Sequence[int]
) -> FloatArray:
    """A user's fit needs only `forecast(horizon).mean`, and between refits `filter(data)`."""
    if origin + 1 != fitted:
        if not hasattr(fit, "filter"):
            raise InputError("the fit has no filter(data), so it needs refit=1")
        fit = fit.filter(handed_to(None, days[: origin + 1]))
    horizon, n = horizons[-1], days.n
    mean = np.asarray(fit.forecast(horizon).mean, dtype=np.float64)
    if mean.size != horizon * n * n or not np.isfinite(mean).all():
        raise InputError(f"the forecast is not whole matrices, finite and {n} x {n}, for each step")
    return mean.reshape(horizon, n, n)[np.array(horizons) - 1]
