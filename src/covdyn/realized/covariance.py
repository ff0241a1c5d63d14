"""Daily realized covariance matrices from ticks or bars."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from covdyn._errors import check_choice, warn
from covdyn._matrices import MatrixSeries
from covdyn.io.formats.column_map import ColumnMap
from covdyn.io.screening.messages import alerts, raise_alerts, records
from covdyn.realized.cleaning.codes import REGULAR_CONDITIONS
from covdyn.realized.cleaning.frames import Ticks
from covdyn.realized.cleaning.rules import Rules
from covdyn.realized.cleaning.sample import Sample
from covdyn.realized.screening import DayScreen
from covdyn.realized.series import daily_matrices, matrix_warnings, with_interval
from covdyn.realized.sessions.calendar import parse_interval
from covdyn.realized.settings import MINUTE, Settings, check_positive

_READING = ("date_order", "decimal", "bar_stamp", "column_map")
_SAMPLING = {
    "refresh": "returns between refresh times",
    "pairwise": "returns between each pair's refresh times",
    "none": "returns from tick to tick",
}


def realized_covariance(
    ticks: Ticks,
    estimator: str = "rcov",
    *,
    every: str | pd.Timedelta | None = None,
    sync: str | None = None,
    session: str | None = None,
    exchange: str | None = None,
    tz: str | None = None,
    input_tz: str | None = None,
    half_days: bool = True,
    overnight: bool = False,
    assets: Iterable[Any] | None = None,
    clean: bool = True,
    ties: str = "median",
    venue: str | None = None,
    conditions: str = REGULAR_CONDITIONS,
    opens: bool = True,
    incomplete: str = "drop",
    scale: float = 1.0,
    project: bool = True,
    subgrids: int | None = None,
    threshold: float | None = None,
    part: str | None = None,
    cutoff: float | None = None,
    theta: float | None = None,
    bandwidth: int | None = None,
    jitter: int | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    bar_stamp: str | None = None,
    column_map: ColumnMap | None = None,
    repair: bool = False,
) -> pd.DataFrame:
    """One realized covariance matrix of log returns for each day, from ticks or bars.

    The default estimator is RC[t] = sum over j of r[t, j] r[t, j]', where r[t, j] holds the
    assets' log returns over the j-th interval of day t. The prices are cleaned first, and screened
    as in `screen`.

    Parameters
    ----------
    ticks : path, list of paths, mapping, DataFrame or iterable of DataFrames
        A frame is as `read_ticks` returns it, or has times down and assets across. Paths and
        iterables are taken in pieces, so that memory follows the largest day.
    estimator : str
        "rcov", "subsampled", "bipower", "semi", "threshold", "two-scale", "preaveraged",
        "hayashi-yoshida", "kernel", "composite-kernel" or "tarvm".
    every : str or Timedelta, optional
        The sampling interval. By default it is 5 minutes, or the bars' length if that is longer.
    sync : {"grid", "refresh", "pairwise"}, optional
        Previous ticks on a grid, or the refresh times of all assets or of each pair. By default
        it is the estimator's own.
    session : str, optional
        Trading hours, such as "09:30-16:00", "09:00-11:30,12:30-15:00" or "18:00-17:00". By
        default the session is the whole day.
    exchange : str, optional
        Such as "XNYS", for its time zone, hours, breaks, half days and holidays.
    tz : str, optional
        The exchange's time zone, in which days and the session are counted.
    input_tz : str, optional
        The zone of stamps that have none, if it is not `tz`.
    half_days : bool
        End `session` early on the half days of the stock exchange in `tz`, if the ticks thin out
        then. `exchange` always does.
    overnight : bool
        Add the product of the returns since the trading day before.
    assets : list, optional
        Only these, in this order.
    clean : bool
        Drop outliers, and crossed or very wide quotes.
    ties : {"median", "keep"}
        Merge an asset's equal stamps into their median price, or keep them in their order.
    venue : str, optional
        Keep one code of the column ``exchange``, or each asset's "busiest" of the day.
    conditions : str
        The letters of TAQ sale conditions to accept, or "all" to apply no codes.
    opens : bool
        Start a day of bars at its first bar's open, rather than use closes alone.
    incomplete : {"drop", "keep"}
        Drop a day on which an asset has under two prices, or keep it with NaN for that asset.
        Either raises a warning.
    scale : float
        Multiplies the returns; 100 gives percent.
    project : bool
        Make an estimate that can be indefinite positive definite, keeping its variances.
    subgrids : int, optional
        The number of shifted grids of "subsampled" and "tarvm" (5), or the slow scale of
        "two-scale" in ticks (from the noise variance).
    threshold : float, optional
        "tarvm" sets covariances below this share of the day's median variance to zero (0.05).
    part : {"negative", "positive", "mixed"}, optional
        Which semicovariance "semi" gives; by default the negative.
    cutoff : float, optional
        "threshold" sets returns beyond about so many standard deviations to zero (3).
    theta : float, optional
        "preaveraged" averages over theta times the root of the number of returns (0.8).
    bandwidth, jitter : int, optional
        The kernels' number of lags (from the noise variance), and of prices averaged at either end
        of the day (2, or 1 with under 200 prices).
    date_order, decimal, bar_stamp, column_map : optional
        For paths, as in `read_ticks`.
    repair : bool
        Repair the splits, spikes, stale runs and gaps that the screen finds, and note each.

    Returns
    -------
    DataFrame
        Indexed by (date, asset), with the assets across. ``attrs["notes"]`` says what was dropped
        or repaired, and ``attrs["report"]`` has the same by rule, asset and day.

    References
    ----------
    Barndorff-Nielsen, Hansen, Lunde and Shephard (2009), "Realized kernels in practice: trades and
    quotes", Econometrics Journal 12, for the cleaning. docs/realized.md cites each estimator.

    Examples
    --------
    >>> import pandas as pd
    >>> import covdyn as cd
    >>> times = pd.date_range("2024-03-08 10:00", periods=3, freq="5min")
    >>> prices = pd.DataFrame({"A": [100, 101, 100.0], "B": [50, 50.5, 51.0]}, times)
    >>> cd.realized_covariance(prices, scale=100).to_numpy().round(2)
    array([[1.98, 0.01],
           [0.01, 1.96]])
    """
    return realize(**locals()).to_frame()


@dataclass(frozen=True, slots=True, eq=False)
class Realized:
    """`returns` are the log returns over the very prices and days behind the matrices.

    `closes` are the sessions' last prices. `of_closes` are the screen's warnings that concern only
    them, and are not among the `notes`.
    """

    series: MatrixSeries
    returns: pd.DataFrame
    notes: list[str]
    report: dict[str, Any]
    closes: pd.DataFrame
    of_closes: list[str]

    def to_frame(self) -> pd.DataFrame:
        frame = self.series.to_frame()
        frame.attrs = {"notes": [*self.notes, *self.harmless_notes()], "report": self.report}
        return frame

    def harmless_notes(self) -> list[str]:
        """For those who take the matrices alone."""
        return [f"(between sessions, so not in the matrices) {note}" for note in self.of_closes]


def realize(
    ticks: Ticks,
    estimator: str = "rcov",
    *,
    every: str | pd.Timedelta | None = None,
    sync: str | None = None,
    overnight: bool = False,
    incomplete: str = "drop",
    scale: float = 1.0,
    project: bool = True,
    repair: bool = False,
    **options: Any,
) -> Realized:
    """`realized_covariance`, with the days' returns too."""
    rules, reading, tuning = split_options(options)
    settings = Settings.checked(estimator, sync, **tuning)
    check_choice("rule for incomplete days", incomplete, ("drop", "keep"))
    check_positive("scale", scale)
    interval, keep = None if every is None else parse_interval(every), incomplete == "keep"

    sample = Sample(ticks, rules, **reading)
    settings, report = with_interval(settings, interval, sample), sample.report
    screen = DayScreen(sample.assets, repair)
    series, returns, closes = daily_matrices(
        sample, settings, screen, overnight=overnight, project=project, keep=keep
    )
    series.values[...] *= scale**2

    sampling = _SAMPLING.get(settings.sync, f"a return every {settings.every / MINUTE:g} min")
    notes = [*report.notes, f"session: {sample.calendar.describe()}; {sampling}"]
    if estimator == "semi":
        notes.append(f"the {settings.part} semicovariance")
    warnings = report.warnings(keep) + matrix_warnings(series, settings, project, report)
    if every is not None and settings.sync != "grid":
        warnings.append(f"every has no effect here, as {estimator} takes {sampling}")
    for message in warnings:
        warn(message)
    suspects = [*screen.in_sessions, *screen.between_sessions]
    at_night = [s for s in screen.between_sessions if s.kind != "stale" and not overnight]
    raise_alerts(found := alerts([s for s in suspects if s not in at_night]))
    return Realized(
        series,
        pd.DataFrame(scale * returns, series.dates.rename("date"), series.assets),
        notes + report.cleaning_notes() + report.day_notes() + warnings + found,
        report.as_dict(sample.names) | ({"suspects": records(suspects)} if suspects else {}),
        closes,
        alerts(at_night),
    )


def split_options(options: dict[str, Any]) -> tuple[Rules, dict[str, Any], dict[str, Any]]:
    """Keywords of `realized_covariance`, as the rules, those for reading files, and the rest."""
    rest = {name: value for name, value in options.items() if value is not None}
    rules = Rules(**{f.name: rest.pop(f.name) for f in fields(Rules) if f.name in rest})
    return rules, {name: rest.pop(name) for name in _READING if name in rest}, rest
