import base64
import html
import re
import subprocess
import sys
from functools import partial
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch.bootstrap import MCS

import covdyn as cd
from covdyn.models.registry import MODELS
from support import labelled, stacked

pytestmark = pytest.mark.filterwarnings("ignore:some fits or forecasts had problems")
DESIGN = {"window": 300, "refit": 15, "horizons": (1, 3), "cores": 1}


@pytest.fixture(scope="module")
def result(market):
    return cd.compare(*market, **DESIGN)


def test_every_model_and_baseline_takes_part(result):
    assert set(result.models) == set(MODELS)
    assert result.left_out == {}
    assert "failed" not in set(result.problems["problem"])
    assert result.losses("qlike", 3).shape == (38, len(MODELS))
    assert result.table().index[-1] == "random-walk"


@pytest.mark.parametrize("options", [{}, {"expanding": True, "target": "returns"}])
def test_changing_the_future_moves_no_forecast_of_any_model(market, result, options):
    """Day 322 is within a block of fixed parameters. A singular day follows it."""
    rcov, returns = (table.copy() for table in market)
    before = cd.compare(rcov, returns, **DESIGN, **options) if options else result
    rcov.iloc[3 * 322 :] *= 9
    rcov.iloc[3 * 325 : 3 * 326] = 1.0
    returns.iloc[322:] *= -3
    after = cd.compare(rcov, returns, **DESIGN, **options)
    for name in MODELS:
        for horizon in (1, 3):
            old, new = (stacked(r.forecasts(name, horizon)) for r in (before, after))
            np.testing.assert_allclose(new[:23], old[:23], rtol=1e-12, err_msg=name)
            assert not np.allclose(new[23], old[23], rtol=1e-9), name


OWN = {
    "cbf(2,1)": (partial(cd.CBF, p=2), 0),
    "caw-har": (cd.CAWHAR, 0),
    "factors": (partial(cd.FactorCBF, factors=2), 0),
    "var-har": (cd.VARHAR, 0),
    "har": (cd.HAR, 0),
    "bekk": (partial(cd.BEKK, structure="diagonal", asymmetric=True), 1),
    "smooth": (partial(cd.MultiplicativeBEKK, structure="scalar", bandwidth=0.4), 1),
}


@pytest.mark.parametrize("name", OWN)
def test_between_refits_a_forecast_is_that_of_the_filter(market, name):
    model, which = OWN[name]
    data, rows = market[which], 3 if which == 0 else 1
    found = cd.compare(data, models={name: model}, **DESIGN).forecasts(name, 3)
    fit = model(data.iloc[: rows * 300]).fit()
    for days in (300, 307, 314):
        expected = fit.filter(data.iloc[: rows * days]).forecast(3).mean.loc[3]
        ours = found.loc[market[1].index[days + 2]]
        np.testing.assert_allclose(np.diag(ours) if name == "har" else ours, expected, rtol=1e-9)


def test_daily_refits_are_the_rolling_forecasts(market):
    rcov, options = market[0].iloc[: 3 * 312], {"window": 300, "horizons": 1}
    ours = cd.compare(rcov, models=["caw"], refit=1, cores=1, **options)
    theirs = cd.rolling_forecasts({"caw": cd.CAW}, rcov, **options)
    np.testing.assert_allclose(ours.forecasts("caw"), theirs.forecasts("caw"), rtol=1e-4)


def test_an_expanding_window_keeps_its_first_day(market):
    rcov = market[0]
    found = cd.compare(rcov, models="var-har", expanding=True, **DESIGN).forecasts("var-har")
    expected = cd.VARHAR(rcov.iloc[: 3 * 315]).fit().forecast().mean
    np.testing.assert_allclose(stacked(found)[15], expected)


def test_baselines_and_losses_by_hand(market, result):
    y = stacked(market[0])
    smooth = y[:300].mean(axis=0)
    for matrix in y[:305]:
        smooth = 0.94 * smooth + 0.06 * matrix
    np.testing.assert_allclose(stacked(result.forecasts("ewma", 3))[5], smooth)
    np.testing.assert_allclose(stacked(result.forecasts("random-walk", 3)), y[299:-3])
    h, outcome = y[304], y[307]
    w, earlier = (np.linalg.inv(m).sum(axis=1) / np.linalg.inv(m).sum() for m in (h, y[303]))
    expected = {
        "qlike": np.log(np.linalg.det(h)) + np.trace(np.linalg.inv(h) @ outcome),
        "frobenius": np.linalg.norm(h - outcome),
        "spectral": np.linalg.norm(h - outcome, 2),
        "portfolio_variance": w @ outcome @ w,
        "turnover": np.abs(w - earlier).sum(),
    }
    for loss, value in expected.items():
        day = market[1].index[307]
        assert result.losses(loss, 3).loc[day, "random-walk"] == pytest.approx(value)


def test_models_of_returns_are_rescaled_to_the_matrices(market, result):
    """Other units, a share of the night for each asset, and another order change nothing."""
    rcov, returns = market
    other = (returns * [0.013, 0.011, 0.02])[["CCC", "AAA", "BBB"]]
    rescaled = cd.compare(rcov, other, models=["bekk", "dcc"], **DESIGN)
    for name in rescaled.models:
        np.testing.assert_allclose(rescaled.forecasts(name), result.forecasts(name), rtol=5e-3)


def test_the_tests_are_those_of_arch_and_newey_west(result):
    losses = result.losses("qlike", 1)
    reference = MCS(losses, 0.1, 1000, 6, seed=0)
    reference.compute()
    ours = result.ranking.query("loss == 'qlike' and horizon == 1").set_index("model")
    assert ours["mcs_pvalue"].to_dict() == pytest.approx(reference.pvalues["Pvalue"].to_dict())
    assert set(ours.index[ours["in_mcs"]]) == set(reference.included)
    row = result.tests.iloc[11]
    difference = losses[row["model"]] - losses[row["benchmark"]]
    options = {"maxlags": 6, "use_correction": False}
    ols = sm.OLS(difference, np.ones(40)).fit(cov_type="HAC", cov_kwds=options)
    assert row["statistic"] == pytest.approx(ols.tvalues.iloc[0])


def test_the_true_model_wins(sample):
    models = ["cbf", "ewma", "random-walk"]
    found = cd.compare(sample, models=models, refit=100, horizons=1, cores=1)
    assert found.ranking.query("loss == 'qlike'")["in_mcs"].tolist() == [True, False, False]
    assert "cbf forecasts best, by QLIKE. Every other model is worse" in found.summary()


def test_failed_and_identical_models_do_not_sink_the_run(market, result):
    def flaky(window):
        if window.index[0][0] == market[1].index[15]:
            raise ZeroDivisionError("bad luck")
        return cd.VARHAR(window)

    def hopeless(window):
        return SimpleNamespace(fit=lambda: 1 / 0)

    models = {"a": "ewma", "b": "ewma", "flaky": flaky, "hopeless": hopeless}
    with pytest.warns(cd.CovdynWarning, match=r"flaky: failed \(1\)"):
        found = cd.compare(market[0], models=models, **DESIGN)
    assert found.models == ["a", "b", "flaky"]
    assert "ZeroDivisionError" in found.left_out["hopeless"]
    assert found.problems.iloc[0].tolist()[:3] == ["flaky", market[1].index[314], "failed"]
    ours = stacked(found.forecasts("flaky"))
    np.testing.assert_allclose(ours[15:30], stacked(found.forecasts("a"))[15:30], rtol=1e-6)
    np.testing.assert_allclose(ours[30:], stacked(result.forecasts("var-har"))[30:])
    ranked = found.ranking.query("loss == 'qlike' and horizon == 1").set_index("model")
    assert ranked.loc["a", "mcs_pvalue"] == ranked.loc["b", "mcs_pvalue"]
    assert ranked.loc["flaky", "replaced"] == 15
    assert "bad luck" in found.summary()
    with pytest.raises(cd.InputError, match="no model could be fitted"):
        cd.compare(market[0], models={"hopeless": hopeless}, **DESIGN)


def test_returns_alone_allow_fewer_models(market):
    found = cd.compare(market[1], **DESIGN | {"refit": 40})
    assert {"bekk", "multiplicative", "dcc", "ewma", "har"} <= set(found.losses())
    assert "no realized covariance" in found.left_out["cbf"]
    assert "random-walk" in found.losses("frobenius")
    assert "norms only" in found.left_out["random-walk"]


def test_a_singular_day_is_left_out_of_the_fits_that_cannot_take_it(sample):
    y = sample[:330].copy()
    y[100] = 1.0
    found = cd.compare(y, models=["caw"], **DESIGN)
    expected = cd.CAW(np.delete(y[:300], 100, axis=0)).fit().forecast().mean[0]
    np.testing.assert_allclose(found.forecasts("caw")[0], expected, rtol=1e-6)
    assert "of 100" in found.notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 335}, "at least 365 days, but there are 340"),
        ({"models": ["cfb"]}, "did you mean 'cbf'"),
        ({"models": ["dcc"]}, "dcc cannot run, as there are no daily returns"),
        ({"models": [cd.CBF]}, "needs a name"),
        ({"models": []}, "at least one name"),
        ({"horizons": []}, "at least one horizon"),
        ({"refit": 0}, "refit must be"),
        ({"level": 90}, "level must be"),
        ({"target": "returns"}, "needs daily returns"),
        ({"returns": np.zeros((5, 3))}, "the returns have 5"),
    ],
)
def test_bad_input(market, options, message):
    with pytest.raises(cd.InputError, match=message):
        cd.compare(market[0], **options)


def test_the_page_stands_alone_and_keeps_names_as_text(sample, tmp_path):
    names = ["<script>alert(1)</script>", "=A1", "$x_$"]
    models = {"=<b>$_$": "ewma", "_walk": "random-walk", "var-har": "var-har"}
    found = cd.compare(labelled(sample[:330], names), models=models, **DESIGN | {"horizons": 2})
    page = found.save(tmp_path, title="<i>").read_text()
    assert html.escape(names[0]) in page
    assert not re.search("<script|<i>|=<b>", page)
    assert all(link.startswith("data:") for link in re.findall('(?:src|href)="(.*?)"', page))
    for name, content in re.findall('download="(.*?)" href="data:text/csv;base64,(.*?)"', page):
        assert base64.b64decode(content) == (tmp_path / name).read_bytes()
    daily = pd.read_csv(tmp_path / "losses.csv").groupby("model")["qlike"].mean()
    assert daily["'=<b>$_$"] == pytest.approx(found.table().loc["=<b>$_$", "qlike"])


def test_pitfall_16_two_workers_from_a_script_without_a_guard(market, tmp_path):
    options = {"models": ["cbf", "var-har"], "window": 300, "refit": 3, "horizons": 1}
    market[0].to_parquet(tmp_path / "rcov.parquet")
    (tmp_path / "script.py").write_text(
        "import covdyn as cd, pandas as pd\n"
        f"found = cd.compare(pd.read_parquet('rcov.parquet'), cores=2, **{options})\n"
        "found.losses().to_parquet('losses.parquet')\n"
    )
    subprocess.run([sys.executable, "script.py"], cwd=tmp_path, check=True)
    alone = cd.compare(market[0], cores=1, **options).losses()
    assert np.array_equal(pd.read_parquet(tmp_path / "losses.parquet"), alone)


def test_more_assets_than_days_leave_the_models_that_suit_them():
    rng = np.random.default_rng(0)
    returns = rng.standard_normal((100, 1)) + rng.standard_normal((100, 60))
    result = cd.compare(returns, window=50, horizons=1, refit=50, cores=1)
    assert "mixture" in result.losses("qlike")
    assert "more than 50 assets" in result.left_out["bekk"]
