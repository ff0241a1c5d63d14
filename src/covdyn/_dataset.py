"""Aligned returns and realized matrices, and what of them a model needs."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Flag, auto
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, listing
from covdyn._matrices import MatrixSeries, day_label, positive_definite, symmetric_power
from covdyn._panel import Panel, holds_matrices
from covdyn._typing import BoolArray, FloatArray, IntArray

# The days that a model runs over: a matrix or a row for each.
Sample: TypeAlias = MatrixSeries | Panel
TARGETS = ("realized", "returns")
# The most days that a model which takes gaps is given before its window of common days.
LONGEST_LEAD = 1000


class Needs(Flag):
    """The data that a model takes. Flags combine with `|`.

    Attributes
    ----------
    RETURNS
        Daily returns.
    MATRICES
        A matrix for each day: the realized covariance or, failing that, r r' of the returns. With
        `RETURNS` as well, the model takes either.
    REALIZED
        The matrices must be realized covariances; a single day's r r' will not do.
    DEFINITE
        The matrices of the fit must be positive definite.
    VARIANCES
        A row of variances for each day. Only variances are forecast.
    GAPS
        NaN may stand where an asset has no data.

    Examples
    --------
    >>> import covdyn as cd
    >>> cd.Needs.RETURNS in cd.BEKK.needs
    True
    """

    RETURNS = auto()
    MATRICES = auto()
    REALIZED = auto()
    DEFINITE = auto()
    VARIANCES = auto()
    GAPS = auto()

    @property
    def returns_only(self) -> bool:
        """Whether matrices are of no use to the model."""
        return Needs.RETURNS in self and Needs.MATRICES not in self

    @property
    def realized_only(self) -> bool:
        """Whether daily returns are of no use to the model."""
        return bool(self & (Needs.REALIZED | Needs.DEFINITE))


def sample_of(data: Any, *, gaps: bool = False) -> Sample:
    """The user's matrices or returns, told apart by their shape."""
    if holds_matrices(data):
        return MatrixSeries.of(data, gaps=gaps)
    panel = Panel.of(data, gaps=gaps)
    panel.check_not_prices()
    return panel


def matrices_of(sample: Sample) -> MatrixSeries:
    """Of returns, these are each day's r r'."""
    if isinstance(sample, MatrixSeries):
        return sample
    sample.check_room_for_matrices(len(sample))
    return sample.matrices(sample.rows[:, :, None] * sample.rows[:, None, :])


def variances_of(sample: Sample) -> FloatArray:
    """(T, n): the realized variances, or the squared returns."""
    return sample.rows**2 if isinstance(sample, Panel) else np.diagonal(sample.values, 0, 1, 2)


def weighted_sum(sample: Sample, weights: FloatArray, first: int = 0) -> FloatArray:
    """Of the matrices, or of r r', on as many days from `first` on as there are weights."""
    days = slice(first, first + len(weights))
    if isinstance(sample, MatrixSeries):
        return np.tensordot(weights, sample.values[days], 1)
    scaled = sample.rows[days] * np.sqrt(weights)[:, None]
    return scaled.T @ scaled


def mean_of(sample: Sample) -> FloatArray:
    return weighted_sum(sample, np.ones(len(sample))) / len(sample)


def of_assets(sample: Sample, which: slice | BoolArray) -> Sample:
    values = (
        sample.values[which] if isinstance(sample, Panel) else sample.values[:, which][..., which]
    )
    return replace(sample, values=np.ascontiguousarray(values), assets=sample.assets[which])


def leading(sample: Sample, count: int) -> Sample:
    """The first so many assets."""
    return of_assets(sample, slice(count))


def joined(*parts: Sample) -> Sample:
    """One sample from consecutive ones of the same assets."""
    axis = 1 if isinstance(parts[0], Panel) else 0
    values = np.concatenate([part.values for part in parts], axis)
    dates = parts[0].dates.append([part.dates for part in parts[1:]])
    return replace(parts[0], values=values, dates=dates)


@dataclass(frozen=True, slots=True, eq=False)
class UnequalHistories:
    """Every asset's days, with NaN. The first `lead` of them precede all the common days."""

    sample: Sample
    lead: int

    def around(self, dates: pd.Index) -> Sample:
        """The span of some common days, and as many days before it as the first of all have."""
        first, last = self.sample.dates.get_indexer(dates[[0, -1]])
        return self.sample[first - min(self.lead, LONGEST_LEAD) : last + 1]


@dataclass(frozen=True, eq=False)
class Dataset:
    """Realized matrices, returns, or both for the same days; or else a series of variances.

    `target` says which of the first two is to be forecast. `definite`, if it is given, marks the
    matrices that a model which needs definite ones may be fitted to. `horizons` are the days ahead
    that will be forecast, if they are known. Where these are only the days that all assets share,
    `unequal` has the rest too.
    """

    realized: MatrixSeries | None = None
    returns: Panel | None = None
    target: str = "realized"
    definite: BoolArray | None = None
    variances: Panel | None = None
    horizons: tuple[int, ...] = ()
    unequal: UnequalHistories | None = None

    @property
    def outcomes(self) -> Sample:
        """The days that forecasts are scored against."""
        held = self.returns if self.target == "returns" else self.realized
        return next(part for part in (held, self.returns, self.variances) if part is not None)

    def __len__(self) -> int:
        return len(self.outcomes)

    @property
    def n(self) -> int:
        return self.outcomes.n

    def __getitem__(self, days: slice | BoolArray | IntArray) -> Dataset:
        parts = {
            key: getattr(self, key) for key in ("realized", "returns", "definite", "variances")
        }
        return replace(self, **{key: part[days] for key, part in parts.items() if part is not None})

    def with_cause(self, shortage: str) -> str:
        """A complaint of too few days, with the assets that cut the sample short, if any did."""
        if self.unequal is None:
            return shortage
        absent = np.isnan(variances_of(self.unequal.sample)).sum(axis=0)
        if not absent.any():
            return shortage
        worst = _most_missing(self.outcomes.assets, absent)
        return (
            f"{shortage}. Only the days that all assets share count; most are missing for {worst}"
        )

    def screened(self) -> Dataset:
        """With singular matrices marked, so that the fits which cannot take them pass them by."""
        if self.realized is None:
            return self
        return replace(self, definite=positive_definite(self.realized.values))

    def source(self, needs: Needs) -> Sample:
        """The part of the data that such a model's input is made from."""
        if needs.returns_only and self.returns is not None:
            return self.returns
        return self.realized if needs.realized_only and self.realized is not None else self.outcomes

    def to_filter(self, needs: Needs) -> Sample:
        """All the days, in the form that such a model takes."""
        if lack := self.lack(needs, fitting=False):
            raise InputError(lack)
        source = self.source(needs)
        if Needs.GAPS in needs and self.unequal is not None and source is self.outcomes:
            source = self.unequal.around(source.dates)
        if Needs.RETURNS in needs or source is self.variances:
            return source
        if Needs.VARIANCES in needs:
            variances = np.ascontiguousarray(variances_of(source).T)
            return Panel(variances, source.dates, source.assets, source.labelled)
        return matrices_of(source)

    def to_fit(self, needs: Needs) -> Sample:
        """As `to_filter`, without the days that the model cannot be fitted to."""
        sample = self.to_filter(needs)
        if Needs.DEFINITE in needs and self.definite is not None and not self.definite.all():
            return sample[self.definite]
        return sample

    def lack(self, needs: Needs, fitting: bool = True) -> str:
        """Why these days cannot serve a model, or nothing if they can."""
        if needs.returns_only and self.returns is None:
            return "there are no daily returns"
        if needs.realized_only and self.realized is None:
            return "there are no realized covariance matrices"
        screened = fitting and Needs.DEFINITE in needs
        if screened and self.definite is not None and self.definite.mean() < 0.5:
            return "most matrices of the first window are not positive definite"
        return ""

    def to_target(self, needs: Needs) -> FloatArray | None:
        """M such that M H M' has the target's mean over these days, where H has that of the model's
        own data; None if those are the target. It covers the night's share, and the units."""
        if (source := self.source(needs)) is self.outcomes:
            return None
        return np.asarray(_root(mean_of(self.outcomes)) @ np.linalg.inv(_root(mean_of(source))))


def _root(matrix: FloatArray) -> FloatArray:
    """Through the correlations' symmetric root, so that neither units nor order matter."""
    deviations = np.sqrt(np.diagonal(matrix))
    return deviations[:, None] * symmetric_power(matrix / np.outer(deviations, deviations), 0.5)


def gather(data: Any, returns: Any = None, target: str | None = None) -> tuple[Dataset, list[str]]:
    """The user's data, checked and aligned, and notes on what was left out."""
    whole = holds_matrices(data)
    if not whole and returns is not None:
        raise InputError("with returns=, the first argument must be realized covariance matrices")
    realized = MatrixSeries.of(data, gaps=True) if whole else None
    panel = None if whole and returns is None else Panel.of(returns if whole else data, gaps=True)
    notes: list[str] = []
    if panel is not None:
        panel.check_not_prices()
        if realized is not None:
            realized, panel = _aligned(realized, panel, notes)
    if target is None:
        target = "realized" if whole else "returns"
    check_choice("target", target, TARGETS)
    if (panel if target == "returns" else realized) is None:
        what = "daily returns" if target == "returns" else "realized covariance matrices"
        raise InputError(f"the target {target!r} needs {what}")
    return _on_common_days(Dataset(realized, panel, target), notes), notes


def _most_missing(assets: pd.Index, absences: IntArray) -> str:
    return listing(assets[np.argsort(-absences)[: np.count_nonzero(absences)]])


def _on_common_days(data: Dataset, notes: list[str]) -> Dataset:
    parts = [part for part in (data.realized, data.returns) if part is not None]
    absent = np.any([np.isnan(variances_of(part)) for part in parts], axis=0)
    if (common := ~absent.any(axis=1)).all():
        return data
    worst = _most_missing(data.outcomes.assets, absent.sum(axis=0))
    if not common.any():
        raise InputError(f"no day has data for all the assets; most are missing for {worst}")
    notes.append(
        f"Forecasts are scored on the {common.sum():,} of {len(common):,} days that all assets "
        f"share; most are missing for {worst}. A model that takes unequal histories is fitted to "
        "the other days too."
    )
    return replace(data[common], unequal=UnequalHistories(data.outcomes, int(common.argmax())))


def _aligned(realized: MatrixSeries, panel: Panel, notes: list[str]) -> tuple[MatrixSeries, Panel]:
    if not (realized.labelled and panel.labelled):
        if (len(realized), realized.n) != (len(panel), panel.n):
            raise InputError(
                f"the matrices have {len(realized):,} days of {realized.n} assets, but the returns "
                f"have {len(panel):,} of {panel.n}"
            )
        return realized, Panel(panel.values, realized.dates, realized.assets, realized.labelled)
    where = panel.assets.get_indexer(realized.assets)
    if (where < 0).any():
        raise InputError(
            f"there are no returns for {listing(realized.assets[where < 0])}; the returns are of "
            f"{listing(panel.assets, 30)}"
        )
    rows = panel.dates.get_indexer(realized.dates)
    if not (shared := rows >= 0).any():
        spans = [f"{day_label(d[0])} to {day_label(d[-1])}" for d in (realized.dates, panel.dates)]
        raise InputError(f"the matrices ({spans[0]}) and the returns ({spans[1]}) share no day")
    if left := len(realized) + len(panel) - 2 * shared.sum():
        notes.append(f"Left out {left:,} of the days, which lack either a matrix or returns.")
    realized = realized[shared]
    values = np.ascontiguousarray(panel.values[np.ix_(where, rows[shared])])
    return realized, Panel(values, realized.dates, realized.assets, True)
