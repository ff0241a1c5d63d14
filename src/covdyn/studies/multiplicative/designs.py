"""The designs of the Monte Carlo study. The paper has none, so they are ours."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.returns.bekk.process import BEKKProcess
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK
from covdyn.models.returns.multiplicative.results import MultiplicativeResults

A = np.array([[0.30, 0.05], [-0.05, 0.25]])
B = np.array([[0.92, -0.02], [0.03, 0.93]])
BANDWIDTH = 0.05
LEVEL = 0.05
# In rescaled time.
INNER_POINTS = (0.1, 0.3, 0.5, 0.7, 0.9)
DESCRIPTION = (
    "Unless said, T = 4,800, the shocks are Gaussian, the bandwidth is 0.05 in both steps, "
    "A = [0.30 0.05; -0.05 0.25] and B = [0.92 -0.02; 0.03 0.93]. At rescaled time x the standard "
    "deviations are 1 + 0.3 sin(2 pi x) and 1.5 + 0.5 cos(2 pi x), and the correlation is "
    "0.6 + 0.2 sin(pi x). Each fit has one starting point, and no constraint."
)


@dataclass(frozen=True, slots=True)
class Design:
    """`variation` scales the movement of Sigma, and B's diagonal falls by `fall` at half time.

    With `asymmetric`, A shrinks to make room for gamma.
    """

    days: int = 4800
    nu: float | None = None
    variation: float = 1.0
    fall: float = 0.0
    asymmetric: bool = False

    @property
    def long_run(self) -> FloatArray:
        angle = np.pi * np.arange(1, self.days + 1) / self.days
        waves = np.array([0.3 * np.sin(2 * angle), 0.5 * np.cos(2 * angle)]).T
        deviations = np.array([1, 1.5]) + self.variation * waves
        sigma = deviations[:, :, None] * deviations[:, None, :]
        sigma[:, [0, 1], [1, 0]] *= (0.7 + self.variation * (0.2 * np.sin(angle) - 0.1))[:, None]
        return sigma

    def days_at(self, points: tuple[float, ...]) -> list[int]:
        return [max(round(x * self.days) - 1, 0) for x in points]

    def _process(self, b: FloatArray) -> BEKKProcess:
        if self.asymmetric:
            return BEKKProcess(A=0.7 * A, B=b, gamma=[0.28, 0.25], nu=self.nu)
        return BEKKProcess(A=A, B=b, nu=self.nu)

    def simulate(self, rng: np.random.Generator) -> FloatArray:
        if not self.fall:
            return self._process(B).simulate(self.days, rng, long_run=self.long_run)
        halves = zip((B, B - self.fall * np.eye(2)), np.split(self.long_run, 2), strict=True)
        return np.vstack([self._process(b).simulate(len(s), rng, long_run=s) for b, s in halves])

    def fit(self, rng: np.random.Generator) -> MultiplicativeResults:
        y = self.simulate(rng)
        return MultiplicativeBEKK(y, bandwidth=BANDWIDTH, asymmetric=self.asymmetric).fit(
            n_starts=1, constrained=False
        )
