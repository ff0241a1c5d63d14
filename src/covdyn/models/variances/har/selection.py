"""The choice of lag windows."""

from __future__ import annotations

import math
from itertools import combinations

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, check_count
from covdyn._panel import Columns, Panel
from covdyn.models.numerics.recursion import regressors
from covdyn.models.variances.har.regression import Regression, check_length, checked_regression

MOST_CANDIDATES = 200_000


def select_har_lags(
    series: Columns,
    *,
    windows: int | None = None,
    longest: int = 22,
    criterion: str = "bic",
    common_sample: bool = True,
) -> pd.DataFrame:
    """Rank the sets of windows of a HAR model, with the best first.

    Every set 1 = h_1 < h_2 < ... <= `longest` is fitted by least squares.

    Parameters
    ----------
    series : DataFrame, Series or array
        Dates down and series across, such as realized variances or their logarithms. Of
        covariance matrices, the variances are taken.
    windows : int, optional
        The number of windows in a set. By default, sets of one to four compete.
    longest : int
        The longest window.
    criterion : {"bic", "aic", "mse"}
        "mse" is the sum of the series' mean squared errors, and needs `windows`.
    common_sample : bool
        Fit all sets to the days after the first `longest`. Otherwise each set uses all the days
        that it can. With "mse", that is the search in section 6 of Hong, Lee and Hwang (2020).

    Returns
    -------
    DataFrame
        A row for each set, with `lags`, `nobs`, `mse`, `aic` and `bic`.

    References
    ----------
    Hong, W.-T., Lee, J. and Hwang, E. (2020). A note on the asymptotic normality theory of the
    least squares estimates in multivariate HAR-RV models. Mathematics 8, 2083.

    Examples
    --------
    >>> import covdyn as cd
    >>> series = cd.HARProcess([[0.1, 0.3, 0.6]], lags=(1, 4)).simulate(2000, seed=0)
    >>> cd.select_har_lags(series, longest=8)["lags"][0]
    (1, 4)
    """
    data, longest = Panel.of_variances(series), check_count("longest", longest)
    check_choice("criterion", criterion, ("bic", "aic", "mse"))
    if windows is None and (criterion == "mse" or not common_sample):
        raise InputError(
            "give `windows`: sets of different sizes compare only by aic or bic on a common sample"
        )
    if criterion != "mse" and not common_sample:
        raise InputError("likelihoods of different days do not compare; use criterion='mse'")
    sizes = range(1, min(4, longest) + 1) if windows is None else [check_count("windows", windows)]
    count = sum(math.comb(longest - 1, size - 1) for size in sizes)
    if not 0 < count <= MOST_CANDIDATES:
        raise InputError(
            f"{sizes[-1]} windows of up to {longest} days make {count:,} sets of lags; "
            f"there must be 1 to {MOST_CANDIDATES:,}"
        )
    check_length(data, longest, sizes[-1])
    checked_regression(data, (1,))

    days, q = data.rows.shape
    means = regressors(data.rows.T, tuple((1, h + 1) for h in range(longest)), data.rows[0])
    rows = np.column_stack([means.transpose(2, 1, 0).reshape(days, -1), data.rows])
    starts = [longest] if common_sample else range(1, longest + 1)
    crosses = {start: Regression(rows[start:], longest).cross for start in starts}
    table = []
    for lags in ((1, *rest) for p in sizes for rest in combinations(range(2, longest + 1), p - 1)):
        start = longest if common_sample else lags[-1]
        columns = [k * longest + lag - 1 for k in range(q) for lag in lags] + list(range(-q, 0))
        try:  # the last block of the factor is that of the residuals' cross products
            root = np.linalg.cholesky(crosses[start][np.ix_(columns, columns)])[-q:, -q:]
        except np.linalg.LinAlgError:
            raise InputError(f"the lagged means of the windows {lags} are collinear") from None
        nobs, terms = days - start, q * (1 + q * len(lags))
        deviance = nobs * np.log(2 * math.pi * math.e * np.diagonal(root) ** 2 / nobs).sum()
        criteria = (root**2).sum() / nobs, deviance + 2 * terms, deviance + math.log(nobs) * terms
        table.append((lags, nobs, *criteria))
    ranked = pd.DataFrame(table, columns=["lags", "nobs", "mse", "aic", "bic"])
    return ranked.sort_values(criterion, kind="stable", ignore_index=True)
