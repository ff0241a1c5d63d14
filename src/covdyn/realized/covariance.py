"""Daily realized covariance matrices from ticks or bars."""

from __future__ import annotations

import math
from collections import Counter

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, check_count, listing, warn
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._typing import BoolArray, FloatArray
from covdyn.io.zones import localize, zone
from covdyn.realized import estimators
from covdyn.realized.calendar import Calendar, parse_interval
from covdyn.realized.cleaning import TIES, Prices, Rows, clean_asset

DEFAULT_INTERVAL = pd.Timedelta(minutes=5).value


def realized_covariance(
    ticks: pd.DataFrame,
    estimator: str = "rcov",
    *,
    every: str | pd.Timedelta | None = None,
    session: str | None = None,
    tz: str | None = None,
    input_tz: str | None = None,
    clean: bool = True,
    ties: str = "median",
    incomplete: str = "drop",
    scale: float = 1.0,
    subgrids: int | None = None,
    threshold: float | None = None,
    project: bool = True,
) -> pd.DataFrame:
    """One covariance matrix of log returns for each day, without the overnight return.

    `ticks` is as `read_ticks` returns it, or has times down and assets across. The result is
    indexed by (date, asset), and `attrs["notes"]` says what was dropped or repaired.

    estimator: "rcov", the sum of r r' on a previous-tick grid, or "tarvm".
    every: the grid's step; by default 5 minutes, or the bars' length if that is longer.
    session: such as "09:30-16:00"; by default the whole day.
    tz: the exchange's zone, in which days and the session are counted.
    input_tz: the zone of stamps that have none, if it is not `tz`.
    clean: drop ticks far from the median of their neighbours.
    ties: merge an asset's equal stamps into their "median" price, or "keep" them in their order.
    incomplete: "drop" a day on which an asset has under two prices, or "keep" it with NaN for
        that asset. Either draws a warning.
    scale: multiplies the returns; 100 gives percent.
    subgrids, threshold: for "tarvm", the number of shifted grids (5), and the share of the day's
        median variance below which a covariance is set to zero (0.05).
    project: make an estimate that can be indefinite positive definite, keeping its variances.
    """
    check_choice("estimator", estimator, estimators.ESTIMATORS)
    check_choice("rule for ties", ties, TIES)
    check_choice("rule for incomplete days", incomplete, ("drop", "keep"))
    if not 0 < scale < math.inf:
        raise InputError(f"scale must be a positive number; got {scale!r}")
    if estimator != "tarvm" and (subgrids, threshold) != (None, None):
        raise InputError(f"subgrids and threshold belong to the estimator tarvm, not {estimator}")
    if threshold is not None and not 0 <= threshold < math.inf:
        raise InputError(f"threshold must be a number, 0 or more; got {threshold!r}")

    ticks = _long(ticks)
    stamps = _exchange_time(ticks, tz, input_tz)
    calendar = Calendar.covering(stamps, session)
    if str(stamps.tz) == "UTC" and (tz or input_tz) is None and not calendar.whole_day:
        raise InputError(
            f"the stamps are instants, so the session {session} needs the exchange's zone; give it "
            "with --tz (tz= in Python), even if it is UTC"
        )
    assets, rows = _by_asset(ticks, stamps)
    longest_bar = max(int(asset.lengths.max(initial=0)) for asset in rows)
    settings = estimators.Settings(
        every=max(DEFAULT_INTERVAL, longest_bar) if every is None else parse_interval(every),
        subgrids=5 if subgrids is None else check_count("subgrids", subgrids),
        threshold=0.05 if threshold is None else threshold,
    )
    dropped: Counter[str] = Counter()
    prices = [clean_asset(asset, calendar, ties, clean, dropped) for asset in rows]

    counts = np.column_stack([asset.stops - asset.starts for asset in prices])
    traded, priced, complete = counts.max(axis=1) > 0, counts >= 2, counts.min(axis=1) >= 2
    where = f"{session or 'the whole day'}, {stamps.tz or 'in the clock time of the stamps'}"
    if not (complete.any() or (incomplete == "keep" and priced.any())):
        absent = listing(assets[~priced.any(axis=0)]) or "some asset"
        raise InputError(
            f"no day has prices for every asset: {absent} has under two in each session ({where}). "
            "Check the session, the time zones and the files' dates"
        )
    wanted = traded if incomplete == "keep" else complete
    values = _estimate(prices, calendar, wanted, priced, estimator, settings)
    values *= scale**2
    series = MatrixSeries(values, calendar.dates[wanted], assets)

    notes = [
        *ticks.attrs.get("notes", []),
        f"session: {where}; a return every {settings.every / 60e9:g} min",
        *(f"{count:,} rows {cause}" for cause, count in dropped.items() if count),
    ]
    warnings = _gaps(calendar.dates, assets, traded & ~complete, priced, incomplete)
    if project and estimator in estimators.CAN_BE_INDEFINITE:
        days = _project(series)
        if days:
            notes.append(f"{_days(days)} projected to positive definite: {', '.join(days)}")
        if len(days) > max(1, len(series) / 2):
            warnings.append(
                "most days had to be projected, as when there are more assets than returns; they "
                "are still nearly singular, so fit a factor model to them"
            )
    if project or estimator not in estimators.CAN_BE_INDEFINITE:
        warnings += _singular(series)
    for message in warnings:
        warn(message)
    frame = series.to_frame()
    frame.attrs["notes"] = notes + warnings
    return frame


def _long(ticks: pd.DataFrame) -> pd.DataFrame:
    if isinstance(ticks, pd.DataFrame) and {"time", "asset", "price"} <= set(ticks.columns):
        long = ticks
    elif isinstance(ticks, pd.DataFrame) and isinstance(ticks.index, pd.DatetimeIndex):
        if ticks.columns.has_duplicates or ticks.columns.nlevels > 1:
            raise InputError("each column of prices needs a name of its own")
        row, column = np.nonzero(ticks.notna().to_numpy())
        asset = pd.Categorical.from_codes(column, ticks.columns)
        price = ticks.to_numpy()[row, column]
        long = pd.DataFrame({"time": ticks.index[row], "asset": asset, "price": price})
    else:
        raise InputError(
            "ticks must be a DataFrame with the columns time, asset and price, as read_ticks "
            "returns, or one of prices with times down and assets across"
        )
    if long.empty:
        raise InputError("there are no ticks")
    if not pd.api.types.is_datetime64_any_dtype(long["time"]):
        raise InputError(f"the column time must hold datetimes, not {long['time'].dtype}")
    for name in ("time", "asset"):
        if long[name].hasnans:
            raise InputError(f"row {long.index[long[name].isna().argmax()]} has no {name}")
    return long


def _exchange_time(ticks: pd.DataFrame, tz: str | None, input_tz: str | None) -> pd.DatetimeIndex:
    stamps, own_zone = pd.DatetimeIndex(ticks["time"]).as_unit("ns"), input_tz or tz
    if stamps.tz is None and own_zone is not None:
        stamps = localize(stamps, own_zone, lambda row: f"row {ticks.index[row]}")
    return stamps if tz is None else stamps.tz_convert(zone(tz))


def _by_asset(ticks: pd.DataFrame, stamps: pd.DatetimeIndex) -> tuple[pd.Index, list[Rows]]:
    asset = pd.Categorical(ticks["asset"])
    lengths = np.broadcast_to(np.int64(0), len(ticks))
    if "length" in ticks:
        lengths = pd.TimedeltaIndex(ticks["length"].fillna(pd.Timedelta(0))).as_unit("ns").asi8
    try:
        prices = ticks["price"].to_numpy(dtype=np.float64, na_value=np.nan)
        opens = ticks["open"].to_numpy(np.float64, na_value=np.nan) if "open" in ticks else None
    except (TypeError, ValueError) as error:
        raise InputError(f"prices must be numbers: {error}") from None
    rows = Rows(stamps.asi8, prices, lengths, opens)
    sizes = np.bincount(asset.codes, minlength=len(asset.categories))
    groups = np.split(np.argsort(asset.codes, kind="stable"), np.cumsum(sizes)[:-1])
    return asset.categories[sizes > 0], [rows[group] for group in groups if len(group)]


def _estimate(
    prices: list[Prices],
    calendar: Calendar,
    wanted: BoolArray,
    priced: BoolArray,
    estimator: str,
    settings: estimators.Settings,
) -> FloatArray:
    times = np.concatenate([asset.times for asset in prices])
    log_prices = np.concatenate([asset.log_prices for asset in prices])
    offsets = np.cumsum([0] + [len(asset.times) for asset in prices[:-1]])
    starts = np.column_stack([asset.starts for asset in prices]) + offsets
    stops = np.column_stack([asset.stops for asset in prices]) + offsets
    values = np.full((wanted.sum(), len(prices), len(prices)), np.nan)
    for matrix, d in zip(values, np.flatnonzero(wanted), strict=True):
        some = priced[d]
        if some.any():
            day = estimators.Day(
                times, log_prices, starts[d, some], stops[d, some], int(calendar.opens[d])
            )
            matrix[np.ix_(some, some)] = estimators.ESTIMATORS[estimator](day, settings)
    return values


def _gaps(
    dates: pd.DatetimeIndex, assets: pd.Index, gaps: BoolArray, priced: BoolArray, rule: str
) -> list[str]:
    if not gaps.any():
        return []
    days = [
        f"{day_label(dates[d])} ({listing(assets[~priced[d]], 4)})" for d in np.flatnonzero(gaps)
    ]
    outcome = "left out" if rule == "drop" else "kept with missing entries"
    return [
        f"{_days(days)} incomplete and {outcome}, as an asset has under two prices: {listing(days)}"
    ]


def _project(series: MatrixSeries) -> list[str]:
    """In place; return the days. Assets whose variance is missing or zero stay as they are."""
    days = []
    for date, matrix in zip(series.dates, series.values, strict=True):
        block = np.ix_(*[np.diagonal(matrix) > 0] * 2)
        if matrix[block].size and not positive_definite(matrix[block]):
            matrix[block] = estimators.project(matrix[block])
            days.append(day_label(date))
    return days


def _singular(series: MatrixSeries) -> list[str]:
    whole = series[np.isfinite(series.values.sum(axis=(1, 2)))]
    days = [day_label(date) for date in whole.dates[~positive_definite(whole.values)]]
    cause = "a price does not move, or there are fewer returns than assets"
    return [f"{_days(days)} singular ({cause}): {listing(days)}"] if days else []


def _days(days: list[str]) -> str:
    return "1 day is" if len(days) == 1 else f"{len(days):,} days are"
