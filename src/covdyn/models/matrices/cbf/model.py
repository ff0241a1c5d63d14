"""The CBF and CAW models, with BEKK or HAR dynamics."""

from __future__ import annotations

from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from covdyn._dataset import Needs
from covdyn._errors import ConvergenceWarning, InputError, check_choice, check_count, listing, warn
from covdyn._matrices import MatrixSeries, entry_labels, triangle_size
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices
from covdyn.models.base import Model, check_start
from covdyn.models.matrices.cbf.distribution import check_degrees, log_determinants
from covdyn.models.matrices.cbf.estimation import estimate
from covdyn.models.matrices.cbf.likelihood import Likelihood
from covdyn.models.matrices.cbf.results import CBFResults
from covdyn.models.numerics.recursion import HAR_WINDOWS, lag_windows, regressors
from covdyn.models.numerics.structure import STRUCTURES, Structure, count_entries, make_structure
from covdyn.models.simulation.path_size import PathSize

# However few its free parameters, a targeted model needs so many days, or one for each estimate.
LEAST_DAYS = 50


@lru_cache(maxsize=32)  # rolling fits ask for the same names thousands of times
def _parameter_names(
    structure: Structure,
    a_lags: str | range,
    degrees: int,
    targeting: bool,
    assets: tuple[str, ...],
) -> pd.Index:
    lags, terms = structure.index.shape[:2]
    letters = [f"A{lag}" for lag in a_lags] + [f"B{j + 1}" for j in range(lags - len(a_lags))]
    names = ["nu1", "nu2"] if degrees == 2 else ["nu"]
    for lag, term, i, j in structure.places.tolist():
        entry = {"full": f"[{assets[i]},{assets[j]}]", "diagonal": f"[{assets[i]}]", "scalar": ""}
        names.append(letters[lag] + f".{term + 1}" * (terms > 1) + entry[structure.kind])
    level = "S" if targeting else "Omega"
    return pd.Index(names + [level + entry for entry in entry_labels(pd.Index(assets))])


class MatrixModel(Model):
    """What the four models share. They differ in their distribution and their regressors."""

    needs = Needs.MATRICES | Needs.DEFINITE
    _degrees: int
    _har: bool

    def __init__(
        self, rcov: Matrices, p: int, q: int, k: int, structure: str, targeting: bool
    ) -> None:
        p, q, k = check_count("p", p), check_count("q", q, 0), check_count("k", k)
        check_choice("structure", structure, STRUCTURES)
        series = MatrixSeries.of(rcov)
        n, most_terms = series.n, 1 if structure == "scalar" else series.n
        if k > most_terms:
            raise InputError(
                f"k can be at most {most_terms} with {structure} {n} x {n} matrices; got {k}"
            )
        family = "CBF" if self._degrees == 2 else "CAW"
        order = "-HAR" if self._har else f"({p},{q}{f',{k}' * (k > 1)})"
        self._title = f"{structure.capitalize()} {'VT-' * bool(targeting)}{family}{order}"

        # More days than free parameters, after those that the start-up reaches. A target is a mean
        # of positive definite matrices, which asks for no more days.
        size = self._degrees + (p + q) * count_entries(structure, n, k)
        size += 0 if targeting else triangle_size(n)
        reach = max(HAR_WINDOWS[-1][1] if self._har else p, q)
        needed = reach + max(size + 1, min(size + triangle_size(n) + 1, LEAST_DAYS))
        if len(series) < needed:
            raise InputError(
                f"the sample is too short: {self._title} of {n} assets has {size} free parameters "
                f"and needs at least {needed} days, but there are {len(series)}"
            )
        self._check_size(series, structure, p + q, k)
        self.path_size = PathSize.of_multiplied_errors(n, reach)
        log_det, mean = log_determinants(series), series.packed.mean(axis=1)
        windows = HAR_WINDOWS if self._har else lag_windows(p)
        self._likelihood = Likelihood(
            series=series,
            log_det=log_det,
            mean=mean,
            x=regressors(series.packed, windows, mean),
            windows=windows,
            structure=make_structure(structure, n, p + q, k),
            targeting=bool(targeting),
            degrees=self._degrees,
        )

    def _check_size(self, series: MatrixSeries, structure: str, lags: int, terms: int) -> None:
        """Of the fit with its standard errors."""

        def numbers(n: int) -> float:
            m, dynamics = triangle_size(n), lags * count_entries(structure, n, min(terms, n))
            operators = lags * m * (7 * terms * n * n if structure == "full" else dynamics)
            size = dynamics + m
            return ((6 + 3 * lags) * m + 1.5 * size) * len(series) + 4 * size**2 + operators

        otherwise = "use fewer days or lags, a smaller structure, or a factor model"
        check_memory(self._title, series.n, "assets", numbers, otherwise)

    @cached_property
    def _names(self) -> pd.Index:
        likelihood = self._likelihood
        lags = "dwm" if self._har else range(1, len(likelihood.windows) + 1)
        assets = tuple(map(str, likelihood.series.assets.tolist()))
        names = _parameter_names(
            likelihood.structure, lags, self._degrees, likelihood.targeting, assets
        )
        return names.view()

    @shown_as("fitting")
    def fit(
        self,
        *,
        start: pd.Series | ArrayLike | None = None,
        robust: bool = False,
        max_iterations: int = 1000,
    ) -> CBFResults:
        """Estimate by maximum likelihood or, under targeting, in two steps.

        Parameters
        ----------
        start : Series or array_like, optional
            Starting values, such as the `params` of an earlier fit. The default ones replace them
            if they give no finite likelihood on these data.
        robust : bool
            Use sandwich standard errors, which allow for a misspecified distribution. Under
            targeting they always are of that kind.
        max_iterations : int
            The limit on each optimisation. A fit that reaches it draws a `ConvergenceWarning`.

        Returns
        -------
        CBFResults
        """
        max_iterations = check_count("max_iterations", max_iterations, 0)
        theta = None if start is None else self._check_start(start)
        results = CBFResults(self, estimate(self._likelihood, theta, max_iterations), robust)
        if not results.converged:
            warn(
                f"{self._title} did not converge: it stopped after {results.n_iter} iterations",
                ConvergenceWarning,
            )
        return results

    def _check_start(self, start: pd.Series | ArrayLike) -> FloatArray:
        names = self._names
        named = isinstance(start, pd.Series)
        theta = check_start(start, names) if named else np.array(start, dtype=np.float64)
        if theta.shape != (len(names),) or not np.isfinite(theta[self._degrees :]).all():
            raise InputError(f"start needs {len(names)} finite values, for {listing(names)}")
        check_degrees(
            theta[0], theta[1] if self._degrees == 2 else np.inf, self._likelihood.series.n
        )
        return theta


class _BEKKDynamics(MatrixModel):
    _har = False

    def __init__(
        self,
        rcov: Matrices,
        p: int = 1,
        q: int = 1,
        *,
        k: int = 1,
        structure: str = "diagonal",
        targeting: bool = True,
    ) -> None:
        super().__init__(rcov, p, q, k, structure, targeting)


class _HARDynamics(MatrixModel):
    _har = True

    def __init__(
        self, rcov: Matrices, *, structure: str = "diagonal", targeting: bool = True
    ) -> None:
        super().__init__(rcov, len(HAR_WINDOWS), 0, 1, structure, targeting)


class CBF(_BEKKDynamics):
    r"""The conditional BEKK matrix-F (CBF) model of realized covariance matrices.

    Given the past, the matrix :math:`Y_t` has the distribution `MatrixF`, with degrees of freedom
    :math:`\nu_1` and :math:`\nu_2` and the mean

    .. math::

        \Sigma_t = \Omega + \sum_{i=1}^p A_i Y_{t-i} A_i' + \sum_{j=1}^q B_j \Sigma_{t-j} B_j' .

    A smaller :math:`\nu_2` gives heavier tails. Before the sample, :math:`Y_t` and :math:`\Sigma_t`
    equal the sample mean.

    Parameters
    ----------
    rcov : DataFrame or array
        Positive definite matrices, indexed by (date, asset) or of shape (T, n, n).
    p, q : int
        The lags of Y and of Sigma.
    k : int
        The number of terms for each lag. To identify them, term j has zeros in its first j - 1
        diagonal places.
    structure : {"diagonal", "scalar", "full"}
        The form of the coefficient matrices. Entry [i, j] carries the past of asset j into asset i.
    targeting : bool
        Set the unconditional mean S to the sample mean, and estimate the rest. Otherwise Omega is
        estimated with the other parameters.

    References
    ----------
    Zhou, J., Jiang, F., Zhu, K. and Li, W. K. (2022). Time series models for realized covariance
    matrices based on the matrix-F distribution. Statistica Sinica 32, 755-786.
    See equations (2.3) and (5.1).

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20, nu2=15)
    >>> rcov = process.simulate(1000, seed=0)
    >>> fit = cd.CBF(rcov).fit()
    >>> fit.params[["A1[1]", "B1[1]"]].round(1).tolist()
    [0.5, 0.8]
    >>> fit.forecast(5).mean.shape
    (5, 2, 2)
    """

    _degrees = 2


class CBFHAR(_HARDynamics):
    r"""The matrix-F model with HAR dynamics, which mimic long memory.

    As in `CBF`, the matrix :math:`Y_t` is matrix-F given the past. Its mean is

    .. math::

        \Sigma_t = \Omega + A_d D_t A_d' + A_w W_t A_w' + A_m M_t A_m' ,

    where :math:`D_t`, :math:`W_t` and :math:`M_t` are the means of the 1, 5 and 22 matrices before
    day :math:`t`.

    Parameters
    ----------
    rcov : DataFrame or array
        Positive definite matrices, indexed by (date, asset) or of shape (T, n, n).
    structure : {"diagonal", "scalar", "full"}
        The form of the coefficient matrices. Entry [i, j] carries the past of asset j into asset i.
    targeting : bool
        Set the unconditional mean S to the sample mean, and estimate the rest. Otherwise Omega is
        estimated with the other parameters.

    References
    ----------
    Zhou, J., Jiang, F., Zhu, K. and Li, W. K. (2022). Time series models for realized covariance
    matrices based on the matrix-F distribution. Statistica Sinica 32, 755-786.
    See equation (2.6).

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20, nu2=15)
    >>> rcov = process.simulate(1000, seed=0)
    >>> list(cd.CBFHAR(rcov, structure="scalar").fit().params.index[:5])
    ['nu1', 'nu2', 'Ad', 'Aw', 'Am']
    """

    _degrees = 2


class CAW(_BEKKDynamics):
    r"""The conditional autoregressive Wishart (CAW) model of realized covariance matrices.

    Given the past, the matrix :math:`Y_t` is Wishart with :math:`\nu` degrees of freedom and the
    mean

    .. math::

        \Sigma_t = \Omega + \sum_{i=1}^p A_i Y_{t-i} A_i' + \sum_{j=1}^q B_j \Sigma_{t-j} B_j' .

    This is the limit of `CBF` as :math:`\nu_2` grows, and has lighter tails.

    Parameters
    ----------
    rcov : DataFrame or array
        Positive definite matrices, indexed by (date, asset) or of shape (T, n, n).
    p, q : int
        The lags of Y and of Sigma.
    k : int
        The number of terms for each lag. To identify them, term j has zeros in its first j - 1
        diagonal places.
    structure : {"diagonal", "scalar", "full"}
        The form of the coefficient matrices. Entry [i, j] carries the past of asset j into asset i.
    targeting : bool
        Set the unconditional mean S to the sample mean, and estimate the rest. Otherwise Omega is
        estimated with the other parameters.

    References
    ----------
    Golosnoy, V., Gribisch, B. and Liesenfeld, R. (2012). The conditional autoregressive Wishart
    model for multivariate stock market volatility. Journal of Econometrics 167, 211-223.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20)
    >>> rcov = process.simulate(1000, seed=0)
    >>> round(cd.CAW(rcov).fit().params["nu"] / 20, 1).item()
    1.0
    """

    _degrees = 1


class CAWHAR(_HARDynamics):
    """The Wishart model with HAR dynamics.

    Given the past, the matrix Y[t] is Wishart with nu degrees of freedom, and has the mean of
    `CBFHAR`.

    Parameters
    ----------
    rcov : DataFrame or array
        Positive definite matrices, indexed by (date, asset) or of shape (T, n, n).
    structure : {"diagonal", "scalar", "full"}
        The form of the coefficient matrices. Entry [i, j] carries the past of asset j into asset i.
    targeting : bool
        Set the unconditional mean S to the sample mean, and estimate the rest. Otherwise Omega is
        estimated with the other parameters.

    References
    ----------
    Golosnoy, V., Gribisch, B. and Liesenfeld, R. (2012). The conditional autoregressive Wishart
    model for multivariate stock market volatility. Journal of Econometrics 167, 211-223.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20)
    >>> rcov = process.simulate(1000, seed=0)
    >>> list(cd.CAWHAR(rcov, structure="scalar").fit().params.index[:4])
    ['nu', 'Ad', 'Aw', 'Am']
    """

    _degrees = 1
