"""The most power that any test could have in Table 2's design.

A 5% test of the (1,1) model rejects at most 5% of samples from any one (1,1) process. By the
Neyman-Pearson lemma it then rejects the true process no more often than the likelihood ratio of
the two does, with all their parameters known. The nearest (1,1) process gives the tightest bound.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from covdyn.models.matrices.cbf.model import CBF
from covdyn.models.matrices.cbf.process import CBFProcess
from covdyn.studies.matrix_f import designs

DESIGNS = {name: d for name, d in designs.with_second_lag().items() if d.process.a[1].any()}
LONG_SAMPLE = 100_000


@cache
def nearest_null(size: float) -> CBFProcess:
    """A fit to one long sample. The bound holds for any (1,1) process, so its seed is fixed."""
    sample = designs.process(size * np.eye(3)).simulate(LONG_SAMPLE, seed=0)
    return CBF(sample, targeting=False).fit().process


def replicate(design: designs.Design, rng: np.random.Generator) -> dict[str, float]:
    """The log-likelihood ratio, on a sample from each of the two processes."""
    truth, null = design.process, nearest_null(float(design.process.a[1, 0, 0, 0]))
    outcome: dict[str, float] = {"converged": True}
    for name, source in (("null", null), ("truth", truth)):
        sample = source._draw(design.days, rng)
        outcome[name] = truth.filter(sample).loglik - null.filter(sample).loglik
    return outcome
