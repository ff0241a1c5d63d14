"""Moments of returns around each day, which show whether they are the same at all times."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import day_label, entry_labels
from covdyn._panel import Columns, Panel
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray
from covdyn.models.numerics import packed
from covdyn.models.precision import normal_quantile
from covdyn.models.returns.diagnostics import check_lag
from covdyn.models.returns.multiplicative.smoothing import Smoother, make_smoother


class _Local:
    """Series (k, T), less their overall means, with their local means and variances."""

    def __init__(
        self, values: FloatArray, names: pd.Index, dates: pd.Index, smoother: Smoother
    ) -> None:
        self.smoother, self.x = smoother, values - values.mean(axis=1, keepdims=True)
        self.mean, squares = smoother(self.x), smoother(self.x**2)
        self.variance = squares - self.mean**2
        if (flat := self.variance <= 1e-9 * squares).any():
            t, i = np.argwhere(flat.T)[0]
            raise InputError(
                f"{names[i]} is constant around {day_label(dates[t])}; widen the bandwidth"
            )

    def covariance(self, lag: int, lagged: slice = slice(None)) -> FloatArray:
        """Of each series with the `lagged` one; by default with itself."""
        smoother, x, mean = self.smoother, self.x, self.mean
        paired = (np.arange(x.shape[1]) >= lag)[None].astype(float)
        before = np.roll(x[lagged], lag, axis=1) * paired
        covariance = smoother(x * before) - mean * smoother(before)
        return covariance - mean[lagged] * (smoother(x * paired) - mean * smoother(paired))


def _table(parts: dict[str, FloatArray], dates: pd.Index, names: pd.Index) -> pd.DataFrame:
    return pd.concat({k: pd.DataFrame(v.T, dates, names) for k, v in parts.items()}, axis=1)


def local_autocorrelation(
    data: Columns, *, lag: int = 1, bandwidth: float = 0.05, kernel: str = "quartic"
) -> pd.DataFrame:
    """Each column's autocorrelation around each day, about that day's local mean.

    Pass absolute returns to see whether volatility clusters equally at all times.

    Parameters
    ----------
    data : DataFrame, Series or array
        Days down.
    lag : int
    bandwidth, kernel
        As for `kernel_smooth`.

    Returns
    -------
    DataFrame
        The columns ("estimate", name) hold the result, and ("bound", name) the half-width of the
        pointwise 95% band around zero for independent data.

    References
    ----------
    Hafner and Linton (2010), Journal of Econometrics 159, section 6.

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.6]], B=[[0.7]]).simulate(2000, seed=0)
    >>> local = cd.local_autocorrelation(abs(returns), bandwidth=0.3).iloc[1000]
    >>> bool(local["estimate", 1] > local["bound", 1])
    True
    """
    panel = Panel.of(data, "data")
    lag, days = check_lag("lag", lag, len(panel)), len(panel)
    panel.check_varies()
    local = _Local(panel.values, panel.assets, panel.dates, make_smoother(kernel, bandwidth, days))
    bound = normal_quantile(0.95) * np.sqrt(local.smoother.squared_weights)
    estimate = local.covariance(lag) / local.variance
    parts = {"estimate": estimate, "bound": np.broadcast_to(bound, estimate.shape)}
    return _table(parts, panel.dates, panel.assets)


def local_autocorrelation_matrix(
    returns: Columns, *, lag: int = 1, bandwidth: float = 0.05, kernel: str = "quartic"
) -> pd.DataFrame:
    """The local correlations of the squares and products of returns with their lagged values.

    This is Psi(t, j) = D^(-1/2) Gamma(t, j) D^(-1/2), where Gamma(t, j) is the local covariance of
    vech(y y') with its value j days before, and D is the diagonal of Gamma(t, 0). Under the
    multiplicative model it is constant over time if Sigma is diagonal, and need not be otherwise.

    Parameters
    ----------
    returns : DataFrame or array
        Days down and assets across.
    lag : int
    bandwidth, kernel
        As for `kernel_smooth`.

    Returns
    -------
    DataFrame
        Days down, and a column for each pair (entry, lagged entry), such as ("[B,A]", "[A,A]").

    References
    ----------
    Hafner and Linton (2010), Journal of Econometrics 159, section 2.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=0.4 * np.eye(2), B=0.8 * np.eye(2)).simulate(500, seed=0)
    >>> cd.local_autocorrelation_matrix(returns, bandwidth=0.3).shape
    (500, 9)
    """
    panel = Panel.of(returns)
    lag, days = check_lag("lag", lag, len(panel)), len(panel)
    check_memory("the autocorrelation matrix", panel.n, "assets", lambda n: days * (n * n + n) ** 2)
    names = pd.Index(entry_labels(panel.assets))
    local = _Local(
        packed.outer(panel.values), names, panel.dates, make_smoother(kernel, bandwidth, days)
    )
    deviations = np.sqrt(local.variance)
    by_lagged = [local.covariance(lag, slice(k, k + 1)) / sd for k, sd in enumerate(deviations)]
    values = (np.array(by_lagged) / deviations).T.reshape(days, -1)
    columns = pd.MultiIndex.from_product([names, names], names=["entry", "lagged"])
    return pd.DataFrame(values, panel.dates, columns)


def local_cumulants(
    data: Columns, *, bandwidth: float = 0.05, kernel: str = "quartic"
) -> pd.DataFrame:
    """Each column's first four cumulants around each day, the last two standardised.

    Under a univariate multiplicative model, the skewness and kurtosis are constant over time.

    Parameters
    ----------
    data : DataFrame, Series or array
        Days down.
    bandwidth, kernel
        As for `kernel_smooth`.

    Returns
    -------
    DataFrame
        Days down, and the columns (what, name), for "mean", "variance", "skewness" and
        "excess_kurtosis".

    References
    ----------
    Hafner and Linton (2010), Journal of Econometrics 159, sections 2 and 6.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> uniform = np.random.default_rng(0).uniform(size=4000)
    >>> cd.local_cumulants(uniform, bandwidth=0.5)["excess_kurtosis"].iloc[2000].round(1).item()
    -1.2
    """
    panel = Panel.of(data, "data")
    panel.check_varies()
    smoother = make_smoother(kernel, bandwidth, len(panel))
    local = _Local(panel.values, panel.assets, panel.dates, smoother)
    mean, variance = local.mean, local.variance
    third = smoother(local.x**3) - 3 * mean * variance - mean**3
    fourth = smoother(local.x**4) - 4 * mean * third - 6 * mean**2 * variance - mean**4
    parts = {
        "mean": mean + panel.values.mean(axis=1, keepdims=True),
        "variance": variance,
        "skewness": third / variance**1.5,
        "excess_kurtosis": fourth / variance**2 - 3,
    }
    return _table(parts, panel.dates, panel.assets)
