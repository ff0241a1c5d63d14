"""Out-of-sample forecasts from a window that rolls forward a day at a time."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from covdyn._errors import InputError, check_choice, check_count, listing, warn
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices
from covdyn.evaluation.engine import INDEFINITE, NOT_CONVERGED, Roller, check_horizons
from covdyn.evaluation.losses import LOSSES


class RollingForecasts:
    """Forecasts and losses, dated by the day that they are for.

    `problems` has a row (model, origin, problem) for each window whose fit did not converge or
    whose forecast is not positive definite. Such forecasts are kept.
    """

    def __init__(
        self,
        series: MatrixSeries,
        window: int,
        horizons: list[int],
        values: dict[str, FloatArray],
        problems: pd.DataFrame,
    ) -> None:
        self._series, self._values = series, values
        self.window, self.horizons, self.problems = window, horizons, problems

    def _targets(self, horizon: int) -> MatrixSeries:
        if horizon not in self.horizons:
            raise InputError(
                f"no forecasts at horizon {horizon}; there are {listing(self.horizons)}"
            )
        return self._series[self.window + horizon - 1 :]

    def _forecasts(self, model: str, horizon: int) -> MatrixSeries:
        check_choice("model", model, self._values)
        targets = self._targets(horizon)
        return targets.with_values(
            self._values[model][self.horizons.index(horizon), : len(targets)]
        )

    def forecasts(self, model: str, horizon: int = 1) -> Matrices:
        """Each day's matrix, as `model` forecast it `horizon` days before."""
        return self._forecasts(model, horizon).to_user()

    def losses(self, loss: str = "frobenius", horizon: int = 1) -> pd.DataFrame:
        """Days down and models across. `loss` is the error's "frobenius" or "spectral" norm."""
        check_choice("loss", loss, LOSSES)
        targets = self._targets(horizon)
        columns = {
            model: LOSSES[loss](self._forecasts(model, horizon).values, targets.values)
            for model in self._values
        }
        return pd.DataFrame(columns, index=targets.dates.rename("date"))


def rolling_forecasts(
    models: Mapping[str, Callable[[Any], Any]],
    rcov: Matrices,
    *,
    window: int,
    horizons: int | Iterable[int] = 1,
    progress: bool = False,
) -> RollingForecasts:
    """Refit each model to the last `window` days, every day, and forecast from there.

    `models` maps names to model classes, or to functions from a window of `rcov` to a model, such
    as `functools.partial(cd.CBF, q=3)`. A model of your own needs `fit().forecast(horizon).mean`.
    Ours start each fit from the day before's estimates. A forecast uses nothing after its window.
    """
    series, window = MatrixSeries.of(rcov), check_count("window", window)
    steps = check_horizons(horizons)
    if not steps or not isinstance(models, Mapping) or not models:
        raise InputError("give at least one horizon, and models as {name: model class}")
    if len(series) < window + steps[-1]:
        raise InputError(
            f"the sample is too short: a window of {window} days and horizon {steps[-1]} need at "
            f"least {window + steps[-1]} days, but there are {len(series)}"
        )

    origins = len(series) - window - steps[0] + 1
    count, otherwise = len(models) * len(steps) * origins, "use fewer models, horizons or days"
    check_memory("a rolling forecast", series.n, "assets", lambda n: count * n * n, otherwise)
    values = {name: np.empty((len(steps), origins, series.n, series.n)) for name in models}
    rollers = {name: Roller(model, steps) for name, model in models.items()}
    problems = []
    for first in tqdm(range(origins), unit="window", disable=not progress):
        sample = series[first : first + window]
        for name, roller in rollers.items():
            try:
                ahead = roller.forecast(sample)
            except InputError as error:
                last = day_label(sample.dates[-1])
                raise InputError(f"{name}, in the window that ends on {last}: {error}") from None
            values[name][:, first] = ahead
            if not roller.converged:
                problems.append((name, sample.dates[-1], NOT_CONVERGED))
            if not positive_definite(ahead).all():
                problems.append((name, sample.dates[-1], INDEFINITE))

    report = pd.DataFrame(problems, columns=["model", "origin", "problem"])
    if problems:
        counts = report.groupby(["model", "problem"]).size()
        found = "; ".join(f"{name}: {what} in {count}" for (name, what), count in counts.items())
        warn(f"of {origins:,} windows, some had problems (see .problems). {found}")
    return RollingForecasts(series, window, steps, values, report)
