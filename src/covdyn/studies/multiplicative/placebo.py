"""How far the persistence falls when there is nothing to find.

Smoothing takes some persistence out of any sample, so the multiplicative model is the less
persistent even if the long-run covariance is constant. The placebos are samples from the fitted
stationary model, with its residuals resampled, and the data's fall is judged against theirs.
"""

from __future__ import annotations

import warnings
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._errors import CovdynWarning
from covdyn._typing import FloatArray
from covdyn.io.output import write_parquet
from covdyn.models.returns.bekk.model import BEKK
from covdyn.models.returns.bekk.resampling import repeated, sampler
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK
from covdyn.studies.data.provenance import joined
from covdyn.studies.multiplicative.application import BANDWIDTH
from covdyn.studies.simulation.seeds import stream

BANDWIDTHS: dict[str, float | str] = {"fixed": BANDWIDTH, "cv": "cv"}


def _persistences(y: FloatArray) -> FloatArray:
    """As in Tables 4 and 5, from one starting point. NaN where a fit does not converge."""
    stationary = BEKK(y, asymmetric=True, targeting=True).fit(n_starts=1, constrained=False)
    models = (MultiplicativeBEKK(y, bandwidth=h, asymmetric=True) for h in BANDWIDTHS.values())
    fits = [stationary, *(m.fit(efficient=False, n_starts=1, constrained=False) for m in models)]
    return np.array([fit.persistence if fit.converged else np.nan for fit in fits])


def run(daily: Path, period: str, draws: int, seed: int, persistences: Path) -> None:
    """The first row is the data's, and the others are the placebos'."""
    series = pd.read_parquet(daily)
    y = series["whitened"].dropna().to_numpy()
    with warnings.catch_warnings(action="ignore", category=CovdynWarning):
        null = BEKK(y, asymmetric=True, targeting=True).fit(constrained=False)
        sample = sampler(null._likelihood.state(null._maximum.x))
        rng = stream(seed, f"multiplicative/{period}/placebo")
        rows = repeated(lambda rng: _persistences(sample(rng).T * null._sizes), draws, rng)
        table = pd.DataFrame([_persistences(y), *rows], columns=["stationary", *BANDWIDTHS])
    facts = series.attrs
    table.attrs = {"caveat": joined(facts["caveat"], facts["reduced"]), "span": facts["span"]}
    write_parquet(table, persistences)
