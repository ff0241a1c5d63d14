"""A portfolio's weights, and its Value at Risk and expected shortfall from simulated paths."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from covdyn._dataset import Sample
from covdyn._errors import InputError, listing, warn
from covdyn._matrices import with_variances
from covdyn._typing import FloatArray
from covdyn.models.averages.recent import Average
from covdyn.models.simulation.steps import Step


def snapped(bounds: FloatArray, mean: FloatArray | float) -> FloatArray:
    """The bounds of a value that is known differ from it by rounding alone."""
    return np.where(np.isclose(bounds, mean, rtol=1e-9, atol=0), mean, bounds)


class Portfolio:
    """Follows the paths a day at a time. With `correlations`, it takes their EWMA's, and only the
    variances from the paths."""

    def __init__(
        self,
        weights: FloatArray,
        correlations: Sample | None,
        tails: list[float],
        var_level: float,
    ) -> None:
        self._weights, self._tails, self._level = weights, tails, var_level
        self._recent = None if correlations is None else Average.recent(correlations).matrix
        self._total: Any = 0.0
        self._rows: list[list[float]] = []

    def _exposures(self, matrices: FloatArray) -> FloatArray:
        """Each asset's covariance with the portfolio."""
        if self._recent is not None:
            own = np.maximum(np.diagonal(matrices, axis1=-2, axis2=-1), 0)
            matrices = with_variances(self._recent, own)
        return matrices @ self._weights

    def advance(self, step: Step, mean: FloatArray) -> None:
        expected = float(self._exposures(mean) @ self._weights)
        if self._recent is None:
            daily = step.portfolio_variances(self._weights)
        else:
            daily = (
                np.concatenate([self._exposures(piece) for piece in step.pieces()]) @ self._weights
            )
        daily = np.maximum(daily, 0)
        if step.returns is None:
            self._total += daily
            risk = risk_of_variances(self._total, self._level)
        else:
            self._total += step.returns @ self._weights
            risk = risk_of_returns(self._total, self._level)
        self._rows.append([expected, *snapped(np.quantile(daily, self._tails), expected), *risk])

    def table(self, dates: pd.Index) -> pd.DataFrame:
        columns = ["variance", "lower", "upper", "value_at_risk", "expected_shortfall"]
        table = pd.DataFrame(self._rows, dates, columns)
        table.insert(3, "total_variance", table["variance"].cumsum())
        if (table["variance"] <= 0).any():
            warn("the portfolio's forecast variance is not positive, so its risk means nothing")
        return table


def check_weights(weights: Any, assets: pd.Index, left_out: tuple[Any, ...] = ()) -> FloatArray:
    """By name, with zero for an asset not named; or, if they have no names, in order.

    `left_out` are further assets of the data, which have no forecast.
    """
    names = pd.Index(list(weights.keys())) if isinstance(weights, Mapping | pd.Series) else None
    try:
        given = np.array(list(weights.values()) if isinstance(weights, Mapping) else weights, float)
    except (TypeError, ValueError):
        raise InputError(f"the weights must be numbers; got {weights!r}") from None
    if not np.isfinite(given).all() or not given.any():
        raise InputError("the weights must be finite, and not all zero")
    if names is None:
        if given.shape != (len(assets),):
            raise InputError(
                f"{len(assets)} assets need as many weights, in the order {listing(assets, 30)}, "
                f"or weights by name; got {given.size}"
            )
        return given
    if (held := (gone := names.isin(left_out)) & (given != 0)).any():
        raise InputError(
            f"there is a weight for {listing(names[held])}, which the forecast leaves out, as its "
            "history is too short or has ended"
        )
    names, given = names[~gone], given[~gone]
    where = assets.get_indexer(names)
    if (where < 0).any():
        raise InputError(
            f"there is a weight for {listing(names[where < 0])}, but no such asset; there are "
            f"{listing(assets, 30)}"
        )
    if names.has_duplicates:
        raise InputError(f"there are two weights for {names[names.duplicated()][0]}")
    full = np.zeros(len(assets))
    full[where] = given
    return full


def risk_of_returns(returns: FloatArray, level: float) -> tuple[float, float]:
    """Value at Risk and expected shortfall, as positive losses."""
    cut = np.quantile(returns, 1 - level)
    return -float(cut), -float(returns[returns <= cut].mean())


def risk_of_variances(variances: FloatArray, level: float) -> tuple[float, float]:
    """The same for a return that is normal given its variance, which is one of these."""
    from scipy.optimize import brentq
    from scipy.special import ndtr, ndtri

    if (largest := float(variances.max())) <= 0:
        return 0.0, 0.0
    deviations = np.sqrt(np.maximum(variances / largest, 1e-24))
    loss = brentq(lambda x: ndtr(-x / deviations).mean() - (1 - level), 0, ndtri(level) + 1)
    tail = np.mean(deviations * np.exp(-0.5 * (loss / deviations) ** 2)) / math.sqrt(2 * math.pi)
    return loss * math.sqrt(largest), float(tail) * math.sqrt(largest) / (1 - level)
