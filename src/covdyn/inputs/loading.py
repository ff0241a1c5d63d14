"""From a user's files, of any kind, to realized matrices and daily returns."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import CovdynWarning, InputError, check_choice, listing
from covdyn._frequency import frequency_name, period_name, usual_step
from covdyn._matrices import MatrixSeries, day_label
from covdyn._panel import Panel, check_positive, log_returns
from covdyn.inputs.calendars import across_weekends, calendar_notes
from covdyn.inputs.closing_prices import closing_prices
from covdyn.inputs.named_files import Files, listed, paths_of, split_name
from covdyn.inputs.period import Period
from covdyn.io.detect import kind_of
from covdyn.io.formats.tables import open_tables
from covdyn.io.prices.reader import MISSING, NoCommonDatesError, as_table, joined
from covdyn.io.rcov.files import read_rcov
from covdyn.io.screening.messages import alerts
from covdyn.io.screening.screen import screened
from covdyn.models.registry import MODELS
from covdyn.realized.covariance import realize

_DAILY = ("column", "missing", "date_order", "decimal", "column_map")
TAKES_GAPS = "The model mixture takes unequal histories, and keeps every asset's days."
_INTRADAY = (
    *("estimator", "every", "session", "exchange", "tz", "input_tz", "overnight", "clean"),
    *("bar_stamp", "scale", "date_order", "decimal", "missing", "repair", "column_map"),
)
# The options that each kind of file takes. "series" are daily variances or volatilities.
OPTIONS = {
    "prices": (*_DAILY, "scale", "repair"),
    "returns": (*_DAILY, "repair"),
    "series": _DAILY,
    "ticks": _INTRADAY,
    "bars": _INTRADAY,
    "rcov": ("layout", "date_order", "decimal", "missing", "column_map"),
}
_MIXTURES = ({"rcov", "prices"}, {"rcov", "returns"}, {"ticks", "prices"}, {"ticks", "returns"})


@dataclass
class UserData:
    """What the files give. `returns` run from close to close. From ticks or bars,
    `session_returns` cover the same hours as the matrices. `cut_short` says that keeping only the
    days which all assets share has cost many, and `mixed_weeks` that some assets' returns span a
    weekend on which others trade."""

    realized: MatrixSeries | None = None
    returns: Panel | None = None
    session_returns: Panel | None = None
    series: Panel | None = None
    notes: list[str] = field(default_factory=list)
    cut_short: bool = False
    mixed_weeks: bool = False

    def for_comparison(self, target: str | None) -> tuple[dict[str, Any], list[str]]:
        """The arguments of `compare` that the files settle, and the notes."""
        if self.series is not None:
            note = "Took the series as variances, with covariances of zero, in the portfolio too."
            models = [name for name, entry in MODELS.items() if entry.variances_alone]
            data = {"data": as_diagonal(self.series), "models": models}
            return data, [*self.notes, note]
        if self.realized is None:
            return {"data": self.returns}, self.notes
        if self.session_returns is None or target == "returns":
            return {"data": self.realized, "returns": self.returns}, self.notes
        note = "The models of returns use returns over the same hours as the matrices."
        return {"data": self.realized, "returns": self.session_returns}, [*self.notes, note]


def as_diagonal(variances: Panel) -> MatrixSeries:
    """With covariances of zero, and NaN in the row and the column of an absent asset."""
    variances.check_room_for_matrices(len(variances))
    rows = variances.rows
    return variances.matrices(rows[:, :, None] * np.eye(variances.n) + 0 * rows[:, None, :])


@dataclass(frozen=True, slots=True)
class _Request:
    """What is asked of every kind of file."""

    assets: Sequence[str] | None
    period: Period
    missing: str
    repair: bool

    @property
    def gaps(self) -> bool:
        return self.missing == "keep"


def load(
    files: Sequence[str],
    assets: Sequence[str] | None = None,
    kind: str | None = None,
    with_returns: bool = True,
    start: str | None = None,
    end: str | None = None,
    gaps: bool = False,
    used_elsewhere: Sequence[str] = (),
    **given: Any,
) -> UserData:
    """Matrices or intraday files may come with daily ones. NAME=FILE names a file's one asset.

    Ticks give close-to-close returns only `with_returns`. `gaps` says that the model takes NaN:
    then each asset keeps its whole history, unless `missing` asks for the common days. Without it,
    only the common days are kept. The screen's warnings are the notes of type `Alert`. An
    option that the files do not take is refused, unless it is `used_elsewhere`.
    """
    options = {key: value for key, value in given.items() if value is not None}
    groups = _by_kind(files, kind or ("rcov" if "layout" in options else None), options)
    taken = {*used_elsewhere, *(key for k in groups for key in OPTIONS[k])}
    if unused := [key for key in options if key not in taken]:
        flags = ("--no-clean" if key == "clean" else f"--{key.replace('_', '-')}" for key in unused)
        raise InputError(f"{listing(flags)} has no effect on files of {' and '.join(groups)}")
    data = UserData()
    missing = options.pop("missing", "keep" if gaps else "error")
    check_choice("policy for missing values", missing, MISSING)
    if missing == "keep" and not gaps:
        missing = "drop"
        data.notes.append(
            "This model needs complete data, so only the days common to all were kept."
        )
    own = {k: {key: options[key] for key in OPTIONS[k] if key in options} for k in groups}

    asked = _Request(assets, Period.of(start, end), missing, options.get("repair", False))
    daily = next((k for k in groups if k in ("prices", "returns", "series")), None)
    # The notes repeat every warning.
    with warnings.catch_warnings(action="ignore", category=CovdynWarning):
        if daily is not None and "ticks" in groups:
            table = _intraday_and_daily(data, groups, daily, asked, own)
        else:
            table = None if daily is None else _table(data, daily, groups[daily], asked, own[daily])
            if "ticks" in groups:
                _intraday(data, groups["ticks"], asked, own["ticks"], with_returns)
        if "rcov" in groups:
            _matrices(data, groups["rcov"], asked, own["rcov"])
        for part in ("realized", "returns", "session_returns"):
            if (days := getattr(data, part)) is not None:
                setattr(data, part, days[asked.period.within(days.dates)])
        if daily is not None and table is not None:
            table = table.iloc[asked.period.within(table.index)]
            _daily(data, daily, table, groups[daily], asked, options.get("scale", 1.0))
    data.notes += asked.period.notes()
    return data


def _by_kind(files: Sequence[str], kind: str | None, options: dict[str, Any]) -> dict[str, Files]:
    if kind is not None:
        check_choice("kind of file", kind, OPTIONS)
    groups: dict[str, Files] = {}
    for name, path in map(split_name, files):
        found = kind or kind_of(path, options.get("column"), options.get("column_map"))
        groups.setdefault("ticks" if found == "bars" else found, []).append((name, path))
    if len(groups) > 1 and set(groups) not in _MIXTURES:
        held = ", but ".join(f"{files[0][1]} holds {k}" for k, files in groups.items())
        raise InputError(f"{held}; give one kind, or say which they are with --kind")
    return groups


def _check_assets(wanted: Sequence[str], known: Sequence[str], where: str) -> None:
    if absent := [name for name in wanted if name not in known]:
        raise InputError(
            f"{where}: no asset named {listing(absent)}; there are {listing(known, 30)}"
        )
    if len(set(wanted)) < len(wanted):
        twice = next(name for name in wanted if wanted.count(name) > 1)
        raise InputError(f"{where}: asset {twice} is named twice")


def _matrices(data: UserData, files: Files, asked: _Request, options: dict[str, Any]) -> None:
    frames = []
    for name, path in files:
        if name is not None:
            raise InputError(f"{path}: holds matrices, so {name!r} cannot name it")
        frames.append(read_rcov(path, **options))
        data.notes += [f"{path}: {note}" for note in frames[-1].attrs["notes"]]
        first, last = (frame.index.levels[0].dtype for frame in (frames[0], frames[-1]))
        if set(frames[-1].columns) != set(frames[0].columns) or first != last:
            raise InputError(f"{path} and {files[0][1]} differ in their assets or kind of date")
    try:
        series = MatrixSeries.from_frame(pd.concat(frames))
        series = series if asked.assets is None else series.select(list(asked.assets))
        if asked.missing != "error":
            series = _usable_days(data, series, asked.gaps)
        data.realized = MatrixSeries.of(series.to_frame(), gaps=asked.gaps)
    except InputError as error:
        hint = ""
        if any(frame.isna().any(axis=None) for frame in frames) and "missing" in str(error):
            keep = ", or --missing keep to let the mixture use their other assets"
            hint = f" (pass --missing drop{keep * (not asked.gaps)})"
        raise InputError(f"{listed(files)}: {error}{hint}") from None


def _usable_days(data: UserData, series: MatrixSeries, gaps: bool) -> MatrixSeries:
    known = ~np.isnan(series.values)
    usable = np.asarray(known.any(axis=(1, 2)) if gaps else known.all(axis=(1, 2)))
    if usable.all() or not usable.any():
        return series
    days = listing(map(day_label, series.dates[~usable]))
    data.notes.append(f"Left out the matrices with missing entries: {days}.")
    if not gaps:
        _note_cost(data, int(usable.sum()), len(usable))
    return series[usable]


def _note_cost(data: UserData, common: int, days: int) -> None:
    if days - common > max(20, days / 10):
        data.cut_short = True
        data.notes.append(f"Only {common:,} of the {days:,} dates have every asset. {TAKES_GAPS}")


def _intraday(
    data: UserData, files: Files, asked: _Request, options: dict[str, Any], with_returns: bool
) -> None:
    incomplete = "keep" if asked.gaps else "drop"
    result = realize(paths_of(files), assets=asked.assets, incomplete=incomplete, **options)
    any_asset = result.returns.notna().any(axis=1).to_numpy()
    data.realized = result.series if any_asset.all() else result.series[any_asset]
    data.session_returns = Panel.of(result.returns[any_asset], gaps=asked.gaps)
    night = "with" if options.get("overnight") else "without"
    data.notes += [
        *result.notes,
        f"Made realized covariances of {len(data.realized):,} days, by the estimator "
        f"{options.get('estimator', 'rcov')}, {night} the overnight return.",
    ]
    if not asked.gaps:
        _note_cost(data, len(result.series), len(result.series) + len(result.report["incomplete"]))
    data.notes += result.of_closes if with_returns else result.harmless_notes()
    if with_returns and len(result.closes) > 1:
        returns = log_returns(result.closes, scale=options.get("scale", 1.0))
        if len(returns := returns.dropna(how="all" if asked.gaps else "any")):
            data.returns = Panel.of(returns, gaps=asked.gaps)


def _intraday_and_daily(
    data: UserData,
    groups: dict[str, Files],
    kind: str,
    asked: _Request,
    options: dict[str, dict[str, Any]],
) -> pd.DataFrame:
    """Daily prices of the same assets go with the matrices. Those of other assets join the
    sessions' last prices, and then there are no matrices."""
    files = groups["ticks"]
    closes = closing_prices(paths_of(files), True, **options["ticks"])
    everything = replace(asked, assets=None, missing="keep")
    names = _table(UserData(), kind, groups[kind], everything, options[kind]).columns
    if kind != "prices" or closes.columns.isin(names).any():
        table = _table(data, kind, groups[kind], asked, options[kind])
        _intraday(data, files, asked, options["ticks"], with_returns=False)
        return table
    wanted = [*closes.columns, *names] if asked.assets is None else list(asked.assets)
    _check_assets(wanted, [*closes.columns, *names], listed(files + groups[kind]))
    table = closes = closes[[name for name in wanted if name in closes]]
    if daily := [name for name in wanted if name in names]:
        own = _table(data, kind, groups[kind], replace(asked, assets=daily), options[kind])
        table = closes.join(own, how="outer")
    table = table[wanted].dropna(how="all" if asked.gaps else "any")
    if len(table) < 2:
        raise InputError(
            f"{listed(files)}: the sessions and the daily prices share only one day or none"
        )
    shared = "" if asked.gaps else f", on the {len(table):,} days that all share"
    data.notes.append(
        f"The daily files have other assets, so {listing(closes.columns)} entered by each day's "
        f"last price{shared}."
    )
    return table


def _table(
    data: UserData, kind: str, files: Files, asked: _Request, options: dict[str, Any]
) -> pd.DataFrame:
    what = "price" if kind == "prices" else "return"
    tables = open_tables(
        paths_of(files), *map(options.get, ("date_order", "decimal", "column_map"))
    )
    read = joined(tables, what, options.get("column"), asked.missing, asked.assets)
    try:
        table = as_table(read, what, asked.missing)
    except NoCommonDatesError as error:
        raise InputError(f"{error}. Choose some with --assets. {TAKES_GAPS}") from None
    data.notes += table.attrs["notes"]
    dates = read.values.dates[read.values.counts() > 0]
    _note_cost(data, *(len(own[asked.period.within(own)]) for own in (table.index, dates)))
    return table


def _daily(
    data: UserData, kind: str, table: pd.DataFrame, files: Files, asked: _Request, scale: float
) -> None:
    try:
        values = table
        if kind != "series":
            values, suspects = screened(table, kind, asked.repair)
            data.notes += alerts(suspects)
        if kind == "prices":
            prices, values = values, log_returns(values, scale=check_positive("scale", scale))
            if asked.gaps and prices.isna().any(axis=None):
                bridged = scale * across_weekends(prices)
                values = values.where(bridged.isna(), bridged)
                data.mixed_weeks = bool(bridged.notna().any(axis=None))
                data.notes += calendar_notes(table, bridged)
        values = values.dropna(how="all" if asked.gaps else "any")
        if asked.repair and values.empty:
            raise InputError("the repairs leave no date with every asset; choose --assets")
        panel = Panel.of(values, kind, gaps=asked.gaps)
    except InputError as error:
        rare = kind == "prices" and 0 < (table <= 0).any(axis=1).mean() < 0.1
        hint = " If not, --start or --end can leave that day out." * bool(rare)
        raise InputError(f"{listed(files)}: {error}{hint}") from None
    span = f"{day_label(panel.dates[0])} to {day_label(panel.dates[-1])}"
    if (step := period_name(panel.dates)) != "day":
        named = "not daily" if step == "period" else frequency_name(panel.dates)
        data.notes.append(
            f"The data are {named}: the rows are about {usual_step(panel.dates):.0f} days "
            "apart, and so are the steps of a model and of its forecast."
        )
    if kind == "series":
        data.series = panel
        data.notes.append(f"Took the values of {span} as variances or volatilities, not as prices.")
        return
    data.returns, data.session_returns = panel, None
    scaled = f", times {scale:g}" * (scale != 1)
    data.notes.append(
        f"Made {len(panel):,} log returns from the prices{scaled}, {span}."
        if kind == "prices"
        else f"Took the values of {span} as returns, in their own units."
    )
