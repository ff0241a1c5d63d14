"""A recursion of realized matrices, whose shocks are those of a fit and multiply its mean."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from covdyn._matrices import unpack
from covdyn._typing import FloatArray
from covdyn.models.matrices.cbf.results import CBFResults
from covdyn.models.numerics.recursion import Recursion

BURN_IN = 500


@dataclass(frozen=True, slots=True, eq=False)
class MatrixNull:
    """`roots` are those of the standardised matrices, which are scaled to a mean of exactly I."""

    recursion: Recursion
    start: FloatArray
    roots: FloatArray

    @classmethod
    def of(cls, fit: CBFResults) -> MatrixNull:
        inverse = np.linalg.inv(np.linalg.cholesky(fit._means))
        roots = inverse @ np.linalg.cholesky(fit._data.values)
        scale = np.linalg.cholesky(np.mean(roots @ roots.mT, axis=0))
        return cls(fit._recursion, fit._start, np.linalg.solve(scale, roots))

    def sample(self, days: int, rng: np.random.Generator) -> FloatArray:
        drawn = self.roots[rng.integers(len(self.roots), size=BURN_IN + days)]
        return unpack(self.recursion.simulate(self.start, drawn)[BURN_IN:])
