"""The linear recursion that every BEKK-type model is, once its matrices are packed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._errors import InputError
from covdyn._typing import FloatArray
from covdyn.models.numerics import _recursion

# Each regressor is the mean of the data over the lags (first, last).
Windows = tuple[tuple[int, int], ...]
HAR_WINDOWS: Windows = ((1, 1), (1, 5), (1, 22))


def lag_windows(p: int) -> Windows:
    return tuple((lag, lag) for lag in range(1, p + 1))


def with_start_up(values: FloatArray, start: FloatArray, days: int) -> FloatArray:
    """Put `days` copies of `start` before the columns of `values`."""
    return np.concatenate([np.repeat(start[:, None], days, axis=1), values], axis=1)


def regressors(y: FloatArray, windows: Windows, start: FloatArray) -> FloatArray:
    """(p, m, T) from y (m, T). Column t uses the days before t, and `start` before the sample."""
    reach, days = max(last for _, last in windows), y.shape[1]
    padded = with_start_up(y, start, reach)
    x = np.empty((len(windows), *y.shape))
    for regressor, (first, last) in zip(x, windows, strict=True):
        total = _running_sums(padded[:, reach - last : reach - first + days], last - first + 1)
        np.divide(total, last - first + 1, out=regressor)
    return x


def _running_sums(values: FloatArray, width: int) -> FloatArray:
    """Of each `width` columns in a row, by doubling. Differences of a cumulative sum would let one
    huge day round off all those after it."""
    if width == 1:
        return values
    half = _running_sums(values, width // 2)
    days = values.shape[1] - width + 1
    sums = half[:, :days] + half[:, width // 2 : width // 2 + days]
    if width % 2:
        sums += values[:, width - 1 :]
    return sums


def apply(operator: FloatArray, values: FloatArray) -> FloatArray:
    """Apply a packed operator, diagonal (m, 1) or dense (m, m), to the columns of `values`."""
    return operator * values if operator.shape[1] == 1 else operator @ values


def transposed(operator: FloatArray) -> FloatArray:
    return operator if operator.shape[1] == 1 else operator.T


@dataclass(frozen=True, slots=True, eq=False)
class Recursion:
    """sigma[t] = omega + sum_i C[i] x[i, t] + sum_j C[p + j] sigma[t - 1 - j].

    `omega` is (m,) and `coefficients`, the C, are (p + q, m, 1) if diagonal or (p + q, m, m).
    """

    omega: FloatArray
    coefficients: FloatArray
    windows: Windows

    def __post_init__(self) -> None:
        lags, m, width = self.coefficients.shape
        if self.omega.shape != (m,) or width not in (1, m) or lags < self.p:
            raise ValueError(f"omega {self.omega.shape} and {self.coefficients.shape} do not fit")

    @property
    def p(self) -> int:
        return len(self.windows)

    @property
    def q(self) -> int:
        return len(self.coefficients) - self.p

    @property
    def reach(self) -> int:
        return max(self.q, *(last for _, last in self.windows))

    def filter(self, x: FloatArray, start: FloatArray) -> FloatArray:
        """sigma (m, q + T), with its q start-up values first."""
        if x.shape[:2] != (self.p, len(self.omega)):
            raise ValueError(f"regressors of shape {x.shape} do not fit the recursion")
        sigma = np.empty((x.shape[1], self.q + x.shape[2]))
        sigma[:, : self.q] = start[:, None]
        _recursion.forward(self.omega, self.coefficients, x, sigma)
        return sigma

    def respond(self, impulse: FloatArray) -> FloatArray:
        """How sigma (m, T) moves when `impulse` is added to the right-hand side of each day."""
        response = np.empty((len(self.omega), self.q + impulse.shape[1]))
        response[:, : self.q], response[:, self.q :] = 0, impulse
        _recursion.feed_back(self.coefficients, self.p, response)
        return response[:, self.q :]

    def solve(self, values: FloatArray) -> FloatArray:
        """(I - sum of all C)^-1 applied to the columns of `values`."""
        total = self.coefficients.sum(axis=0)
        if total.shape[1] == 1:
            return values / (1 - total)
        return np.linalg.solve(np.eye(len(total)) - total, values)

    @property
    def spectral_radius(self) -> float:
        total = self.coefficients.sum(axis=0)
        return float(np.abs(total if total.shape[1] == 1 else np.linalg.eigvals(total)).max())

    def forecast(
        self, y: FloatArray, sigma: FloatArray, start: FloatArray, horizon: int
    ) -> FloatArray:
        """The means (horizon, m) of the days after y and sigma, which are both (m, T)."""
        past = [with_start_up(v[:, -self.reach :], start, self.reach) for v in (y, sigma)]
        return self._continue(past[0], past[1], horizon, None)

    def simulate(self, start: FloatArray, shocks: FloatArray) -> FloatArray:
        """Data (T, m), each day (L M)(L M)' with L L' = sigma and M its shock (n, r)."""
        n = shocks.shape[1]
        if n * (n + 1) // 2 != len(self.omega):
            raise ValueError(f"shocks of shape {shocks.shape} do not fit the recursion")
        past = np.repeat(start[:, None], self.reach, axis=1)
        return self._continue(past, past, len(shocks), np.ascontiguousarray(shocks))

    def _continue(
        self, y: FloatArray, sigma: FloatArray, days: int, shocks: FloatArray | None
    ) -> FloatArray:
        reach = self.reach
        paths = np.empty((2, reach + days, len(self.omega)))
        paths[0, :reach], paths[1, :reach] = y[:, -reach:].T, sigma[:, -reach:].T
        windows = np.array(self.windows, dtype=np.intp)
        failed = _recursion.propagate(
            self.omega, self.coefficients, windows, reach, shocks, paths[0], paths[1]
        )
        if failed >= 0:
            raise InputError(
                f"the simulated conditional mean is not positive definite on day {failed - reach}: "
                "the process explodes, or its intercept is not positive definite"
            )
        return paths[0, reach:]
