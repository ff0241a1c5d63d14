import json

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.cli.main import main
from covdyn.inputs.loading import load
from support import labelled


@pytest.fixture
def prices():
    """B lists late, C leaves early, and A misses a day."""
    dates = pd.bdate_range("2022-01-03", periods=120, name="date", unit="ns")
    moves = np.random.default_rng(0).normal(0, 0.01, (120, 3))
    prices = pd.DataFrame(50 * np.exp(moves.cumsum(axis=0)), dates, ["A", "B", "C"]).round(4)
    prices.iloc[:40, 1] = prices.iloc[100:, 2] = prices.iloc[60, 0] = np.nan
    return prices


@pytest.fixture(params=["wide", "long", "a file each"])
def files(request, prices, tmp_path):
    if request.param == "a file each":
        for name in prices:
            prices[name].dropna().rename("Close").to_csv(tmp_path / f"{name}.csv")
    elif request.param == "long":
        long = prices.stack().dropna().rename_axis(["date", "symbol"])
        long.rename("close").to_csv(tmp_path / "all.csv")
    else:
        prices.to_csv(tmp_path / "all.csv")
    return sorted(map(str, tmp_path.iterdir()))


def test_keep_leaves_nan_where_an_asset_has_no_price(files, prices):
    pd.testing.assert_frame_equal(cd.read_prices(files, missing="keep"), prices, check_freq=False)


def test_a_model_that_takes_gaps_gets_every_history(files, prices):
    returns = load(files, gaps=True).returns.to_user()
    pd.testing.assert_frame_equal(returns, np.log(prices).diff()[1:], check_freq=False)
    assert len(load(files, gaps=True, missing="drop").returns) == 58


@pytest.mark.parametrize("missing", ["drop", "keep"])
def test_other_models_get_the_common_days_and_a_pointer(files, missing):
    data = load(files, missing=missing)
    assert len(data.returns) == 58
    assert any("Only 59 of the 120 dates" in note and "mixture" in note for note in data.notes)
    short = load(files, missing=missing, start="2022-02-28", end="2022-05-20")
    assert not any("mixture" in note for note in short.notes)


def test_assets_that_are_left_out_cost_no_dates(files, prices):
    assert len(load(files, ["B"]).returns) == 79  # nor is the day that A misses an error
    assert list(cd.read_prices(files, assets=["C", "B"], missing="keep")) == ["C", "B"]
    with pytest.raises(cd.InputError, match="no asset named D; there are A, B, C"):
        load(files, ["D"])


def test_matrices_with_a_late_asset(sample, tmp_path):
    values = sample[:80].copy()
    values[:30, 2] = values[:30, :, 2] = np.nan
    cd.write_rcov(labelled(values), path := str(tmp_path / "rcov.csv"))
    np.testing.assert_allclose(load([path], gaps=True).realized.values, values)
    assert len(load([path], ["AAA", "BBB"]).realized) == 80
    common = load([path], missing="drop")
    assert len(common.realized) == 50
    assert "mixture" in common.notes[-1]


def test_ticks_with_a_late_asset(tmp_path):
    rows = [
        f"2024-03-{day} 10:{minute}0,{asset},{50 + day / 9 + (minute * step) % 5 / 10}\n"
        for day in (11, 12, 13, 14)
        for asset, step in [("A", 2), ("B", 3)][: 1 + (day > 12)]
        for minute in range(5)
    ]
    (path := tmp_path / "ticks.csv").write_text("time,symbol,price\n" + "".join(rows))
    data = load([str(path)], gaps=True)
    assert np.isnan(data.realized.values).sum(axis=(1, 2)).tolist() == [3, 3, 0, 0]
    assert np.isnan(data.returns.values).sum(axis=1).tolist() == [0, 2]
    assert len(load([str(path)]).realized) == 2


def test_a_stock_beside_a_coin_keeps_its_mondays(tmp_path):
    dates = pd.date_range("2022-01-03", periods=140, name="date", unit="ns")
    moves = np.random.default_rng(0).normal(0, 0.01, (140, 2))
    prices = pd.DataFrame(50 * np.exp(moves.cumsum(axis=0)), dates, ["coin", "stock"])
    prices.loc[(dates.day_of_week > 4) | (dates == "2022-02-02"), "stock"] = np.nan
    prices.to_csv(tmp_path / "all.csv")
    data = load([str(tmp_path / "all.csv")], gaps=True, scale=100)
    expected = 100 * np.log(prices["stock"][dates.day_of_week < 5]).diff().dropna()
    found = data.returns.to_user()["stock"].dropna()
    pd.testing.assert_series_equal(found, expected, check_freq=False)
    assert any("stock span the weekend" in note for note in data.notes)
    assert any("across missing prices: stock 1." in note for note in data.notes)


def test_a_sample_that_a_late_listing_cuts_short_points_to_the_mixture(prices, tmp_path, capsys):
    prices.loc[:"2022-05-01", "B"] = np.nan
    prices.to_csv(path := tmp_path / "all.csv")
    assert main(["fit", "dcc", str(path), "--missing", "drop"]) == 2
    assert "mixture takes unequal histories" in capsys.readouterr().err
    assert main(["compare", str(path), "--missing", "keep", "-o", str(tmp_path / "out")]) == 2
    assert "most are missing for B" in capsys.readouterr().err


def test_the_mixture_forecasts_series_of_variances(prices, tmp_path, capsys):
    variances = (np.log(prices).diff() ** 2 + 1e-5).iloc[1:, :2].add_prefix("rv_")
    variances.to_csv(path := tmp_path / "rv.csv")
    command = ["forecast", "mixture", str(path), "--draws", "100"]
    assert main([*command, "--json"]) == 0
    mean = np.array(json.loads(capsys.readouterr().out)["mean"][0])
    np.testing.assert_allclose(mean, variances.mean(), rtol=0.5)
    assert main([*command, "--weights", "equal"]) == 2


def test_a_repaired_gap_is_not_called_a_holiday(prices, tmp_path):
    prices["A"].drop(prices.index[40:70]).to_csv(path := tmp_path / "A.csv")
    notes = load([str(path)], gaps=True, repair=True).notes
    assert any("Repaired" in note for note in notes)
    assert not any("holidays" in note for note in notes)


def test_any_models_backtest_passes_over_assets_without_a_weight(prices, tmp_path, capsys):
    prices.interpolate(limit_area="inside").to_csv(path := tmp_path / "all.csv")
    command = ["backtest", "ewma", str(path), "--weights", "A=1", "--level", "0.9", "--json"]
    assert main(command) == 0
    assert json.loads(capsys.readouterr().out)["days"] == 60


def test_matrices_with_gaps_are_refused_with_the_option(tmp_path):
    matrices = np.tile(np.eye(2), (40, 1, 1)) + 0.1
    index = pd.MultiIndex.from_product([pd.bdate_range("2022-01-03", periods=40), ["A", "B"]])
    matrices[:9, 1] = matrices[:9, :, 1] = np.nan
    frame = pd.DataFrame(matrices.reshape(-1, 2), index.set_names(["date", "asset"]), ["A", "B"])
    frame.to_csv(path := tmp_path / "rcov.csv")
    with pytest.raises(cd.InputError, match="--missing drop, or --missing keep"):
        load([str(path)])
