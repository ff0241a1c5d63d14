"""The full-sample fits of one data set, saved for the tables and figures."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from covdyn._errors import InputError
from covdyn._matrices import MatrixSeries
from covdyn.io.output import to_json, write_text
from covdyn.models.matrices.cbf.model import CBF
from covdyn.models.matrices.cbf.results import CBFResults
from covdyn.models.matrices.factor import FactorCBF, eigenvalue_ratios, largest_ratio
from covdyn.studies.data.provenance import load_series
from covdyn.studies.matrix_f.designs import TEST_LAGS
from covdyn.studies.matrix_f.models import rivals

ORDERS = [(p, q) for p in (1, 2, 3) for q in (1, 2, 3, 4)]


def fit_models(rcov: Path, choices: dict[str, Any], fits: Path) -> None:
    """`choices` has `q`, a number or "bic". It may have `assets`, `search_orders`, and `factors`,
    a number or "ratios"."""
    q, assets, factors = choices["q"], choices.get("assets"), choices.get("factors")
    series, provenance = load_series(rcov)
    series = series.select(assets) if assets else series
    record: dict[str, Any] = {"provenance": provenance, "days": len(series), "stocks": series.n}
    record |= {"assets": series.assets.tolist(), "factors": None}
    if factors is not None:
        peak = largest_ratio(series)
        record["factors"] = peak if factors == "ratios" else factors
        record |= {"ratios": eigenvalue_ratios(series).tolist(), "peak": peak}
        series = MatrixSeries.of(FactorCBF(series, record["factors"]).fit().factor_rcov)
    if q == "bic":
        q = min((q for p, q in ORDERS if p == 1), key=lambda q: CBF(series, 1, q).fit().bic)
    if choices.get("search_orders"):
        record["orders"] = [{"p": p, "q": q, **_score(CBF(series, p, q).fit())} for p, q in ORDERS]
    models = {name: model for name, model in rivals(int(q)).items() if name != "VAR-HAR"}
    record |= {
        "q": q,
        "models": {name: _describe(model(series).fit()) for name, model in models.items()},
    }
    write_text(to_json(record), fits)


def _score(fit: CBFResults) -> dict[str, Any]:
    return {"loglik": fit.loglik, "bic": fit.bic, "converged": fit.converged}


def _describe(fit: CBFResults) -> dict[str, Any]:
    """With the paper's names for the parameters, which number the assets."""
    process, n = fit.process, len(fit.persistence)
    lags = (
        ["Ad", "Aw", "Am"] if process.har else ["A1", *(f"B{j + 1}" for j in range(len(process.b)))]
    )
    degrees = [name for name in fit.params.index if name.startswith("nu")]
    names = degrees + [f"{lag}_{i + 1}{i + 1}" for lag in lags for i in range(n)]
    names += [f"S{i + 1}{j + 1}" for i in range(n) for j in range(i + 1)]
    estimates = dict(zip(names, zip(fit.params, fit.std_errors, strict=True), strict=True))
    covariance = np.nan_to_num(fit.cov_params.to_numpy())
    for i, persistence in enumerate(fit.persistence):
        own = [names.index(f"{lag}_{i + 1}{i + 1}") for lag in lags]
        slope = 2 * fit.params.to_numpy()[own]
        error = float(np.sqrt(slope @ covariance[np.ix_(own, own)] @ slope))
        estimates[f"persistence_{i + 1}"] = (persistence, error)
    try:
        tests = {
            variance: fit.inner_product_test(TEST_LAGS, variance=variance).to_numpy().tolist()
            for variance in ("published", "valid")
        }
    except InputError:  # the fit's notes say why
        tests = dict.fromkeys(("published", "valid"), [[None, None]] * len(TEST_LAGS))
    matrices = {"omega": process.omega.tolist(), "a": process.a.tolist(), "b": process.b.tolist()}
    return {
        **_score(fit),
        "title": fit.model,
        "lags": lags,
        "size": n,
        # JSON has no infinity, so a missing estimate stands for an infinite nu2.
        "estimates": estimates,
        "tests": tests,
        "notes": fit.notes,
        "process": {**matrices, "nu1": process.nu1, "har": process.har},
    }
