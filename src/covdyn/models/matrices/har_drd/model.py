"""The HAR-DRD model of Oh and Patton (2016), pooled over the assets, with a market term."""

from __future__ import annotations

import pandas as pd

from covdyn._dataset import Needs
from covdyn._errors import InputError
from covdyn._matrices import MatrixSeries
from covdyn._progress import shown_as
from covdyn._sizes import check_memory
from covdyn._typing import Matrices
from covdyn.models.base import Model
from covdyn.models.matrices.har_drd.filtered import HARDRDState
from covdyn.models.matrices.har_drd.regressions import Regressions
from covdyn.models.matrices.har_drd.results import HARDRDResults
from covdyn.models.matrices.har_drd.terms import Levels
from covdyn.models.simulation.path_size import PathSize

LEAST_DAYS = 50


class HARDRD(Model):
    r"""HAR regressions of realized matrices Y = D R D: the variances in logs, and the correlations.

    Let :math:`v_i` be asset :math:`i`'s variance divided by its sample mean, :math:`x_{ik}` the log
    of the mean of :math:`v_i` over the last :math:`k` = 1, 5 and 22 days, and :math:`\bar x_k` the
    mean of :math:`x_{ik}` over the assets. :math:`R_k` is the mean of the last :math:`k`
    correlation matrices, and :math:`S` that of the sample. The values :math:`h` days ahead are
    modelled as

    .. math::

        \log(v_i) = c + \sum_k (b_k x_{ik} + m_k \bar x_k) + e_i, \qquad
        R = S + \sum_k w_k (R_k - S) + E .

    Each horizon up to 22 days has its own two regressions, which are pooled over the assets. Later
    forecasts revert to the sample's means. A variance's forecast includes the factor
    :math:`\exp(\mathrm{Var}(e) / 2)`. The weights :math:`w_k` are not negative and add up to less
    than one, so every forecast is positive definite.

    Parameters
    ----------
    rcov : DataFrame or array
        Realized covariance matrices (T, n, n). They may be singular, and a variance of zero counts
        as a day on which the asset did not trade.

    References
    ----------
    Corsi (2009), A simple approximate long-memory model of realized volatility, Journal of
    Financial Econometrics 7.

    Oh and Patton (2016), High-dimensional copula-based distributions with mixed frequency data,
    Journal of Econometrics 193.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> eye = np.eye(2)
    >>> process = cd.CBFProcess(0.1 * eye, [0.6 * eye], [0.7 * eye], nu1=20, nu2=16)
    >>> fit = cd.HARDRD(process.simulate(500, seed=0)).fit()
    >>> bool(0 < fit.params["day"] < 1), fit.forecast(5).mean.shape
    (True, (5, 2, 2))
    """

    needs = Needs.MATRICES | Needs.REALIZED

    def __init__(self, rcov: Matrices) -> None:
        self._data = MatrixSeries.of(rcov)
        if (days := len(self._data)) < LEAST_DAYS:
            raise InputError(
                f"the sample is too short: HAR-DRD needs at least {LEAST_DAYS} days, but there are "
                f"{days}"
            )
        check_memory(
            "HAR-DRD", self._data.n, "assets", lambda n: 6 * days * n * n, "use fewer days"
        )
        self.path_size = PathSize.of_feedback(self._data)

    @shown_as("fitting")
    def fit(self, *, start: pd.Series | None = None) -> HARDRDResults:
        """Estimate by least squares.

        Parameters
        ----------
        start : Series, optional
            Not used: least squares needs no starting value.

        Returns
        -------
        HARDRDResults
        """
        levels, days = Levels.of(self._data)
        initial = HARDRDState(levels, Regressions.fitted_to(days), levels.start())
        return HARDRDResults(self._data, initial)
