"""The bands of the long-run covariance: the share of all days on which they hold the truth."""

from __future__ import annotations

import numpy as np
import pandas as pd

from covdyn.models.returns.bekk.resampling import LEAST_DRAWS
from covdyn.models.returns.multiplicative.bands import QUANTITIES, Quantity
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK
from covdyn.models.returns.multiplicative.results import MultiplicativeResults
from covdyn.studies.inference.multiplicative_experiment import MODEL
from covdyn.studies.inference.multiplicative_experiment import null as null
from covdyn.studies.inference.outcomes import ASYMPTOTIC, DEFAULT, Outcomes
from covdyn.studies.inference.returns_nulls import moving_sample


def replicate(
    design: tuple[MultiplicativeResults, int], rng: np.random.Generator
) -> dict[str, float]:
    """With the fewest draws, for time. The bands allow for their number."""
    (y, sigma), outcomes = moving_sample(*design, rng), Outcomes()
    fit, seed = MultiplicativeBEKK(y).fit(), int(rng.integers(2**32))
    for quantity in QUANTITIES:
        truth = Quantity(quantity, pd.RangeIndex(2), 2)(sigma)
        for part, method in ((DEFAULT, "bootstrap"), (ASYMPTOTIC, "published")):
            bands = fit.bands(quantity, method=method, draws=LEAST_DRAWS, seed=seed)
            held = (bands["lower"].to_numpy() <= truth) & (truth <= bands["upper"].to_numpy())
            outcomes.covered(MODEL, f"band, {quantity}", held, part)
    return outcomes.values
