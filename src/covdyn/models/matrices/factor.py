"""The factor model of Zhou et al. (2022), section 5.2, after Tao, Wang, Yao and Zou (2011)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from covdyn._dataset import Needs
from covdyn._errors import InputError, check_choice, check_count
from covdyn._matrices import MatrixSeries
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices, Seed
from covdyn.models.base import Model, State
from covdyn.models.forecast import warn_if_indefinite
from covdyn.models.matrices.cbf.model import CAW, CAWHAR, CBF, CBFHAR
from covdyn.models.matrices.cbf.results import CBFResults
from covdyn.models.matrices.filtered import FilteredMatrices, LinearFiltered, as_simulation
from covdyn.models.matrices.var_har import VARHAR, VARHARResults
from covdyn.models.residual_tests import Rows
from covdyn.models.results import Results, Uncertainty, Variances
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.simulation.steps import FactorStep, Step

DYNAMICS: dict[str, Any] = {
    "cbf": CBF,
    "cbf-har": CBFHAR,
    "caw": CAW,
    "caw-har": CAWHAR,
    "var-har": VARHAR,
}
# Eigenvalues below this share of the largest are rounding.
RANK_TOLERANCE = 1e-13


@dataclass(frozen=True, slots=True, eq=False)
class _Spectrum:
    """Of the mean of (Y - Ybar)^2, largest first, without the eigenvalues that are zero."""

    mean: FloatArray
    eigenvalues: FloatArray
    vectors: FloatArray
    reduced: dict[int, tuple[_Factors, MatrixSeries]] = field(default_factory=dict)


# In a rolling comparison, several models take their factors from the same window.
_spectra: WeakKeyDictionary[MatrixSeries, _Spectrum] = WeakKeyDictionary()


def _spectrum(series: MatrixSeries) -> _Spectrum:
    if series not in _spectra:
        mean, stacked = series.values.mean(axis=0), series.values.reshape(-1, series.n)
        squares = stacked.T @ stacked / len(series)
        eigenvalues, vectors = np.linalg.eigh(squares - mean @ mean)
        order = np.flatnonzero(eigenvalues > RANK_TOLERANCE * np.trace(squares))[::-1]
        if not len(order):
            raise InputError("the matrices are the same on every day, so there are no factors")
        signs = np.where(vectors.sum(axis=0) < 0, -1, 1)
        _spectra[series] = _Spectrum(mean, eigenvalues[order], (vectors * signs)[:, order])
    return _spectra[series]


def eigenvalue_ratios(rcov: Matrices) -> pd.Series:
    """Return the ratios of successive eigenvalues that suggest a number of factors.

    The eigenvalues are those of the mean of (Y[t] - Ybar)^2, largest first, where Ybar is the
    mean matrix. A large ratio at r, with none after it, suggests r factors.

    Parameters
    ----------
    rcov : DataFrame or array
        Symmetric matrices, indexed by (date, asset) or of shape (T, n, n).

    Returns
    -------
    Series
        Eigenvalue r over eigenvalue r + 1, indexed by r. Zero eigenvalues are left out.

    References
    ----------
    Ahn, S. C. and Horenstein, A. R. (2013). Eigenvalue ratio test for the number of factors.
    Econometrica 81, 1203-1227.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> factor = cd.CBFProcess([[1.0]], [[[0.5]]], [[[0.8]]], nu1=20, nu2=15).simulate(500, seed=0)
    >>> rcov = factor * np.ones((6, 6)) + cd.MatrixF(np.eye(6), 20, 30).sample(500, seed=1)
    >>> int(cd.eigenvalue_ratios(rcov).idxmax())
    1
    """
    eigenvalues = _spectrum(MatrixSeries.of(rcov)).eigenvalues
    index = pd.RangeIndex(1, len(eigenvalues), name="factors")
    return pd.Series(eigenvalues[:-1] / eigenvalues[1:], index=index, name="ratio")


def largest_ratio(rcov: Matrices) -> int:
    """The number of factors by Ahn and Horenstein's (2013) rule, among the first half."""
    ratios = eigenvalue_ratios(rcov)
    return int(ratios.iloc[: (len(ratios) + 1) // 2].idxmax()) if len(ratios) else 1


@cache
def _factor_names(count: int) -> pd.Index:
    return pd.Index([f"F{k + 1}" for k in range(count)])


@dataclass(frozen=True, slots=True, eq=False)
class _Factors:
    """Equation (5.12)."""

    loadings: FloatArray
    static: FloatArray

    @property
    def names(self) -> pd.Index:
        return _factor_names(self.loadings.shape[1])

    def reduce(self, series: MatrixSeries) -> MatrixSeries:
        half = series.values.reshape(-1, series.n) @ self.loadings
        values = self.loadings.T @ half.reshape(len(series), series.n, -1)
        values = (values + values.transpose(0, 2, 1)) / 2
        return MatrixSeries(values, series.dates, self.names, series.labelled)

    def expand(self, values: FloatArray) -> FloatArray:
        full = self.loadings @ values @ self.loadings.T + self.static
        return (full + full.transpose(0, 2, 1)) / 2


class FactorCBF(Model):
    r"""A factor model for the realized covariance matrices of many assets.

    With :math:`r` factors, the :math:`n \times n` matrix of day :math:`t` is modelled as

    .. math::

        Y_t = F Y_{f,t} F' + Y_0, \qquad Y_{f,t} = F' Y_t F ,

    and a small model is fitted to the :math:`r \times r` matrices :math:`Y_{f,t}`. The loadings
    :math:`F` are the :math:`r` leading eigenvectors of the mean of :math:`(Y_t - \bar Y)^2`, each
    with a positive sum, where :math:`\bar Y` is the mean matrix. The static part is
    :math:`Y_0 = \bar Y - F F' \bar Y F F'`. Only :math:`Y_{f,t}` need be positive definite, so
    :math:`Y_t` may be singular. A forecast can be indefinite, and then gives a warning.

    Parameters
    ----------
    rcov : DataFrame or array
        Symmetric matrices, indexed by (date, asset) or of shape (T, n, n).
    factors : int, optional
        The number of factors. The default maximises the first half of the `eigenvalue_ratios`.
    dynamics : {"cbf", "cbf-har", "caw", "caw-har", "var-har"}
        The model of Yf.
    **options
        Keywords of that model, such as `q` or `structure`.

    References
    ----------
    Zhou, J., Jiang, F., Zhu, K. and Li, W. K. (2022). Time series models for realized covariance
    matrices based on the matrix-F distribution. Statistica Sinica 32, 755-786.
    See section 5.2.

    Tao, M., Wang, Y., Yao, Q. and Zou, J. (2011). Large volatility matrix inference via combining
    low-frequency and high-frequency approaches. Journal of the American Statistical Association
    106, 1025-1040.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> factor = cd.CBFProcess([[1.0]], [[[0.5]]], [[[0.8]]], nu1=20, nu2=15).simulate(500, seed=0)
    >>> rcov = factor * np.ones((6, 6)) + cd.MatrixF(np.eye(6), 20, 30).sample(500, seed=1)
    >>> fit = cd.FactorCBF(rcov).fit()
    >>> fit.loadings.shape, fit.forecast(5).mean.shape
    ((6, 1), (5, 6, 6))
    """

    needs = Needs.MATRICES | Needs.REALIZED

    def __init__(
        self, rcov: Matrices, factors: int | None = None, *, dynamics: str = "cbf", **options: Any
    ) -> None:
        check_choice("dynamics", dynamics, DYNAMICS)
        self._data = series = MatrixSeries.of(rcov)
        self._chosen = factors is None
        count = largest_ratio(series) if factors is None else check_count("factors", factors)
        spectrum = _spectrum(series)
        if count > len(spectrum.eigenvalues):
            raise InputError(
                f"factors can be at most {len(spectrum.eigenvalues)} for these data; got {count}"
            )
        if count not in spectrum.reduced:
            loadings, mean = np.ascontiguousarray(spectrum.vectors[:, :count]), spectrum.mean
            projection = loadings @ loadings.T
            found = _Factors(loadings, mean - projection @ mean @ projection)
            spectrum.reduced[count] = found, found.reduce(series)
        self._factors, reduced = spectrum.reduced[count]
        try:
            self._model = DYNAMICS[dynamics](reduced, **options)
        except InputError as error:
            raise InputError(f"in the model of the {count} factors, {error}") from None
        self.path_size = self._model.path_size.as_factors_of(series.n)

    def fit(self, **options: Any) -> FactorResults:
        """Fit the model of the factors.

        Parameters
        ----------
        **options
            Keywords of that model's `fit`, such as `start`.

        Returns
        -------
        FactorResults
        """
        return FactorResults(self._data, self._factors, self._model.fit(**options), self._chosen)


@dataclass(frozen=True, slots=True, eq=False)
class _FactorState:
    factors: _Factors
    inner: State

    def advanced(self, new: MatrixSeries) -> _FactorState:
        return _FactorState(self.factors, self.inner.advanced(self.factors.reduce(new)))

    def ahead(self, horizon: int) -> FloatArray:
        return self.factors.expand(self.inner.ahead(horizon))


class FactorFiltered(FilteredMatrices):
    """Matrices under a factor model with fixed parameters, as `filter` returns them."""

    def __init__(self, series: MatrixSeries, factors: _Factors, inner: LinearFiltered) -> None:
        self._data, self._factors, self._inner = series, factors, inner

    @property
    def _means(self) -> FloatArray:
        days, n = len(self._data), self._data.n
        check_memory("the series of fitted matrices", n, "assets", lambda n: 2 * days * n * n)
        return self._factors.expand(self._inner._means)

    @property
    def _path_size(self) -> PathSize:
        return self._inner._path_size.as_factors_of(self._data.n)

    def _ahead(self, horizon: int) -> FloatArray:
        return self._state.ahead(horizon)

    @property
    def _state(self) -> _FactorState:
        return _FactorState(self._factors, self._inner._state)

    def _leading_means(self, assets: int) -> FloatArray:
        first = _Factors(self._factors.loadings[:assets], self._factors.static[:assets, :assets])
        return first.expand(self._inner._means)

    def _on(self, data: MatrixSeries) -> FactorFiltered:
        return FactorFiltered(data, self._factors, self._inner._on(self._factors.reduce(data)))

    def _each(self, data: MatrixSeries, ends: list[int], horizon: int) -> Iterator[FloatArray]:
        reduced = self._inner._data if data is self._data else self._factors.reduce(data)
        return map(self._factors.expand, self._inner._each(reduced, ends, horizon))

    @property
    def std_resid(self) -> Matrices:
        """The standardised residuals of the factors' model, which is the only random part."""
        return self._inner.std_resid

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        inner, factors = self._inner.paths(horizon, draws, rng), self._factors
        return (FactorStep(step, factors.loadings, factors.static) for step in inner)


class FactorResults(FactorFiltered, Results):
    """A fitted factor model, with every member of `Results`.

    The estimates, their standard errors, the likelihood and the tests are those of the factors'
    model, with the loadings taken as known. Fitted values and forecasts are full matrices.

    Attributes
    ----------
    factor_fit : CBFResults or VARHARResults
        The fit to the factors' matrices.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> factor = cd.CBFProcess([[1.0]], [[[0.5]]], [[[0.8]]], nu1=20, nu2=15).simulate(500, seed=0)
    >>> rcov = factor * np.ones((6, 6)) + cd.MatrixF(np.eye(6), 20, 30).sample(500, seed=1)
    >>> fit = cd.FactorCBF(rcov, factors=1).fit()
    >>> fit.factor_fit.persistence.round(1).tolist()
    [0.9]
    """

    def __init__(
        self, series: MatrixSeries, factors: _Factors, fit: CBFResults | VARHARResults, chosen: bool
    ) -> None:
        super().__init__(series, factors, fit)
        self.factor_fit, self._chosen = fit, chosen
        structure, name = fit.model.split(" ", 1)
        self.model = f"{structure} F-{name}"
        self.nobs, self.converged, self.n_iter = fit.nobs, fit.converged, fit.n_iter

    @property
    def params(self) -> pd.Series:
        """The estimates of the factors' model."""
        return self.factor_fit.params

    @property
    def loglik(self) -> float:
        """The log-likelihood of the factors' matrices, and not of the full ones."""
        return self.factor_fit.loglik

    @property
    def spectral_radius(self) -> float:
        """The spectral radius of the factors' model."""
        return self.factor_fit.spectral_radius

    def _tests(self) -> list[Callable[[], Rows]]:
        return self.factor_fit._tests()

    @property
    def _uncertainty(self) -> Uncertainty | Variances:
        return self.factor_fit._uncertainty

    @property
    def _doubts(self) -> list[str]:
        return self.factor_fit._doubts

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        choice = ("The number of factors is where the eigenvalue ratio is largest.",) * self._chosen
        return choice + self.factor_fit._fit_notes

    def _summary_facts(self) -> dict[str, str]:
        assets, factors = self._factors.loadings.shape
        return {"Factors": f"{factors}, of {assets} assets", **self.factor_fit._summary_facts()}

    @cached_property
    def loadings(self) -> pd.DataFrame:
        """The loadings F, with assets down and factors across."""
        return pd.DataFrame(self._factors.loadings, self._data.assets, self._factors.names)

    @cached_property
    def static(self) -> pd.DataFrame:
        """The static part Y0 of the matrices."""
        return pd.DataFrame(self._factors.static, self._data.assets, self._data.assets)

    @property
    def factor_rcov(self) -> Matrices:
        """The factors' matrices, Yf[t] = F' Y[t] F."""
        return self._factors.reduce(self._data).to_user()

    def filter(self, rcov: Matrices) -> FactorFiltered:
        """Run the fitted model, with its loadings and static part, over other data.

        Parameters
        ----------
        rcov : DataFrame or array
            Symmetric matrices, indexed by (date, asset) or of shape (T, n, n).
            Assets are matched by name.

        Returns
        -------
        FactorFiltered
        """
        return self._on(self._to_filter(rcov))

    def simulate(self, nobs: int, seed: Seed = None, *, burn: int = 500) -> Matrices:
        """Simulate the factors' matrices Yf, and return F Yf F' + Y0.

        Parameters
        ----------
        nobs : int
            The number of days.
        seed : int or numpy.random.Generator, optional
        burn : int
            The number of earlier days that are drawn and discarded.

        Returns
        -------
        DataFrame or ndarray
            Matrices, indexed by (day, asset) or of shape (nobs, n, n).
        """
        factors = MatrixSeries.of(self.factor_fit.simulate(nobs, seed, burn=burn))
        values = self._factors.expand(factors.values)
        sample = as_simulation(values, self._data.assets, self._data.labelled)
        warn_if_indefinite(sample, "the simulated matrix of day")
        return sample.to_user()
