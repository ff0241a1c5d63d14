import gzip
import math
import zipfile

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.io.formats import text_lines, typed_table
from covdyn.io.ticks.stream import stream_ticks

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


@pytest.mark.parametrize(
    ("stamps", "zone"),
    [
        (("2024-03-08 14:30Z", "2024-03-11 13:30Z"), None),
        (("2024-03-08T09:30-05:00", "2024-03-11T09:30-04:00"), None),
        (("2024-03-08 09:30", "2024-03-11 09:30"), "America/New_York"),
    ],
)
def test_pitfall_1_the_same_instants_however_they_are_written(read, stamps, zone):
    ticks = read("time,price\n" + "".join(f"{stamp},1\n" for stamp in stamps), input_tz=zone)
    assert ticks["time"].tolist() == list(
        pd.to_datetime(["2024-03-08 14:30Z", "2024-03-11 13:30Z"])
    )


@pytest.mark.parametrize(
    ("stamp", "zone", "message"),
    [
        ("2024-03-11 09:30", "EDT", "unknown time zone 'EDT'"),
        ("2024-11-03 01:30", "America/New_York", "line 2002.*occurs twice"),
        ("2024-03-10 02:30", "America/New_York", "line 2002.*does not exist"),
    ],
)
def test_pitfall_1_no_zone_or_hour_is_guessed(read, stamp, zone, message):
    around = "2024-01-05 10:00,1\n2024-12-05 10:00,1\n" * 1000
    with pytest.raises(cd.InputError, match=message):
        read(f"time,price\n{around}{stamp},1\n", input_tz=zone)


@pytest.mark.parametrize(
    ("clocks", "expected"),
    [
        (("34260", "52201.5"), ("09:31", "14:30:01.5")),
        (("34260000", "52201500"), ("09:31", "14:30:01.5")),
        (("93100", "143001"), ("09:31", "14:30:01")),
        (("931", "1430"), ("09:31", "14:30")),
    ],
)
def test_times_of_day_without_colons(read, clocks, expected):
    ticks = read("date,time,price\n" + "".join(f"20240115,{clock},1\n" for clock in clocks))
    assert ticks["time"].tolist() == [pd.Timestamp(f"2024-01-15 {clock}") for clock in expected]


def test_one_asset_in_many_fields_is_not_many_assets(read):
    with pytest.raises(cd.InputError, match="not all prices of one kind"):
        read("time,BidOpen,BidClose,AskOpen,AskClose\n2024-03-14 10:00,1,2,3,4\n")


@pytest.fixture
def many(monkeypatch):
    """Ticks over a change of the clocks, and pieces so small that a file of them has dozens."""
    monkeypatch.setattr(text_lines, "PIECE_BYTES", 4096)
    monkeypatch.setattr(typed_table, "BATCH_ROWS", 100)
    rng = np.random.default_rng(0)
    days = pd.to_timedelta(np.arange(2000) // 150, "D")
    times = pd.Timestamp("2024-03-01 09:30") + days + pd.to_timedelta(np.arange(2000) % 150, "min")
    prices = np.append(np.full(300, 100.0), rng.uniform(990, 1010, 1700).round(2))
    assets = np.append(rng.choice(["B", "C"], 1500), rng.choice(["A", "B"], 500))
    return pd.DataFrame(
        {"time": times.as_unit("ns"), "asset": assets, "price": prices, "size": 5.0}
    )


@pytest.mark.parametrize(
    "save",
    [
        lambda frame, path: frame.to_csv(path, index=False, float_format="%g"),
        lambda frame, path: frame[::-1].to_csv(path, index=False),
        lambda frame, path: frame.to_csv(path, sep=";", decimal=",", date_format="%d/%m/%Y %H:%M"),
        lambda frame, path: frame.to_csv(path, encoding="utf-16", quoting=1, index=False),
        lambda frame, path: frame.to_parquet(path),
        lambda frame, path: frame.to_feather(path),
    ],
    ids=["plain", "newest first", "european", "utf-16", "parquet", "feather"],
)
def test_a_stream_in_pieces_holds_the_whole_file(tmp_path, many, save):
    save(many, tmp_path / "ticks")
    stream = stream_ticks(tmp_path / "ticks", input_tz="America/New_York")
    frames = [frame.astype({"asset": "str"}) for frame in stream]
    assert max(map(len, frames)) < 200 and stream.rows == 2000
    expected = many.assign(time=many["time"].dt.tz_localize("America/New_York"))
    pd.testing.assert_frame_equal(pd.concat(frames, ignore_index=True), expected)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (",,,", None),
        ("time,asset,price,size", None),
        ("2024-03-09 10:00:00,B,x,5", "line 1202, column 'price'"),
        ("2024-03-09 10:00:00,,1.5,5", "line 1202, column 'asset'"),
        (",B,1.5,5", "line 1202, column 'time'"),
        ("2024-03-09 10:00:00Z,B,1.5,5", "line 1202.*offset"),
        ("0024-03-09 10:00:00,B,1.5,5", "line 1202, column 'time'"),
    ],
)
def test_a_strange_row_far_down(read, many, row, message):
    lines = many.to_csv(index=False).splitlines()
    text = "\n".join([*lines[:1201], row, *lines[1201:]])
    if message is None:
        assert read(text)["price"].tolist() == many["price"].tolist()
    else:
        with pytest.raises(cd.InputError, match=message):
            read(text)


@pytest.mark.parametrize("start", ["2024-01-02", "2024-03-09 03:00", "2024-10-20"])
def test_long_runs_of_stamps_get_the_offsets_that_pandas_gives(read, start):
    stamps = pd.date_range(start, periods=3000, freq="10min", unit="ns")
    stamps = stamps[stamps.hour > 2]
    text = "time,price\n" + "".join(f"{stamp},1\n" for stamp in stamps)
    assert pd.DatetimeIndex(read(text, input_tz="US/Eastern")["time"]).equals(
        stamps.tz_localize("US/Eastern")
    )


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("t.csv", "#RIC,Date[G],Time[G],GMT Offset,Price\nA,07-Mar-2024,14:30:00.000,-5,10.5\n"),
        ("t.csv", "ticker,window_start,price\nA,1709821800000000000,10.5\n"),
        ("A.csv", "date,price\n20240307 09:30:00 US/Eastern,10.5\n"),
        ("A/2024-03-07.csv", "time,price\n09:30:00,10.5\n"),
        (
            "EQY_US_ALL_TRADE_20240307",
            "Time|Symbol|Trade Price\n093000000000000|A|10.5\nEND|20240307|1\n",
        ),
    ],
)
def test_the_new_york_open_as_vendors_write_it(tmp_path, name, text):
    (tmp_path / "A").mkdir()
    (tmp_path / name).write_text(text)
    ticks = cd.read_ticks(tmp_path / name, input_tz="America/New_York")
    assert ticks.to_numpy().tolist() == [[pd.Timestamp("2024-03-07 14:30Z"), "A", 10.5]]
