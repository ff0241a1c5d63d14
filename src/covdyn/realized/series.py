"""From a sample's days to a series of matrices, with its gaps and repairs reported."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._progress import shown_as
from covdyn._typing import BoolArray, FloatArray
from covdyn.realized.cleaning.sample import Sample
from covdyn.realized.estimators import one_day, sparse
from covdyn.realized.estimators.synchronising import Day
from covdyn.realized.report import Report, days_are
from covdyn.realized.screening import DayScreen
from covdyn.realized.sessions.calendar import DAY, date_of
from covdyn.realized.settings import Settings


class NoDaysError(InputError):
    """The ticks were read, but no day has a matrix."""


class Daily(NamedTuple):
    """`returns` cover the same hours as the matrices, and `closes` are the last prices."""

    series: MatrixSeries
    returns: FloatArray
    closes: pd.DataFrame


class _Session(NamedTuple):
    """One day's estimate for the assets that are `priced`, before any night or repair."""

    number: int
    priced: BoolArray
    block: FloatArray | None
    moves: FloatArray
    fallback: FloatArray | None  # plain variances, where the estimator's are not positive


@shown_as("making the daily matrices")
def daily_matrices(
    sample: Sample,
    settings: Settings,
    screen: DayScreen,
    *,
    overnight: bool,
    project: bool,
    keep: bool,
) -> Daily:
    """With `keep`, an incomplete day stays, with NaN for what it lacks."""
    sample.check_room_for_matrices()
    report, n = sample.report, len(sample.assets)
    sessions = []
    for number, day in sample.days():
        screen.add(number, day)
        sessions.append(_session(number, day, settings, project, keep))
    nights = screen.nights()

    numbers, matrices, returns = [], [], []
    for session, night, unusable in zip(sessions, nights.returns, nights.unusable, strict=True):
        date, priced, block = date_of(session.number), session.priced, session.block
        matrix, moves = np.full((n, n), np.nan), np.full(n, np.nan)
        if block is not None:
            moves[priced] = session.moves
            if overnight:
                if np.isnan(night[priced]).any():
                    report.no_overnight.append(date)
                move = np.nan_to_num(night[priced])
                formula = sparse.semi if settings.estimator == "semi" else sparse.plain
                block += formula(np.column_stack([np.zeros_like(move), move]), settings)
                moves[priced] += move
            if project and not np.isnan(block[0, 0]):
                _repair(block, session.fallback, settings, date, report)
            matrix[np.outer(priced, priced)] = block.ravel()
            matrix[unusable] = matrix[:, unusable] = moves[unusable] = np.nan
        complete = not np.isnan(matrix.diagonal()).any()
        if not complete:
            lacking = np.flatnonzero(~priced | unusable)
            report.incomplete[date] = [str(sample.assets[a]) for a in lacking]
        if complete or keep:
            numbers.append(session.number)
            matrices.append(matrix)
            returns.append(moves)

    assets, priced_days = pd.Index(sample.assets), np.array([s.priced for s in sessions])
    if not (matrices and priced_days.any()):
        never = ~priced_days.reshape(-1, n).any(axis=0)
        raise NoDaysError(_why_no_days(sample, assets[never]))
    dates = pd.DatetimeIndex((np.array(numbers) * DAY).view("datetime64[ns]"))
    priced_on = pd.DataFrame(priced_days, screen.dates(), sample.assets)
    priced_on = priced_on.reindex(nights.closes.index, fill_value=True)  # a repaired gap's row
    closes = nights.closes.where(priced_on)[
        priced_on.any(axis=1) if keep else priced_on.all(axis=1)
    ]
    return Daily(MatrixSeries(np.array(matrices), dates, assets), np.array(returns), closes)


def _session(number: int, whole: Day, settings: Settings, project: bool, keep: bool) -> _Session:
    priced = whole.counts >= 2
    if not (priced.all() or (keep and priced.any())):
        return _Session(number, priced, None, np.empty(0), None)
    day = whole.select(priced)
    block, fallback = one_day.estimate(day, settings), None
    # A semivariance may truly be zero.
    if project and settings.estimator != "semi" and (block.diagonal() <= 0).any():
        restored = block.copy()
        one_day.restore_variances(restored, day, settings)
        fallback = restored.diagonal().copy()
    moves = day.log_prices[day.stops - 1] - day.log_prices[day.starts]
    return _Session(number, priced, block, moves, fallback)


def _repair(
    matrix: FloatArray, fallback: FloatArray | None, settings: Settings, date: str, report: Report
) -> None:
    if fallback is not None:
        lacking = np.flatnonzero(matrix.diagonal() <= 0)
        matrix[lacking, lacking] = fallback[lacking]
        if fallback[lacking].any():
            report.restored.append(date)
    if settings.can_be_indefinite and one_day.project(matrix):
        report.projected.append(date)


def _why_no_days(sample: Sample, absent: pd.Index) -> str:
    cause = f"{listing(absent) or 'some asset'} has under two in each session"
    if sample.report.incomplete and not any(sample.report.incomplete.values()):
        cause = "the assets never trade in the same hours"
    dropped = "".join(f"; {note}" for note in sample.report.cleaning_notes())
    if sample.venues and sample.report.dropped["venue"]:
        dropped += f"; the venues are {listing(sorted(sample.venues), 20)}"
    return (
        f"no day has prices for every asset: {cause} ({sample.calendar.describe()}{dropped}). "
        "Check the session, the time zones and the files' dates"
    )


def matrix_warnings(
    series: MatrixSeries, settings: Settings, project: bool, report: Report
) -> list[str]:
    messages = []
    if len(report.projected) > max(1, len(series) / 2):
        messages.append(
            "most days had to be projected, as when there are more assets than returns; they "
            "are still nearly singular, so fit a factor model to them"
        )
    if settings.part == "mixed" or (settings.can_be_indefinite and not project):
        return messages
    whole = series[np.isfinite(series.values.sum(axis=(1, 2)))]
    if days := [day_label(date) for date in whole.dates[~positive_definite(whole.values)]]:
        cause = "a price does not move, or there are fewer returns than assets"
        messages.append(f"{days_are(days)} singular ({cause}): {listing(days)}")
    return messages


def with_interval(settings: Settings, every: int | None, sample: Sample) -> Settings:
    """By default the grid's step is the usual one, or the longest bar if that is longer."""
    return replace(settings, every=every or max(settings.every, sample.longest_bar))
