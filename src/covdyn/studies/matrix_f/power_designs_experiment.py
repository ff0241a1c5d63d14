"""Designs near Table 2's, to see whether a slip in stating it would give the printed powers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from covdyn.models.matrices.cbf.model import CBF
from covdyn.models.matrices.cbf.process import CBFProcess
from covdyn.studies.matrix_f import designs

_I = np.eye(3)
READINGS: dict[str, Callable[[float], CBFProcess]] = {
    "A2 = lambda I, as stated": lambda size: designs.process(size * _I),
    "nu = (20, 10)": lambda size: designs.process(size * _I, nu=designs.CASES["case3"]),
    "B = 0": lambda size: designs.process(size * _I, b=0 * _I),
    "every entry of A2 is lambda": lambda size: designs.process(np.full((3, 3), size)),
    "A2 = sqrt(lambda) I": lambda size: designs.process(size**0.5 * _I),
    "A2 = 2 lambda I": lambda size: designs.process(2 * size * _I),
    "A2 = 3 lambda I": lambda size: designs.process(3 * size * _I),
}
DAYS = designs.SAMPLE_SIZES[0]
DESIGNS = {
    f"{reading}; lambda={size}": designs.Design(make(size), DAYS)
    for reading, make in READINGS.items()
    for size in designs.LAMBDAS[1:]
}


def replicate(design: designs.Design, rng: np.random.Generator) -> dict[str, float]:
    """The p-value of the valid Pi_v(2)."""
    fit = CBF(design.process._draw(design.days, rng)).fit()
    return {"converged": fit.converged, "pvalue": fit._test_inner_products([2], "valid")[1][0]}
