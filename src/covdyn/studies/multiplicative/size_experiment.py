"""The constancy and split-sample tests where their hypotheses hold, against chi-squared."""

from __future__ import annotations

import math

import numpy as np

from covdyn._errors import InputError
from covdyn.studies.multiplicative.designs import Design

DESIGNS = {
    "constant": Design(variation=0),
    "constant, t(8)": Design(variation=0, nu=8),
    "constant, asymmetric": Design(variation=0, asymmetric=True),
    "moving": Design(),
}


def replicate(design: Design, rng: np.random.Generator) -> dict[str, float]:
    """Each test's p-value; NaN where it does not exist."""
    fit = design.fit(rng)
    outcome: dict[str, float] = {"converged": fit.converged}
    for name, test in {"constancy": fit.constancy_test, "split": fit.split_sample_test}.items():
        for method in ("score", "published"):
            try:
                outcome[f"{name} {method}"] = test(method=method)["pvalue"]
            except InputError:
                outcome[f"{name} {method}"] = math.nan
    return outcome
