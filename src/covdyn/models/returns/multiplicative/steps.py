"""The estimation steps of Hafner and Linton (2010, section 4), on plain arrays."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from covdyn._typing import BoolArray, FloatArray
from covdyn.models.numerics import packed
from covdyn.models.returns.bekk import intercept
from covdyn.models.returns.bekk.dynamics import Dynamics
from covdyn.models.returns.bekk.estimation import Estimate
from covdyn.models.returns.bekk.inference import efficient_influence
from covdyn.models.returns.bekk.likelihood import Likelihood, State
from covdyn.models.returns.multiplicative import long_run
from covdyn.models.returns.multiplicative.covariates import CovariateLikelihood, CovariateState
from covdyn.models.returns.multiplicative.smoothing import Smoother


@dataclass(frozen=True, eq=False)
class Design:
    """All of a model but its returns. `first` smooths in step 1, and `second` in step 3."""

    dynamics: Dynamics
    first: Smoother
    second: Smoother
    regime: BoolArray | None = None
    covariates: FloatArray | None = None
    constrained: bool = True
    observed_hessian: bool = False
    updates: int = 1

    def standardise(self, y: FloatArray, sigma: FloatArray) -> Standardised:
        root, inverse = packed.roots(sigma)
        parts = (
            packed.times(packed.full(inverse), y),
            y < 0,
            self.dynamics,
            packed.identity(len(y)),
        )
        if self.covariates is None:
            return Standardised(y, sigma, root, Likelihood(*parts))
        return Standardised(y, sigma, root, CovariateLikelihood(*parts, covariates=self.covariates))

    def step1(self, y: FloatArray) -> Standardised:
        return self.standardise(y, long_run.kernel_estimate(y, self.first, self.regime))

    def step3(self, data: Standardised, x: FloatArray) -> FloatArray:
        """The updated Sigma. The local likelihood has no place for a jump, so regimes skip it."""
        if self.regime is not None:
            return data.sigma
        state = data.likelihood.state(x)
        g = long_run.scaled(state.g, state.h) if isinstance(state, CovariateState) else state.g
        return packed.square(
            long_run.local_likelihood_step(data.y, data.root, g, self.second, self.observed_hessian)
        )

    def update(self, data: Standardised, found: Estimate) -> tuple[Standardised, FloatArray, float]:
        """Steps 3 and 4: the data under the new Sigma, the new x, and the share of step 4 taken."""
        x, size = found.x, len(self.dynamics)
        for _ in range(self.updates):
            data = self.standardise(data.y, self.step3(data, x))
            x, share = step4(data.likelihood, x, self.constrained, found.penalty)
        return data, np.append(x[:size] * self.dynamics.signs(x[:size]), x[size:]), share


@dataclass(frozen=True, eq=False)
class Standardised:
    """Returns y (n, T), a packed Sigma with its root, and the likelihood of Sigma^(-1/2) y."""

    y: FloatArray
    sigma: FloatArray
    root: FloatArray
    likelihood: Likelihood

    @cached_property
    def log_jacobian(self) -> float:
        """What the likelihood of y has beyond that of u."""
        return -float(packed.log_determinants(self.sigma).sum()) / 2

    def loadings(self, state: State) -> FloatArray:
        """(n, n, T), with y = loadings u."""
        root = packed.full(self.root)
        return root * np.sqrt(state.h) if isinstance(state, CovariateState) else root


def step4(
    likelihood: Likelihood, x: FloatArray, constrained: bool, penalty: float
) -> tuple[FloatArray, float]:
    """The efficient-score step (19) from x, and the share of it that was taken.

    Weakly identified parameters can send it far off, so it is halved while a G is indefinite or
    the likelihood falls by more than one for each parameter, far more than noise would explain.
    If `constrained`, the intercept must stay positive definite too. `penalty` is the weight of
    log det W in the fit that gave x, and is kept in the step.
    """
    state = likelihood.state(x)
    contributions = efficient_influence(state, penalty)
    if contributions is None:
        return x, 0.0
    step = contributions.sum(axis=1)
    for share in 0.5 ** np.arange(12):
        if constrained and not intercept.is_definite(likelihood, x + share * step):
            continue
        moved = likelihood.at(x + share * step)
        if moved is not None and moved.value > state.value - len(x):
            return moved.x, float(share)
    return x, 0.0
