"""A model by its name on the command line, fitted to whatever the user's files give."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from covdyn._errors import CovdynWarning, InputError, TooLargeError, check_count, listing, warn
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._panel import Panel
from covdyn._progress import shown_as
from covdyn.inputs.loading import UserData
from covdyn.models.matrices.cbf.model import CAW, CAWHAR, CBF, CBFHAR
from covdyn.models.matrices.cbf.results import CBFResults
from covdyn.models.matrices.factor import FactorCBF
from covdyn.models.matrices.var_har import VARHAR
from covdyn.models.returns.bekk.filtered import FilteredReturns
from covdyn.models.returns.bekk.model import BEKK
from covdyn.models.returns.multiplicative.bandwidth import PILOT, least_width
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK, UpdateError
from covdyn.models.returns.multiplicative.results import MultiplicativeResults
from covdyn.models.variances.har.exponential import ExpHAR
from covdyn.models.variances.har.model import HAR
from covdyn.models.variances.har.results import HARResults

MODEL_CLASSES: dict[str, Any] = {
    "cbf": CBF,
    "cbf-har": CBFHAR,
    "caw": CAW,
    "caw-har": CAWHAR,
    "factor-cbf": FactorCBF,
    "var-har": VARHAR,
    "bekk": BEKK,
    "multiplicative": MultiplicativeBEKK,
    "har": HAR,
    "exp-har": ExpHAR,
}
OF_RETURNS, OF_VARIANCES = ("bekk", "multiplicative"), ("har", "exp-har")
MOST_FOR_FULL = 4
WEEK = 5
LAGS = 10


@dataclass(frozen=True, slots=True, eq=False)
class Fitted:
    """`notes` say how the data were converted. A HAR model's `matrices` are those whose variances
    it took, if there are any. `days` is the number of days in one step of the model."""

    fit: Any
    notes: list[str]
    matrices: MatrixSeries | None = None
    days: int = 1


def fit_to(
    data: UserData,
    name: str,
    options: dict[str, Any],
    block: int | None = None,
    drop_singular: bool = False,
    check: Callable[[Any], None] | None = None,
) -> Fitted:
    """`options` are keywords of the model's class. `check` may refuse the model before its fit."""

    def model(sample: Any, **keywords: Any) -> Any:
        unfitted = MODEL_CLASSES[name](sample, **keywords)
        if check is not None:
            check(unfitted)
        return unfitted

    options = dict(options)
    notes: list[str] = []
    if data.series is not None and name in OF_VARIANCES:
        if block is not None:
            raise InputError("--block has no effect on a series of variances")
        return Fitted(model(data.series.to_user(), **options).fit(), notes)
    if data.series is not None:
        raise InputError(
            "these look like series of variances, which suit har and exp-har only; if they are "
            "not, say what they are with --kind"
        )
    if name in OF_RETURNS:
        returns = _returns(data, notes)
        _suit_defaults(returns, name, options, notes)
        try:
            return Fitted(model(returns, **options).fit(), notes)
        except UpdateError:
            notes.append("The efficient steps give no valid fit, so these are the first two steps.")
            return Fitted(model(returns, **options).fit(efficient=False), notes)
    if data.realized is None:
        assert data.returns is not None
        data.returns.check_not_prices()
        least = 1 if name in OF_VARIANCES else -(-(data.returns.n + 2) // WEEK) * WEEK
        days = least if block is None else check_count("--block", block)
        series = _in_blocks(data.returns, days, notes)
        drop_singular = name not in (*OF_VARIANCES, "var-har", "factor-cbf")
    elif block is not None:
        raise InputError("--block has no effect where there are realized covariances")
    else:
        series, days = data.realized, 1
        if data.returns is not None and data.session_returns is None:
            notes.append("This model takes the matrices, so the daily files were not used.")
    if drop_singular and not (definite := positive_definite(series.values)).all():
        if definite.mean() < 0.5:
            raise InputError(
                "most of the matrices are singular, as when there are more assets than returns in "
                "each; choose fewer --assets, or factor-cbf"
            )
        notes.append(
            f"Left out the singular matrices of {listing(map(day_label, series.dates[~definite]))}."
        )
        series = series[definite]
    if name in OF_VARIANCES and data.realized is not None:
        notes.append("This model takes the variances only.")
    try:
        return Fitted(model(series, **options).fit(), notes, series, days)
    except TooLargeError:
        raise
    except InputError as error:
        if data.session_returns is not None:
            hint = "the matrices are those of `covdyn realized`, and take its options"
            raise InputError(f"{error} ({hint})") from None
        if days == 1:
            raise
        raise InputError(f"{error} (each of these days is a block of {days} returns)") from None


def _returns(data: UserData, notes: list[str]) -> Panel:
    if data.returns is None:
        raise InputError(
            "this model needs daily returns, which cannot be had from these files: give prices, "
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


def _suit_defaults(returns: Panel, name: str, options: dict[str, Any], notes: list[str]) -> None:
    if "structure" not in options and returns.n > MOST_FOR_FULL:
        options["structure"] = "diagonal"
        notes.append(
            "The structure is diagonal, as data seldom identify a full one of so many assets."
        )
    least = np.ceil(100 * least_width(returns.n) / len(returns)) / 100
    if name == "multiplicative" and "bandwidth" not in options and PILOT < least <= 1:
        options["bandwidth"] = float(least)
        notes.append(f"The bandwidth is {least:g}, as {PILOT} is too narrow for so few days.")


def _in_blocks(returns: Panel, days: int, notes: list[str]) -> MatrixSeries:
    """Sums of r r' over blocks of days. The last ends with the data; each has its last date."""
    if len(returns) < days:
        raise InputError(f"the sample is too short: {len(returns)} returns make no block of {days}")
    returns.check_room_for_matrices(len(returns) // days)
    whole = returns[len(returns) % days :]
    r = whole.values.T.reshape(-1, days, returns.n)
    notes.append(
        "With no intraday data, each day's squared return stands for its variance."
        if days == 1
        else f"With no intraday data, the matrices are sums of r r' over {len(r):,} blocks of "
        f"{days} returns. So each day of this model, and each step ahead, is {days} days long."
    )
    return MatrixSeries(r.mT @ r, whole.dates[days - 1 :: days], whole.assets)


def estimates_of(fit: Any) -> pd.DataFrame:
    columns = {
        "estimate": fit.params,
        "std_error": fit.std_errors,
        "t": fit.tvalues,
        "p": fit.pvalues,
    }
    return pd.DataFrame(columns).rename_axis("parameter").reset_index()


@shown_as("testing the residuals")
def diagnostics(fit: Any) -> pd.DataFrame:
    """Tests down, with `statistic` and `pvalue`. Those that this fit does not allow are absent."""
    inner = getattr(fit, "factor_fit", fit)
    rows: dict[str, tuple[float, float]] = {}
    tests: list[Any] = [_inner_products] if isinstance(inner, CBFResults) else [_ljung_box]
    if isinstance(inner, MultiplicativeResults):
        tests.append(_constancy)
    for test in tests:
        try:
            with warnings.catch_warnings(action="error", category=CovdynWarning):
                rows |= test(inner)
        except TooLargeError as error:
            warn(f"a test is left out: {error}")
        except (InputError, CovdynWarning):
            continue
    return pd.DataFrame.from_dict(rows, "index", columns=["statistic", "pvalue"])


def _inner_products(fit: CBFResults) -> dict[str, tuple[float, float]]:
    table = fit.inner_product_test([2, 5])
    return {
        f"no autocorrelation to lag {lag} (inner products)": tuple(row)
        for lag, row in table.iterrows()
    }


def _ljung_box(fit: Any) -> dict[str, tuple[float, float]]:
    from scipy.special import chdtrc

    from covdyn._autocorrelation import autocorrelations

    rows = {}
    if isinstance(fit, FilteredReturns):
        test = fit.portmanteau_test(LAGS)
        rows[f"no autocorrelation to lag {LAGS} (portmanteau)"] = test["statistic"], test["pvalue"]
        errors, names, what = np.asarray(fit.residuals) ** 2, fit._u.assets, "squared residuals"
    elif isinstance(fit, HARResults):
        errors, names, what = np.asarray(fit.residuals), fit._series.names, "residuals"
    else:
        residuals = MatrixSeries.of(fit.residuals)
        errors, names = np.diagonal(residuals.values, axis1=1, axis2=2), residuals.assets
        what = "variance's residuals"
    if (days := len(errors)) > 2 * LAGS:
        weights = days * (days + 2) / (days - np.arange(1, LAGS + 1))
        for name, statistic in zip(
            names, weights @ autocorrelations(errors, LAGS) ** 2, strict=True
        ):
            label = f"{name}: no autocorrelation of the {what} to lag {LAGS} (Ljung-Box)"
            rows[label] = statistic, chdtrc(LAGS, statistic)
    return rows


def _constancy(fit: MultiplicativeResults) -> dict[str, tuple[float, float]]:
    test = fit.constancy_test()
    return {"the long-run covariance is constant (score)": (test["statistic"], test["pvalue"])}
