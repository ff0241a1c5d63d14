"""A fitted HAR-DRD model."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._errors import listing
from covdyn._matrices import MatrixSeries
from covdyn._typing import FloatArray
from covdyn.models.matrices.har_drd.filtered import HARDRDFiltered, HARDRDState
from covdyn.models.matrices.har_drd.regressions import MOST_WEIGHT, log_outcomes
from covdyn.models.matrices.har_drd.terms import MONTH, Days
from covdyn.models.precision import effective_days
from covdyn.models.residual_tests import Rows, ljung_box_rows
from covdyn.models.results import Results, Uncertainty

MEANS = ("day", "week", "month")


class HARDRDResults(HARDRDFiltered, Results):
    """A fitted `HARDRD` model.

    `params` are those of the one-day regressions: `const`, `day`, `week`, `month`, their `market_`
    counterparts and `residual_variance` for the log variances, and the `corr_` weights.
    `by_horizon` has those of every horizon. One asset has no market terms and no correlations.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> eye = np.eye(2)
    >>> process = cd.CBFProcess(0.1 * eye, [0.6 * eye], [0.7 * eye], nu1=20, nu2=16)
    >>> cd.HARDRD(process.simulate(500, seed=0)).fit().by_horizon.shape
    (22, 11)
    """

    model = "Log HAR-DRD"

    def __init__(self, series: MatrixSeries, initial: HARDRDState) -> None:
        super().__init__(series, initial)
        self.nobs = len(series) - MONTH

    @property
    def by_horizon(self) -> pd.DataFrame:
        """The estimates, with a row for each horizon that has regressions of its own."""
        found, several = self._initial.regressions, self._data.n > 1
        names = ["const", *MEANS, *[f"market_{mean}" for mean in MEANS] * several]
        names += ["residual_variance", *[f"corr_{mean}" for mean in MEANS] * several]
        values = np.column_stack([found.slopes, found.noise, found.weights])[:, : len(names)]
        return pd.DataFrame(values, pd.RangeIndex(1, len(values) + 1, name="horizon"), names)

    @cached_property
    def params(self) -> pd.Series:
        return self.by_horizon.iloc[0].rename("estimate")

    @property
    def _days(self) -> Days:
        return self._initial.levels.days(self._data)

    @cached_property
    def _residuals(self) -> tuple[FloatArray, FloatArray]:
        """Of the log variances, NaN on a day without trading, and of the correlations."""
        days, regressions = self._days, self._initial.regressions
        (logs, gaps), (outcomes, traded) = regressions.each_day(days), log_outcomes(days)
        errors = outcomes - logs[:-1] + regressions.noise[0] / 2
        return np.where(traded, errors, np.nan), days.gaps[MONTH:] - gaps[:-1]

    @cached_property
    def loglik(self) -> float:
        """Of the two one-day regressions, with independent Gaussian errors. It is not comparable
        with another model's likelihood."""
        parts = [errors[np.isfinite(errors)] for errors in self._residuals]
        parts = [errors for errors in parts if np.abs(errors).max(initial=0) > 1e-10]
        return -sum(e.size / 2 * math.log(2 * math.pi * math.e * np.mean(e**2)) for e in parts)

    @property
    def spectral_radius(self) -> float:
        """The largest root of the one-day regressions, to first order in the logs."""
        return max(self._initial.regressions.radii)

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        days, regressions = self._days, self._initial.regressions
        errors, correlation_errors = self._residuals
        traded = np.isfinite(errors)
        terms = days.variance_terms()[:-1] * traded[..., None]
        excess = np.nansum(errors**2 - regressions.noise[0], axis=1) / traded.sum()
        effects = [_effects(terms, np.nan_to_num(errors)), excess[None]]
        if self._data.n > 1:
            weights, found = regressions.weights[0], np.full((3, self.nobs), np.nan)
            if (free := weights > 0).any() and weights.sum() < MOST_WEIGHT - 1e-9:
                terms = np.moveaxis(days.correlation_terms()[free, :-1], 0, -1)
                found[free] = _effects(terms, correlation_errors)
            effects.append(found)
        stacked, notes = np.concatenate(effects), []
        if (missing := np.isnan(stacked[:, 0])).any():
            notes.append(
                f"There is no standard error for {listing(self.params.index[missing])}: the "
                "estimate is on a boundary, or the regressors are collinear."
            )
        return Uncertainty(
            stacked @ stacked.T, "sandwich, clustered by day", tuple(notes), effective_days(stacked)
        )

    def _variance_tests(self) -> Rows:
        return ljung_box_rows(self._residuals[0], self._data.assets, "log variance's residuals")

    def _summary_facts(self) -> dict[str, str]:
        last = len(self._initial.regressions.noise)
        return {"Horizons": f"1 to {last} have their own regressions; these are the first's"}

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        notes = []
        idle = np.diagonal(self._data.values, 0, 1, 2) <= self._initial.levels.least
        if idle.any():
            notes.append(
                f"The variance of {listing(self._data.assets[idle.any(axis=0)])} is zero, or "
                f"nearly, on some days ({idle.sum():,} in all). They count as days without "
                "trading, and the forecasts are for days with it."
            )
        if not self.stationary:
            notes.append("The variances' slopes are explosive, so forecasts do not revert.")
        return tuple(notes)


def _effects(terms: FloatArray, errors: FloatArray) -> FloatArray:
    """Each day's effect (k, days) on the slopes of a pooled regression on terms (days, m, k)."""
    x = terms.reshape(-1, terms.shape[-1])
    moments, scores = x.T @ x, np.einsum("tik,ti->kt", terms, errors)
    if np.linalg.matrix_rank(moments, rtol=1e-12) < len(moments):
        return np.full_like(scores, np.nan)
    return np.linalg.solve(moments, scores)
