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
    """Each eigenvalue of the mean of (Y - Ybar)^2 over the next one, largest first.

    A large ratio at r, with none after it, speaks for r factors.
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
    """Y[t] = F Yf[t] F' + Y0, with a small model for the r x r matrices Yf[t] = F' Y[t] F.

    F holds the r leading eigenvectors of the mean of (Y - Ybar)^2, each with a positive sum, and
    Y0 = Ybar - F F' Ybar F F'. Only Yf need be positive definite, so Y may be singular.

    `factors` is r; by default it is where `eigenvalue_ratios` peaks. `dynamics` is the model of
    Yf: "cbf", "cbf-har", "caw", "caw-har" or "var-har". Other keywords go to that model.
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
        """Fit the model of the factors; the keywords are those of its `fit`."""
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
    """Conditional means and forecasts of the full matrices."""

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
        """Those of the model of the factors, which is all that is modelled as random."""
        return self._inner.std_resid

    def paths(self, horizon: int, draws: int, rng: np.random.Generator) -> Iterator[Step]:
        inner, factors = self._inner.paths(horizon, draws, rng), self._factors
        return (FactorStep(step, factors.loadings, factors.static) for step in inner)


class FactorResults(FactorFiltered, Results):
    """The estimates and likelihood are those of `factor_fit`, which treats F as known."""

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
        return self.factor_fit.params

    @property
    def loglik(self) -> float:
        return self.factor_fit.loglik

    @property
    def spectral_radius(self) -> float:
        return self.factor_fit.spectral_radius

    def _tests(self) -> list[Callable[[], Rows]]:
        return self.factor_fit._tests()

    @property
    def _uncertainty(self) -> Uncertainty | Variances:
        return self.factor_fit._uncertainty

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        choice = ("The number of factors is where the eigenvalue ratio is largest.",) * self._chosen
        return choice + self.factor_fit._fit_notes

    def _summary_facts(self) -> dict[str, str]:
        assets, factors = self._factors.loadings.shape
        return {"Factors": f"{factors}, of {assets} assets", **self.factor_fit._summary_facts()}

    @cached_property
    def loadings(self) -> pd.DataFrame:
        """F."""
        return pd.DataFrame(self._factors.loadings, self._data.assets, self._factors.names)

    @cached_property
    def static(self) -> pd.DataFrame:
        """Y0."""
        return pd.DataFrame(self._factors.static, self._data.assets, self._data.assets)

    @property
    def factor_rcov(self) -> Matrices:
        """The series Yf."""
        return self._factors.reduce(self._data).to_user()

    def filter(self, rcov: Matrices) -> FactorFiltered:
        """Run the fitted model, with its F and Y0, over other data."""
        return self._on(self._to_filter(rcov))

    def simulate(self, nobs: int, seed: Seed = None, *, burn: int = 500) -> Matrices:
        """Draw the factors' matrices, and return F Yf F' + Y0."""
        factors = MatrixSeries.of(self.factor_fit.simulate(nobs, seed, burn=burn))
        values = self._factors.expand(factors.values)
        sample = as_simulation(values, self._data.assets, self._data.labelled)
        warn_if_indefinite(sample, "the simulated matrix of day")
        return sample.to_user()
