"""The matrix-F distribution, parametrised by its mean, and its Wishart limit."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from covdyn._errors import InputError, check_count
from covdyn._matrices import MatrixSeries, pack, positive_definite
from covdyn._typing import FloatArray, Matrices, Seed
from covdyn.models.matrices.cbf import _likelihood
from covdyn.models.numerics.packed import safe_log_determinants

# Above this nu2/nu1 the density loses more to rounding than it differs from the Wishart one.
_WISHART_RATIO = 1e8


def check_degrees(nu1: float, nu2: float, n: int) -> None:
    if not (n - 1 < nu1 < math.inf and nu2 > n + 1):
        raise InputError(
            f"{n} x {n} matrices need a finite nu1 above {n - 1} and nu2 above {n + 1}; "
            f"got {nu1} and {nu2}"
        )


def check_matrix(what: str, matrix: ArrayLike) -> FloatArray:
    """One symmetric matrix of the user's."""
    values = np.atleast_2d(np.asarray(matrix, dtype=np.float64))
    square = values.ndim == 2 and values.shape[0] == values.shape[1]
    finite = square and np.isfinite(values).all()
    if not (finite and (np.abs(values - values.T) <= 1e-5 * np.abs(values)).all()):
        raise InputError(f"{what} must be a symmetric matrix of finite numbers")
    return (values + values.T) / 2


def log_determinants(series: MatrixSeries) -> FloatArray:
    """Of each day's matrix; one that is not positive definite is refused by its date."""
    if (log_det := safe_log_determinants(series.packed)) is not None:
        return log_det
    series.check_positive_definite()
    raise InputError("the matrices are too close to singular to be factored")


def log_density(
    y: FloatArray, log_det_y: FloatArray, sigma: FloatArray, n: int, nu: FloatArray
) -> tuple[FloatArray, FloatArray] | None:
    """Each day's log-density with its derivatives in nu (1 + len(nu), T), and in sigma (m, T).

    One degree of freedom means Wishart. None if a sigma is not positive definite.
    """
    daily, slope = np.empty((1 + len(nu), y.shape[1])), np.empty_like(y)
    definite = _likelihood.log_density(y, log_det_y, sigma, n, nu, daily, slope)
    return (daily, slope) if definite else None


def log_density_at(series: MatrixSeries, sigma: FloatArray, nu1: float, nu2: float) -> FloatArray:
    """Each day's log-density when its packed mean is the matching column of sigma."""
    nu = np.array([nu1] if nu2 > _WISHART_RATIO * nu1 else [nu1, nu2], dtype=np.float64)
    sigma = np.ascontiguousarray(sigma)
    density = log_density(series.packed, log_determinants(series), sigma, series.n, nu)
    if density is None:
        raise InputError("a conditional mean is not positive definite, so there is no likelihood")
    return density[0][0]


def draw_roots(n: int, nu1: float, nu2: float, size: int, rng: np.random.Generator) -> FloatArray:
    """Matrices M (size, n, n) such that M M' is matrix-F with mean I.

    M = (R')^-1 L, scaled, where L and R are the Bartlett factors of two Wishart matrices.
    """
    roots = _bartlett(n, nu1, size, rng) / math.sqrt(nu1)
    if math.isfinite(nu2):
        right = _bartlett(n, nu2, size, rng) / math.sqrt(nu2 - n - 1)
        for i in reversed(range(n)):
            for j in range(i + 1, n):
                roots[i] -= right[j, i] * roots[j]
            roots[i] /= right[i, i]
    return np.ascontiguousarray(roots.transpose(2, 0, 1))


def _bartlett(n: int, nu: float, size: int, rng: np.random.Generator) -> FloatArray:
    factor = np.zeros((n, n, size))
    for i in range(n):
        factor[i, :i] = rng.standard_normal((i, size))
        factor[i, i] = np.sqrt(rng.chisquare(nu - i, size))
    return factor


class MatrixF:
    r"""The matrix-F distribution of a positive definite matrix, parametrised by its mean.

    With mean :math:`\Sigma` and :math:`c = \nu_1 / (\nu_2 - n - 1)`, the :math:`n \times n` matrix
    :math:`Y` has the density

    .. math::

        f(Y) \propto \det(Y)^{(\nu_1 - n - 1) / 2} \, \det(\Sigma + c Y)^{-(\nu_1 + \nu_2) / 2} .

    Parameters
    ----------
    mean : array_like
        A positive definite (n, n) matrix.
    nu1 : float
        The first degrees of freedom, above n - 1.
    nu2 : float
        The second, above n + 1. Moments of order k exist for nu2 > n - 1 + 2k. `math.inf` gives
        the Wishart distribution with the same mean.

    References
    ----------
    Zhou, J., Jiang, F., Zhu, K. and Li, W. K. (2022). Time series models for realized covariance
    matrices based on the matrix-F distribution. Statistica Sinica 32, 755-786.
    See equations (2.2) and (2.4).

    Examples
    --------
    >>> import covdyn as cd
    >>> distribution = cd.MatrixF([[2.0, 1.0], [1.0, 3.0]], nu1=20, nu2=15)
    >>> distribution.sample(2000, seed=0).mean(axis=0).round().tolist()
    [[2.0, 1.0], [1.0, 3.0]]
    """

    def __init__(self, mean: ArrayLike, nu1: float, nu2: float) -> None:
        self.mean = check_matrix("mean", mean)
        if not positive_definite(self.mean):
            raise InputError("mean must be positive definite")
        check_degrees(nu1, nu2, len(self.mean))
        self.nu1, self.nu2 = float(nu1), float(nu2)

    def logpdf(self, y: Matrices) -> FloatArray | float:
        """Evaluate the logarithm of the density.

        Parameters
        ----------
        y : array_like or DataFrame
            One positive definite matrix, or a series of them.

        Returns
        -------
        float or ndarray
            A value for each matrix.
        """
        single = np.shape(y) == self.mean.shape
        series = MatrixSeries.of(np.asarray(y)[None] if single else y)
        if series.n != len(self.mean):
            raise InputError(f"the distribution has {len(self.mean)} assets, but y has {series.n}")
        sigma = np.repeat(pack(self.mean)[:, None], len(series), axis=1)
        density = log_density_at(series, sigma, self.nu1, self.nu2)
        return float(density[0]) if single else density

    def pdf(self, y: Matrices) -> FloatArray | float:
        """Evaluate the density.

        Parameters
        ----------
        y : array_like or DataFrame
            One positive definite matrix, or a series of them.

        Returns
        -------
        float or ndarray
            A value for each matrix.
        """
        return np.exp(self.logpdf(y))

    def sample(self, size: int, seed: Seed = None) -> FloatArray:
        """Draw independent matrices.

        Parameters
        ----------
        size : int
            The number of matrices.
        seed : int or numpy.random.Generator, optional

        Returns
        -------
        ndarray
            Of shape (size, n, n).
        """
        size, rng = check_count("size", size), np.random.default_rng(seed)
        roots = draw_roots(len(self.mean), self.nu1, self.nu2, size, rng)
        roots = np.linalg.cholesky(self.mean) @ roots
        return roots @ roots.transpose(0, 2, 1)

    def covariance(self) -> FloatArray:
        """Return the covariances of the entries, which exist for nu2 > n + 3.

        Returns
        -------
        ndarray
            Entry [i, j, k, l] is the covariance of Y[i, j] and Y[k, l].
        """
        n, nu1, nu2, mean = len(self.mean), self.nu1, self.nu2, self.mean
        if nu2 <= n + 3:
            raise InputError(f"the variances are infinite unless nu2 is above {n + 3}; got {nu2}")
        if math.isinf(nu2):
            straight, crossed = 0.0, 1 / nu1
        else:
            g = (nu1 + nu2 - n - 1) / (nu1 * (nu2 - n) * (nu2 - n - 3))
            straight, crossed = 2 * g, (nu2 - n - 1) * g
        outer = np.multiply.outer(mean, mean)
        return straight * outer + crossed * (
            outer.transpose(0, 2, 1, 3) + outer.transpose(0, 2, 3, 1)
        )

    def variance(self) -> FloatArray:
        """Return the variance of each entry, which exists for nu2 > n + 3.

        Returns
        -------
        ndarray
            Of shape (n, n).
        """
        return np.einsum("ijij->ij", self.covariance()).copy()
