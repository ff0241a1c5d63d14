"""Section 7.3: y = Psi^(1/2) H^(1/2) u, where H depends on covariates and has mean I.

The paper leaves H open. Here it is diagonal, with H[i, i] proportional to exp(eta[i] . X[t]).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.numerics.optimize import Objective
from covdyn.models.returns.bekk.likelihood import Likelihood, State

# exp of more than this, on one day, is no volatility that a step of the optimiser should try.
LARGEST_EXPONENT = 50.0


def factors(eta: FloatArray, covariates: FloatArray, sample: FloatArray) -> FloatArray:
    """The diagonal of H (n, days) at `covariates`, scaled to average one over `sample`."""
    eta = eta.reshape(-1, len(sample))
    return np.exp(eta @ covariates) / np.exp(eta @ sample).mean(axis=1, keepdims=True)


@dataclass(frozen=True, eq=False)
class CovariateLikelihood(Likelihood):
    """`u` still holds H^(1/2). The parameters are phi, then eta by rows."""

    covariates: FloatArray = field(kw_only=True)

    def completed(self, phi: FloatArray, room: float) -> FloatArray:
        return np.append(phi, np.zeros(len(self.u) * len(self.covariates)))

    def objective(self) -> Objective:
        def evaluate(x: FloatArray) -> tuple[float, FloatArray] | None:
            state = self.at(x)
            return None if state is None else (state.value, state.gradient())

        return evaluate

    def scores(self, x: FloatArray) -> FloatArray:
        return self.state(x).scores()

    def at(self, x: FloatArray) -> CovariateState | None:
        eta = x[len(self.dynamics) :].reshape(len(self.u), -1)
        if np.abs(eta @ self.covariates).max() > LARGEST_EXPONENT:
            return None
        h = factors(eta, self.covariates, self.covariates)
        inner = Likelihood(self.u / np.sqrt(h), self.negative, self.dynamics, self.level).at(x)
        if inner is None:
            return None
        parts = {part.name: getattr(inner, part.name) for part in fields(inner)}
        parts["value"] -= float(np.log(h).sum()) / 2
        return CovariateState(**parts, covariates=self.covariates, h=h)


@dataclass(frozen=True, eq=False)
class CovariateState(State):
    covariates: FloatArray
    h: FloatArray

    def _eta_derivatives(self) -> Iterator[FloatArray]:
        n, days = self.h.shape
        for i in range(n):
            for covariate in self.covariates:
                change = np.zeros((n, n, days))
                change[i, i] = (covariate - self.h[i] @ covariate / days) / 2
                yield self.rescaled(change)

    def derivatives(self) -> Iterator[FloatArray]:
        yield from super().derivatives()
        yield from self._eta_derivatives()

    def scores(self) -> FloatArray:
        in_eta = [np.einsum("et,et->t", self.slope, d) for d in self._eta_derivatives()]
        return np.vstack([self.likelihood.scores(self.phi), *in_eta])

    def gradient(self) -> FloatArray:
        found = self.likelihood.objective()(self.phi)
        in_phi = np.full(len(self.phi), np.nan) if found is None else found[1]
        return np.append(in_phi, [np.vdot(self.slope, d) for d in self._eta_derivatives()])
