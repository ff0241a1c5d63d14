import json
import runpy

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.cli.main import main
from covdyn.inputs.loading import load
from support import ROOT


@pytest.fixture
def clean():
    dates = pd.bdate_range("2022-01-03", periods=200, name="date", unit="ns")
    moves = 0.01 * np.random.default_rng(1).standard_t(5, (200, 2))
    return pd.DataFrame(50 * np.exp(moves.cumsum(axis=0)), dates, ["A", "B"])


def scaled(prices, rows, factor):
    prices = prices.copy()
    prices.iloc[rows, 0] *= factor
    return prices


def listed(suspects):
    return list(suspects[["asset", "date", "kind"]].itertuples(index=False, name=None))


def test_sound_data_have_no_suspects(clean):
    returns = cd.log_returns(clean)
    for data in (clean, returns, 100 * returns, 1e4 * returns, clean[::5], clean.to_numpy()):
        found = cd.screen(data)
        assert found.empty
        assert list(found) == ["asset", "date", "kind", "detail"]


@pytest.mark.parametrize(
    ("rows", "factor", "kind"),
    [
        *((slice(120, None), factor, "split") for factor in (2 / 3, 1 / 2, 1 / 7, 10, 100)),
        (slice(199, None), 1 / 4, "split"),
        (slice(120, 121), 100, "spike"),
        (slice(120, 123), 0.01, "spike"),
    ],
)
def test_a_round_factor_is_found_and_divided_out(clean, rows, factor, kind):
    faulty, truth = scaled(clean, rows, factor), cd.log_returns(clean)
    before, logs = faulty.copy(), cd.log_returns(faulty)
    repaired, found = cd.screen(faulty, repair=True)
    assert listed(found) == [("A", clean.index[rows.start], kind)]
    pd.testing.assert_frame_equal(faulty, before)
    pd.testing.assert_frame_equal(cd.log_returns(repaired), truth)
    for form in (lambda r: r, lambda r: 100 * r, np.expm1, lambda r: 100 * np.expm1(r)):
        repaired, of_returns = cd.screen(form(logs), repair=True)
        assert listed(of_returns) == listed(found)
        pd.testing.assert_frame_equal(repaired, form(truth))


def test_any_other_spike_is_left_out(clean):
    repaired, found = cd.screen(scaled(clean, 120, 1.7), repair=True)
    assert found["repair"].tolist() == ["left out 1 price"]
    pd.testing.assert_frame_equal(repaired, scaled(clean, 120, np.nan))


def test_a_stale_run_and_the_move_that_ends_it_are_left_out(clean):
    faulty = clean.copy()
    faulty.iloc[101:130, 0] = faulty.iloc[100, 0]
    repaired, found = cd.screen(faulty, repair=True)
    assert listed(found) == [("A", clean.index[100], "stale")]
    expected = cd.log_returns(clean).drop(clean.index[101:131])
    pd.testing.assert_frame_equal(cd.log_returns(repaired).dropna(), expected)
    returns = cd.screen(cd.log_returns(faulty), repair=True)[0]
    pd.testing.assert_frame_equal(returns.dropna(), expected)


def test_a_thin_stock_may_stand_still_for_a_week():
    moves = np.random.default_rng(0).choice([-0.02, 0, 0, 0.02], 1000)
    assert cd.screen(np.exp(moves.cumsum())).empty


def test_no_repaired_return_spans_a_gap(clean):
    repaired, found = cd.screen(clean.drop(clean.index[50:150]), repair=True)
    assert listed(found) == [(name, clean.index[150], "gap") for name in "AB"]
    expected = cd.log_returns(clean).drop(clean.index[50:151])
    pd.testing.assert_frame_equal(cd.log_returns(repaired).dropna(), expected)


def test_a_missing_month_is_a_gap_and_a_late_listing_is_not(clean):
    monthly = clean[:40].set_axis(pd.date_range("2015-01-31", periods=40, freq="ME"))
    assert cd.screen(scaled(monthly, slice(10), np.nan)).empty
    assert cd.screen(monthly.drop(monthly.index[13]))["kind"].tolist() == ["gap", "gap"]


def test_commands_warn_and_repair_only_if_asked(clean, tmp_path, capsys):
    scaled(clean, slice(120, None), 1 / 4).to_csv(path := str(tmp_path / "p.csv"))
    assert load([path]).returns.values.min() < -1.3
    np.testing.assert_allclose(load([path], repair=True).returns.rows, cd.log_returns(clean))
    assert main(["fit", "har", path]) == 0
    assert capsys.readouterr().err.count("A: possible split on 2022-06-20") == 1
    assert main(["fit", "har", path, "--repair"]) == 0
    err = capsys.readouterr().err
    assert "Repaired: multiplied the earlier prices by 0.25." in err
    assert "warning" not in err
    assert main(["inspect", path, "--json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)["suspects"]
    assert (found["asset"], found["date"], found["kind"]) == ("A", "2022-06-20", "split")


@pytest.fixture
def bars():
    starts = pd.bdate_range("2024-03-04", periods=12).repeat(30) + pd.Timedelta("10h")
    times = starts + pd.to_timedelta(np.tile(np.arange(30) * 5, 12), "min")
    prices = 50 * np.exp(np.random.default_rng(2).normal(0, 0.001, 361).cumsum())
    columns = {"time": times, "asset": "A", "price": prices[1:], "open": prices[:-1]}
    return pd.DataFrame(columns).assign(length=pd.Timedelta("5min"))


@pytest.mark.parametrize(
    ("rows", "factor", "kind"),
    [
        (slice(150, None), 1 / 3, "split"),
        (slice(160, 160), 100, "spike"),
        (slice(150, 179), 100, "spike"),
        (slice(179, 179), 100, "split"),
    ],
)
def test_bars(bars, rows, factor, kind):
    faulty = bars.copy()
    faulty.loc[rows, ["price", "open"]] *= factor
    assert ("A", pd.Timestamp("2024-03-11"), kind) in listed(cd.screen(faulty))
    with pytest.warns(cd.CovdynWarning, match=f"{kind} on 2024-03-11"):
        assert cd.realized_covariance(faulty, overnight=True).to_numpy().max() > 1
    repaired = cd.realized_covariance(faulty, overnight=True, repair=True)
    pd.testing.assert_frame_equal(repaired, cd.realized_covariance(bars, overnight=True))
    assert sum("Repaired" in note for note in repaired.attrs["notes"]) == 1


def test_a_split_between_sessions_warns_only_those_who_take_the_night(bars, tmp_path):
    truth = np.diff(np.log(bars["price"][29::30]))
    bars.loc[150:, ["price", "open"]] /= 2
    assert "not in the matrices" in cd.realized_covariance(bars).attrs["notes"][-1]
    bars.drop(columns="length").to_csv(path := str(tmp_path / "bars.csv"), index=False)
    assert load([path]).notes[-1].startswith("A: possible split on 2024-03-11")
    np.testing.assert_allclose(load([path], repair=True).returns.values[0], truth)


def test_the_splits_of_120_stocks(mirror):
    measure = runpy.run_path(str(ROOT / "tools/measure_screen.py"))["measure"]
    found = measure(mirror / "daily_panels/sp500_stocks")
    assert found.splits > 100
    assert found.found >= 0.95 * found.splits
    assert found.false <= 2 * found.years / 100


@pytest.mark.parametrize("spell", [lambda day: day.date(), lambda day: str(day.date())])
def test_a_gap_is_found_among_dates_that_pandas_did_not_parse(spell):
    moves = np.random.default_rng(0).normal(0, 0.01, 200)
    prices = pd.Series(np.exp(moves.cumsum()), pd.bdate_range("2020-01-01", periods=200))
    repaired, found = cd.screen(prices.drop(prices.index[50:150]).rename(spell), repair=True)
    assert found[["kind", "date"]].to_numpy().tolist() == [["gap", prices.index[150]]]
    assert cd.log_returns(repaired).count() == 98
