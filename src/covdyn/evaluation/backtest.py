"""A portfolio's one-day Value at Risk and expected shortfall, forecast out of sample."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from tqdm import tqdm

from covdyn._dataset import Dataset, gather, of_assets, sample_of, variances_of
from covdyn._errors import InputError, check_choice, check_count, listing, warn
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._panel import Columns, check_positive
from covdyn._typing import FloatArray, Matrices
from covdyn.evaluation.backtest_results import Backtest
from covdyn.evaluation.candidates import Candidate, candidate
from covdyn.evaluation.compare import default_window
from covdyn.evaluation.engine import blocks_of, roll
from covdyn.evaluation.losses import minimum_variance_weights
from covdyn.forecasting.portfolio import check_weights

MINIMUM_VARIANCE = "minimum-variance"
# The quantile is that of at most so many past days, or of a window's if that is longer.
HISTORY = 1000
# The first window's fitted values begin after so many days, and after a quarter of it.
START_UP = 25


def backtest(
    data: Matrices | Columns,
    model: str | Callable[[Any], Any] = "mixture",
    weights: Any = "equal",
    *,
    returns: Columns = None,
    level: float = 0.99,
    window: int | None = None,
    expanding: bool = False,
    refit: int = 22,
    progress: bool = False,
) -> Backtest:
    """Check a portfolio's one-day Value at Risk and expected shortfall out of sample.

    The model is refitted on a rolling window, and forecasts the portfolio's variance s^2 = w' H w
    for each later day. The Value at Risk is s times a quantile of the past losses over their own s
    (filtered historical simulation), and the expected shortfall is s times their mean beyond it.
    Those past days are the last 1,000, beginning with the first window's fitted values.

    Parameters
    ----------
    data : DataFrame or array
        Daily returns, or realized covariance matrices. With NaN, the days that all the held assets
        share are checked.
    model : str or class
        A name that `compare` knows, a model class, or a function from a window to a model.
    weights : str, dict, Series or list
        "equal"; "minimum-variance", which follows each day's forecast; {asset: weight}; or numbers
        in the order of the assets. The portfolio is rebalanced daily.
    returns : DataFrame or array, optional
        The daily returns, which are needed if `data` are matrices.
    level : float
        Of the Value at Risk and the expected shortfall.
    window : int, optional
        Days in each fit; by default half the sample, and at most 1,000.
    expanding : bool
        Keep the first day of the window.
    refit : int
        Days between fits.
    progress : bool
        Show a progress bar.

    Returns
    -------
    Backtest

    References
    ----------
    Barone-Adesi, Giannopoulos and Vosper (1999), VaR without correlations for portfolios of
    derivative securities, Journal of Futures Markets 19.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2)).simulate(1000, seed=0)
    >>> result = cd.backtest(returns, weights=[0.6, 0.4], refit=100)
    >>> len(result.daily), result.zone
    (500, 'green')
    """
    if check_positive("level", level, below=1) <= 0.5:
        raise InputError(f"level must be above 0.5, such as 0.99; got {level!r}")
    data, weights, unheld = _without_idle_gaps(data, weights)
    (days, notes), chosen = gather(data, returns), candidate(model)
    notes += unheld
    if (panel := days.returns) is None:
        raise InputError("a backtest needs the daily returns too, which matrices do not give")
    days = replace(days, target="returns") if chosen.needs.returns_only else days.screened()
    window = default_window(window, days, 1)
    first = max(START_UP, window // 4)
    if window - first < (least := round(1 / (1 - level)) - 1):
        enough = max(least + START_UP, -(-4 * least // 3))
        shortage = (
            f"a window of {window:,} days is too short for the {100 * level:g}% quantile, which "
            f"needs {enough:,}; use a longer window or sample, or a lower level"
        )
        raise InputError(days.with_cause(shortage))
    if lack := days[:window].lack(chosen.needs):
        raise InputError(f"the model cannot run, as {lack}")

    # One more day than there is, so that the last forecast is of the day after the sample.
    blocks = blocks_of(len(days) + 1, window, check_count("refit", refit), 1, bool(expanding))
    blocks[0] = blocks[0]._replace(origins=range(first - 1, blocks[0].origins.stop))
    bar = tqdm(blocks, unit="fit", leave=False, disable=not progress)
    held, variances, problems = _portfolios(chosen, days, bar, _fixed(weights, panel.assets))
    outcomes = np.einsum("ti,ti->t", held[:-1], panel.rows[first:])
    risks = _risks(outcomes, np.sqrt(variances), window - first, max(HISTORY, window), level)
    daily = pd.DataFrame(
        {"return": outcomes[window - first :], **{key: risk[:-1] for key, risk in risks.items()}},
        panel.dates[window:].rename("date"),
    )
    daily["breach"] = -daily["return"] > daily["value_at_risk"]
    if days.unequal is not None and days.unequal.sample.dates[-1] != panel.dates[-1]:
        problems.append(
            f"The backtest ends on {day_label(panel.dates[-1])}, the last day with every asset, so "
            "the next day's risk is for the day after that."
        )
    for problem in problems:
        warn(problem)
    name = model if isinstance(model, str) else getattr(model, "__name__", "<lambda>")
    name = "your own model" if name == "<lambda>" else name
    following = pd.Series({key: risk[-1] for key, risk in risks.items()})
    held_last = pd.Series(held[-1], panel.assets, name="weight")
    return Backtest(name, level, window, daily, following, held_last, [*notes, *problems])


def _without_idle_gaps(data: Any, weights: Any) -> tuple[Any, Any, list[str]]:
    """An asset that is not held must not cost the portfolio its days."""
    sample = sample_of(data, gaps=True)
    # An array of matrices is matched with the returns by position, so it keeps all its assets.
    if isinstance(weights, str) or (isinstance(sample, MatrixSeries) and not sample.labelled):
        return data, weights, []
    held = check_weights(weights, sample.assets)
    if not (idle := (held == 0) & np.isnan(variances_of(sample)).any(axis=0)).any():
        return data, weights, []
    note = f"Left out {listing(sample.assets[idle])}, with no weight and with missing days."
    return of_assets(sample, ~idle), held[~idle], [note]


def _fixed(weights: Any, assets: pd.Index) -> FloatArray | None:
    if not isinstance(weights, str):
        return check_weights(weights, assets)
    check_choice("portfolio", weights, ("equal", MINIMUM_VARIANCE))
    return np.full(len(assets), 1 / len(assets)) if weights == "equal" else None


def _portfolios(
    model: Candidate, data: Dataset, blocks: Any, fixed: FloatArray | None
) -> tuple[FloatArray, FloatArray, list[str]]:
    """Each origin's weights and forecast variance, and sentences on what went wrong."""
    dates, weights, variances = data.outcomes.dates, [], []
    unconverged: dict[str, None] = {}
    for piece in roll({"model": model}, data, blocks, [1]):
        end, forecasts = day_label(dates[piece.block.end - 1]), piece.values[:, 0]
        if piece.error is not None and not isinstance(piece.error, InputError):
            raise piece.error
        if not np.isfinite(forecasts).all():
            lacking = ~np.isfinite(np.diagonal(forecasts, 0, 1, 2)).all(axis=0)
            whose = f" of {listing(data.outcomes.assets[lacking])}" * bool(lacking.any())
            cause = piece.error or f"a forecast{whose} is missing or not finite"
            raise InputError(f"in the window that ends on {end}: {cause}")
        if fixed is not None:
            held = np.tile(fixed, (len(forecasts), 1))
        elif positive_definite(forecasts).all():
            held = minimum_variance_weights(np.linalg.inv(forecasts).astype(np.float64))
        else:
            raise InputError(
                f"a forecast of the window that ends on {end} is not positive definite, so it has "
                "no minimum-variance portfolio"
            )
        weights.append(held)
        variances.append(np.einsum("ti,ti->t", held, (forecasts @ held[..., None])[..., 0]))
        if not piece.converged:
            unconverged[end] = None
    found, problems = pd.Series(np.concatenate(variances)), []
    if unconverged:
        problems.append(f"The fits that end on {listing(unconverged)} did not converge.")
    if (bad := found <= 0).all():
        raise InputError("the portfolio's forecast variance is never positive")
    if bad.any():
        problems.append(
            f"On {bad.sum():,} days the portfolio's forecast variance was not positive, and the "
            "last positive one was kept."
        )
    return np.concatenate(weights), found.mask(bad).ffill().bfill().to_numpy(), problems


def _risks(
    outcomes: FloatArray, deviations: FloatArray, first: int, history: int, level: float
) -> dict[str, FloatArray]:
    """For each day from `first` on, and the day after the last, from the days before it alone."""
    losses, found = -outcomes / deviations[:-1], []
    for t in range(first, len(deviations)):
        past = losses[max(t - history, 0) : t]
        # Of n values, the k-th largest is exceeded with probability k / (n + 1).
        cut = np.quantile(past, level, method="weibull")
        found.append((cut, past[past >= cut].mean()))
    value_at_risk, shortfall = np.transpose(found) * deviations[first:]
    return {"value_at_risk": value_at_risk, "expected_shortfall": shortfall}
