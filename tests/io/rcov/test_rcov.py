import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn._atomic import atomic
from covdyn.io.detect import kind_of
from support import labelled, stacked


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
@pytest.mark.parametrize(
    "assets", [("NA", "0001", "date"), ("=1+1", "'-x", 'a,"é"'), ("3", "2", "1")]
)
def test_round_trip_is_exact(tmp_path, sample, suffix, assets):
    frame = labelled(sample[:5], assets)
    cd.write_rcov(frame, tmp_path / f"rcov.{suffix}")
    pd.testing.assert_frame_equal(
        cd.read_rcov(tmp_path / f"rcov.{suffix}"), frame, check_exact=True
    )


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_an_array_comes_back_with_numbered_days(tmp_path, sample, suffix):
    cd.write_rcov(sample, tmp_path / f"rcov.{suffix}")
    assert np.array_equal(stacked(cd.read_rcov(tmp_path / f"rcov.{suffix}")), sample)


def test_the_stored_format(tmp_path):
    text = "date,asset,A,'=B\n2020-01-01,A,2.0,0.5\n2020-01-01,'=B,0.5,1.0\n"
    frame = labelled(np.array([[[2, 0.5], [0.5, 1]]]), ("A", "=B"))
    cd.write_rcov(frame, tmp_path / "rcov.csv")
    assert (tmp_path / "rcov.csv").read_text() == text


def test_columns_are_found_by_name_in_any_case(tmp_path):
    (tmp_path / "r.csv").write_text(
        "B,A,ASSET,Date\n\N{MINUS SIGN}1,2,a,2020-01-01\n3,-1,b,2020-01-01\n"
    )
    assert cd.read_rcov(tmp_path / "r.csv").to_numpy().tolist() == [[3, -1], [-1, 2]]


def one_row_a_day(path, entries):
    frame = pd.DataFrame(entries, pd.bdate_range("2020-01-01", periods=len(entries), name="Date"))
    frame[::-1].to_csv(path, date_format="%d/%m/%Y")
    return path


@pytest.mark.parametrize("n", [1, 2, 3])
@pytest.mark.parametrize(
    "indices", [np.triu_indices, np.tril_indices, lambda n: np.indices((n, n))]
)
def test_one_row_a_day(tmp_path, sample, indices, n):
    values = sample[:40, :n, :n]
    path = one_row_a_day(tmp_path / "rows.csv", values[:, *indices(n)].reshape(40, -1))
    np.testing.assert_allclose(stacked(cd.read_rcov(path)), values)


def test_a_triangle_that_reads_both_ways_needs_its_layout(tmp_path):
    path = one_row_a_day(tmp_path / "rows.csv", np.tile([9, 0.1, 1, 1, 0.1, 9], (20, 1)))
    with pytest.raises(cd.InputError, match="--layout"):
        cd.read_rcov(path)
    assert cd.read_rcov(path, layout="lower").iloc[0].tolist() == [9, 0.1, 1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,asset,A\n2020-01-01,A,1\n2020-01-01,A,2\n", "2020-01-01 has two rows for A"),
        ("date,asset,A\n2020-01-01,A,one\n", "line 2, column 'A'"),
        ("date,asset,A\n2020-13-01,A,1\n", "line 2, column 'date'"),
        ("date,asset,A\n2020-01-01,B,1\n", "line 2.*not among the assets"),
        ("date,a,b\n2020-01-01,1,2\n", "neither a triangle"),
        ("2020-01-01,1\n2020-01-02,1\n", "needs a header"),
        ("time,price\n2020-01-01 10:00,1\n2020-01-01 11:00,1\n", "covdyn realized"),
    ],
)
def test_bad_files(tmp_path, text, message):
    (tmp_path / "bad.csv").write_text(text)
    with pytest.raises(cd.InputError, match=f"bad.csv.*{message}"):
        cd.read_rcov(tmp_path / "bad.csv")


def test_a_failed_write_keeps_the_old_file_and_leaves_no_other(tmp_path):
    (tmp_path / "out").write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic(tmp_path / "out") as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_three_columns_of_prices_are_not_taken_for_matrices(tmp_path):
    prices = [200, 50, 400] * np.exp(
        np.random.default_rng(0).normal(0, 0.02, (40, 3)).cumsum(axis=0)
    )
    with pytest.raises(cd.InputError, match="move like prices"):
        cd.read_rcov(one_row_a_day(tmp_path / "prices.csv", prices))


@pytest.mark.parametrize(
    "spell",
    [
        "{}_{}".format,
        "{}.{}".format,
        "cov({}, {})".format,
        "RC_{}_{}".format,
        "[{},{}]".format,
        lambda a, b: f"var_{a}" if a == b else f"cov_{a}_{b}",
    ],
    ids=range(6),
)
def test_a_header_names_the_entries_in_any_order(tmp_path, sample, spell):
    assets, places = ["X.L", "X_B", "XC"], [(0, 0), (1, 1), (2, 2), (2, 1), (0, 1), (0, 2)]
    frame = labelled(sample[:5], assets)
    columns = {spell(assets[i], assets[j]): sample[:5, i, j] for i, j in places}
    pd.DataFrame(columns, frame.index.levels[0]).to_csv(tmp_path / "r.csv")
    pd.testing.assert_frame_equal(cd.read_rcov(tmp_path / "r.csv"), frame)


def test_numbers_in_the_header_settle_a_triangle_that_reads_both_ways(tmp_path):
    (tmp_path / "r.csv").write_text("date,v11,v21,v22,v31,v32,v33\n2020-01-01,9,0.1,1,1,0.1,9\n")
    assert cd.read_rcov(tmp_path / "r.csv").iloc[0].tolist() == [9, 0.1, 1]


@pytest.mark.parametrize(
    "text",
    [
        "date,i,j,cov\n2020-01-01,B,B,2\n2020-01-01,B,A,-1\n2020-01-01,A,A,3",
        "date,asset,B,A\n2020-01-01,B,2,\n2020-01-01,A,-1,3",
        "Date,,B,A\n2020-01-01,B,2,-1\n,A,-1,3",
        ",,B,A\n43831,B,2,-1\n43831,A,-1,3",
        ",date,asset,B,A,Remarks\n0,2020-01-01,B,2,-1,checked\n1,2020-01-01,A,-1,3,",
    ],
)
def test_other_shapes(tmp_path, text):
    (tmp_path / "r.csv").write_text(text)
    expected = labelled(np.array([[[2.0, -1], [-1, 3]]]), ("B", "A"))
    pd.testing.assert_frame_equal(cd.read_rcov(tmp_path / "r.csv"), expected)


@pytest.mark.parametrize("header", ["", "v1,v2,v3\n"])
def test_rows_without_dates_are_numbered(tmp_path, header):
    (tmp_path / "r.csv").write_text(f"{header}2.5,-1,3\n4.5,1,3\n")
    assert cd.read_rcov(tmp_path / "r.csv").to_numpy()[::2].tolist() == [[2.5, -1], [4.5, 1]]


def test_variances_may_go_by_their_assets_names(tmp_path):
    (tmp_path / "r.csv").write_text("date,A,B,C,A-B,A-C,B-C\n2020-01-01,7,8,9,1,2,3\n")
    assert cd.read_rcov(tmp_path / "r.csv").to_dict("list")["C"] == [2, 3, 9]


@pytest.mark.parametrize(("names", "kind"), [("SPX DJI NDX", "series"), ("a cov b", "rcov")])
def test_three_variances_are_not_taken_for_a_triangle(tmp_path, names, kind):
    level = np.random.default_rng(0).lognormal(size=(50, 1))
    dates = pd.bdate_range("2020-01-01", periods=50, name="date")
    pd.DataFrame(level * [1e-4, 8e-5, 2e-4], dates, names.split()).to_csv(tmp_path / "r.csv")
    assert kind_of(tmp_path / "r.csv") == kind
