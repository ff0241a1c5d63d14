"""Removing the conditional mean of returns with a vector autoregression."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from covdyn._errors import check_count
from covdyn._panel import Columns, Panel
from covdyn._typing import FloatArray


@dataclass(frozen=True, slots=True, eq=False)
class Prewhitened:
    """A fitted vector autoregression, as `prewhiten` returns it.

    Attributes
    ----------
    order : int
        The number of lags.
    params, std_errors : DataFrame
        A column for each equation, with the constant first.
    residuals : DataFrame or array
        Without the first `order` days.
    bic : Series
        Schwarz's criterion for each order that was tried.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = np.random.default_rng(0).standard_normal((500, 2))
    >>> list(cd.prewhiten(returns, order=1).params.index)
    ['const', '1.L1', '2.L1']
    """

    order: int
    params: pd.DataFrame
    std_errors: pd.DataFrame
    residuals: Columns
    bic: pd.Series


def _least_squares(
    y: FloatArray, order: int, first: int
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """The coefficients, the residuals from day `first` on, and the weights behind the former."""
    days = y.shape[1]
    lags = [y[:, first - lag : days - lag] for lag in range(1, order + 1)]
    x = np.vstack([np.ones(days - first), *lags])
    sizes = np.linalg.norm(x, axis=1, keepdims=True)
    weights = np.linalg.pinv((x / sizes).T) / sizes
    coefficients = weights @ y[:, first:].T
    return coefficients, y[:, first:] - coefficients.T @ x, weights


def prewhiten(returns: Columns, *, order: int | None = None, max_order: int = 10) -> Prewhitened:
    """Remove the conditional mean of returns, with a vector autoregression and a constant.

    It is fitted by least squares, with standard errors robust to heteroskedasticity (HC1).

    Parameters
    ----------
    returns : DataFrame or array
        Days down and assets across.
    order : int, optional
        The number of lags. By default Schwarz's criterion picks it, on the same days for each.
    max_order : int
        The most lags that the criterion may pick; the fewest is 0.

    Returns
    -------
    Prewhitened
        Its `residuals` suit the models of returns, which remove no mean.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> shocks = np.random.default_rng(0).standard_normal((1001, 2))
    >>> var = cd.prewhiten(shocks[1:] + 0.2 * shocks[:-1])
    >>> var.order, var.residuals.shape
    (1, (999, 2))
    """
    panel = Panel.of(returns)
    most = (
        check_count("max_order", max_order, 0) if order is None else check_count("order", order, 0)
    )
    panel.check_returns((panel.n + 1) * (most + 2), f"a VAR({most})")
    panel.check_rank()
    y, days, criteria = panel.values, len(panel) - most, {}
    for tried in range(0 if order is None else most, most + 1):
        coefficients, residuals, _ = _least_squares(y, tried, most)
        log_det = np.linalg.slogdet(residuals @ residuals.T / days)[1]
        criteria[tried] = log_det + coefficients.size * math.log(days) / days
    bic = pd.Series(criteria, name="bic").rename_axis("order")
    order = int(bic.idxmin())
    coefficients, residuals, weights = _least_squares(y, order, order)
    used = residuals.shape[1]
    variances = weights**2 @ residuals.T**2 * used / (used - len(coefficients))
    names = ["const", *(f"{name}.L{lag}" for lag in range(1, order + 1) for name in panel.assets)]
    return Prewhitened(
        order,
        pd.DataFrame(coefficients, names, panel.assets),
        pd.DataFrame(np.sqrt(variances), names, panel.assets),
        panel[order:].with_values(residuals).to_user(),
        bic,
    )
