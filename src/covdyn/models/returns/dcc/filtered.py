"""Returns seen through a DCC model with fixed parameters."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from covdyn._dataset import leading
from covdyn._errors import InputError
from covdyn._matrices import day_label, with_variances
from covdyn._panel import Columns, Panel
from covdyn._progress import working
from covdyn._typing import FloatArray, Matrices
from covdyn.models.recursive import RecursiveFiltered
from covdyn.models.returns.dcc.likelihood import Dynamics, Targets
from covdyn.models.returns.dcc.margins import Margins
from covdyn.models.simulation.feedback import Feedback, Response


@dataclass(frozen=True, slots=True, eq=False)
class DCCState:
    """The parameters, with the next day's variances `h` and matrix `q`."""

    margins: Margins
    targets: Targets
    dynamics: Dynamics
    h: FloatArray
    q: FloatArray

    def advanced(self, new: Panel) -> DCCState:
        (a, b, g, _), h = self.dynamics, self.margins.variances(self.h, new.rows)
        powers = b ** np.arange(len(new))[::-1]
        first = int(np.argmax(powers > 1e-200))  # smaller weights only slow the product down
        z = new.rows[first:] * np.sqrt(powers[first:, None] / h[first:-1])
        q = b ** len(new) * self.q + powers.sum() * self.targets.intercept(self.dynamics)
        q += a * (z.T @ z)
        if g:
            losses = np.minimum(z, 0)
            q += g * (losses.T @ losses)
        return replace(self, h=h[-1].copy(), q=q)

    def ahead(self, horizon: int) -> FloatArray:
        """Beyond one day, z z' is taken to have the mean Q, and n n' to have its target."""
        level, (a, b, _, _) = self.targets.level, self.dynamics
        expected = level + (a + b) ** np.arange(horizon)[:, None, None] * (self.q - level)
        return with_variances(expected, self.margins.ahead(self.h, horizon))

    def leading(self, count: int) -> DCCState:
        margins, targets = self.margins.leading(count), self.targets.leading(count)
        return DCCState(margins, targets, self.dynamics, self.h[:count], self.q[:count, :count])


class DCCFiltered(RecursiveFiltered):
    """Returns seen through a DCC model with fixed parameters."""

    _data: Panel
    _initial: DCCState

    def _on(self, data: Panel) -> DCCFiltered:
        return DCCFiltered(data, self._initial)

    @cached_property
    def _variances(self) -> FloatArray:
        return self._initial.margins.variances(self._initial.h, self._data.rows)[:-1]

    @property
    def _z(self) -> FloatArray:
        """(T, n): each return over its conditional standard deviation."""
        return self._data.rows / np.sqrt(self._variances)

    @property
    def conditional_volatility(self) -> Columns:
        """Each day's standard deviations, given the returns before it. It needs no n x n matrix."""
        return self._data.table(np.sqrt(self._variances))

    @property
    def conditional_correlation(self) -> Matrices:
        """Each day's correlation matrix, given the returns before it."""
        return self._data.matrices(with_variances(self._means, np.ones(self._data.n))).to_user()

    @property
    def conditional_covariance(self) -> Matrices:
        """Each day's covariance matrix, given the returns before it; the same as `fitted`."""
        return self.fitted

    def _leading_means(self, assets: int) -> FloatArray:
        first = leading(self._data, assets)
        return DCCFiltered(first, self._initial.leading(assets))._means

    @cached_property
    def _density_terms(self) -> tuple[FloatArray, FloatArray]:
        """Each day's log det H and r' H^-1 r, with one matrix in memory at a time."""
        from scipy.linalg.blas import dsyr, dtrsv
        from scipy.linalg.lapack import dpotrf

        model, z = self._initial, self._z
        (a, b, g, _), intercept = model.dynamics, model.targets.intercept(model.dynamics).T
        q, pivots, distances = model.q.copy("F"), np.empty_like(z), np.empty(len(z))
        with working("the likelihood"):
            for t, day in enumerate(z):
                root, failed = dpotrf(q, lower=True, clean=False)
                if failed:
                    date = day_label(self._data.dates[t])
                    raise InputError(f"the conditional correlations of {date} are singular")
                scales = np.sqrt(q.diagonal())
                white = dtrsv(root, day * scales, lower=True)
                pivots[t], distances[t] = root.diagonal() / scales, white @ white
                q *= b
                q += intercept
                q = dsyr(a, day, a=q, lower=True, overwrite_a=True)
                if g:
                    q = dsyr(g, np.minimum(day, 0), a=q, lower=True, overwrite_a=True)
        return np.log(pivots**2 * self._variances).sum(axis=1), distances

    @property
    def _feedback(self) -> Feedback:
        margins, (a, b, g, _) = self._initial.margins, self._initial.dynamics
        response = Response(margins.alpha, margins.beta, on_losses=margins.gamma)
        return Feedback((response,), relative=False, news=min(a + g / 2, 1 - b), decay=b)
