"""A BEKK process with known parameters: simulation, and forecasts of its recursion."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from covdyn._errors import InputError, check_count
from covdyn._matrices import MatrixSeries, pack, positive_definite, unpack
from covdyn._panel import Columns, Panel, check_positive
from covdyn._typing import FloatArray, Matrices, Seed
from covdyn.models.numerics import packed
from covdyn.models.numerics.recursion import Recursion, apply
from covdyn.models.returns.bekk import _simulation
from covdyn.models.returns.bekk.dynamics import Dynamics

BURN_IN = 500


def draw_shocks(rng: np.random.Generator, days: int, n: int, nu: float | None) -> FloatArray:
    """(BURN_IN + days, n), with unit covariance."""
    shocks = rng.standard_normal((BURN_IN + days, n))
    return (
        shocks if nu is None else shocks * np.sqrt((nu - 2) / rng.chisquare(nu, (len(shocks), 1)))
    )


def simulate(
    recursion: Recursion, start: FloatArray, shocks: FloatArray, loadings: FloatArray | None = None
) -> FloatArray:
    """y (n, T) = loadings u. `loadings` is (n, n, T), and the shocks include the burn-in's."""
    total, n = shocks.shape
    if n * (n + 1) // 2 != len(recursion.omega) or start.shape != recursion.omega.shape:
        raise ValueError(f"shocks of shape {shocks.shape} do not fit the recursion")
    daily, y = np.empty((total, n, n)), np.empty((total, n))
    daily[BURN_IN:] = np.eye(n) if loadings is None else loadings.transpose(2, 0, 1)
    daily[:BURN_IN] = daily[BURN_IN]
    shocks = np.ascontiguousarray(shocks)
    if _simulation.simulate(recursion.omega, recursion.coefficients, start, shocks, daily, y) >= 0:
        raise InputError(
            "a simulated covariance matrix is not positive definite: the process explodes, or its "
            "intercept is not positive definite"
        )
    return np.ascontiguousarray(y[BURN_IN:].T)


def with_definite_intercept(recursion: Recursion) -> Recursion:
    """Targeting can leave a negative eigenvalue in the intercept, which a new path may expose."""
    values, vectors = np.linalg.eigh(unpack(recursion.omega))
    if values[0] > 0:
        return recursion
    return replace(recursion, omega=pack(vectors * np.maximum(values, 1e-6) @ vectors.T))


def negative_moment(g: FloatArray, loadings: FloatArray) -> FloatArray:
    """E u* u*', where u* keeps u[i] if (loadings u)[i] < 0, for an elliptical u of covariance g.

    By Stein's lemma, applied twice to the orthant of each pair.
    """
    covariance = loadings @ g @ loadings.T
    deviations = np.sqrt(np.abs(np.diagonal(covariance)))
    rho = np.clip(covariance / np.outer(deviations, deviations), -1 + 1e-12, 1 - 1e-12)
    cross = g @ loadings.T / deviations
    own = np.diagonal(cross)
    edge = np.outer(own, own) + cross * cross.T - rho * (own[:, None] * cross.T + cross * own)
    moment = g * (0.25 + np.arcsin(rho) / (2 * math.pi)) + edge / (
        2 * math.pi * np.sqrt(1 - rho**2)
    )
    np.fill_diagonal(moment, np.diagonal(g) / 2)
    return moment


def clear_of_rounding(matrices: FloatArray) -> FloatArray:
    """Raise the variances by a part in 10^11. After an extreme return, or a long halt under a
    singular intercept, a matrix that is definite in theory would otherwise round to singular."""
    return matrices * (1 + 1e-11 * np.eye(matrices.shape[-1]))


def forecast(recursion: Recursion, first: FloatArray, loadings: FloatArray) -> FloatArray:
    """E G (horizon, n, n) from the packed G of step 1. `loadings` is (horizon, n, n).

    With asymmetry, steps after the second put the expected G inside a function that is not linear.
    """
    path = [first]
    for loading in loadings[:-1]:
        terms = [path[-1]] * len(recursion.coefficients)
        if recursion.p == 2:
            terms[1] = pack(negative_moment(unpack(path[-1]), loading))
        pairs = zip(recursion.coefficients, terms, strict=True)
        path.append(recursion.omega + sum(apply(c, term[:, None])[:, 0] for c, term in pairs))
    return unpack(np.array(path))


def checked_array(name: str, value: ArrayLike, shape: tuple[int, ...]) -> FloatArray:
    try:
        matrix = np.array(value, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold numbers") from None
    if matrix.shape != shape or not np.isfinite(matrix).all():
        raise InputError(f"{name} must be finite and of shape {shape}; its shape is {matrix.shape}")
    return matrix


class BEKKProcess:
    r"""A BEKK(1,1) process with known parameters, to simulate from.

    The returns are :math:`u_t = G_t^{1/2} e_t`, with independent shocks :math:`e_t` of covariance
    :math:`I`, and

    .. math::

        G_t = \Omega + A u_{t-1} u_{t-1}' A' + B G_{t-1} B' + C n_{t-1} n_{t-1}' C' ,

    where :math:`n_t` keeps the entries of :math:`u_t` whose return is negative, and
    :math:`C = \mathrm{diag}(\gamma)`.

    Parameters
    ----------
    A, B : array
        Square matrices. Entry [i, j] carries the past of asset j to asset i.
    gamma : array, optional
        One coefficient of asymmetry for each asset. The default is none.
    omega : array, optional
        The positive definite intercept. The default is I - A A' - B B' - C C' / 2, which gives
        the unit process of the multiplicative model.
    nu : float, optional
        The degrees of freedom of Student shocks, above 2. The default is Gaussian shocks.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> process = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.9 * np.eye(2), nu=8)
    >>> round(process.persistence, 2), process.simulate(250, seed=0).shape
    (0.9, (250, 2))
    """

    def __init__(
        self,
        *,
        A: ArrayLike,
        B: ArrayLike,
        gamma: ArrayLike | None = None,
        omega: ArrayLike | None = None,
        nu: float | None = None,
    ) -> None:
        n = len(np.atleast_1d(A))
        self._dynamics = dynamics = Dynamics("full", n, gamma is not None)
        a, b = checked_array("A", A, (n, n)), checked_array("B", B, (n, n))
        c = np.zeros(n) if gamma is None else checked_array("gamma", gamma, (n,))
        self._phi = dynamics.parameters(a, b, c)
        if nu is not None and check_positive("nu", nu) <= 2:
            raise InputError(f"nu must be above 2, for the returns to have a variance; got {nu}")
        self._nu, self._start = nu, packed.identity(n)
        if omega is not None:
            intercept = checked_array("omega", omega, (n, n))
            if not np.allclose(intercept, intercept.T, rtol=1e-8, atol=0):
                raise InputError("omega is not symmetric")
            self._start = pack(intercept)
        self._recursion = dynamics.recursion(self._phi, self._start, targeted=omega is None)
        if not positive_definite(unpack(self._recursion.omega)):
            name = "I - A A' - B B' - C C' / 2" if omega is None else "omega"
            raise InputError(f"the intercept {name} is not positive definite")

    @property
    def persistence(self) -> float:
        """The spectral radius of A (x) A + B (x) B + C (x) C / 2."""
        return self._dynamics.persistence(self._phi)

    def simulate(self, nobs: int, seed: Seed = None, *, long_run: Matrices = None) -> Columns:
        """Simulate returns.

        Parameters
        ----------
        nobs : int
            The number of days, after 500 that are discarded.
        seed : int or numpy.random.Generator, optional
        long_run : DataFrame or array, optional
            A positive definite Sigma for each day. The returns are then Sigma^(1/2) u, as in the
            multiplicative model, and take its labels.

        Returns
        -------
        DataFrame or ndarray
            Days down and assets across.
        """
        days, n = check_count("nobs", nobs), self._dynamics.n
        shocks = draw_shocks(np.random.default_rng(seed), days, n, self._nu)
        if long_run is None:
            return simulate(self._recursion, self._start, shocks).T
        sigma = MatrixSeries.of(long_run)
        if sigma.values.shape != (days, n, n):
            raise InputError(f"long_run must hold {days} {n} x {n} matrices: {sigma.values.shape}")
        if packed.safe_log_determinants(sigma.packed) is None:
            sigma.check_positive_definite()
        loadings = packed.full(packed.roots(sigma.packed)[0])
        y = simulate(self._recursion, self._start, shocks, loadings)
        return Panel(y, sigma.dates, sigma.assets, sigma.labelled).to_user()


def as_sample(y: FloatArray, like: Panel) -> Columns:
    """Simulated returns, with a model's assets and days numbered from 0."""
    return replace(like, values=y, dates=pd.RangeIndex(y.shape[1])).to_user()
