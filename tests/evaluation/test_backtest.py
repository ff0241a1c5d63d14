import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import covdyn as cd
from covdyn.cli.main import main
from covdyn.evaluation.backtest_results import KUPIEC, SHORTFALL
from covdyn.models.registry import MODELS


@pytest.fixture(scope="module")
def returns():
    values = cd.BEKKProcess(A=0.3 * np.eye(2), B=0.93 * np.eye(2)).simulate(4000, seed=0)
    return pd.DataFrame(values, pd.bdate_range("2005-01-03", periods=4000), ["A", "B"])


def test_the_risks_are_those_of_a_plain_loop(returns):
    r, w = returns[:400].to_numpy(), np.array([2.0, -1.0])
    result = cd.backtest(returns[:400], "ewma", {"B": -1, "A": 2}, level=0.9, refit=1000)
    variances = [np.mean((r[:200] @ w) ** 2)]
    for day in r @ w:
        variances.append(0.94 * variances[-1] + 0.06 * day**2)
    losses = -(r @ w) / np.sqrt(variances[:-1])
    for t, found in [(249, result.daily.iloc[49]), (400, result.next_day)]:
        past = np.sort(losses[50:t])
        cut = np.interp(0.9 * (len(past) + 1), np.arange(1, len(past) + 1), past)
        expected = np.sqrt(variances[t]) * np.array([cut, past[past >= cut - 1e-12].mean()])
        assert [found["value_at_risk"], found["expected_shortfall"]] == pytest.approx(expected)
    np.testing.assert_allclose(result.daily["return"], r[200:] @ w)


def test_a_sound_model_passes(returns):
    result = cd.backtest(returns, refit=500, level=0.975)
    tests, hits, days = result.tests(), result.breaches, len(result.daily)
    ratio = stats.binom.logpmf(hits, days, hits / days) - stats.binom.logpmf(hits, days, 0.025)
    assert tests.loc[KUPIEC, "statistic"] == pytest.approx(2 * ratio)
    assert len(tests) == 4
    assert (tests["p"] > 0.01).all()
    assert result.zone == "green"
    assert "97.5% Value at Risk" in result.summary()


def test_risk_that_keeps_outrunning_the_model_fails(returns):
    spoiled = returns[:1250].copy()
    spoiled.iloc[1000::12] = -8 * 1.5 ** np.arange(21)[:, None] * returns.std().to_numpy()
    result = cd.backtest(spoiled, "ewma", window=1000)
    assert result.zone == "red"
    assert (result.tests().loc[[KUPIEC, SHORTFALL], "p"] < 0.05).all()


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@pytest.mark.parametrize("model", MODELS)
def test_every_model_takes_part_and_sees_no_future(market, model):
    rcov, returns = (table.copy() for table in market)
    options = {"level": 0.95, "window": 300, "refit": 40}
    before = cd.backtest(rcov, model, returns=returns, **options).daily
    rcov.iloc[3 * 320 :] *= 9
    returns.iloc[320:] *= -3
    after = cd.backtest(rcov, model, returns=returns, **options).daily
    old, new = (daily["value_at_risk"].to_numpy() for daily in (before, after))
    np.testing.assert_allclose(new[:21], old[:21], rtol=1e-12)
    assert new[21] != old[21]


def test_the_minimum_variance_portfolio_follows_the_forecast(returns):
    result = cd.backtest(returns[:600], "ewma", "minimum-variance")
    inverse = np.linalg.inv(cd.EWMA(returns[:600], 11.2023).fit().forecast().mean)
    np.testing.assert_allclose(result.weights, inverse.sum(axis=1) / inverse.sum(), rtol=1e-4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"window": 100}, "too short for the 99% quantile, which needs 132"),
        ({"level": 0.01}, "above 0.5"),
        ({"weights": "equl"}, "did you mean 'equal'"),
        ({"weights": {"C": 1}}, "weight for C"),
        ({"model": "cbf"}, "no realized covariance"),
    ],
)
def test_bad_arguments_are_named(returns, options, message):
    with pytest.raises(cd.InputError, match=message):
        cd.backtest(returns[:400], **options)


def test_the_command_writes_what_the_function_gives(returns, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    late = returns[:900].assign(B=returns["B"][400:900])
    late.to_csv("returns.csv")
    line = "backtest mixture returns.csv --weights A=0.7,B=0.3 --refit 100 -o out --json"
    assert main(line.split()) == 0
    found, expected = (
        json.loads(capsys.readouterr().out),
        cd.backtest(late, weights=[0.7, 0.3], refit=100),
    )
    assert (found["days"], found["breaches"]) == (250, expected.breaches)
    written = pd.read_csv("out/backtest.csv", index_col=0)
    np.testing.assert_allclose(written["value_at_risk"], expected.daily["value_at_risk"], rtol=1e-6)
    assert (tmp_path / "out/backtest.png").stat().st_size


def test_forecast_dates_pass_over_an_exchanges_holidays(returns, tmp_path, capsys):
    returns[:"2007-12-21"].to_csv(tmp_path / "returns.csv")
    line = "--horizon 2 --exchange XNYS --draws 100 --json"
    assert main(["forecast", "mixture", str(tmp_path / "returns.csv"), *line.split()]) == 0
    assert json.loads(capsys.readouterr().out)["dates"] == ["2007-12-24", "2007-12-26"]


def test_only_the_assets_held_can_cut_the_sample(returns):
    whole = returns[:400]
    left = whole.assign(C=np.where(np.arange(400) < 350, returns["A"][400:800], np.nan))
    found = cd.backtest(left, "ewma", {"A": 1, "B": 2}, refit=500)
    pd.testing.assert_frame_equal(found.daily, cd.backtest(whole, "ewma", [1, 2], refit=500).daily)
    with pytest.warns(cd.CovdynWarning, match=f"ends on {whole.index[349].date()}"):
        cd.backtest(left, "ewma", refit=500)


def test_a_plain_model_of_ones_own_may_take_gaps(returns):
    class Pairwise:
        needs = cd.Needs.RETURNS | cd.Needs.GAPS

        def __init__(self, data):
            self.mean = data.cov().to_numpy()
            lengths.append(len(data))

        def fit(self):
            return self

        def filter(self, data):
            return Pairwise(data)

        def forecast(self, horizon):
            return self

    late, lengths = returns[:150].copy(), []
    late.iloc[:50, 0] = np.nan
    assert len(cd.backtest(late, Pairwise, level=0.9, refit=500).daily) == 50
    assert (lengths[0], lengths[-1]) == (100, 150)
