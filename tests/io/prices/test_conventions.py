"""Adjustment factors, months, codes for missing values, several tables, and the user's map."""

import numpy as np
import pandas as pd
import pytest
from rdata.conversion import convert_python_to_r_data
from rdata.conversion.to_r import ConverterFromPythonToR, build_r_list
from rdata.unparser import unparse_file

import covdyn as cd
from covdyn.cli.main import main
from covdyn.io.detect import kind_of
from covdyn.io.prices.reader import read_returns
from covdyn.io.summary import summarize

DATES = pd.bdate_range("2024-01-08", periods=30, name="date", unit="ns")
TRUE = 40 * np.exp(np.random.default_rng(0).normal(0, 0.01, 30).cumsum())
BEFORE, ON = np.arange(30) < 20, np.arange(30) == 20
QUOTED = np.where(BEFORE, 4, 1) * TRUE


@pytest.fixture
def write(tmp_path):
    def write(content, name="X.csv"):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        if isinstance(content, dict):
            content = pd.DataFrame(content, DATES).to_csv()
        path.write_text(content)
        return path

    return write


@pytest.mark.parametrize(
    "columns",
    [
        {"close": QUOTED, "split_coefficient": np.where(ON, 4, 1)},
        {"Close": QUOTED, "Split Ratio": np.where(ON, "4:1", "")},
        {"Close": TRUE, "Stock Splits": np.where(ON, 4, 0)},  # Yahoo's are applied already
        {"prccd": QUOTED / np.where(BEFORE, 0.99, 1), "ajexdi": 1 + 3 * BEFORE}
        | {"trfd": np.where(BEFORE, 1.98, 2)},
        {"PRC": -QUOTED, "CFACPR": 2 + 6 * BEFORE},
        {"PRC": QUOTED, "RET": ["C", *(TRUE[1:] / TRUE[:-1] - 1)]},
        {"ts_code": "X", "close": QUOTED, "adj_factor": 12 - 9 * BEFORE},
    ],
    ids=lambda columns: list(columns)[-1],
)
def test_a_files_own_factors_are_used(write, columns):
    np.testing.assert_allclose(cd.read_prices(write(columns))["X"], TRUE)


def test_factors_go_by_asset_and_date_in_any_order_of_rows(write):
    split = pd.DataFrame({"tic": "A", "prccd": QUOTED, "ajexdi": 1 + 3 * BEFORE}, DATES)
    rows = pd.concat([split, split.assign(tic="B", prccd=TRUE, ajexdi=7)])
    path = write(rows.sample(frac=1, random_state=0).to_csv())
    np.testing.assert_allclose(cd.read_prices(path), np.column_stack([TRUE, TRUE]))
    np.testing.assert_allclose(cd.read_prices(path, column="prccd")["A"], QUOTED)


def test_a_factor_of_unknown_direction_is_refused(write):
    path = write({"close": QUOTED, "adjustment_factor": 1 + 3 * BEFORE, "rating": 5})
    with pytest.raises(cd.InputError, match="--map divisor=adjustment_factor"):
        cd.read_prices(path)
    prices = cd.read_prices(path, column_map={"divisor": "adjustment_factor"})
    np.testing.assert_allclose(prices["X"], TRUE)
    assert prices.attrs["notes"][-1].endswith("did not use the column 'rating'.")


@pytest.mark.parametrize("header", ["Date", "", "Month", "ym"])
@pytest.mark.parametrize("form", ["%Y%m", "%Y-%m", "%m/%Y", "%b %Y", "%b-%y", "%YM%m", "%Y %B"])
def test_months(write, header, form):
    months = pd.date_range("1999-03-01", periods=30, freq="MS", unit="ns")
    table = pd.DataFrame({"A": TRUE, "B": 2 * TRUE[::-1]}, months.strftime(form).rename(header))
    prices = cd.read_prices(path := write(table.to_csv()))
    assert (list(prices), list(prices.index)) == (["A", "B"], list(months))
    assert summarize(path)["frequency"] == "monthly"


def test_quarters_and_columns_of_year_and_month(write):
    second = pd.Timestamp("2020-04-01")
    assert cd.read_prices(write("date,close\n2020Q1,1.5\n2020Q2,1.6\n")).index[1] == second
    assert cd.read_prices(write("Year,Month,A\n2020,3,1.5\n2020,4,1.6\n")).index[1] == second


def test_a_day_without_a_year_is_no_month(write):
    with pytest.raises(cd.InputError, match="day without a year"):
        cd.read_prices(write("Date,Close\nJan-11,1.5\nJan-12,1.6\nJan-13,1.7\n"))


def test_futures_named_by_their_expiry_are_assets(write):
    names = ["Mar 2024", "Jun 2024"]
    assert list(cd.read_prices(write(dict.fromkeys(names, TRUE)))) == names


def test_monthly_data_are_called_so(write, capsys):
    months = pd.date_range("2001-01-31", periods=90, freq="ME", name="Date")
    prices = 50 * np.exp(np.random.default_rng(0).normal(0, 0.04, 90).cumsum())
    path = str(write(pd.DataFrame({"Close": prices}, months).to_csv()))
    assert main(["inspect", path]) == main(["forecast", "har", path, "--draws", "100"]) == 0
    out, err = capsys.readouterr()
    assert "monthly prices\n1 asset, 90 rows, 90 months" in out
    assert "2008-07-31" in out
    assert "The data are monthly" in err


def with_attributes(target, **attributes):
    converter = ConverterFromPythonToR()
    target.attributes = build_r_list(
        [
            (
                converter.convert_to_r_sym(name.rstrip("_")),
                value if hasattr(value, "info") else converter.convert_to_r_object(value),
            )
            for name, value in attributes.items()
        ]
    )
    target.info.attributes, target.info.object = True, "class_" in attributes
    return target


def write_r_object(path, values, **attributes):
    data = convert_python_to_r_data(values)
    with_attributes(data.object, **attributes)
    unparse_file(path, data)


@pytest.mark.parametrize("zone_on_index", [True, False])
def test_an_r_xts(tmp_path, zone_on_index):
    index = convert_python_to_r_data(DATES.tz_localize("Asia/Tokyo").asi8 / 1e9).object
    zone = {"tclass": np.array(["POSIXct"]), "tzone": np.array(["Asia/Tokyo"])}
    write_r_object(
        tmp_path / "X.rds",
        np.append(TRUE, QUOTED),
        dim=np.array([30, 2], dtype=np.int32),
        dimnames=[None, np.array(["A", "B"])],
        index=with_attributes(index, **zone) if zone_on_index else index,
        class_=np.array(["xts", "zoo"]),
        **({} if zone_on_index else zone),
    )
    expected = pd.DataFrame({"A": TRUE, "B": QUOTED}, DATES)
    prices = cd.read_prices(tmp_path / "X.rds")
    pd.testing.assert_frame_equal(prices, expected, check_freq=False)
    assert not any("midnights" in note for note in prices.attrs["notes"])  # the zone was read


def test_an_r_ts_of_months(tmp_path):
    span = np.array([2001.5, 2001.5 + 29 / 12, 12])
    write_r_object(tmp_path / "X.rds", TRUE, tsp=span, class_=np.array(["ts"]))
    prices = cd.read_prices(tmp_path / "X.rds")["X"]
    assert (prices.index[0], prices.tolist()) == (pd.Timestamp("2001-07-01"), TRUE.tolist())


FRENCH = """This file was made up using no database.  It contains
value- and equal-weighted returns, and the date of each, for some portfolios.

Missing data are indicated by -99.99 or -999.


  Average Value Weighted Returns -- Monthly
,<= 0,Lo 30,Hi 30
192607,  -99.99,    0.14,   -1.50
192608,  -99.99,   -3.19,    2.73
192609,  -99.99,   -1.73,    -999


  Average Equal Weighted Returns -- Monthly
,<= 0,Lo 30,Hi 30
192607,  -99.99,   -0.50,    1.00
192608,  -99.99,    3.50,   -2.00

  Value Weight Returns -- Annual from January to December
,<= 0,Lo 30,Hi 30
  1927,  -99.99,   30.25,   -4.10

Copyright 2024 Nobody
""".replace("\n", "\r\n")


@pytest.mark.filterwarnings("ignore:.*left out '<= 0'")
def test_a_file_like_kenneth_frenchs(write):
    path = write(FRENCH)
    assert kind_of(path) == "returns"
    first = read_returns(path, missing="keep")
    np.testing.assert_array_equal(first, [[0.14, -1.5], [-3.19, 2.73], [-1.73, np.nan]])
    assert any("table 1 of 3 (Average Value Weighted" in note for note in first.attrs["notes"])
    assert read_returns(path, column_map={"table": 2})["Lo 30"].tolist() == [-0.5, 3.5]
    with pytest.raises(cd.InputError, match="line 17"):
        read_returns(write(FRENCH.replace("3.50", "3.5x")), column_map={"table": 2})


def test_a_return_in_basis_points_is_no_code(write):
    points = np.where(ON, -99.99, 1e4 * np.diff(np.log(TRUE), prepend=np.log(40)))
    assert read_returns(write({"A": points}))["A"].iloc[20] == -99.99


@pytest.mark.parametrize("zone", ["Asia/Tokyo", "Asia/Kolkata", "Europe/London", "America/Chicago"])
def test_local_midnights_in_utc(write, zone):
    dates = pd.bdate_range("2024-03-18", periods=30, name="Date")
    stamps = dates.tz_localize(zone).tz_convert("UTC")
    assert list(
        cd.read_prices(write(pd.DataFrame({"Close": TRUE}, stamps).to_csv())).index
    ) == list(dates)


@pytest.mark.parametrize("name", ["GLD_{}.csv", "{}/GLD.csv", "GLD/{}.csv"])
def test_one_asset_in_monthly_files(write, name):
    prices = pd.DataFrame({"Close": TRUE}, DATES)
    months = prices.groupby(DATES.strftime("%Y-%m"))
    paths = [write(part.to_csv(), name.format(month)) for month, part in months]
    np.testing.assert_array_equal(cd.read_prices(paths[::-1])["GLD"], TRUE)


def test_contracts_over_the_same_days_stay_apart(write):
    paths = [write({"Close": TRUE}, f"CL_{month}.csv") for month in (202403, 202406)]
    assert list(cd.read_prices(paths)) == ["CL_202403", "CL_202406"]


def test_numbered_assets_of_returns_are_no_matrices(write):
    returns = np.random.default_rng(0).normal(0, 0.01, (100, 30))
    assert kind_of(write({f"S{k:02}": own for k, own in enumerate(returns)})) == "returns"


def test_a_map_overrides_what_the_names_suggest(write):
    rows = pd.DataFrame({"when": DATES, "date": "2024-12-31", "k": 7, "close": 1, "px": TRUE})
    path = write(pd.concat([rows, rows.assign(k=8)]).to_csv(index=False))
    prices = cd.read_prices(path, column_map={"date": "WHEN", "symbol": 3, "price": "px"})
    assert (list(prices), list(prices.index)) == (["7", "8"], list(DATES))
    np.testing.assert_array_equal(prices["8"], TRUE)


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ("prize=close", "did you mean 'price'"),
        ("price=px", "no column 'px' to map; the columns are date, close"),
        ("price=2,date=2", "one column two roles"),
        ("price=1,price=2", "needs one price"),
        ("bid=2", "both bid and ask"),
        ("only=close", "a column and a value"),
        ("only=close:1", "no rows of data that the map selects"),
        ("table=2", "no table '2'"),
        ("close", "needs items such as"),
    ],
)
def test_a_wrong_map(write, capsys, entries, message):
    assert main(["inspect", str(write({"close": TRUE})), "--map", entries]) == 2
    assert message in capsys.readouterr().err


def test_a_minus_sign_after_the_number(write):
    path = write("date,A\n2024-01-02,0.25\n2024-01-03,0.15-\n")
    assert read_returns(path)["A"].tolist() == [0.25, -0.15]


def test_numbers_that_name_assets(write):
    both = pd.DataFrame({"id": [7, 8] * 30, "price": TRUE.repeat(2)}, DATES.repeat(2))
    assert list(cd.read_prices(write(both.to_csv()))) == ["7", "8"]
    with pytest.raises(cd.InputError, match="--map symbol=fund_id"):
        cd.read_prices(write({"fund_id": 1 + BEFORE, "price": TRUE}))


def test_frenchs_text_files_and_annual_tables(write):
    rows = "".join(f"19260{month}  {month - 5:6.2f}  0.25\n" for month in range(1, 10))
    years = "".join(f"  {1927 + k}  {k - 3:6.2f}  3.10\n" for k in range(8))
    names = "         Mkt-RF   SMB\n"
    text = f"The return is from the bills of nobody.\n\n{names}{rows}\n Annual\n{names}{years}"
    assert read_returns(write(text))["Mkt-RF"].tolist() == list(range(-4, 5))
    annual = read_returns(write(text), column_map={"table": "Annual"})
    assert annual.index.year.tolist() == list(range(1927, 1935))
