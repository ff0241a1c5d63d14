"""Kernel averages over time, in O(T) whatever the bandwidth."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.polynomial import polynomial

from covdyn._errors import check_choice
from covdyn._panel import Columns, Panel, check_positive, like
from covdyn._typing import FloatArray
from covdyn.models.returns.multiplicative import _smoothing

SIDES = ("both", "past", "future")
# The Gaussian kernel is cut at this many standard deviations, where it is 2e-11 of its peak.
GAUSSIAN_REACH = 7.0


@dataclass(frozen=True, slots=True)
class Kernel:
    """`coefficients` are those of a polynomial on [-1, 1]; the Gaussian kernel has none."""

    coefficients: tuple[float, ...]
    roughness: float  # the integral of K^2
    variance: float  # the integral of z^2 K

    @property
    def reach(self) -> float:
        return 1.0 if self.coefficients else GAUSSIAN_REACH

    @property
    def relative_width(self) -> float:
        """The bandwidth that smooths as much as a bandwidth of one does with the quartic kernel."""
        return float((self.roughness / self.variance**2 / 35) ** 0.2)

    def __call__(self, z: FloatArray) -> FloatArray:
        """Up to a constant factor."""
        shape = (
            polynomial.polyval(z, self.coefficients) if self.coefficients else np.exp(-z * z / 2)
        )
        return np.where(np.abs(z) < self.reach, shape, 0.0)


KERNELS = {
    "quartic": Kernel((1, 0, -2, 0, 1), 5 / 7, 1 / 7),
    "epanechnikov": Kernel((1, 0, -1), 3 / 5, 1 / 5),
    "gaussian": Kernel((), 1 / (2 * math.sqrt(math.pi)), 1.0),
}


@lru_cache(maxsize=16)
def _tables(
    coefficients: tuple[float, ...], width: float, first: int, last: int
) -> tuple[FloatArray, FloatArray]:
    """Write the weight of lag first + j - i as targets[i] . sources[j]."""
    size = last - first + 1
    source = np.arange(-size, size) / width
    target = np.arange(-size - first, -first) / width
    if coefficients:  # Taylor's series of K(source - target) in source, which ends
        terms = len(coefficients)
        taylor = np.zeros((terms, terms))
        for degree, coefficient in enumerate(coefficients):
            for k in range(degree + 1):
                taylor[degree - k, k] = coefficient * math.comb(degree, k)
        return _powers(-target, terms) @ taylor, _powers(source, terms)
    # Fourier's series of the Gaussian density, repeated with the period of its whole reach.
    step = math.pi / GAUSSIAN_REACH
    heights = np.exp(-((np.arange(17) * step) ** 2) / 2) * math.sqrt(2 * math.pi) / GAUSSIAN_REACH
    heights[0] /= 2
    waves = [_powers(np.exp(1j * step * z), 17).view(np.float64) for z in (target, source)]
    return waves[0] * np.repeat(heights, 2), waves[1]


def _powers(z: np.ndarray, count: int) -> np.ndarray:
    """(len(z), count), from the power zero."""
    powers = np.ones((count, len(z)), z.dtype)
    for k in range(1, count):
        np.multiply(powers[k - 1], z, out=powers[k])
    return powers.T.copy()


@dataclass(frozen=True, eq=False)
class Smoother:
    """Weights K(lag / width) on `days` days. One side leaves out lags nearer than `gap`."""

    kernel: Kernel
    width: float
    days: int
    side: str = "both"
    gap: int = 0

    @property
    def reach(self) -> int:
        """The furthest lag with any weight."""
        return min(math.ceil(self.kernel.reach * self.width * (1 - 1e-12)), self.days) - 1

    def sums(self, x: FloatArray) -> FloatArray:
        """Of x (rows, T)."""
        return self._sums(x, self.kernel.coefficients, self.width)

    def moment_sums(self, x: FloatArray, power: int) -> FloatArray:
        """With the weights z^power K(z), for a polynomial kernel."""
        return self._sums(x, (0,) * power + self.kernel.coefficients, self.width)

    def _sums(self, x: FloatArray, coefficients: tuple[float, ...], width: float) -> FloatArray:
        if x.ndim != 2 or x.shape[1] != self.days:
            raise ValueError(f"need {self.days} columns, got shape {x.shape}")
        reach = min(self.reach, math.ceil(self.kernel.reach * width))
        first = self.gap if self.side == "future" else -reach
        last = -self.gap if self.side == "past" else reach
        if first > last:
            return np.zeros(x.shape)
        out, tables = np.empty(x.shape), _tables(coefficients, width, first, last)
        _smoothing.window_sums(np.ascontiguousarray(x), first, *tables, out)
        return out

    @cached_property
    def totals(self) -> FloatArray:
        return self.sums(np.ones((1, self.days)))[0]

    def __call__(self, x: FloatArray) -> FloatArray:
        """Averages (11). The weights sum to one on every day, the first and last included."""
        return self.sums(x) / self.totals

    @cached_property
    def squared_weights(self) -> FloatArray:
        """Each day's sum of them: ||K||^2 / (T h) inside the sample, and more at its ends."""
        ones, shape = np.ones((1, self.days)), self.kernel.coefficients
        if shape:
            squares = self._sums(ones, tuple(polynomial.polymul(shape, shape)), self.width)
        else:
            squares = self._sums(ones, (), self.width / math.sqrt(2))
        return squares[0] / self.totals**2

    @property
    def grid(self) -> np.ndarray:
        """Days close enough that an average is all but linear between them."""
        step = max(1, int(min(self.width / self.kernel.relative_width, self.days) / 32))
        return np.append(np.arange(0, self.days - 1, step), self.days - 1)


def make_smoother(kernel: str, bandwidth: float, days: int, side: str = "both") -> Smoother:
    check_choice("kernel", kernel, KERNELS)
    check_choice("side", side, SIDES)
    return Smoother(KERNELS[kernel], check_bandwidth(bandwidth) * days, days, side)


def check_bandwidth(value: object, what: str = "bandwidth") -> float:
    return check_positive(f"{what}, a share of the sample such as 0.05,", value, below=2)


def kernel_smooth(
    data: Columns, *, bandwidth: float, kernel: str = "quartic", side: str = "both"
) -> Columns:
    """Smooth each column over time, in a number of operations that is linear in the days.

    Day t's average gives day s the weight K((s - t) / (T bandwidth)), scaled to sum to one.

    Parameters
    ----------
    data : DataFrame, Series or array
        T days down.
    bandwidth : float
        A share of the sample: the half-width of the quartic or Epanechnikov kernel, or the standard
        deviation of the Gaussian one.
    kernel : {"quartic", "epanechnikov", "gaussian"}
    side : {"both", "past", "future"}
        With "past" or "future", day t's average uses day t and the days on that side only.

    Returns
    -------
    DataFrame, Series or ndarray
        Laid out as `data`.

    Examples
    --------
    >>> import numpy as np
    >>> import covdyn as cd
    >>> cd.kernel_smooth(np.arange(100.0), bandwidth=0.1)[50].round(6).item()
    50.0
    """
    panel = Panel.of(data, "data")
    return like(
        data, panel.with_values(make_smoother(kernel, bandwidth, len(panel), side)(panel.values))
    )
