"""The diagonal VAR-HAR model, the least-squares rival in Zhou et al. (2022), section 7."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np
import pandas as pd

from covdyn._dataset import Needs
from covdyn._errors import InputError, check_count
from covdyn._matrices import MatrixSeries, entry_labels, packed_position, triangle_size, unpack
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Matrices, Seed
from covdyn.models.base import Model
from covdyn.models.forecast import warn_if_indefinite
from covdyn.models.matrices.filtered import LinearFiltered, as_simulation
from covdyn.models.numerics.recursion import HAR_WINDOWS, Recursion, regressors
from covdyn.models.precision import FEW_FOR_HAR_SUMS, effective_days, mean_doubts
from covdyn.models.residual_tests import Rows, wild_ljung_box_rows
from covdyn.models.results import MOST_FOR_COVARIANCE, Results, Uncertainty, Variances
from covdyn.models.simulation.path_size import PathSize

MONTH = HAR_WINDOWS[-1][1]
TERMS = ("const", "day", "week", "month")


class VARHAR(Model):
    r"""The diagonal VAR-HAR model: a HAR regression for each entry of the matrix.

    Each entry :math:`y_t` is regressed on its own means :math:`D_t`, :math:`W_t` and :math:`M_t`
    over the last 1, 5 and 22 days:

    .. math::

        y_t = c + \beta_d D_t + \beta_w W_t + \beta_m M_t + e_t .

    The coefficients are named `const`, `day`, `week` and `month`. The first 22 days serve only as
    regressors. Nothing keeps a forecast positive definite, and one that is not gives a warning.

    Parameters
    ----------
    rcov : DataFrame or array
        Symmetric matrices, indexed by (date, asset) or of shape (T, n, n).

    References
    ----------
    Zhou, J., Jiang, F., Zhu, K. and Li, W. K. (2022). Time series models for realized covariance
    matrices based on the matrix-F distribution. Statistica Sinica 32, 755-786.
    See section 7, where this model is a benchmark.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20, nu2=15)
    >>> rcov = process.simulate(1000, seed=0)
    >>> list(cd.VARHAR(rcov).fit().params.index[:4])
    ['const[1,1]', 'day[1,1]', 'week[1,1]', 'month[1,1]']
    """

    needs = Needs.MATRICES

    def __init__(self, rcov: Matrices) -> None:
        self._data = MatrixSeries.of(rcov)
        needed = MONTH + len(TERMS) + 1
        if len(self._data) < needed:
            raise InputError(
                f"the sample is too short: VAR-HAR needs at least {needed} days, "
                f"but there are {len(self._data)}"
            )
        days, n = len(self._data), self._data.n
        check_memory(
            "VAR-HAR",
            n,
            "assets",
            lambda n: (16 * days + 400) * triangle_size(n),  # the 400 are its table of estimates
            "use fewer days, or a factor model",
        )
        self.path_size = PathSize.of_added_errors(n, MONTH)

    @shown_as("fitting")
    def fit(self, *, start: pd.Series | None = None) -> VARHARResults:
        """Estimate by least squares.

        Parameters
        ----------
        start : Series, optional
            Ignored, as the estimator needs no starting values.

        Returns
        -------
        VARHARResults
        """
        y = self._data.packed
        x = regressors(y, HAR_WINDOWS, y.mean(axis=1))[:, :, MONTH:].transpose(1, 0, 2)
        design = np.concatenate([np.ones_like(x[:, :1]), x], axis=1)  # (m, 4, T - 22)
        moments = design @ design.transpose(0, 2, 1)
        sizes = np.sqrt(np.maximum(np.diagonal(moments, axis1=1, axis2=2), 1e-300))
        scales = sizes[:, :, None] * sizes[:, None, :]
        collinear = np.linalg.eigvalsh(moments / scales)[:, 0] < 1e-13
        if collinear.any():
            entry = entry_labels(self._data.assets)[collinear.argmax()]
            raise InputError(f"entry {entry} is constant, or its lagged means are collinear")
        return VARHARResults(self._data, design, np.linalg.inv(moments / scales) / scales @ design)


class VARHARResults(LinearFiltered, Results):
    """A fitted VAR-HAR model, with every member of `Results`.

    The standard errors are White's, which allow for errors of changing variance.

    Examples
    --------
    >>> import covdyn as cd
    >>> import numpy as np
    >>> process = cd.CBFProcess(np.eye(2), [0.5 * np.eye(2)], [0.8 * np.eye(2)], nu1=20, nu2=15)
    >>> rcov = process.simulate(1000, seed=0)
    >>> fit = cd.VARHAR(rcov).fit()
    >>> fit.nobs, fit.residuals.shape
    (978, (978, 2, 2))
    """

    model = "Diagonal VAR-HAR"

    def __init__(self, series: MatrixSeries, design: FloatArray, projection: FloatArray) -> None:
        y = series.packed[:, MONTH:]
        self._beta = np.einsum("ekt,et->ek", projection, y)
        self._errors_by_day = y - np.einsum("ek,ekt->et", self._beta, design)
        self._projection, self.nobs = projection, y.shape[1]
        omega, slopes = self._beta[:, 0].copy(), self._beta.T[1:, :, None].copy()
        super().__init__(series, Recursion(omega, slopes, HAR_WINDOWS), series.packed.mean(axis=1))

    @cached_property
    def params(self) -> pd.Series:
        """The estimates, entry by entry with the constant first."""
        names = [term + entry for entry in entry_labels(self._data.assets) for term in TERMS]
        return pd.Series(self._beta.ravel(), index=names, name="estimate")

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood of independent normal errors; not comparable with CBF's or CAW's."""
        variances = (self._errors_by_day**2).mean(axis=1)
        return float(-self.nobs / 2 * np.log(2 * math.pi * math.e * variances).sum())

    @cached_property
    def _uncertainty(self) -> Uncertainty | Variances:
        method = "White's sandwich"
        if self._beta.size <= MOST_FOR_COVARIANCE:
            degrees = effective_days(self._projection * self._errors_by_day[:, None]).ravel()
            return Uncertainty(self._covariance(), method, degrees=degrees)
        projection, squares = self._projection, self._errors_by_day**2
        variances = np.einsum("ekt,ekt,et->ek", projection, projection, squares)
        return Variances(variances.ravel(), self._covariance, 2, method)

    def _covariance(self) -> FloatArray:
        influence = (self._projection * self._errors_by_day[:, None]).reshape(-1, self.nobs)
        return influence @ influence.T

    @property
    def spectral_radius(self) -> float:
        """The largest sum of an entry's three slopes, in absolute value."""
        return self._recursion.spectral_radius

    def _variance_tests(self) -> Rows:
        own = np.diagonal(packed_position(self._data.n))
        errors, bases = self._errors_by_day[own].T, np.linalg.qr(self._projection[own].mT)[0]
        return wild_ljung_box_rows(errors, self._data.assets, "variance's residuals", bases)

    @property
    def _doubts(self) -> list[str]:
        return mean_doubts("the constants", self.nobs, self.spectral_radius, FEW_FOR_HAR_SUMS)

    @property
    def _fit_notes(self) -> tuple[str, ...]:
        if self.stationary:
            return ()
        return ("The slopes of some entry add up to 1 or more: it has no finite mean.",)

    @property
    def residuals(self) -> Matrices:
        """Each day's matrix less its fitted value, from the 23rd day on."""
        return self._data[MONTH:].with_values(unpack(self._errors_by_day.T)).to_user()

    def filter(self, rcov: Matrices) -> LinearFiltered:
        """Apply the fitted regressions to other data.

        Days before these data are set to the fitted sample's mean. To continue from the end of
        the fitted sample, use `append`.

        Parameters
        ----------
        rcov : DataFrame or array
            Symmetric matrices, indexed by (date, asset) or of shape (T, n, n).
            Assets are matched by name.

        Returns
        -------
        Filtered
        """
        return self._on(self._to_filter(rcov))

    def simulate(self, nobs: int, seed: Seed = None, *, burn: int = 500) -> Matrices:
        """Simulate the fitted model, with whole days of residuals resampled as its errors.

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
        days = check_count("nobs", nobs) + check_count("burn", burn, 0)
        errors = self._errors_by_day.T[np.random.default_rng(seed).integers(self.nobs, size=days)]
        path = np.tile(self._start, (MONTH + days, 1))
        constant, *slopes = self._beta.T
        with np.errstate(over="ignore", invalid="ignore"):
            for t in range(MONTH, len(path)):
                path[t] = constant + errors[t - MONTH]
                for slope, (_, last) in zip(slopes, HAR_WINDOWS, strict=True):
                    path[t] += slope * path[t - last : t].mean(axis=0)
        if not np.isfinite(path).all():
            raise InputError("the simulation overflows: the fitted model explodes")
        sample = as_simulation(unpack(path[-nobs:]), self._data.assets, self._data.labelled)
        warn_if_indefinite(sample, "the simulated matrix of day")
        return sample.to_user()
