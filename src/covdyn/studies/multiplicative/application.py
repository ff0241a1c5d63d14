"""Section 6, on the paper's sample or on the years after it: every fit, from the prices."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
import pandas as pd

from covdyn._errors import InputError
from covdyn._matrices import day_label
from covdyn._panel import log_returns
from covdyn._typing import FloatArray
from covdyn.io.output import write_parquet
from covdyn.io.prices.reader import align
from covdyn.models.returns.bekk.estimation import count_starts, search_from, sound, starting_points
from covdyn.models.returns.bekk.inference import uncertainty
from covdyn.models.returns.bekk.likelihood import Likelihood
from covdyn.models.returns.bekk.model import BEKK
from covdyn.models.returns.bekk.stationary_results import BEKKResults
from covdyn.models.returns.local_moments import local_autocorrelation, local_cumulants
from covdyn.models.returns.multiplicative import published
from covdyn.models.returns.multiplicative.model import MultiplicativeBEKK
from covdyn.models.returns.multiplicative.results import (
    BAND_METHODS,
    TEST_METHODS,
    MultiplicativeResults,
)
from covdyn.models.returns.prewhitening import prewhiten
from covdyn.studies.data.provenance import joined
from covdyn.studies.multiplicative import readings, records
from covdyn.studies.multiplicative.records import Record
from covdyn.studies.simulation.seeds import stream

# The first and last price.
PERIODS = {"paper": ("1990-01-02", "2009-01-07"), "later": ("2009-01-30", None)}
ASSETS = ("DJ", "NQ")
PARAMETERS = ("A11", "A12", "A21", "A22", "B11", "B12", "B21", "B22", "gamma1", "gamma2")
BANDWIDTH, MAX_ORDER, PORTMANTEAU_LAGS, AUTOCORRELATIONS = 0.05, 10, 10, 5
FULL_DRAWS = 199
LEAST_DAYS = 250
# Local maxima whose log-likelihoods are closer than this count as one.
SAME_MAXIMUM = 1e-3

Fit = BEKKResults | MultiplicativeResults


def run(prices: list[Path], period: str, draws: int, seed: int, fits: Path, daily: Path) -> None:
    """`prices` are the Dow's and the NASDAQ's."""
    tables, (first, last) = [pd.read_parquet(path) for path in prices], PERIODS[period]
    both = pd.concat([t.iloc[:, 0] for t in tables], axis=1, keys=ASSETS, sort=True)
    if (shared := len(both.loc[first:last].dropna())) < LEAST_DAYS:
        raise InputError(
            f"djia and nasdaq share {shared} days from {first} to {last or 'their end'}, and the "
            f"application needs {LEAST_DAYS}; is a file in data/raw/daily/ cut short?"
        )
    closes = align(both.loc[first:last])
    print(*closes.attrs["notes"], sep="\n")
    returns, half = log_returns(closes), (len(closes) - 1) // 2
    samples = {
        "full": returns,
        "first_half": returns.iloc[:half],
        "second_half": returns.iloc[half:],
    }
    # The second half's VAR takes its first lag from the first half.
    lagged = samples | {"second_half": returns.iloc[half - 1 :]}
    whitened = {name: prewhiten(sample, order=1) for name, sample in lagged.items()}
    residuals = {name: 100 * var.residuals for name, var in whitened.items()}

    fit = MultiplicativeBEKK(
        residuals["full"], bandwidth=BANDWIDTH, update_bandwidth="plug-in", asymmetric=True
    ).fit(constrained=False)
    rng = stream(seed, f"multiplicative/{period}/tests")
    record = {
        "caveat": joined(*(table.attrs["provenance"]["caveat"] for table in tables)),
        "span": " to ".join(map(day_label, closes.index[[0, -1]])),
        "prices": len(closes),
        "dropped_dates": closes.attrs["dropped_dates"],
        "moments": {
            f"{name}_{asset}": _moments(sample[asset].to_numpy())
            for name, sample in samples.items()
            for asset in ASSETS
        },
        "bic": prewhiten(returns, max_order=MAX_ORDER).bic.tolist(),
        "var": {name: _var_rows(var.params, var.std_errors) for name, var in whitened.items()},
        **_models(residuals),
        "update_bandwidth": readings.bandwidths(fit),
        "one_var": readings.portmanteau_with_one_var(
            residuals["full"], BANDWIDTH, PORTMANTEAU_LAGS
        ),
        "constancy_readings": readings.constancy_without_factor(fit),
        "jarque_bera": readings.jarque_bera(returns),
        "eigenvalues": readings.eigenvalues(fit),
        "constancy": {
            m: fit.constancy_test(method=m, draws=draws, seed=rng).to_dict() for m in TEST_METHODS
        },
        "split": {
            m: fit.split_sample_test(method=m, draws=draws, seed=rng).to_dict()
            for m in ("bootstrap", "score")
        },
        "draws": draws,
    }
    band_seed = int(stream(seed, f"multiplicative/{period}").integers(2**32))
    series = _daily_series(closes, returns, residuals["full"], fit, draws, band_seed)
    outside = series["residual lacf"].abs().gt(series["lacf bound"]).astype(int)
    record["excursions"] = (outside.diff().fillna(outside) == 1).sum().to_dict()
    reduced = f"REDUCED RUN: {draws} bootstrap draws, not {FULL_DRAWS}." * (draws < FULL_DRAWS)
    series.attrs = {"caveat": record["caveat"], "span": record["span"], "reduced": reduced}
    series.attrs["bandwidth"] = fit.update_bandwidth
    records.save(record, fits)
    write_parquet(series, daily)


def _moments(x: FloatArray) -> Record:
    """Each with its standard error for independent Gaussian data, the smallest that is usual."""
    days, sd, z = len(x), float(x.std(ddof=1)), (x - x.mean()) / x.std()
    rows = {
        "mean": (x.mean(), sd),
        "std": (sd, sd / math.sqrt(2)),
        "skew": (np.mean(z**3), math.sqrt(6)),
        "kurt": (np.mean(z**4), math.sqrt(24)),
        **{f"rho{k}": (z[k:] @ z[:-k] / days, 1) for k in range(1, AUTOCORRELATIONS + 1)},
    }
    return {
        name: [float(value), spread / math.sqrt(days)] for name, (value, spread) in rows.items()
    }


def _var_rows(params: pd.DataFrame, errors: pd.DataFrame) -> Record:
    places = {f"nu{i + 1}": (0, i) for i in (0, 1)}
    places |= {f"Phi{i + 1}{j}": (j, i) for i in (0, 1) for j in (1, 2)}
    return {name: [float(params.iloc[at]), float(errors.iloc[at])] for name, at in places.items()}


def _models(residuals: dict[str, pd.DataFrame]) -> Record:
    """For each model and sample, every local maximum that the usual starts reach, largest first."""
    record: Record = {"stationary": {}, "locally_stationary": {}, "efficient": {}}
    for name, y in residuals.items():
        stationary = BEKK(y, asymmetric=True, targeting=True)
        initial: Fit = stationary.fit(n_starts=1, constrained=False)
        starts = _local_maxima(stationary._likelihood, initial.params, stationary._units)
        record["stationary"][name] = [
            _describe(stationary.fit(start=s, constrained=False)) for s in starts
        ]

        local = MultiplicativeBEKK(y, bandwidth=BANDWIDTH, asymmetric=True)
        initial = local.fit(efficient=False, n_starts=1, constrained=False)
        starts = _local_maxima(initial._standardised.likelihood, initial.params, local._units)
        maxima = [local.fit(start=s, efficient=False, constrained=False) for s in starts]
        record["locally_stationary"][name] = [_describe(maximum) for maximum in maxima]
        record["efficient"][name] = [_describe(local.fit(start=starts[0], constrained=False))]
    record["wald"] = {}
    for model in ("stationary", "locally_stationary"):
        halves = [record[model][name] for name in ("first_half", "second_half")]
        record["wald"][model] = [[_wald(initial, a, b) for b in halves[1]] for a in halves[0]]
    return record


def _local_maxima(likelihood: Likelihood, like: pd.Series, units: FloatArray) -> list[pd.Series]:
    points = starting_points(likelihood, count_starts(None, likelihood.dynamics))
    found = sorted((search_from(likelihood, x) for x in points), key=lambda maximum: -maximum.value)
    starts, lowest = [], math.inf
    for maximum in found:
        if sound(likelihood, maximum) and maximum.value < lowest - SAME_MAXIMUM:
            starts.append(
                pd.Series(np.append(maximum.x * units, like.iloc[len(units) :]), like.index)
            )
            lowest = maximum.value
    return starts or [like]


def _describe(fit: Fit) -> Record:
    size = len(PARAMETERS)
    # The paper's errors treat S and Sigma as known.
    found = uncertainty(fit._daily_effects_with(known_level=True), len(fit.params), "")
    phi, covariance = fit.params.to_numpy()[:size], found.covariance[:size, :size]
    return {
        "estimates": phi.tolist(),
        "covariance": covariance.tolist(),
        "persistence": records.with_error(fit._dynamics.persistence, phi, covariance),
        "portmanteau": float(fit.portmanteau_test(PORTMANTEAU_LAGS)["statistic"]),
        "loglik": fit.loglik,
        "notes": [
            *fit._fit_notes,
            *found.notes,
            *["The fit did not converge."] * (not fit.converged),
        ],
    }


def _wald(like: Fit, *halves: Record) -> Record:
    pairs = [(np.array(half["estimates"]), np.array(half["covariance"])) for half in halves]
    try:
        return published.wald_test(like._dynamics, pairs).to_dict()
    except InputError as error:
        print(error)
        return {"statistic": math.nan, "df": len(PARAMETERS), "pvalue": math.nan}


def _daily_series(
    closes: pd.DataFrame,
    returns: pd.DataFrame,
    y: pd.DataFrame,
    fit: MultiplicativeResults,
    draws: int,
    seed: int,
) -> pd.DataFrame:
    """All that the figures show, in percent, under the columns (what, asset)."""
    parts = {"price": closes, "return": 100 * returns, "whitened": y, "residual": fit.residuals}
    for name in ("return", "residual"):
        local = local_autocorrelation(parts[name].abs(), bandwidth=BANDWIDTH)
        parts[f"{name} lacf"] = local["estimate"]
    parts["lacf bound"] = local["bound"]
    cumulants = local_cumulants(parts["return"], bandwidth=BANDWIDTH)
    parts |= {f"local {name}": cumulants[name] for name in cumulants.columns.unique(0)}
    eigenvalues = fit.bands("eigenvalue", draws=draws, seed=seed).rename(columns=str, level=1)
    parts |= {f"eigenvalue {part}": eigenvalues[part] for part in eigenvalues.columns.unique(0)}
    conditional = fit.conditional_covariance.to_numpy().reshape(-1, 2, 2)
    variances = conditional[:, [0, 1], [0, 1]]
    parts["conditional variance"] = pd.DataFrame(variances, y.index, ASSETS)
    correlation = conditional[:, 0, 1] / np.sqrt(variances.prod(axis=1))
    parts["conditional correlation"] = pd.DataFrame({",".join(ASSETS): correlation}, y.index)
    for quantity in ("variance", "correlation"):
        for method in BAND_METHODS:
            bands = fit.bands(quantity, method=method, draws=draws, seed=seed)
            parts[f"long-run {quantity}"] = bands["estimate"]
            parts |= {f"{method} {side} {quantity}": bands[side] for side in ("lower", "upper")}
    return pd.concat(parts, axis=1, sort=True)
