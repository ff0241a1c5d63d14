"""From what a user's files hold to what a model needs, and its fit, with notes on each step."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from covdyn._dataset import Dataset, Needs
from covdyn._errors import InputError, TooLargeError, check_count, listing
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._panel import Panel
from covdyn.inputs.loading import TAKES_GAPS, UserData, as_diagonal
from covdyn.models.registry import MODELS
from covdyn.models.results import Results

WEEK = 5
SQUARES = "With no intraday data, each day's squared return stands for its variance."


@dataclass(frozen=True, slots=True, eq=False)
class Fitted:
    """`notes` say how the data were converted. `correlations` are what the variances were taken
    from, and None if the files hold variances alone. `days` is the number of days in one step of
    the model."""

    fit: Results
    notes: list[str]
    correlations: MatrixSeries | Panel | None = None
    days: int = 1

    @property
    def estimates(self) -> pd.DataFrame:
        """A row for each parameter. The last three columns are empty without standard errors."""
        members = {"estimate": "params", "std_error": "std_errors", "t": "tvalues", "p": "pvalues"}
        columns = {key: getattr(self.fit, name, float("nan")) for key, name in members.items()}
        return pd.DataFrame(columns).rename_axis("parameter").reset_index()


def fit_to(
    data: UserData,
    name: str,
    options: dict[str, Any],
    block: int | None = None,
    drop_singular: bool = False,
    check: Callable[[Any], None] | None = None,
    horizon: int = 1,
) -> Fitted:
    """`options` are keywords of the model's class. `check` may refuse the model before its fit,
    and `horizon` is the longest that will be forecast."""
    entry = MODELS[name]
    notes: list[str] = []
    kind, alone = entry.load(), False
    if data.series is not None and entry.variances_alone and Needs.VARIANCES not in kind.needs:
        notes.append("The files hold variances only, so no covariances are forecast.")
        data = replace(data, series=None, realized=as_diagonal(data.series))
        alone = True
    dataset, days = _converted(data, kind.needs, block, drop_singular, notes)
    try:
        model = kind.from_data(replace(dataset, horizons=(horizon,)), **{**entry.preset, **options})
        if check is not None:
            check(model)
        fit = model.fit()
    except TooLargeError:
        raise
    except InputError as error:
        if data.session_returns is not None and dataset.realized is not None:
            hint = "the matrices are those of `covdyn realized`, and take its options"
            raise InputError(f"{error} ({hint})") from None
        if data.cut_short:
            hint = "Only the days that all assets share were kept."
            raise InputError(f"{error}. {hint} {TAKES_GAPS}") from None
        if days == 1:
            raise
        raise InputError(f"{error} (each of these days is a block of {days} returns)") from None
    source = dataset.outcomes if dataset.variances is None and not alone else None
    return Fitted(fit, [*notes, *model.notes], source, days)


def _converted(
    data: UserData, needs: Needs, block: int | None, drop_singular: bool, notes: list[str]
) -> tuple[Dataset, int]:
    """The data, and the days in each of their steps."""
    if data.series is not None:
        if Needs.VARIANCES not in needs:
            suited = [name for name, entry in MODELS.items() if entry.variances_alone]
            own = [name for name in suited if Needs.VARIANCES in MODELS[name].load().needs]
            others = ", ".join(name for name in suited if name not in own)
            raise InputError(
                f"these look like series of variances, which suit {' and '.join(own)}, and also "
                f"{others}; if they are not, say what they are with --kind"
            )
        if block is not None:
            raise InputError("--block has no effect on a series of variances")
        return Dataset(variances=data.series), 1
    if needs.returns_only:
        return Dataset(returns=_returns(data, notes), target="returns"), 1
    if data.realized is None:
        assert data.returns is not None
        data.returns.check_not_prices()
        if needs & (Needs.RETURNS | Needs.VARIANCES) and block in (None, 1):
            if Needs.VARIANCES in needs:
                notes.append(SQUARES)
            return Dataset(returns=data.returns, target="returns"), 1
        least = -(-(data.returns.n + 2) // WEEK) * WEEK
        days = least if block is None else check_count("--block", block)
        series, drop_singular = (
            _in_blocks(Panel.of(data.returns), days, notes),
            Needs.DEFINITE in needs,
        )
    elif block is not None:
        raise InputError("--block has no effect where there are realized covariances")
    else:
        series, days = data.realized, 1
        if data.returns is not None and data.session_returns is None:
            notes.append("This model takes the matrices, so the daily files were not used.")
        if Needs.VARIANCES in needs:
            notes.append("This model takes the variances only.")
    return Dataset(_without_singular(series, notes) if drop_singular else series), days


def _without_singular(series: MatrixSeries, notes: list[str]) -> MatrixSeries:
    definite = positive_definite(series.values)
    if definite.mean() < 0.5:
        raise InputError(
            "most of the matrices are singular, as when there are more assets than returns in "
            "each; choose fewer --assets, or a model that takes singular matrices, such as mixture"
        )
    if definite.all():
        return series
    days = listing(map(day_label, series.dates[~definite]))
    notes.append(f"Left out the singular matrices of {days}.")
    return series[definite]


def _returns(data: UserData, notes: list[str]) -> Panel:
    if data.returns is None:
        raise InputError(
            "this model needs daily returns, which these files do not provide: give prices, "
            "returns, ticks or bars. For BEKK dynamics of covariance matrices, fit caw or cbf"
        )
    if data.session_returns is not None:
        notes.append(
            "This model takes log returns from each session's last price to the next's. Prices are "
            "not adjusted for splits or dividends."
        )
    elif data.realized is not None:
        notes.append("This model takes the daily returns, so the matrices were not used.")
    return data.returns


def _in_blocks(returns: Panel, days: int, notes: list[str]) -> MatrixSeries:
    """Sums of r r' over blocks of days. The last ends with the data; each has its last date."""
    if len(returns) < days:
        raise InputError(f"the sample is too short: {len(returns)} returns make no block of {days}")
    returns.check_room_for_matrices(len(returns) // days)
    whole = returns[len(returns) % days :]
    r = whole.values.T.reshape(-1, days, returns.n)
    notes.append(
        SQUARES
        if days == 1
        else f"With no intraday data, the matrices are sums of r r' over {len(r):,} blocks of "
        f"{days} returns. So each day of this model, and each step ahead, is {days} days long."
    )
    return MatrixSeries(r.mT @ r, whole.dates[days - 1 :: days], whole.assets)
