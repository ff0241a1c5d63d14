"""A fitted BEKK model, with its test of spillovers and its impulse responses."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from covdyn._errors import InputError, check_choice, check_count, listing
from covdyn._matrices import MatrixSeries, day_label, unpack
from covdyn._panel import Columns
from covdyn._sizes import check_memory
from covdyn._typing import FloatArray, Seed
from covdyn.models.numerics import packed
from covdyn.models.numerics.structure import cholesky_map
from covdyn.models.precision import mean_doubts
from covdyn.models.results import Uncertainty
from covdyn.models.returns.bekk import inference, process
from covdyn.models.returns.bekk.estimation import Estimate, estimate
from covdyn.models.returns.bekk.filtered import FilteredReturns
from covdyn.models.returns.bekk.likelihood import MOST_DEGREES, degrees
from covdyn.models.returns.bekk.resampling import NullTest, sampler
from covdyn.models.returns.bekk.responses import ImpulseResponse, responses
from covdyn.models.returns.bekk.results import DynamicsResults

if TYPE_CHECKING:
    from covdyn.models.returns.bekk.model import BEKK

Assets = Hashable | Sequence[Hashable]


class BEKKResults(DynamicsResults):
    """A fitted `BEKK` model, with every member of `Results`.

    The standard errors are sandwiches, which hold for shocks of any distribution, and allow for an
    estimated target. A and -A give one model, so each matrix's first entry is made positive.

    Examples
    --------
    >>> import covdyn as cd
    >>> returns = cd.BEKKProcess(A=[[0.3]], B=[[0.9]]).simulate(2000, seed=0)
    >>> fit = cd.BEKK(returns).fit()
    >>> list(fit.params.index), round(fit.persistence, 1)
    (['A[1,1]', 'B[1,1]', 'Omega[1,1]'], 0.9)
    """

    def __init__(self, model: BEKK, maximum: Estimate, constrained: bool) -> None:
        self._model, self._maximum, self._constrained = model, maximum, constrained
        self._likelihood = likelihood = model._likelihood
        returns, dynamics = model._returns, likelihood.dynamics
        self.model, self.nobs, self._sizes = model._title, len(returns), model._sizes
        self.converged, self.n_iter = maximum.converged, maximum.n_iter
        self._penalty, self._units = maximum.penalty, model._units
        squares = packed.outer(self._sizes)
        start, omega = likelihood.level * squares, likelihood.recursion(maximum.x).omega * squares
        self._constant = start if likelihood.targeted else omega
        self._nu = degrees(maximum.x[-1]) if likelihood.student else None
        recursion = dynamics.recursion(self._phi, omega, targeted=False)
        FilteredReturns.__init__(
            self, returns, returns, returns.values < 0, dynamics, recursion, start
        )

    @property
    def _phi(self) -> FloatArray:
        return self._maximum.x[: len(self._units)] * self._units

    @cached_property
    def params(self) -> pd.Series:
        """A and B by rows, gamma, Omega or the target S, and nu, in the units of the returns."""
        values = self._phi, self._constant, np.array([] if self._nu is None else [self._nu])
        return pd.Series(np.concatenate(values), self._model._names, name="estimate")

    @property
    def loglik(self) -> float:
        """The log-likelihood of all days, with the recursion started at the mean of y y'."""
        return self._maximum.value - self.nobs * float(np.log(self._sizes).sum())

    @cached_property
    def _daily_effects(self) -> FloatArray | None:
        return self._daily_effects_with(known_level=False)

    def _daily_effects_with(self, known_level: bool) -> FloatArray | None:
        likelihood, x, size = self._likelihood, self._maximum.x, len(self._phi)
        squares, two_step = packed.outer(self._sizes), likelihood.targeted and not known_level
        constant = slice(size, size + len(squares))
        jacobian = np.zeros((len(self.params), len(x) + len(squares) * two_step))
        jacobian[:size, :size] = np.diag(self._units)
        if two_step:
            jacobian[constant, len(x) :] = np.diag(squares)
        elif not likelihood.targeted:
            slopes = cholesky_map(self._dynamics.n).jacobian(x[constant]).T
            jacobian[constant, constant] = squares[:, None] * slopes
        if self._nu is not None:
            jacobian[-1, len(x) - 1] = math.nan if self._gaussian else -2 * x[-1] * self._nu**2
        found = inference.influence(likelihood, x, two_step, self._penalty > 0)
        return None if found is None else jacobian @ found

    @cached_property
    def _uncertainty(self) -> Uncertainty:
        method = "sandwich" + ", allowing for the estimated target" * self._likelihood.targeted
        found = inference.uncertainty(self._daily_effects, len(self.params), method)
        notes = ("nu is at its upper limit: the shocks look Gaussian.",) * self._gaussian
        return replace(found, notes=found.notes + notes)

    @property
    def _gaussian(self) -> bool:
        return self._nu is not None and bool(self._nu > 0.99 * MOST_DEGREES)

    @property
    def _doubts(self) -> list[str]:
        return mean_doubts("S", self.nobs, self.persistence) * self._likelihood.targeted

    def _refitter(self) -> Callable[[np.random.Generator], tuple[FloatArray, FloatArray | None]]:
        sample = sampler(self._likelihood.state(self._maximum.x))

        def refit(rng: np.random.Generator) -> tuple[FloatArray, FloatArray | None]:
            model = self._model._like(self._sizes[:, None] * sample(rng))
            warm, constrained = model._warm(self.params), self._constrained
            found = estimate(model._likelihood, warm=warm, constrained=constrained)
            fit = BEKKResults(model, found, constrained)
            return fit.params.to_numpy(), fit._daily_effects

        return refit

    def _places(self, what: str, assets: Assets) -> list[int]:
        known = self._data.assets
        many = isinstance(assets, Sequence | pd.Index | np.ndarray) and not isinstance(assets, str)
        names: list[Any] = list(assets) if many else [assets]  # type: ignore[arg-type]
        if not names or any(not isinstance(n, Hashable) or n not in known for n in names):
            raise InputError(f"{what} must be among the assets {listing(known)}; got {assets!r}")
        return known.get_indexer(pd.Index(names)).tolist()

    def _spillover(self, source: Assets, target: Assets) -> NullTest:
        if not self._has_spillovers:
            raise InputError('spillovers need two assets or more, and structure="full"')
        sources, targets = self._places("source", source), self._places("target", target)
        if set(sources) & set(targets):
            raise InputError("source and target must be different assets")
        if self._daily_effects is None:
            raise InputError(f"{self.model} has no test. {inference.FLAT}")
        _, rows, columns = self._dynamics.places
        places = np.flatnonzero(np.isin(rows, targets) & np.isin(columns, sources))
        draw, own = self._redrawing(), self._estimates
        statistic = own.wald(places, np.zeros(len(places)))
        return NullTest(statistic, len(places), lambda r: draw(r).wald(places, own.values[places]))

    def spillover_test(
        self,
        source: Assets,
        target: Assets,
        *,
        method: str = "bootstrap",
        draws: int = 199,
        seed: Seed = 0,
    ) -> pd.Series:
        """Test that no volatility spills over from one asset to another.

        The hypothesis is A[target, source] = B[target, source] = 0, and the statistic is Wald's,
        with the sandwich covariance. It concerns the direct effect: with three assets or more,
        volatility may still pass through a third.

        Parameters
        ----------
        source, target : label or list of labels
            The assets that send and that receive. Those of an array are numbered from 1.
        method : {"bootstrap", "asymptotic"}
            "bootstrap" refits samples that are simulated from the fit with its residuals resampled,
            and tests each for the fitted values. The chi-squared limit rejects too often.
        draws : int
            The number of bootstrap samples, at least 19. The p-value is at least 1 / (draws + 1).
        seed : int or numpy.random.Generator
            The seed of the bootstrap.

        Returns
        -------
        Series
            `statistic`, the `df` of its limit, and `pvalue`.

        References
        ----------
        Hafner, C. M. and Herwartz, H. (2008). Testing for causality in variance using multivariate
        GARCH models. Annales d'Economie et de Statistique 89, 215-241.

        Examples
        --------
        >>> import covdyn as cd
        >>> process = cd.BEKKProcess(A=[[0.3, 0], [0.3, 0.3]], B=[[0.8, 0], [0, 0.8]])
        >>> fit = cd.BEKK(process.simulate(3000, seed=0)).fit()
        >>> [bool(fit.spillover_test(*p, draws=39)["pvalue"] < 0.05) for p in [(1, 2), (2, 1)]]
        [True, False]
        """
        check_choice("method", method, ("bootstrap", "asymptotic"))
        test = self._spillover(source, target)
        return test.asymptotic() if method == "asymptotic" else test.bootstrap(draws, seed)

    def _shock(self, shock: ArrayLike | Mapping[Any, float]) -> FloatArray:
        n, places = self._data.n, list(range(self._data.n))
        if isinstance(shock, Mapping | pd.Series):
            named = dict(shock)
            places, shock = self._places("the shock's keys", list(named)), list(named.values())
        values = np.zeros(n)
        values[places] = process.checked_array("shock", shock, (len(places),))
        return values

    def _position(self, day: Any) -> int:
        dates = self._data.dates
        found = np.ravel(np.arange(len(dates))[dates.get_loc(day) if day in dates else []])
        if len(found) != 1:
            span = " to ".join(map(day_label, dates[[0, -1]]))
            raise InputError(f"day must be one of the fitted days, from {span}; got {day!r}")
        return int(found[0])

    def impulse_response(
        self,
        shock: ArrayLike | Mapping[Any, float] | None = None,
        *,
        day: Any = None,
        horizon: int = 100,
    ) -> ImpulseResponse:
        """The volatility impulse response: how one day's shock changes the covariance forecasts.

        For a day 0 with covariance H and return H^(1/2) e, the response after s days is::

            V[s] = E(H[s] | e, the days before 0) - E(H[s] | the days before 0).

        Without asymmetry, V[1] = A H^(1/2) (e e' - I) H^(1/2) A', and V[s + 1] = A V[s] A' +
        B V[s] B'. So a shock smaller than usual lowers the forecasts. With asymmetry both terms
        are approximate, as in `forecast`.

        Parameters
        ----------
        shock : array, dict or Series, optional
            The standardised shock e, in standard deviations. Assets that a dict leaves out get
            zero. The default is the residual of `day`, which gives that event's own response.
        day : date, optional
            The fitted day whose H is used. The default is the day after the sample.
        horizon : int
            The number of days after the shock.

        Returns
        -------
        ImpulseResponse
            With `mean`, `variances` and `plot()`.

        References
        ----------
        Hafner, C. M. and Herwartz, H. (2006). Volatility impulse responses for multivariate GARCH
        models: an exchange rate illustration. Journal of International Money and Finance 25,
        719-740.

        Examples
        --------
        >>> import covdyn as cd
        >>> process = cd.BEKKProcess(A=[[0.3, 0], [0.3, 0.3]], B=[[0.8, 0], [0, 0.8]])
        >>> fit = cd.BEKK(process.simulate(3000, seed=0)).fit()
        >>> response = fit.impulse_response({1: -3}, horizon=10)
        >>> bool(response.variances.loc[1, 2] > response.variances.loc[10, 2] > 0)
        True
        """
        data, horizon = self._data, check_count("horizon", horizon)
        if shock is None and day is None:
            raise InputError("give a shock, or the day whose own shock is wanted")
        check_memory("an impulse response", horizon, "days", lambda days: 6 * days * data.n**2)
        position = len(data) if day is None else self._position(day)
        e = self._residuals[:, position].copy() if shock is None else self._shock(shock)
        with np.errstate(over="ignore", invalid="ignore"):
            values = responses(self._recursion, unpack(self._after(position)), e, horizon)
        if not np.isfinite(values).all():
            raise InputError(f"the response overflows within {horizon} steps")
        steps = MatrixSeries(values, pd.RangeIndex(1, horizon + 1), data.assets, data.labelled)
        return ImpulseResponse(pd.Series(e, data.assets, name="shock"), steps)

    def filter(self, returns: Columns) -> FilteredReturns:
        """Run the fitted model over other returns, starting from the fitted sample's covariance.

        To continue from the end of the fitted sample, use `append`.

        Parameters
        ----------
        returns : DataFrame or array
            Assets are matched by name.

        Returns
        -------
        Filtered
        """
        return self._on(self._to_filter(returns))

    def simulate(self, nobs: int, seed: Seed = None) -> Columns:
        """Simulate returns from the fitted model, with Gaussian or Student shocks as it was fitted.

        Parameters
        ----------
        nobs : int
            The number of days, after 500 that are discarded.
        seed : int or numpy.random.Generator, optional

        Returns
        -------
        DataFrame or ndarray
            Days down and assets across.
        """
        rng, days = np.random.default_rng(seed), check_count("nobs", nobs)
        shocks = process.draw_shocks(rng, days, self._dynamics.n, self._nu)
        return process.as_sample(process.simulate(self._recursion, self._start, shocks), self._data)
