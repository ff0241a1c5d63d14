"""Data seen through a mixture, and its fit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from covdyn._dataset import Sample, of_assets, variances_of
from covdyn._errors import InputError, listing, warn
from covdyn._matrices import with_variances
from covdyn._typing import FloatArray
from covdyn.models.averages.mixture import correlations
from covdyn.models.averages.mixture.attendance import LEAST_DAYS, LONGEST_ABSENCE
from covdyn.models.averages.mixture.estimation import Minimiser
from covdyn.models.averages.mixture.state import MixtureState
from covdyn.models.averages.mixture.variances import parts_for
from covdyn.models.averages.recent import decay_of
from covdyn.models.base import History
from covdyn.models.forecast import Forecast
from covdyn.models.recursive import RecursiveFiltered
from covdyn.models.results import Results
from covdyn.models.simulation.feedback import Feedback, Response, simulate
from covdyn.models.simulation.path_size import PathSize

if TYPE_CHECKING:
    from covdyn.models.simulation.steps import Step

# A plot's correlations are worked out on about PLOT_WORK / n^3 days, and joined by straight lines.
PLOT_WORK, LEAST_PLOTTED = 3e8, 40


def part_names(data: Sample) -> list[str]:
    variances = [f"variance: {part.name}" for part in parts_for(data)]
    return [*variances, *(f"correlation: {name}" for name in correlations.NAMES)]


def parameter_names(data: Sample, horizons: tuple[int, ...]) -> list[str]:
    names = part_names(data)
    return [f"{name} [h={horizon}]" for horizon in horizons for name in names]


def left_out(state: MixtureState, assets: pd.Index) -> list[str]:
    """Sentences that name the assets with no forecast, or with one from stale prices."""
    attendance = state.variances.attendance
    young = attendance.count[0] < LEAST_DAYS
    reasons = {
        f"fewer than {LEAST_DAYS} days of data since the first move": young,
        f"no data in the last {LONGEST_ABSENCE + 1} days": ~young & ~state.covered,
    }
    sentences = [
        f"The forecast leaves out {listing(assets[which], 30)}, with {why}."
        for why, which in reasons.items()
        if which.any()
    ]
    if (stale := attendance.stale[0] & state.covered).any():
        sentences.append(
            f"The forecast of {listing(assets[stale], 30)} rests on earlier days, as the price has "
            f"not moved in the last {attendance.still[0, stale].min():,}; leave out a dead asset."
        )
    return sentences


class MixtureFiltered(RecursiveFiltered):
    """Data seen through a mixture with fixed weights.

    `fitted` is NaN for an asset on the days when it was not covered. Its first 22 days all have the
    forecast made at their end, as there is too little before them.
    """

    _initial: MixtureState
    _state: MixtureState
    _takes_gaps = True

    def _on(self, data: Sample) -> MixtureFiltered:
        return MixtureFiltered(data, self._initial)

    @property
    def covered(self) -> pd.Index:
        """The assets that the forecast covers. Those of an array are numbered from 1."""
        return self._data.assets[self._state.covered]

    def _forecast_from(self, state: Any, dates: pd.Index, horizon: int) -> Forecast:
        state, data = self._state if state is None else state, self._data
        values = self._covered_ahead(horizon, state)
        if reasons := left_out(state, data.assets):
            warn(" ".join(reasons))
        return self._labelled_forecast(values, data.assets[state.covered], dates)

    def _covered_ahead(self, horizon: int, state: MixtureState) -> FloatArray:
        if not (covered := state.covered).any():
            raise InputError(" ".join(left_out(state, self._data.assets)))
        values = state.ahead(self._checked_horizon(horizon))
        return values if covered.all() else values[:, covered][:, :, covered]

    def _each(self, data: Sample, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        return self._initial.each(data, np.array(ends, np.int64), horizon)

    @property
    def _origins(self) -> list[int]:
        """For each day, the number of days behind its fitted value."""
        days = len(self._data)
        if days < LEAST_DAYS:
            raise InputError(f"the mixture needs {LEAST_DAYS} days, but there are {days}")
        return [max(day, LEAST_DAYS) for day in range(days)]

    def _daily_means(self) -> Iterator[FloatArray]:
        return (ahead[0] for ahead in self._each(self._data, self._origins, 1))

    @cached_property
    def _variances(self) -> FloatArray:
        path, _ = self._initial.variances.through(self._data)
        variances = path.parts @ self._initial.weights.up_to(1)[0][0]
        return np.where(path.attendance.covered, variances, np.nan)[np.array(self._origins) - 1]

    def _leading_means(self, assets: int) -> FloatArray:
        origins, first = self._origins, slice(assets)
        count = min(max(int(PLOT_WORK / self._data.n**3), LEAST_PLOTTED), len(origins))
        ends = np.unique(np.linspace(origins[0], origins[-1], count).round()).astype(int).tolist()
        means = np.array([h[0, first, first].copy() for h in self._each(self._data, ends, 1)])
        found = with_variances(means, np.ones(means.shape[1]))
        daily = np.apply_along_axis(lambda pair: np.interp(origins, ends, pair), 0, found)
        return with_variances(daily, self._variances[:, first])

    @property
    def _feedback(self) -> Feedback:
        """The response of the one-day forecast to a small surprise."""
        (a,), (b,) = self._initial.weights.up_to(1)
        terms: dict[float, FloatArray] = {}  # by half-life: own and pooled
        for weight, part in zip(a, parts_for(self._data), strict=True):
            moved = [(part.half_life, (1, 0))]
            if part.scale is not None:
                moved = [(part.half_life, (0, 1)), (part.scale, (1, -1))]
            for k, shares in moved:
                terms[k] = terms.get(k, 0) + weight * (1 - decay_of(k)) * np.array(shares)
        responses = (Response(own, decay_of(k), pooled) for k, (own, pooled) in terms.items())
        speeds = 1 - correlations.DECAYS[:-1]
        news = float(b[: len(speeds)] @ speeds)
        return Feedback(tuple(responses), news=news, decay=1 - news / b[: len(speeds)].sum())

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        means, covered = self._covered_ahead(horizon, self._state), self._state.covered
        stale = self._initial.variances.attendance.following(variances_of(self._data)).stale
        data = of_assets(self._data, covered)
        variances = np.where(stale, np.nan, self._variances)[:, covered]
        return simulate(data, variances, means, self._feedback, draws, rng)

    def history(self) -> History:
        past, covered = super().history(), self._state.covered
        size = PathSize.of_feedback(of_assets(self._data[-1:], covered))
        return replace(
            past,
            variances=past.variances.loc[:, covered],
            path_size=size,
            left_out=tuple(self._data.assets[~covered]),
        )


class MixtureResults(MixtureFiltered, Results):
    """A fitted `Mixture`. It is a forecasting rule, with no likelihood and no standard errors.

    `weights` shows the estimates as a table, and `covered` lists the assets that are forecast.

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(500, seed=0)
    >>> weights = cd.Mixture(returns, horizons=1).fit().weights
    >>> float(weights.filter(like="variance", axis=0).sum().round(9).iloc[0])
    1.0
    """

    model = "Mixture"

    def __init__(
        self, data: Sample, state: MixtureState, minimiser: Minimiser, notes: list[str]
    ) -> None:
        super().__init__(data, MixtureState.before(data, state.weights))
        self._state, self._notes, self.nobs = state, notes, len(data)
        self.converged, self.n_iter = minimiser.converged, minimiser.iterations

    @property
    def weights(self) -> pd.DataFrame:
        """Parts down, named with their half-lives in days, and horizons across."""
        weights = self._state.weights
        values = np.hstack([weights.variances, weights.correlations]).T
        return pd.DataFrame(values, part_names(self._data), pd.Index(weights.horizons, name="h"))

    @property
    def params(self) -> pd.Series:
        """The `weights`, one horizon after another."""
        weights = self._state.weights
        values = np.hstack([weights.variances, weights.correlations]).ravel()
        return pd.Series(values, parameter_names(self._data, weights.horizons), name="estimate")

    @property
    def spectral_radius(self) -> float:
        """One: beyond the last fitted horizon, forecasts do not revert to a mean."""
        return 1.0

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        return (*self._notes, *left_out(self._state, self._data.assets))

    def _summary_facts(self) -> dict[str, str]:
        return {"Assets": f"{len(self.covered):,} forecast, of {self._data.n:,}"}

    def _summary_table(self) -> pd.DataFrame:
        return self.weights.rename(columns="h={}".format).rename_axis(columns="weights")

    def _summary_rows(self) -> list[str]:
        return self._summary_table().to_string(float_format="{:8.3f}".format).splitlines()
