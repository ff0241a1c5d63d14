import math

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.io.prices.reader import read_returns


@pytest.fixture
def write(tmp_path):
    def write(text, name="a.csv"):
        (tmp_path / name).write_text(text.replace(" / ", "\n") + "\n", encoding="utf-8")
        return tmp_path / name

    return write


def test_holidays_are_aligned_on_prices_and_reported(write):
    a = write("Date,Close / 2024-01-02,100 / 2024-01-03,101 / 2024-01-04,102 / 2024-01-05,103")
    b = write("Date,Close / 2024-01-05,52 / 2024-01-04,51 / 2024-01-02,50 / 2023-12-29,49", "b.csv")
    with pytest.warns(cd.CovdynWarning, match="no price for b: 2024-01-03"):
        prices = cd.read_prices([a, b])
    assert prices.attrs["dropped_dates"] == ["2024-01-03"]
    first = cd.log_returns(prices, scale=100).loc["2024-01-04"]
    assert first.to_dict() == pytest.approx(dict.fromkeys("ab", 100 * math.log(1.02)))


def test_pitfall_13_a_gap_is_an_error_unless_dropping_is_asked_for(write):
    path = write(
        "date,A,B / 2024-01-02,100,50 / 2024-01-03,101, / 2024-01-04,102,51 / 2024-01-05,103,52"
    )
    with pytest.raises(cd.InputError, match="line 3: the price of B is missing on 2024-01-03"):
        cd.read_prices(path)
    with pytest.warns(cd.CovdynWarning, match="2024-01-03"):
        returns = cd.log_returns(cd.read_prices(path, missing="drop"))
    assert returns.index.strftime("%d").tolist() == ["04", "05"]
    assert returns.iloc[0].tolist() == pytest.approx([math.log(1.02)] * 2)


def test_pitfall_20_two_rows_of_headers_are_read_and_close_is_no_substitute(write):
    path = write(
        "Price,Adj Close,Close / Ticker,A,A / Date,, / 2024-01-02,50,100 / 2024-01-03,50,50"
    )
    assert cd.read_prices(path).to_dict("list") == {"A": [50, 50]}
    assert cd.read_prices(path, column="close").to_dict("list") == {"A": [100, 50]}
    path = write("Price,Close,Close / Ticker,A,B / Date,, / 2024-01-02,100,1 / 2024-01-03,50,1")
    with pytest.raises(cd.InputError, match="no column 'Adj Close'; the columns are Date, Close"):
        cd.read_prices(path, column="Adj Close")


def test_an_empty_start_or_column_draws_a_warning(write):
    path = write("Date,A,B,C / 2024-01-02,1,, / 2024-01-03,2,3, / 2024-01-04,2,4,")
    with pytest.warns(cd.CovdynWarning) as caught:
        assert cd.read_prices(path).to_dict("list") == {"A": [2, 2], "B": [3, 4]}
    messages = " ".join(str(warning.message) for warning in caught)
    assert "B (from 2024-01-03" in messages and "left out 'C'" in messages


@pytest.mark.parametrize(
    "names", [("Stock", "Index"), ("LOW", "DAY"), ("SON", "NAV", *"ABCD"), ("7203", "6758")]
)
def test_assets_may_be_named_like_fields(write, names):
    cells = ",".join(f"{k}.5" for k in range(len(names) + 1))
    path = write(f"Date,{','.join(names)},X / 2024-01-02,{cells} / 2024-01-03,{cells}")
    assert cd.read_prices(path).columns.tolist() == [*names, "X"]


def test_tickers_that_are_mostly_names_of_prices_are_not_taken_for_one_asset(write):
    with pytest.raises(cd.InputError, match="no column is clearly the price"):
        cd.read_prices(write("Date,SON,NAV,X / 2024-01-02,1.5,2.5,3"))


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"decimal": ".", "date_order": "dmy"}, (4, 1234)),
        ({"decimal": ",", "date_order": "mdy"}, (3, 1.234)),
    ],
)
def test_options_settle_what_is_ambiguous(write, options, expected):
    prices = cd.read_prices(write('Date,Close / 03/04/2020,"1,234"'), **options)
    assert (prices.index[0].month, prices.iloc[0, 0]) == expected


def test_files_for_each_year_join_only_if_they_name_their_assets(write, tmp_path):
    paths = [write(f"Date,A / {year}-01-02,{year}", f"{year}.csv") for year in (2024, 2023)]
    assert cd.read_prices(paths).to_dict("list") == {"A": [2023, 2024]}
    with pytest.raises(cd.InputError, match="also in"):
        cd.read_prices([paths[0], paths[0]])


def test_a_slip_in_a_name_makes_no_new_asset(write):
    rows = [f"2024-01-1{k},{name},1" for k, name in enumerate(["Gold"] * 6 + ["GOLD", "Gold."])]
    prices = cd.read_prices(write(" / ".join(["date,ticker,close", *rows])))
    assert prices.shape == (8, 1)
    assert any("'GOLD' was taken for 'Gold'" in note for note in prices.attrs["notes"])


@pytest.mark.parametrize(
    "text",
    [
        "Date,A / 2024-01-02,-0.01 / 2024-01-03,0.025",
        "Date;A / 02.01.2024;-1,0 % / 03.01.2024;2,5 %",
        "A / -0.01 / 0.025",
        ",A / 0,-0.01 / 1,0.025",
        "PERMNO,date,PRC,RET / 1,20231229,5,C / 1,20240102,5,-0.01 / 1,20240103,5,0.025",
    ],
)
def test_returns(write, text):
    assert read_returns(write(text)).to_numpy().tolist() == [[-0.01], [0.025]]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Open,Close,Adj Close,Volume / 2024-01-12,1,2,999.5,0 / 2024-01-15,1,2,1001.25,0",
        '"Date","Price","Change %" / "Jan 15, 2024","1,001.25","1%" / "Jan 12, 2024","999.50","0%"',
        "Date,Gold,Remarks / 2024-01-12,999.5,checked / 2024-01-15,1001.25,",
        "Datum;Kurs / 12.01.2024;999,5 / 15.01.2024;1.001,25",
        "Date, Close/Last, Volume / 01/15/2024, $1001.25, 3 / 01/12/2024, $999.5, 4",
        "Date,Close / 2024-01-12 00:00:00+09:00,999.5 / 2024-01-15 00:00:00+09:00,1001.25",
        "symbol,date,close / X,12-Jan-2024,999.5 / X,15-Jan-2024,1001.25",
    ],
)
def test_ordinary_exports(write, text):
    prices = cd.read_prices(write(text))
    assert prices.to_numpy().tolist() == [[999.5], [1001.25]]
    assert prices.index.tolist() == [pd.Timestamp("2024-01-12"), pd.Timestamp("2024-01-15")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Date,Close / 01/02/2024,1 / 02/02/2024,2", "day or the month first"),
        ("Date,Close / 2024-01-02,1 / 2024-01-02,2", "line 3.*comes twice"),
        ("Date,Close / 2024-01-02,1 / 2024-01-03,0", "line 3.*is not a price"),
        ('Date,Close / 2024-01-02,"1,234" / 2024-01-03,"1,235"', "thousands"),
        ("2024-01-02,1 / 2024-01-03,2", "first line holds data"),
        ("Date;Close / 2024-01-02;998 / 2024-01-03;1.02 / 2024-01-04;99,5", "decimal mark"),
        ("Date,Close / 2024-01-02,999,5 / 2024-01-03,998,5", "line 2 has 3 fields"),
        ("Date,Close / 2024-12-01,1 / 13/01/2024,2", "spreadsheet may have swapped"),
        ("Date,Close / 13/01/2024,1 / 01/14/2024,2 / 15/01/2024,2", "line 3.*order dmy"),
        ("Date,Close / 2024-01-02,1 / 2024-02-30,2", "line 3.*not a date"),
        ("Date,Close / 2024-01-02,1 / 2024-01-03,2 / 2024-01-0", "line 4"),
        ('Date,Close / 2024-01-02,"1 / 2024-01-03,2 / 2024-01-04,3', "line 2"),
        ("Date,Close,Close.1 / 2024-01-02,1,2", "several columns"),
        ("Date,Close,Close / 2024-01-02,1,2", "several columns"),
        ("Date,A_Volume,B_Volume / 2024-01-02,1,2", "column="),
        ("Date,A / 2024-01-02,0.01 / 2024-01-03,-0.02", "--kind returns"),
        ("Date,Open,High / 2024-01-02,1,2", "pass column="),
        (
            "Data,O,H,L,Z / 2024-01-02,100,102,99,101 / 2024-01-03,101,101,99,100 / "
            "2024-01-04,100,103,100,102",
            "high and low",
        ),
    ],
)
def test_what_could_be_misread_is_refused(write, text, message):
    with pytest.raises(cd.InputError, match=f"a.csv.*{message}"):
        cd.read_prices(write(text))


def test_a_column_that_is_asked_for_has_no_substitute(write):
    path = write("Date,Close / 2024-01-02,100 / 2024-01-03,50")
    with pytest.raises(cd.InputError, match="no column 'Adj Close'; the columns are Date, Close"):
        cd.read_prices(path, column="Adj Close")
    assert list(cd.read_prices({"x": path, "y": path})) == ["x", "y"]


def test_returns_need_positive_prices():
    np.testing.assert_allclose(cd.log_returns([1, math.e, 1]), [1, -1])
    with pytest.raises(cd.InputError, match="returns already"):
        cd.log_returns([0.01, -0.02])


def test_real_files_agree_with_pandas(mirror):
    gold = pd.read_csv(mirror / "daily/gold_spot.csv", thousands=",")["Price"][::-1]
    np.testing.assert_allclose(cd.read_prices(mirror / "daily/gold_spot.csv").iloc[:, 0], gold)
    tech = pd.read_csv(mirror / "daily/big_tech.csv").pivot(
        index="date", columns="stock_symbol", values="adj_close"
    )
    np.testing.assert_allclose(cd.read_prices(mirror / "daily/big_tech.csv"), tech.dropna())


@pytest.mark.parametrize(
    ("dates", "message"),
    [(["2024-03-12", "2024-03-11"], "oldest first"), (["Apr 01, 2024", "Mar 01, 2024"], "is text")],
)
def test_returns_are_never_taken_backwards(dates, message):
    with pytest.raises(cd.InputError, match=message):
        cd.log_returns(pd.Series([1.0, 2.0], dates))


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Date,Close,Adjusted Close Price", {"a": [2]}),
        ("Date,Price (Gold),Close (SPX)", {"Gold": [1], "SPX": [2]}),
        ("Date,Close (USD),Adj Close (USD)", {"a": [2]}),
        ("As Of,NAV per Share,Shares Outstanding", {"a": [1]}),
    ],
)
def test_the_price_is_told_from_its_neighbours(write, header, expected):
    assert cd.read_prices(write(f"{header} / 2024-01-02,1,2")).to_dict("list") == expected


def test_two_names_are_not_spliced_into_one_asset(write):
    with pytest.raises(cd.InputError, match=r"Gold runs from .* Oil runs from"):
        cd.read_prices(write("Date,Name,Close / 2024-01-15,Gold,2050 / 2024-01-16,Oil,72"))
