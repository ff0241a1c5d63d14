"""From a sample's days to a series of matrices, with its gaps and repairs reported."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from covdyn._errors import InputError, listing
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._progress import shown_as
from covdyn._typing import FloatArray
from covdyn.realized.cleaning.sample import Sample
from covdyn.realized.estimators import one_day, sparse
from covdyn.realized.estimators.synchronising import Day
from covdyn.realized.report import Report, days_are
from covdyn.realized.sessions.calendar import DAY, date_of
from covdyn.realized.settings import Settings


class NoDaysError(InputError):
    """The ticks were read, but no day has a matrix."""


@shown_as("making the daily matrices")
def daily_matrices(
    sample: Sample, settings: Settings, overnight: bool, project: bool, keep: bool
) -> tuple[MatrixSeries, FloatArray]:
    """Also each day's returns. With `keep`, an incomplete day stays, with NaN for what it lacks."""
    sample.check_room_for_matrices()
    report, n = sample.report, len(sample.assets)
    numbers, matrices, returns = [], [], []
    closes, ever_priced = np.full(n, np.nan), np.zeros(n, dtype=bool)
    for number, whole in sample.days():
        date, priced = date_of(number), whole.counts >= 2
        ever_priced |= priced
        matrix, moves = np.full((n, n), np.nan), np.full(n, np.nan)
        if priced.all() or (keep and priced.any()):
            day = whole.select(priced)
            block = one_day.estimate(day, settings)
            start = day.log_prices[day.starts]
            if overnight:
                if np.isnan(closes[priced]).any():
                    report.no_overnight.append(date)
                start, opens = np.where(np.isnan(closes[priced]), start, closes[priced]), start
                formula = sparse.semi if settings.estimator == "semi" else sparse.plain
                block += formula(np.column_stack([start, opens]), settings)
            moves[priced] = day.log_prices[day.stops - 1] - start
            if project and not np.isnan(block[0, 0]):
                _repair(block, day, settings, date, report)
            matrix[np.outer(priced, priced)] = block.ravel()
        complete = not np.isnan(matrix.diagonal()).any()
        if not complete:
            report.incomplete[date] = [str(sample.assets[a]) for a in np.flatnonzero(~priced)]
        if complete or keep:
            numbers.append(number)
            matrices.append(matrix)
            returns.append(moves)
        if overnight:
            closes = np.full(n, np.nan)
            closes[whole.counts > 0] = whole.log_prices[whole.stops[whole.counts > 0] - 1]

    assets = pd.Index(sample.assets)
    if not (matrices and ever_priced.any()):
        raise NoDaysError(_why_no_days(sample, assets[~ever_priced]))
    dates = pd.DatetimeIndex((np.array(numbers) * DAY).view("datetime64[ns]"))
    return MatrixSeries(np.array(matrices), dates, assets), np.array(returns)


def _repair(matrix: FloatArray, day: Day, settings: Settings, date: str, report: Report) -> None:
    # A semivariance may truly be zero.
    if settings.estimator != "semi" and one_day.restore_variances(matrix, day, settings):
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
