import numpy as np
import pandas as pd
import pytest

import covdyn as cd

MOVES = np.random.default_rng(0).normal(0, 0.01, 100)
PRICES = 50 * np.exp(MOVES.cumsum())


def read(folder, **columns):
    dates = pd.bdate_range("2020-01-01", periods=100, name="date")
    pd.DataFrame(columns, dates).to_csv(folder / "file.csv")
    return cd.read_prices(folder / "file.csv")


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"A": 1 + MOVES}, "gross returns"),
        ({"log_A": np.log(PRICES)}, "logarithms"),
        ({"close": PRICES, "currency": np.repeat(["USD", "EUR"], 50)}, r"currencies \(USD, EUR"),
    ],
)
def test_doubtful_prices_draw_a_warning(tmp_path, columns, message):
    with pytest.warns(cd.CovdynWarning, match=message):
        read(tmp_path, **columns)


@pytest.mark.filterwarnings("error")
def test_a_rate_near_one_and_a_currency_for_each_asset_do_not(tmp_path):
    assert read(tmp_path, EURUSD=PRICES / PRICES.mean(), LOGI=PRICES).shape == (100, 2)
    long = pd.DataFrame({"date": "2020-01-02", "symbol": ["A", "B"], "ccy": ["USD", "EUR"]})
    pd.concat([long, long.assign(date="2020-01-03")]).assign(close=5).to_csv(tmp_path / "long.csv")
    assert cd.read_prices(tmp_path / "long.csv").shape == (2, 2)


def test_a_company_number_is_not_passed_over(tmp_path):
    with pytest.raises(cd.InputError, match="'company_no' may name assets"):
        read(tmp_path, company_no=np.repeat([7, 9], 50), close=PRICES)
