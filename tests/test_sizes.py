"""Large work is done in pieces, or refused at once with the size that would fit."""

import re
import resource
import subprocess
import sys
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn import _sizes
from covdyn.cli.main import main
from covdyn.models.simulation import steps
from covdyn.models.variances.har import dynamics, filtered
from support import labelled

GB = 10**9


def returns(n, days):
    rng = np.random.default_rng(0)
    scale = np.exp(np.convolve(rng.standard_normal(days + 59), 0.95 ** np.arange(60), "valid") / 7)
    values = (rng.standard_normal((days, 1)) + rng.standard_normal((days, n))) * scale[:, None]
    dates = pd.bdate_range("2000-01-03", periods=days, name="date")
    return pd.DataFrame(values, dates, [f"S{i}" for i in range(n)])


def matrices(n, days, each=30):
    r = returns(n, days * each)
    blocks = r.to_numpy().reshape(days, each, n)
    return labelled(blocks.mT @ blocks, r.columns)


def set_free(monkeypatch, size):
    monkeypatch.setattr(_sizes, "free_memory", lambda: size)
    monkeypatch.setattr(_sizes, "SMALL", 0)


@pytest.mark.parametrize(
    ("membership", "groups"),
    [
        ("0::/job/step", {"job/step": "max", "job": 900}),
        ("0::/as/the/host/names/it", {"": 900}),
        ("5:cpu:/\n4:memory:/job\n0::/", {"memory/job": 900, "memory": 2**63}),
    ],
)
def test_the_limit_of_any_control_group_above_counts(tmp_path, monkeypatch, membership, groups):
    for group, limit in groups.items():
        (folder := tmp_path / group).mkdir(parents=True, exist_ok=True)
        old = group.startswith("memory")
        (folder / ("memory.limit_in_bytes" if old else "memory.max")).write_text(f"{limit}\n")
        (folder / ("memory.usage_in_bytes" if old else "memory.current")).write_text("500\n")
        (folder / "memory.stat").write_text(f"anon 400\n{'total_' * old}inactive_file 100\n")
    (tmp_path / "membership").write_text(membership)
    monkeypatch.setattr(_sizes, "CGROUPS", tmp_path)
    monkeypatch.setattr(_sizes, "MEMBERSHIP", tmp_path / "membership")
    assert _sizes.free_shared_memory() == 500


def test_with_no_limit_the_machine_is_one():
    with pytest.raises(cd.InputError, match=r"8,000,000 GB of memory.* up to [\d,]+ cells would"):
        _sizes.check_memory("a table", 10**15, "cells", lambda cells: cells)


def fit_of(model, make, n, days, **options):
    data = make(n, days)
    return lambda: model(data).fit(**options).summary()


def forecast_of(model, make, horizon):
    return partial(cd.simulated_forecast, model(make(8, 200)).fit(), horizon, draws=4000)


SCALAR = partial(cd.BEKK, structure="scalar", targeting=True)
SMOOTH = partial(cd.MultiplicativeBEKK, structure="diagonal", bandwidth=0.3)
WORK = {
    "cbf": lambda: fit_of(cd.CBF, matrices, 10, 400),
    "full caw": lambda: fit_of(
        partial(cd.CAW, structure="full"), matrices, 6, 500, max_iterations=2
    ),
    "var-har": lambda: fit_of(cd.VARHAR, matrices, 12, 400),
    "exp-har": lambda: fit_of(cd.ExpHAR, lambda n, days: returns(n, days) ** 2, 46, 300),
    "full bekk": lambda: fit_of(cd.BEKK, returns, 9, 300, max_iterations=1),
    "scalar bekk": lambda: fit_of(SCALAR, returns, 10, 600),
    "multiplicative": lambda: fit_of(SMOOTH, returns, 7, 400),
    "constancy test": lambda: partial(SMOOTH(returns(5, 400)).fit().constancy_test, draws=19),
    "inner products": lambda: partial(
        lambda y: cd.CAW(y).fit().inner_product_test(), matrices(10, 400)
    ),
    "a day of cbf": lambda: forecast_of(cd.CBF, matrices, 1),
    "days of caw-har": lambda: forecast_of(cd.CAWHAR, matrices, 8),
    "days of var-har": lambda: forecast_of(cd.VARHAR, matrices, 8),
    "days of bekk": lambda: forecast_of(SCALAR, returns, 3),
    "compare": lambda: partial(cd.compare, matrices(25, 150), models=["ewma"], cores=1),
}


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@pytest.mark.parametrize("name", WORK)
def test_an_estimate_is_near_the_measured_peak(monkeypatch, name):
    work = WORK[name]()
    work()  # which loads the libraries
    tracemalloc.start()
    try:
        work()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    set_free(monkeypatch, 1.7 * peak)
    work()
    set_free(monkeypatch, 0.65 * peak)
    with pytest.raises(cd.InputError, match=r"up to [\d,]+ \w+ would fit"):
        work()


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@pytest.mark.parametrize("model", [partial(cd.FactorCBF, factors=2), cd.VARHAR, cd.HAR, cd.CAW])
def test_pieces_give_the_forecast_of_the_whole(monkeypatch, model):
    fit = model(rcov := matrices(14, 200)).fit()
    options = {"correlations": rcov} if model is cd.HAR else {}
    forecast = partial(cd.simulated_forecast, fit, 3, draws=200, weights=range(14), **options)
    whole = forecast()
    for module in (steps, filtered):
        monkeypatch.setattr(module, "PIECE", 1000)
    pieces = forecast()
    for part in ("lower", "upper", "portfolio"):
        np.testing.assert_allclose(getattr(pieces, part), getattr(whole, part), rtol=1e-12)


def test_the_bands_of_a_factor_model_are_quantiles_of_its_whole_matrices():
    fit = cd.FactorCBF(matrices(9, 200), 2).fit()
    (step,) = fit.factor_fit.paths(1, 300, np.random.default_rng(4))
    loadings, (factors,) = fit.loadings.to_numpy(), step.pieces()
    expected = np.quantile(loadings @ factors @ loadings.T + fit.static.to_numpy(), 0.975, axis=0)
    np.testing.assert_allclose(cd.simulated_forecast(fit, draws=300, seed=4).upper, expected)


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@pytest.mark.parametrize(
    ("model", "n", "options"),
    [
        (cd.VARHAR, 32, {}),
        (cd.HAR, 26, {}),
        (cd.HAR, 26, {"std_errors": "hac"}),
        (cd.ExpHAR, 26, {}),
        (cd.ExpHAR, 26, {"method": "ratio", "std_errors": "classical"}),
    ],
)
def test_standard_errors_of_a_huge_model_need_no_covariance_matrix(monkeypatch, model, n, options):
    fit = model(matrices(n, 160)).fit(**options)
    with monkeypatch.context() as patch:
        set_free(patch, 5_000_000)
        errors = fit.std_errors
        with pytest.raises(cd.InputError, match="use std_errors"):
            fit.cov_params  # noqa: B018
    np.testing.assert_allclose(errors, np.sqrt(np.diagonal(fit.cov_params)), rtol=1e-8)


@pytest.mark.parametrize(("q", "lags"), [(12, (1, 5, 22)), (2, (1, 5, 120))])
@pytest.mark.parametrize("persistence", [0, 0.3, 0.999, 1.4])
def test_arnoldis_spectral_radius_is_that_of_all_the_eigenvalues(monkeypatch, q, lags, persistence):
    slopes = np.kron(np.eye(q), [0.4, 0.3, 0.3]) + np.random.default_rng(0).normal(
        0, 0.02, (q, 3 * q)
    )
    coefficients = np.column_stack([np.ones(q), persistence * slopes])
    expected = np.abs(np.linalg.eigvals(dynamics.companion(coefficients, lags))).max()
    monkeypatch.setattr(dynamics, "LARGEST_DENSE", 0)
    assert dynamics.spectral_radius(coefficients, lags) == pytest.approx(expected, rel=1e-9)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("large"), np.random.default_rng(0)
    cd.write_rcov(matrices(3, 200), folder / "rcov.csv")
    cd.write_rcov(matrices(200, 60), folder / "rcov200.parquet")
    returns(50, 6400).to_parquet(folder / "returns.parquet")
    returns(3000, 70).to_parquet(folder / "wide.parquet")
    days = pd.date_range("1950-01-01", periods=22_000)
    names = days.strftime("T%Y%j")
    rows = {"date": days.append(days[rng.permutation(22_000)]), "ticker": names.append(names)}
    pd.DataFrame({**rows, "close": 1.5}).to_parquet(folder / "sparse.parquet")
    pairs = {"date": days[:2000], "a": np.resize(names[:400], 2000)}
    pd.DataFrame({**pairs, "b": pairs["a"], "cov": 1.5}).to_parquet(folder / "pairs.parquet")
    times = (days[:30] + pd.Timedelta("10h")).append(days[:30] + pd.Timedelta("11h")).sort_values()
    ticks = pd.DataFrame({"time": np.tile(times, 3000), "symbol": names[:3000].repeat(60)})
    ticks.assign(price=1 + rng.random(len(ticks))).to_parquet(folder / "t.parquet")
    return folder


@pytest.mark.parametrize(
    ("line", "unit"),
    [
        ("forecast cbf rcov.csv --draws 1000000000", "draws"),
        ("forecast har rcov.csv --horizon 10000 --draws 20000", "draws"),
        ("forecast var-har rcov200.parquet --horizon 10", "draws"),
        ("forecast factor-cbf rcov200.parquet --horizon 10000", "days"),
        ("forecast factor-cbf rcov200.parquet --horizon 200 --json", "days ahead"),
        ("fit bekk returns.parquet --structure full", "assets"),
        ("fit multiplicative returns.parquet", "assets"),
        ("compare wide.parquet -o out", "assets"),
        ("inspect pairs.parquet", "assets"),
        ("realized t.parquet -o out.csv", "assets"),
        (
            "realized t.parquet --assets T1950001 --estimator tarvm --subgrids 9000000 -o a.csv",
            "points",
        ),
    ],
)
def test_what_cannot_fit_is_refused_before_any_fit(folder, monkeypatch, capsys, line, unit):
    monkeypatch.chdir(folder)
    set_free(monkeypatch, 2 * GB)
    for name in ("CBF", "HAR", "VARHAR", "FactorCBF", "BEKK"):
        monkeypatch.setattr(getattr(cd, name), "fit", lambda *_: pytest.fail("a fit began"))
    assert main(line.split()) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert re.search(rf"of memory, but 2.0 GB is free; up to [\d,]+ {unit} would fit", message)


def test_a_table_that_is_too_long_is_refused_as_it_is_read(folder, monkeypatch):
    set_free(monkeypatch, 1_000_000)
    with pytest.raises(cd.InputError, match=r"sparse.parquet: .* rows would fit"):
        cd.read_prices(folder / "sparse.parquet")


@pytest.mark.filterwarnings("default::covdyn.CovdynWarning")
def test_a_test_that_cannot_fit_is_left_out_with_a_warning(frame, tmp_path, monkeypatch, capsys):
    cd.write_rcov(frame, tmp_path / "rcov.csv")
    set_free(monkeypatch, 750_000)
    assert main(["fit", "caw", str(tmp_path / "rcov.csv")]) == 0
    assert "warning: a test is left out: the inner-product test" in capsys.readouterr().err


def test_a_kernel_takes_no_more_lags_than_there_are_returns(folder):
    ticks = pd.read_parquet(folder / "t.parquet")[:60].rename(columns={"symbol": "asset"})
    found = cd.realized_covariance(ticks, "kernel", bandwidth=10**12)
    assert found.equals(cd.realized_covariance(ticks, "kernel", bandwidth=10))


def test_a_horizon_past_the_calendars_end_is_refused():
    dates = pd.date_range("1980-01-31", periods=200, freq="ME", unit="ns")
    fit = cd.HAR(returns(1, 200).set_axis(dates) ** 2).fit()
    with pytest.raises(cd.InputError, match="shorten the horizon"):
        cd.simulated_forecast(fit, 10_000, draws=100)


def capped(folder, line):
    """Under 4 GB of address space and two minutes of CPU time, with one thread of BLAS."""

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (4 * GB, 4 * GB))
        resource.setrlimit(resource.RLIMIT_CPU, (120, 120))

    command = ["env", "OMP_NUM_THREADS=1", sys.executable, "-m", "covdyn", *line.split()]
    return subprocess.run(command, cwd=folder, preexec_fn=limit, capture_output=True, text=True)


needs_caps = pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on address space")


@needs_caps
def test_under_a_cap_the_draws_that_are_named_do_fit(folder):
    line = "forecast cbf rcov.csv --draws "
    refused = capped(folder, line + "1000000000")
    assert (refused.returncode, refused.stderr.count("\n")) == (2, 1)
    most = re.search(r"up to ([\d,]+) draws", refused.stderr)[1].replace(",", "")
    assert int(most) > 1_000_000
    assert capped(folder, line + most).returncode == 0


@needs_caps
@pytest.mark.parametrize(
    ("line", "printed"),
    [
        ("forecast factor-cbf rcov200.parquet", "of 200 assets"),
        ("fit var-har rcov200.parquet", "month[S199,S199]"),
        ("inspect sparse.parquet", "22,000 assets, 44,000 rows, 22,000 days"),
    ],
)
def test_under_a_cap_large_work_is_done_in_pieces(folder, line, printed):
    done = capped(folder, line)
    assert done.returncode == 0, done.stderr
    assert printed in done.stdout


def test_a_fit_that_may_take_hours_says_so_at_once():
    with pytest.warns(cd.CovdynWarning, match="21 assets .* may take hours"):
        cd.BEKK(returns(21, 1300), structure="full")
