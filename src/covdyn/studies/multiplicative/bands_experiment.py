"""How often the 95% bands hold the true variances, correlation and eigenvalues."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn.models.returns.multiplicative.bands import QUANTITIES, Quantity
from covdyn.models.returns.multiplicative.results import BAND_METHODS
from covdyn.studies.multiplicative.designs import INNER_POINTS, Design

DESIGNS = {"Gaussian": Design(), "t(8)": Design(nu=8), "asymmetric": Design(asymmetric=True)}
PLACES = {"inside": INNER_POINTS, "ends": (0.0, 1.0)}
# Fewer than the library's default, for time. The bands allow for their number.
DRAWS = 31


def replicate(design: Design, rng: np.random.Generator) -> dict[str, float]:
    """The share of points covered."""
    fit, seed = design.fit(rng), int(rng.integers(2**32))
    outcome: dict[str, float] = {"converged": fit.converged}
    days = [day for points in PLACES.values() for day in design.days_at(points)]
    places = np.repeat(list(PLACES), [len(points) for points in PLACES.values()])
    sigma = design.long_run[days]
    for quantity in QUANTITIES:
        truth = Quantity(quantity, pd.RangeIndex(2), 2)(sigma)
        for method in BAND_METHODS:
            bands = fit.bands(quantity, method=method, draws=DRAWS, seed=seed)
            values, parts = bands.to_numpy()[days], np.array([part for part, _ in bands.columns])
            held = (values[:, parts == "lower"] <= truth) & (truth <= values[:, parts == "upper"])
            for place in PLACES:
                outcome[f"{method} {quantity} {place}"] = held[places == place].mean()
    return outcome
