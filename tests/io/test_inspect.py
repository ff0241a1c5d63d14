import json

import numpy as np
import pandas as pd
import pytest

from covdyn.cli.main import main
from covdyn.io.detect import kind_of


@pytest.fixture
def inspect(tmp_path, capsys):
    def inspect(text, *options):
        (tmp_path / "f.csv").write_text(text)
        status = main(["inspect", str(tmp_path / "f.csv"), *options])
        out, err = capsys.readouterr()
        return err if status == 2 else json.loads(out) if "--json" in options else out

    return inspect


def test_prices_with_a_gap(inspect):
    text = "Date,A,B\n2024-01-04,3,6\n2024-01-03,2,\n2024-01-02,1,4\n"
    assert inspect(text, "--json") == {
        "kind": "prices",
        "assets": ["A", "B"],
        "rows": 3,
        "days": 3,
        "first": "2024-01-02",
        "last": "2024-01-04",
        "first_values": {"A": 1, "B": 4},
        "last_values": {"A": 3, "B": 6},
        "notes": ["B has no price on 2024-01-03."],
    }
    assert "2 assets, 3 rows, 3 days, 2024-01-02 to 2024-01-04" in inspect(text)


def test_ticks_out_of_order(inspect):
    rows = ["10:00,A,2", "09:00,A,1", "11:00,A,0", "10:30,B,7"]
    found = inspect("time,sym,price\n" + "".join(f"2024-01-02 {row}\n" for row in rows), "--json")
    assert (found["kind"], found["first"]) == ("ticks", "2024-01-02T09:00:00")
    assert (found["first_values"], found["last_values"]) == ({"A": 1, "B": 7}, {"A": 2, "B": 7})
    assert "1 of the rows have no positive price" in found["notes"]


def test_matrices(inspect):
    found = inspect("date,A_A,A_B,B_B\n2024-01-02,1,2,3\n2024-01-03,4,0,5\n", "--json")
    assert (found["kind"], found["last_values"]) == ("rcov", {"A": 4, "B": 5})
    assert "1 of the matrices are not positive definite: 2024-01-02" in found["notes"]


def test_an_ambiguity_names_its_option_in_both_spellings(inspect):
    text = "Date,Close\n03/04/2020,1\n04/04/2020,2\n"
    assert "--date-order dmy or mdy (date_order= in Python)" in inspect(text)
    assert inspect(text, "--date-order", "dmy", "--json")["first"] == "2020-04-03"
    assert "--input-tz has no effect" in inspect(text, "--input-tz", "UTC")


@pytest.mark.parametrize("seed", range(3))
def test_kinds_of_daily_files(tmp_path, seed):
    rng = np.random.default_rng(seed)
    draws = rng.normal(0, 0.01, (100, 13, 3)) + rng.normal(0, 0.01, (100, 13, 1))
    matrices = np.einsum("tki,tkj->tij", draws, draws)
    returns = draws.sum(axis=1) / 3
    for kind, values in [
        ("prices", [200, 50, 400] * np.exp(returns.cumsum(axis=0))),  # definite, as a triangle
        ("returns", returns),
        ("returns", returns[:, :1]),
        ("series", np.einsum("tii->ti", matrices)),
        ("rcov", matrices[:, 0, :1]),
        ("rcov", matrices[:, :2, :2][:, *np.triu_indices(2)]),
        ("rcov", 1e4 * matrices[:, *np.tril_indices(3)]),
        ("rcov", matrices.reshape(100, 9)),
    ]:
        names = list("ABCDEFGHI"[: values.shape[1]])
        pd.DataFrame(values, pd.bdate_range("2020-01-01", periods=100), names).to_csv(
            tmp_path / "f"
        )
        assert kind_of(tmp_path / "f") == kind
