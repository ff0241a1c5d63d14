"""The models of a comparison, the data that each needs, and the data that there are."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from covdyn._errors import InputError, check_choice, listing
from covdyn._matrices import MatrixSeries, day_label, positive_definite
from covdyn._panel import Panel
from covdyn._typing import BoolArray, FloatArray
from covdyn.evaluation.baselines import EWMA, RandomWalk
from covdyn.evaluation.dcc import DCC
from covdyn.models.matrices.cbf.model import CAW, CAWHAR, CBF, CBFHAR
from covdyn.models.matrices.factor import FactorCBF
from covdyn.models.matrices.var_har import VARHAR
from covdyn.models.returns.bekk.model import BEKK
from covdyn.models.returns.multiplicative.bandwidth import least_width
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK
from covdyn.models.variances.har.exponential import ExpHAR, ExpHARResults
from covdyn.models.variances.har.model import HAR
from covdyn.models.variances.har.results import ErrorModel, HARResults

Models: TypeAlias = str | Iterable[str] | Mapping[str, str | Callable[[Any], Any]] | None

# What a model is fitted to: definite realized matrices, any realized matrices, daily returns, or
# the matrices that it is scored against.
DEFINITE, REALIZED, RETURNS, TARGET = "definite", "realized", "returns", "target"
# About the window of Hafner and Linton, whose bandwidth is 0.05 of 4,794 days.
LONG_RUN_DAYS = 250
MOST_FOR_DIAGONAL = 5
_ERRORS = ErrorModel("correlated", "classical", None)


class _HAR(HAR):
    """These two skip the check of stationarity, whose eigenvalues cost more than the fit."""

    def fit(self, **_: Any) -> HARResults:
        return HARResults(self._sample, self._sample.regression.coefficients, _ERRORS)


class _ExpHAR(ExpHAR):
    def fit(self, **_: Any) -> ExpHARResults:
        return ExpHARResults(self._sample, False, False, _ERRORS)


def _bekk(returns: Panel) -> BEKK:
    """Both forms stay positive definite on new data, which a targeted diagonal one need not."""
    if returns.n <= MOST_FOR_DIAGONAL:
        return BEKK(returns, structure="diagonal")
    return BEKK(returns, structure="scalar", targeting=True)


class _Multiplicative(MultiplicativeBEKK):
    """Without the update of the two-sided Sigma, which no forecast uses."""

    def __init__(self, returns: Panel) -> None:
        days = max(LONG_RUN_DAYS, least_width(returns.n))
        super().__init__(returns, bandwidth=min(days / len(returns), 1.0), structure="diagonal")

    def fit(self, **options: Any) -> Any:
        return super().fit(efficient=False, **options)


@dataclass(frozen=True, slots=True)
class Contender:
    build: Callable[[Any], Any]
    needs: str
    about: str = "your own model"


BUILT_IN = {
    "cbf": Contender(CBF, DEFINITE, "diagonal BEKK dynamics of realized matrices, matrix-F law"),
    "cbf-har": Contender(CBFHAR, DEFINITE, "HAR dynamics of realized matrices, matrix-F law"),
    "caw": Contender(CAW, DEFINITE, "diagonal BEKK dynamics of realized matrices, Wishart law"),
    "caw-har": Contender(CAWHAR, DEFINITE, "HAR dynamics of realized matrices, Wishart law"),
    "factor-cbf": Contender(FactorCBF, REALIZED, "cbf for a few factors, and a constant rest"),
    "var-har": Contender(VARHAR, TARGET, "each entry on its own daily, weekly and monthly means"),
    "har": Contender(_HAR, TARGET, "each variance on the means of all; the EWMA's correlations"),
    "exp-har": Contender(_ExpHAR, TARGET, "har with slopes that decay exponentially"),
    "bekk": Contender(_bekk, RETURNS, "BEKK of daily returns: diagonal, or scalar beyond 5 assets"),
    "multiplicative": Contender(
        _Multiplicative, RETURNS, "diagonal BEKK around a long-run covariance of the past year"
    ),
    "dcc": Contender(DCC, RETURNS, "baseline: DCC on GARCH(1,1) margins of daily returns"),
    "ewma": Contender(EWMA, TARGET, "baseline: an average with weights that decay by 0.94 a day"),
    "random-walk": Contender(RandomWalk, TARGET, "baseline: the last day's matrix"),
}


def contenders(models: Models) -> dict[str, Contender]:
    if models is None:
        return dict(BUILT_IN)
    names = [models] if isinstance(models, str) else models
    if not isinstance(names, Iterable) or not (names := list(names)):
        raise InputError("models must list at least one name, or be {name: model class}")
    given = models.items() if isinstance(models, Mapping) else zip(names, names, strict=True)
    return {str(name): _contender(model, isinstance(models, Mapping)) for name, model in given}


def _contender(model: Any, named: bool) -> Contender:
    if not callable(model):
        check_choice("model", model, BUILT_IN)
        return BUILT_IN[model]
    if not named:
        raise InputError("a model class needs a name: pass models as {name: model class}")
    kind = getattr(model, "func", model)
    if kind in (BEKK, MultiplicativeBEKK):
        return Contender(model, RETURNS)
    if kind in (CBF, CBFHAR, CAW, CAWHAR):
        return Contender(model, DEFINITE)
    return Contender(model, REALIZED if kind is FactorCBF else TARGET)


@dataclass(frozen=True, eq=False)
class Days:
    """Realized matrices, returns, or both for the same days. `target` is one of the two."""

    realized: MatrixSeries | None
    definite: BoolArray
    returns: Panel | None
    target: str

    def __len__(self) -> int:
        return len(self.definite)

    @property
    def n(self) -> int:
        held = self.returns if self.realized is None else self.realized
        assert held is not None
        return held.n

    def __getitem__(self, days: slice) -> Days:
        realized, returns = self.realized, self.returns
        return Days(
            None if realized is None else realized[days],
            self.definite[days],
            None if returns is None else returns[days],
            self.target,
        )

    def matrices(self, of: str = TARGET) -> MatrixSeries:
        """Of returns, these are each day's r r'."""
        if self.realized is not None and (self.target if of == TARGET else of) != RETURNS:
            return self.realized
        assert self.returns is not None
        r = self.returns.values.T
        return self.returns.matrices(np.ascontiguousarray(r[:, :, None] * r[:, None, :]))

    def data(self, needs: str) -> MatrixSeries | Panel:
        return self.matrices(needs) if needs != RETURNS or self.returns is None else self.returns

    def lack(self, needs: str) -> str:
        """Why these days cannot serve a model, or nothing if they can."""
        if needs == RETURNS and self.returns is None:
            return "there are no daily returns"
        if needs in (DEFINITE, REALIZED) and self.realized is None:
            return "there are no realized covariance matrices"
        if needs == DEFINITE and self.definite.mean() < 0.5:
            return "most matrices of the first window are not positive definite"
        return ""

    def to_target(self, needs: str) -> FloatArray | None:
        """M such that M H M' has the target's mean over these days, where H has that of the model's
        own data; None if those are the target. It covers the night's share, and the units."""
        if needs == TARGET or (needs == RETURNS) == (self.target == RETURNS):
            return None
        target, own = (_root(self.matrices(of).values.mean(axis=0)) for of in (TARGET, needs))
        return np.asarray(target @ np.linalg.inv(own), np.float64)


def _root(matrix: FloatArray) -> FloatArray:
    """Through the correlations' symmetric root, so that neither units nor order matter."""
    deviations = np.sqrt(np.diagonal(matrix))
    values, vectors = np.linalg.eigh(matrix / np.outer(deviations, deviations))
    return deviations[:, None] * (vectors * np.sqrt(values) @ vectors.T)


def gather(data: Any, returns: Any, target: str | None) -> tuple[Days, list[str]]:
    """The user's data, checked and aligned, and notes on what was left out."""
    framed = isinstance(data, pd.DataFrame | pd.Series)
    whole = isinstance(data, MatrixSeries) or (
        data.index.nlevels > 1 if framed else getattr(data, "ndim", 0) == 3
    )
    if not whole and returns is not None:
        raise InputError("with returns=, the first argument must be realized covariance matrices")
    realized = MatrixSeries.of(data) if whole else None
    panel = None if whole and returns is None else Panel.of(returns if whole else data)
    notes: list[str] = []
    if panel is not None:
        panel.check_not_prices()
        if realized is not None:
            realized, panel = _aligned(realized, panel, notes)
    if target is None:
        target = REALIZED if whole else RETURNS
    check_choice("target", target, (REALIZED, RETURNS))
    if (panel if target == RETURNS else realized) is None:
        what = "daily returns" if target == RETURNS else "realized covariance matrices"
        raise InputError(f"the target {target!r} needs {what}")
    if realized is None:
        return Days(None, np.zeros(len(panel or ()), bool), panel, target), notes
    return Days(realized, positive_definite(realized.values), panel, target), notes


def _aligned(realized: MatrixSeries, panel: Panel, notes: list[str]) -> tuple[MatrixSeries, Panel]:
    if not (realized.labelled and panel.labelled):
        if (len(realized), realized.n) != (len(panel), panel.n):
            raise InputError(
                f"the matrices have {len(realized):,} days of {realized.n} assets, but the returns "
                f"have {len(panel):,} of {panel.n}"
            )
        return realized, Panel(panel.values, realized.dates, realized.assets, realized.labelled)
    where = panel.assets.get_indexer(realized.assets)
    if (where < 0).any():
        raise InputError(
            f"there are no returns for {listing(realized.assets[where < 0])}; the returns are of "
            f"{listing(panel.assets, 30)}"
        )
    rows = panel.dates.get_indexer(realized.dates)
    if not (shared := rows >= 0).any():
        spans = [f"{day_label(d[0])} to {day_label(d[-1])}" for d in (realized.dates, panel.dates)]
        raise InputError(f"the matrices ({spans[0]}) and the returns ({spans[1]}) share no day")
    if left := len(realized) + len(panel) - 2 * shared.sum():
        notes.append(f"Left out {left:,} of the days, for want of a matrix or of returns.")
    realized = realized[shared]
    values = np.ascontiguousarray(panel.values[np.ix_(where, rows[shared])])
    return realized, Panel(values, realized.dates, realized.assets, True)
