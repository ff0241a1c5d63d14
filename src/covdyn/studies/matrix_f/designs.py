"""The simulation designs of section 6 of the paper. The burn-in of 500 days is our choice."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._typing import FloatArray
from covdyn.models.matrices.cbf.model import CBF
from covdyn.models.matrices.cbf.process import CBFProcess
from covdyn.models.matrices.cbf.results import CBFResults

OMEGA = np.array([[0.5, 0.2, 0.3], [0.2, 0.5, 0.25], [0.3, 0.25, 0.5]])
A = np.diag([0.4, 0.55, 0.5])
B = np.diag([0.4, 0.3, 0.5])
CASES = {"case1": (10.0, 8.0), "case2": (15.0, 10.0), "case3": (20.0, 10.0)}
SAMPLE_SIZES = (1000, 2000)
LAMBDAS = (0, 0.05, 0.1, 0.15, 0.2)
TEST_LAGS = (2, 3, 4, 5, 6)
LEVEL = 0.05
REPLICATIONS = 1000
ESTIMATORS = ("mle", "vt")


@dataclass(frozen=True, slots=True)
class Design:
    process: CBFProcess
    days: int

    def fit_both(self, rng: np.random.Generator) -> dict[str, CBFResults]:
        """Both estimators on one new sample. The second starts from the first, to save time."""
        sample = self.process._draw(self.days, rng)
        mle = CBF(sample, targeting=False).fit()
        return {"mle": mle, "vt": CBF(sample, targeting=True).fit(start=mle.params.to_numpy())}


def process(
    second_lag: FloatArray | None = None,
    nu: tuple[float, float] = CASES["case1"],
    b: FloatArray = B,
) -> CBFProcess:
    """Equation (6.1) or, with a second lag, (6.2)."""
    a = [A] if second_lag is None else [A, second_lag]
    return CBFProcess(OMEGA, a, [b], nu1=nu[0], nu2=nu[1])


def with_second_lag(multiple: float = 1) -> dict[str, Design]:
    """The rows of Table 2, with A2 = `multiple` lambda I."""
    return {
        f"lambda={size} T={days}": Design(process(multiple * size * np.eye(3)), days)
        for size in LAMBDAS
        for days in SAMPLE_SIZES
        if size or multiple == 1
    }
