"""`covdyn fit`, `forecast` and `compare`, on each kind of file."""

import json
import shlex

import numpy as np
import pandas as pd
import pytest
from arch.data import nasdaq, sp500

import covdyn as cd
from covdyn.cli.main import main
from covdyn.models.registry import MODELS
from support import stacked

BARS = 13


@pytest.fixture(scope="module")
def folder(tmp_path_factory, market):
    """Half-hour bars with a jump each night, and their daily closes."""
    folder, (rcov, returns) = tmp_path_factory.mktemp("files"), market
    days, rng = returns.index, np.random.default_rng(5)
    moves = rng.standard_normal((len(days), BARS, 3)) @ np.linalg.cholesky(stacked(rcov)).mT / 360
    nights = np.zeros_like(moves)
    nights[:, 0] = rng.standard_normal((len(days), 3)) / 200
    closes = 50 * np.exp((moves + nights).reshape(-1, 3).cumsum(axis=0))
    opens = closes / np.exp(moves.reshape(-1, 3))
    times = days.repeat(BARS) + np.tile(pd.timedelta_range("9.5h", periods=BARS, freq="30min"), 340)
    bars = pd.DataFrame({"time": times.repeat(3), "symbol": np.tile(returns.columns, len(times))})
    bars = bars.assign(open=opens.ravel(), high=np.maximum(opens, closes).ravel())
    bars = bars.assign(low=np.minimum(opens, closes).ravel(), close=closes.ravel())
    bars.to_csv(folder / "bars.csv", index=False)
    bars[["time", "symbol"]].assign(price=bars["close"]).to_csv(folder / "trades.csv", index=False)
    prices = pd.DataFrame(closes[BARS - 1 :: BARS], days, returns.columns)
    prices.to_csv(folder / "prices.csv")
    prices["AAA"].rename("Close").to_csv(folder / "gold.csv")
    prices["BBB"].rename("Close").drop(days[100]).to_csv(folder / "oil.csv")
    returns.to_csv(folder / "returns.csv")
    variances = np.diagonal(stacked(rcov), axis1=1, axis2=2)[:, :2]
    pd.DataFrame(variances, days, ["AAA", "BBB"]).to_csv(folder / "variances.csv")
    pd.DataFrame(variances[:, :1], days, ["rv"]).to_csv(folder / "one.csv")
    cd.write_rcov(rcov, folder / "rcov.csv")
    return folder


@pytest.fixture
def run(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)

    def run(line):
        assert main(shlex.split(line)) == 0, capsys.readouterr().err
        printed = capsys.readouterr().out
        return json.loads(printed, parse_constant=pytest.fail) if "--json" in line else printed

    return run


@pytest.mark.parametrize("file", ["prices.csv", "returns.csv", "bars.csv", "rcov.csv"])
@pytest.mark.parametrize("model", MODELS)
def test_every_model_forecasts_from_every_kind_of_file(run, model, file):
    line = (
        f"forecast {model} {file} --assets CCC,AAA --horizon 3 --draws 200 --weights equal --json"
    )
    needs, daily = MODELS[model].load().needs, file in ("prices.csv", "returns.csv")
    if (file == "rcov.csv" and needs.returns_only) or (daily and model == "random-walk"):
        assert main(line.split()) == 2
        return
    found = run(line)
    assert (found["model"], found["assets"]) == (model, ["CCC", "AAA"])
    assert found["origin"] == "2021-04-20" < found["dates"][0] < found["dates"][2]
    mean, upper = np.array(found["mean"]), np.array(found["upper"])
    assert mean.shape == upper.shape == ((3, 2) if model in ("har", "exp-har") else (3, 2, 2))
    risk = found["portfolio"]
    if mean.ndim == 3:
        np.testing.assert_allclose(risk["variance"], mean.mean(axis=(1, 2)))
    assert 0 < risk["value_at_risk"][0] < risk["value_at_risk"][2] < risk["expected_shortfall"][2]


def test_bars_give_the_returns_of_their_daily_closes(run):
    of_bars, of_prices = (
        run(f"fit bekk {file} --structure scalar --scale 100 --json")
        for file in ("bars.csv", "prices.csv")
    )
    expected = cd.BEKK(cd.log_returns(cd.read_prices("prices.csv"), scale=100), structure="scalar")
    for found in (of_bars, of_prices):
        assert found["loglik"] == pytest.approx(expected.fit().loglik)
    assert "last price" in " ".join(of_bars["data_notes"])


def test_ticks_give_the_matrices_of_covdyn_realized(run):
    found = run("fit caw trades.csv --every 1h --assets AAA,BBB --json")
    rcov = cd.realized_covariance("trades.csv", every="1h", assets=["AAA", "BBB"])
    assert found["params"] == pytest.approx(cd.CAW(rcov).fit().params.to_dict())


def test_prices_give_weekly_matrices(run):
    found = run("forecast caw prices.csv --draws 100 --json")
    r = np.diff(np.log(pd.read_csv("prices.csv", index_col=0)), axis=0)[4:].reshape(-1, 5, 3)
    np.testing.assert_allclose(found["mean"], cd.CAW(r.mT @ r).fit().forecast().mean, rtol=1e-4)
    assert (found["days_per_step"], found["dates"]) == (5, ["2021-04-27"])


def test_bars_of_some_assets_join_the_daily_prices_of_another(run):
    options = "--structure scalar --json"
    mixed = run(f"fit bekk bars.csv gold.csv --assets gold,BBB {options}")
    daily = run(f"fit bekk prices.csv --assets AAA,BBB {options}")
    assert mixed["loglik"] == pytest.approx(daily["loglik"])


@pytest.mark.parametrize(("line", "days"), [("bekk prices.csv", 259), ("caw rcov.csv", 260)])
def test_start_and_end_cut_the_dates(run, line, days):
    found = run(f"forecast {line} --structure scalar --start 2020-02-01 --end 2021-01-31 --json")
    assert (found["nobs"], found["origin"]) == (days, "2021-01-29")


def test_variances_are_not_taken_for_prices(run):
    table = pd.read_csv("variances.csv", index_col=0)
    assert run("fit har variances.csv --json")["loglik"] == pytest.approx(
        cd.HAR(table).fit().loglik
    )
    expected = cd.CAW(cd.read_rcov("one.csv")).fit().params.to_dict()
    assert run("fit caw one.csv --json")["params"] == pytest.approx(expected)


def test_two_files_become_a_fit_plots_and_a_forecast(run, tmp_path):
    printed = run(
        f"forecast bekk Au=gold.csv Oil=oil.csv --horizon 4 --weights Oil=1 -o {tmp_path}"
    )
    assert all(word in printed for word in ("Ljung-Box", "2021-04-26", "value_at_risk"))
    prices = pd.read_csv("prices.csv", index_col=0).drop("2020-05-20")[["AAA", "BBB"]]
    fit = cd.BEKK(np.log(prices).diff().dropna()).fit()
    written = cd.read_rcov(tmp_path / "forecast.csv")
    np.testing.assert_allclose(written, fit.forecast(4).mean, rtol=1e-5)
    assert written.index[-1] == (pd.Timestamp("2021-04-26"), "Oil")
    portfolio = pd.read_csv(tmp_path / "portfolio.csv")
    np.testing.assert_allclose(portfolio["variance"], stacked(written)[:, 1, 1])
    np.testing.assert_allclose(pd.read_csv(tmp_path / "params.csv")["estimate"], fit.params, 1e-4)
    for name in ("fit.png", "forecast.png"):
        assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")


def test_the_comparison_of_bars_leaves_the_night_out_of_both(run, tmp_path):
    design = "--models dcc,ewma --window 300 --horizons 1 --cores 1"
    found = run(f"compare bars.csv {design} -o {tmp_path} --json")
    days = pd.read_csv("bars.csv", parse_dates=["time"])
    days = days.groupby([days["time"].dt.normalize(), "symbol"])
    returns = np.log(days["close"].last() / days["open"].first()).unstack()
    rcov = cd.realized_covariance("bars.csv")
    expected = cd.compare(rcov, returns, models=["dcc", "ewma"], window=300, horizons=1, cores=1)
    means = [row["mean"] for row in found["ranking"]]
    np.testing.assert_allclose(means, expected.ranking["mean"], rtol=1e-5)
    assert "same hours" in (tmp_path / "index.html").read_text()


@pytest.mark.parametrize(
    ("files", "ranked"),
    [
        ("gold.csv oil.csv", sum(not m.load().needs.realized_only for m in MODELS.values())),
        ("rcov.csv prices.csv", len(MODELS)),
        ("variances.csv", sum(m.variances_alone for m in MODELS.values())),
    ],
)
def test_the_comparison_takes_what_the_files_allow(run, tmp_path, files, ranked):
    design = "--window 320 --refit 30 --horizons 1 --cores 1"
    found = run(f"compare {files} {design} -o {tmp_path} --json")
    assert len({row["model"] for row in found["ranking"]}) == ranked


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fit bekk rcov.csv", "needs daily returns"),
        ("fit cbf variances.csv", "suit har and exp-har"),
        ("fit bekk prices.csv returns.csv", "prices.csv holds prices, but returns.csv holds"),
        ("fit bekk prices.csv --kind returns", "look like prices"),
        ("fit bekk prices.csv --assets AAA,ZZZ", "no asset named ZZZ"),
        ("fit bekk prices.csv --session 09:30-16:00", "--session has no effect"),
        ("fit har prices.csv --start 2030-01-01", "run from 2020-01-01 to 2021-04-20"),
        ("fit har prices.csv --end 03/04/2020", "such as 2021-01-04"),
        ("fit har prices.csv --q 2", "does not take --q"),
        ("fit cbf rcov.csv --plot fit.doc", "must end in"),
        ("forecast cbf rcov.csv --horizn 5", "--horizn"),
        ("forecast cbf rcov.csv --horizon 0", "--horizon must be"),
        ("forecast cbf rcov.csv --weights ZZZ=1", "weight for ZZZ"),
        ("forecast cbf rcov.csv --weights AAA=1,2", "--weights must look like"),
        ("forecast cbf rcov.csv -o rcov.csv", "is an input too"),
        ("forecast har variances.csv --weights equal", "needs correlations"),
        ("compare rcov.csv --window 339 -o out", "too short"),
        ("compare rcov.csv --models cfb -o out", "did you mean 'cbf'"),
        ("compare rcov.csv --horizons 1,x -o out", "whole numbers"),
        ("compare rcov.csv -o prices.csv", "prices.csv is a file"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, folder, capsys, line, message):
    assert main(line.split()) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert message in printed.err
    assert not (folder / "out").exists()


def test_two_vendors_exports_in_one_command(run, mirror, tmp_path):
    exports = mirror / "exports"
    nikkei, wig = exports / "yahoo_nikkei_null_rows.csv", exports / "stooq_pl_wig20.csv"
    found = run(f"forecast bekk 'N={nikkei}' 'W={wig}' --horizon 2 -o {tmp_path} --json")
    assert (found["converged"], found["assets"]) == (True, ["N", "W"])
    assert found["origin"] == "2022-03-18"  # Tokyo was closed on the last day of the Polish file


@pytest.mark.filterwarnings("default::covdyn.CovdynWarning")
@pytest.mark.parametrize("years", [slice("2009", "2010"), slice("2012", "2012")])
def test_a_short_sample_whose_likelihood_has_a_singular_edge_is_fitted(tmp_path, capsys, years):
    closes = {index.__name__[10:]: index.load()["Adj Close"] for index in (sp500, nasdaq)}
    pd.DataFrame(closes)[years].to_csv(tmp_path / "indices.csv")
    assert main(["fit", "multiplicative", str(tmp_path / "indices.csv")]) == 0
    assert "Log-likelihood" in capsys.readouterr().out


def test_weekly_prices_are_said_to_be_weekly(folder, tmp_path, capsys):
    pd.read_csv(folder / "prices.csv")[::5].to_csv(tmp_path / "weeks.csv", index=False)
    assert main(["fit", "har", str(tmp_path / "weeks.csv"), "--assets", "AAA"]) == 0
    assert "about 7 days apart" in capsys.readouterr().err


def test_a_forecast_is_not_put_in_a_folder_named_like_a_file(folder, tmp_path):
    assert main(["forecast", "cbf", str(folder / "rcov.csv"), "-o", str(tmp_path / "a.xlsx")]) == 2
    assert list(tmp_path.iterdir()) == []


@pytest.mark.filterwarnings("default::covdyn.CovdynWarning")
def test_a_model_of_matrices_takes_three_unlabelled_columns_as_a_triangle(market, tmp_path, capsys):
    entries = np.abs(stacked(market[0])[:, [0, 0, 1], [0, 1, 1]])
    path = tmp_path / "triangle.csv"
    pd.DataFrame(entries, market[1].index, ["x", "y", "z"]).to_csv(path)
    assert main(["fit", "caw", str(path), "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["loglik"] == pytest.approx(
        cd.CAW(cd.read_rcov(path)).fit().loglik
    )
    assert "read as 2 x 2 matrices" in printed.err
    assert main(["fit", "har", str(path), "--json"]) == 0
    assert "as variances" in capsys.readouterr().err
