"""Containers, encodings and limits, which all the readers share."""

import bz2
import datetime as dt
import gzip
import lzma
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import rdata
from hypothesis import given, settings
from hypothesis import strategies as st

import covdyn as cd
from covdyn.io import limits
from covdyn.io.summary import summarize

TEXT = "Date,Close\n2024-01-12,999.5\n2024-01-15,1001.25\n"
DAYS = pd.to_datetime(["2024-01-12", "2024-01-15"])
CLOSES = pd.DataFrame({"Close": [999.5, 1001.25]}, DAYS.rename("Date"))


def check(path, assets=("X",)):
    prices = cd.read_prices(path)
    assert prices.to_dict("list") == {asset: [999.5, 1001.25] for asset in assets}
    assert prices.index.tolist() == DAYS.tolist()


@pytest.mark.parametrize(
    ("name", "pack"),
    [("X.csv.gz", gzip.compress), ("X.csv.bz2", bz2.compress), ("X.csv.xz", lzma.compress)],
)
def test_packed_files(tmp_path, name, pack):
    (tmp_path / name).write_bytes(pack(TEXT.encode("utf-16-le")))
    check(tmp_path / name)


def test_an_archive_or_a_folder_with_a_file_for_each_asset(tmp_path):
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name in ("all/X.csv", "all/Y.csv", "all/README.txt", "__MACOSX/all/._X.csv"):
            archive.writestr(name, TEXT if "/X" in name or "/Y" in name else "no data")
        archive.extractall(tmp_path)
    check(tmp_path / "all.zip", "XY")
    check(tmp_path / "all", "XY")


@pytest.mark.parametrize(
    "frame",
    [
        CLOSES,
        CLOSES.rename_axis(None),
        CLOSES.tz_localize("Asia/Tokyo"),
        CLOSES.set_axis(DAYS.date).astype("float32"),
        CLOSES.set_axis(pd.Index([20240112, 20240115], name="date")),
        CLOSES.reset_index().astype("str"),
        CLOSES.reset_index().assign(ticker=pd.Categorical(["X", "X"])).set_axis([5, 9]),
        pd.concat({"X": CLOSES.assign(Volume=1)}, axis=1).swaplevel(axis=1),
    ],
    ids=range(8),
)
@pytest.mark.parametrize("kind", ["parquet", "feather"])
def test_typed_files(tmp_path, frame, kind):
    getattr(frame, f"to_{kind}")(tmp_path / f"X.{kind}")
    check(tmp_path / f"X.{kind}")


def test_r_data(tmp_path):
    frame = pd.DataFrame({"date": pd.array(["2024-01-12", "2024-01-15"], "string[python]")})
    frame["close"] = [999.5, 1001.25]
    rdata.write_rds(tmp_path / "X.rds", frame)
    rdata.write_rda(tmp_path / "X.RData", {"prices": frame, "n": np.array([2])})
    check(tmp_path / "X.rds")
    check(tmp_path / "X.RData")
    rdata.write_rda(tmp_path / "two.rda", {"a": frame, "b": frame})
    with pytest.raises(cd.InputError, match=r"2 tables among its objects \(a, b\)"):
        cd.read_prices(tmp_path / "two.rda")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_workbooks(tmp_path):
    rows = [["Prices"], [], [None, "Date", "Close"], [None, dt.date(2024, 1, 15), 1001.25]]
    rows += [[None, dt.datetime(2024, 1, 12), "999.5"], [None, "Average", 1000.375]]
    check(workbook(tmp_path / "X.xlsx", Notes=[["Read me"]], Sheet1=rows))
    check(workbook(tmp_path / "b.xlsx", X=rows, Y=rows), "XY")


def test_a_number_in_a_workbook_has_no_thousands_mark(tmp_path):
    rows = [["Date", "Close", "Change"], [dt.date(2024, 1, 12), 1.234, "0,5%"]]
    assert cd.read_prices(workbook(tmp_path / "X.xlsx", Sheet1=rows)).iloc[0, 0] == 1.234


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Data;Último", "cp1252"),
        ("Data;Zamknięcie", "cp1250"),
        ("Дата;Цена", "cp1251"),
        ("Tarih;Kapan\u0131ş", "cp1254"),
        ("日期;收盘价", "gbk"),
        ("日期;收盤價", "big5"),
        ("日付;終値", "shift_jis"),
        ("날짜;종가", "cp949"),
        ("Datum;Schluss", "utf-32"),
    ],
)
def test_code_pages(tmp_path, header, encoding):
    text = TEXT.replace(",", ";").replace("Date;Close", header)
    (tmp_path / "X.csv").write_bytes(text.encode(encoding))
    check(tmp_path / "X.csv")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Société Générale", "cp1252"),
        ("贵州茅台", "gbk"),
        ("工商银行", "gbk"),
        ("삼성전자", "cp949"),
        ("トヨタ自動車", "shift_jis"),
        ("Сбербанк", "cp1251"),
    ],
)
def test_a_name_alone_gives_a_guess_and_a_warning(tmp_path, name, encoding):
    (tmp_path / "p.csv").write_bytes(TEXT.replace("Close", name).encode(encoding))
    with pytest.warns(cd.CovdynWarning, match="save the file as UTF-8"):
        check(tmp_path / "p.csv", [name])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: b"date" + b",a" * limits.COLUMNS + b"\n1\n", "limit is 50,000"),
        (lambda: TEXT.encode() + b"1" * (2 * limits.LINE_BYTES), "longer than the limit of 4 MB"),
        (lambda: gzip.compress(TEXT.encode() + b"\n" * (80 << 20), 6), "200 times its size"),
        (lambda: b"<!DOCTYPE html><p>Sign in</p>", "web page"),
    ],
    ids=["columns", "line", "unpacked", "html"],
)
def test_limits(tmp_path, content, message):
    (tmp_path / "p.csv").write_bytes(content())
    with pytest.raises(cd.InputError, match=f"p.csv.*{message}"):
        cd.read_prices(tmp_path / "p.csv")


def test_a_sparse_file_is_refused_before_it_fills_memory(tmp_path):
    far = workbook(tmp_path / "far.xlsx", Sheet1=[["Date"]])
    book = openpyxl.load_workbook(far)
    book.active["XFD1048576"] = 1
    book.save(far)
    with pytest.raises(cd.InputError, match="20,000,000 cells"):
        cd.read_prices(far)
    days = pd.date_range("1950-01-01", periods=23_000)
    pd.DataFrame({"date": days, "ticker": days.strftime("T%Y%j"), "close": 1}).to_parquet(far)
    with pytest.raises(cd.InputError, match="limit is 500,000,000"):
        cd.read_prices(far)


SEEDS = [
    TEXT,
    "Price,Close,Close\nTicker,A,B\nDate,,\n1/12/2024,1,2\n1/15/2024,3,4\n",
    "date;time;symbol;price\n15.01.2024;09:30:00;A;1,5\n15.01.2024;09:31:00;B;2,5\n",
    "time,open,close\n1705311000,1,2\n1705311060,2,3\n",
    "date,asset,A,B\n2020-01-01,A,2,1\n2020-01-01,B,1,2\n",
    "date,a_a,a_b,b_b\n20200101,2,-1,3\n20200102,2,1,3\n",
]
EDITS = st.tuples(
    st.integers(0, 80),
    st.integers(0, 12),
    st.sampled_from(["", *',;\t\n\r" .:-0é\0', "NaN", "date", "9" * 20, "1e999", "2024-01-15"]),
)


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
@settings(max_examples=200, derandomize=True, deadline=None, database=None)
@given(st.sampled_from(SEEDS), st.lists(EDITS, min_size=1, max_size=3))
def test_a_damaged_file_is_read_or_refused_by_name(tmp_path_factory, text, edits):
    for start, length, new in edits:
        text = text[:start] + new + text[start + length :]
    path = tmp_path_factory.getbasetemp() / "damaged.csv"
    path.write_bytes(text.encode())
    for read in (summarize, cd.read_prices, cd.read_ticks, cd.read_rcov):
        try:
            read(path)
        except cd.InputError as error:
            assert "damaged.csv" in str(error)
