import gzip
import math
import zipfile

import pandas as pd
import pytest

import covdyn as cd

TRADES = """time,symbol,price
2024-03-14 09:30:00,NA,100.5
2024-03-14 09:31:00,0001,20.25
2024-03-14 09:32:00,NA,101
"""


@pytest.fixture
def read(tmp_path):
    def read(content, name="trades.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return cd.read_ticks(tmp_path / name, **options)

    return read


def rows(ticks):
    return sorted((str(t), a, p) for t, a, p in ticks[["time", "asset", "price"]].to_numpy())


@pytest.mark.parametrize(
    "content",
    [
        TRADES.encode("utf-8-sig"),
        TRADES.encode("utf-16"),
        gzip.compress(TRADES.encode(), mtime=0),
        TRADES.replace("\n", "\r\n\r\n"),
        TRADES.replace(",", "\t"),
        TRADES.replace(",", ";").replace(".", ","),
        TRADES.replace(",", " , ").upper(),
        TRADES.replace("2024-03-14 ", "14/03/2024,").replace("time", "Date,Time"),
        TRADES.replace("2024-03-14", "3/14/2024"),
        TRADES.replace("2024-03-14 0", "20240314,").replace("time,symbol", "DATE,TIME_M,SYM_ROOT"),
        "time,0001,NA\n2024-03-14 09:30,,100.5\n2024-03-14 09:31,20.25,\n2024-03-14 09:32,,101\n",
    ],
    ids=range(11),
)
def test_other_spellings_read_the_same(read, content):
    assert rows(read(content)) == [
        ("2024-03-14 09:30:00", "NA", 100.5),
        ("2024-03-14 09:31:00", "0001", 20.25),
        ("2024-03-14 09:32:00", "NA", 101.0),
    ]


@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_typed_files(read, tmp_path, kind):
    ticks = read(TRADES, input_tz="Europe/Paris")
    getattr(ticks, f"to_{kind}")(tmp_path / "copy")
    assert rows(cd.read_ticks(tmp_path / "copy")) == rows(ticks)


@pytest.mark.parametrize("stamp", ["1710423000", "1710423000000", "2024-03-14T09:30:00-04:00"])
def test_instants(read, stamp):
    assert read(f"time,price\n{stamp},1\n")["time"][0] == pd.Timestamp("2024-03-14 13:30Z")


@pytest.mark.parametrize(("stamps", "bar_stamp"), [((30, 45), "start"), ((45, 60), "end")])
def test_a_day_of_bars_starts_at_its_first_open(read, stamps, bar_stamp):
    first, second = (pd.Timestamp("2024-03-14 09:00") + pd.Timedelta(minutes=m) for m in stamps)
    text = f"Time,Open,Close\n{second},150,104\n{first},100,101\n"
    bars = read(text, name="XYZ_M15.csv", bar_stamp=bar_stamp)
    whole = cd.realized_covariance(bars, session="09:30-10:00")
    assert whole.loc["2024-03-14", "XYZ"].item() == pytest.approx(
        math.log(1.01) ** 2 + math.log(104 / 101) ** 2
    )
    early = cd.realized_covariance(bars, session="09:30-09:45")
    assert early.iloc[0, 0] == pytest.approx(math.log(1.01) ** 2)


def test_a_name_in_a_guessed_code_page_draws_a_warning(read):
    with pytest.warns(cd.CovdynWarning, match="'Nestlé' was read as Windows-1252"):
        read(TRADES.replace("0001", "Nestlé").encode("cp1252"))


def test_lean_trades(tmp_path):
    text = "34200000,1815200,1,P,2000,0\n34200001,1,1,P,1,1\n34260000,1818000,5,P,2e00,0\n"
    with zipfile.ZipFile(tmp_path / "20131007_trade.zip", "w") as archive:
        archive.writestr("20131007_ibm_Trade_Tick.csv", text)
    assert rows(cd.read_ticks(tmp_path / "20131007_trade.zip")) == [
        ("2013-10-07 09:30:00", "IBM", 181.52),
        ("2013-10-07 09:31:00", "IBM", 181.8),
    ]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "empty"),
        ("time,price\n", {}, "no rows"),
        (b"\x00\x01\x02", {}, "neither text"),
        (gzip.compress(TRADES.encode())[:-9], {}, "cannot be read"),
        (TRADES.replace("20.25", "x").replace("\n", "\n\n"), {}, "line 5, column 'price': 'x'"),
        (TRADES.replace("20.25", "1,2"), {}, "line 3 has 4 fields"),
        (TRADES.replace("20.25", '"1,02"'), {}, "line 3.*decimal mark"),
        (TRADES.replace("09:31:00", "09:31:00 EDT"), {}, "line 3.*not a date"),
        (TRADES.replace("09:31:00", "09:31:00Z"), {}, "line 3.*offset"),
        (TRADES.replace("2024-03-14", "03/04/2024"), {}, "--date-order"),
        (TRADES.replace("03-14 09:31", "03-10 02:31"), {"input_tz": "US/Eastern"}, "3.*not exist"),
        (TRADES.replace("03-14 09:31", "11-03 01:31"), {"input_tz": "US/Eastern"}, "3.*twice"),
        (TRADES.replace("price", "bid"), {}, "no column of prices"),
        (TRADES.replace("symbol", "who").replace("0001", "X"), {}, "may name assets"),
        ("date,close\n2024-03-14,1\n2024-03-15,2\n", {}, "no time of day"),
        ("time,bid,size\n2024-03-14 10:00,1,2\n", {}, "no column of prices"),
    ],
    ids=range(16),
)
def test_bad_files_name_the_place_and_the_cause(read, content, options, message):
    with pytest.raises(cd.InputError, match=f"trades.csv.*{message}"):
        read(content, **options)


def test_two_files_cannot_silently_become_one_asset(tmp_path):
    paths = [tmp_path / "x_1min.csv", tmp_path / "x_5min.csv"]
    for path in paths:
        path.write_text("time,price\n2024-03-14 10:00,1\n2024-03-14 11:00,2\n")
    with pytest.raises(cd.InputError, match="both be the asset 'x'"):
        cd.read_ticks(paths)
    named = cd.read_ticks(dict(zip("ba", paths, strict=True)))
    assert named["asset"].cat.categories.tolist() == ["b", "a"]


@pytest.mark.parametrize(
    ("text", "assets"),
    [
        ("time,AAPL,DAY,DT,LOW\n2024-03-14 10:00:00,1,2,3,4\n", ["AAPL", "DAY", "DT", "LOW"]),
        ("ts,SYM_ROOT,SYM_SUFFIX,PRICE\n1710423000,X,,1\n1710423000,X,PRB,2\n", ["X", "X.PRB"]),
    ],
)
def test_no_asset_is_lost_or_merged(read, text, assets):
    assert read(text)["asset"].tolist() == assets


def test_a_column_headed_gmt_is_in_utc(read):
    ticks = read("Gmt time,price\n2024-03-14 13:30,1\n", input_tz="America/New_York")
    assert ticks["time"][0] == pd.Timestamp("2024-03-14 13:30Z")
