"""A CBF or CAW model with known parameters: its moments, simulation and filtering."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from covdyn._errors import InputError, check_count
from covdyn._matrices import MatrixSeries, pack, positive_definite, symmetric_power, unpack
from covdyn._typing import FloatArray, Matrices, Seed
from covdyn.models.matrices.cbf.distribution import (
    MatrixF,
    check_degrees,
    check_matrix,
    draw_roots,
    log_density_at,
    log_determinants,
)
from covdyn.models.matrices.cbf.residuals import Standardised
from covdyn.models.matrices.filtered import LinearFiltered, Shock, as_simulation
from covdyn.models.numerics.recursion import HAR_WINDOWS, Recursion, lag_windows
from covdyn.models.numerics.structure import make_structure
from covdyn.models.simulation.path_size import PathSize
from covdyn.models.simulation.resampling import resample, roots_of


class CBFProcess:
    r"""A CBF or CAW process with known parameters.

    Given the past, the matrix :math:`Y_t` is matrix-F with the mean

    .. math::

        \Sigma_t = \Omega + \sum_{i=1}^p A_i Y_{t-i} A_i' + \sum_{j=1}^q B_j \Sigma_{t-j} B_j' .

    The arguments `omega`, `a` and `b` hold :math:`\Omega`, the :math:`A_i` and the :math:`B_j`.

    Parameters
    ----------
    omega : array_like or DataFrame
        The symmetric (n, n) intercept. A DataFrame's labels name the assets.
    a, b : sequence of array_like
        An (n, n) matrix for each lag, or K of them whose terms are added.
    nu1, nu2 : float
        The degrees of freedom, as in `MatrixF`. An infinite `nu2` gives the Wishart (CAW) process.
    har : bool
        Let the three matrices of `a` act on the means of the last 1, 5 and 22 days, with no `b`.

    References
    ----------
    Zhou, J., Jiang, F., Zhu, K. and Li, W. K. (2022). Time series models for realized covariance
    matrices based on the matrix-F distribution. Statistica Sinica 32, 755-786.
    See equations (2.3) to (2.6).

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20, nu2=15)
    >>> rcov = process.simulate(250, seed=0)
    >>> rcov.shape, round(process.spectral_radius, 2)
    ((250, 2, 2), 0.89)
    """

    def __init__(
        self,
        omega: ArrayLike,
        a: Sequence[ArrayLike] | FloatArray,
        b: Sequence[ArrayLike] | FloatArray = (),
        *,
        nu1: float,
        nu2: float = math.inf,
        har: bool = False,
    ) -> None:
        self.omega = check_matrix("omega", omega)
        n = len(self.omega)
        check_degrees(nu1, nu2, n)
        self.nu1, self.nu2, self.har = float(nu1), float(nu2), har
        self.a = _lag_matrices("a", a, n)
        self.b = _lag_matrices("b", b, n) if len(b) else self.a[:0]
        if self.a.shape[1] != self.b.shape[1]:
            raise InputError("a and b must have the same number of terms for each lag")
        if har and (len(self.a), len(self.b)) != (3, 0):
            raise InputError("a HAR process has three matrices in a (day, week, month) and no b")
        self._labelled = isinstance(omega, pd.DataFrame)
        self._assets = omega.columns if isinstance(omega, pd.DataFrame) else pd.RangeIndex(1, n + 1)

    @cached_property
    def _recursion(self) -> Recursion:
        matrices = np.concatenate([self.a, self.b])
        lags, terms, n, _ = matrices.shape
        kind = "full" if (matrices * (1 - np.eye(n))).any() else "diagonal"
        structure = make_structure(kind, n, lags, terms, identified=False)
        coefficients = structure.coefficients(structure.values(matrices))
        windows = HAR_WINDOWS if self.har else lag_windows(len(self.a))
        return Recursion(pack(self.omega), coefficients, windows)

    @property
    def spectral_radius(self) -> float:
        """The spectral radius of the sum of the Kronecker squares of every `a` and `b`."""
        return self._recursion.spectral_radius

    @property
    def stationary(self) -> bool:
        """Whether there is a stationary solution with a finite mean (Theorem 2.1)."""
        return self.spectral_radius < 1

    @property
    def persistence(self) -> pd.Series:
        """Each asset's sum of squared own coefficients. It leaves out a full model's spillovers."""
        own = np.diagonal(np.concatenate([self.a, self.b]), axis1=2, axis2=3)
        return pd.Series((own**2).sum(axis=(0, 1)), index=self._assets, name="persistence")

    @property
    def unconditional_mean(self) -> pd.DataFrame | FloatArray:
        """The mean matrix. A process that is not stationary raises `InputError`."""
        if not self.stationary:
            raise InputError(
                f"the process has no finite mean: its spectral radius is {self.spectral_radius:.4f}"
            )
        mean = unpack(self._packed_mean)
        return pd.DataFrame(mean, self._assets, self._assets) if self._labelled else mean

    @property
    def _infinite_variance(self) -> bool:
        """Whether some asset's own dynamics, spillovers aside, leave Y with no second moment.

        Sigma is a moving average of past surprises, each with variance v Sigma^2. So that moment
        is finite only if v times the sum of the squared weights is below one.
        """
        n, recursion = len(self.omega), self._recursion
        if self.nu2 <= n + 3 or not self.stationary:
            return True
        v = MatrixF([[1.0]], self.nu1, self.nu2 - n + 1).variance().item()
        own = np.diagonal(np.concatenate([self.a, self.b]), axis1=2, axis2=3) ** 2
        zero, surprise = np.zeros(n), np.ones((n, 1))
        alone = Recursion(zero, np.ascontiguousarray(own.sum(axis=1)[..., None]), recursion.windows)
        weights = alone.forecast(surprise, 0 * surprise, zero, 5000)
        return bool(v * (weights**2).sum(axis=0).max() >= 1)

    @property
    def _packed_mean(self) -> FloatArray:
        return self._recursion.solve(self._recursion.omega[:, None])[:, 0]

    def simulate(self, nobs: int, seed: Seed = None, *, burn: int = 500) -> Matrices:
        """Simulate the process, from its unconditional mean or, if it has none, from `omega`.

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
        nobs, burn = check_count("nobs", nobs), check_count("burn", burn, 0)
        return self._draw(nobs, np.random.default_rng(seed), burn).to_user()

    def _draw(self, nobs: int, rng: np.random.Generator, burn: int = 500) -> MatrixSeries:
        """What `simulate` returns, in the form that models take without checking it again."""
        shocks = draw_roots(len(self.omega), self.nu1, self.nu2, nobs + burn, rng)
        path = unpack(self._recursion.simulate(self._first_mean, shocks)[burn:])
        return as_simulation(path, self._assets, self._labelled)

    @cached_property
    def _first_mean(self) -> FloatArray:
        return self._packed_mean if self.stationary else self._recursion.omega

    def filter(self, rcov: Matrices) -> CBFFiltered:
        """Run the recursion over data, starting from their sample mean.

        Parameters
        ----------
        rcov : DataFrame or array
            Positive definite matrices, indexed by (date, asset) or of shape (T, n, n).
            Assets are matched by name.

        Returns
        -------
        CBFFiltered
        """
        series = self._accept(rcov)
        return CBFFiltered(series, self, series.packed.mean(axis=1))

    def _accept(self, rcov: Matrices) -> MatrixSeries:
        series = MatrixSeries.of(rcov).aligned_with(self._assets, self._labelled)
        log_determinants(series)
        return series


def _lag_matrices(name: str, given: Sequence[ArrayLike] | FloatArray, n: int) -> FloatArray:
    """(lags, K, n, n)."""
    problem = InputError(
        f"{name} must be a list with one finite {n} x {n} matrix, or K, for each lag"
    )
    try:
        matrices = np.array(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise problem from None
    if matrices.ndim == 3:
        matrices = matrices[:, None]
    if matrices.shape[2:] != (n, n) or not matrices.size or not np.isfinite(matrices).all():
        raise problem
    return matrices


class CBFFiltered(LinearFiltered):
    """Matrices under a CBF or CAW process with fixed parameters, as `filter` returns them.

    Attributes
    ----------
    process : CBFProcess
        The parameters.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20, nu2=15)
    >>> rcov = process.simulate(250, seed=0)
    >>> process.filter(rcov).conditional_mean.shape
    (250, 2, 2)
    """

    def __init__(self, series: MatrixSeries, process: CBFProcess, start: FloatArray) -> None:
        super().__init__(series, process._recursion, start)
        self.process = process

    @property
    def _path_size(self) -> PathSize:
        return PathSize.of_multiplied_errors(self._data.n, self._recursion.reach)

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood of all days, constants included."""
        process = self.process
        return float(log_density_at(self._data, self._sigma, process.nu1, process.nu2).sum())

    @cached_property
    def _standardised(self) -> Standardised:
        return Standardised.of(self._data, self._sigma)

    def _on(self, data: MatrixSeries) -> CBFFiltered:
        return CBFFiltered(data, self.process, self._start)

    def _accept(self, data: Matrices) -> MatrixSeries:
        return self.process._accept(data)

    def _shock(self, draws: int, rng: np.random.Generator) -> Shock:
        """Y = Sigma^(1/2) E Sigma^(1/2), with the past E adjusted to a mean of I."""
        usable = positive_definite(self._means)
        inverse = symmetric_power(self._means[usable], -0.5)
        errors = inverse @ self._data.values[usable] @ inverse
        centring = symmetric_power(errors.mean(axis=0), -0.5)
        errors = centring @ errors @ centring

        def shock(mean: FloatArray) -> FloatArray:
            root = roots_of(mean)
            return pack(root @ resample(errors, draws, rng) @ root).T

        return shock

    @property
    def std_resid(self) -> Matrices:
        """The same as `residuals`."""
        return self.residuals

    @property
    def residuals(self) -> Matrices:
        """Sigma^(-1/2) Y Sigma^(-1/2) - I, with symmetric roots: white noise under the model."""
        return self._data.with_values(unpack(self._standardised.residuals.T)).to_user()
