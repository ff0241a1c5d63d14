"""Other readings of the numbers that differ, and the paper's remarks that have no table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from covdyn.models.returns.bekk.model import BEKK
from covdyn.models.returns.multiplicative import published
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK
from covdyn.models.returns.multiplicative.results import MultiplicativeResults
from covdyn.studies.multiplicative.records import Record


def portmanteau_with_one_var(residuals: pd.DataFrame, bandwidth: float, lags: int) -> Record:
    """In each half of the full sample's VAR residuals, where the tables refit the VAR."""
    half, found = len(residuals) // 2, Record(stationary={}, locally_stationary={})
    for name, y in {"first_half": residuals[:half], "second_half": residuals[half:]}.items():
        local = MultiplicativeBEKK(y, bandwidth=bandwidth, asymmetric=True)
        fits = {
            "stationary": BEKK(y, asymmetric=True, targeting=True).fit(constrained=False),
            "locally_stationary": local.fit(efficient=False, constrained=False),
        }
        for model, fit in fits.items():
            found[model][name] = float(fit.portmanteau_test(lags)["statistic"])
    return found


def bandwidths(fit: MultiplicativeResults) -> Record:
    """By variant. The paper's weight function is one everywhere, and ours leaves out the ends."""
    return {
        "": fit.plug_in_bandwidth(trim=0),
        "trimmed": fit.plug_in_bandwidth(),
        "determinant, trimmed": fit.plug_in_bandwidth("determinant"),
        "correlation, trimmed": fit.plug_in_bandwidth("correlation"),
    }


def constancy_without_factor(fit: MultiplicativeResults) -> Record:
    """The published statistic over T h, of the updated Sigma and of the first estimate."""
    first, design = fit._initial_data, fit._design
    steps = {
        "without Th": (fit._standardised, fit._final, design.second),
        "without Th, step 1": (first, first.likelihood.state(fit._initial_x), design.first),
    }
    return {
        name: published.constancy_test(data.sigma, data.root, state, replace(smoother, width=1.0))[
            "statistic"
        ]
        for name, (data, state, smoother) in steps.items()
    }


def jarque_bera(returns: pd.DataFrame) -> Record:
    z = (returns - returns.mean()) / returns.std(ddof=0)
    return (len(z) / 6 * ((z**3).mean() ** 2 + ((z**4).mean() - 3) ** 2 / 4)).to_dict()


def eigenvalues(fit: MultiplicativeResults) -> Record:
    """Of the long-run covariance: on the first day, at the median, and on the last day."""
    values = np.linalg.eigvalsh(fit._sigma)
    places = {"first": values[0], "median": np.median(values, axis=0), "last": values[-1]}
    return {
        place: dict(zip(("smaller", "larger"), v.tolist(), strict=True))
        for place, v in places.items()
    }
