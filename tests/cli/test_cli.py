import json

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.cli.main import main
from covdyn.models.registry import MODELS
from covdyn.studies.data import market
from support import labelled, paper_process


@pytest.fixture
def files(tmp_path, monkeypatch, frame):
    monkeypatch.chdir(tmp_path)
    cd.write_rcov(frame, "rcov.csv")
    dates, rng = pd.bdate_range("2024-03-04", periods=3), np.random.default_rng(0)
    (ticks,) = market.simulate_ticks("XY", dates, np.ones((2, 1)), rng)
    ticks.to_csv("trades.csv", index=False)
    return ticks


def test_realized(files, capsys):
    options = ["--every", "10min", "--session", "10:00-15:00", "--scale", "100"]
    assert main(["realized", "trades.csv", "--estimator", "rcov", *options, "-o", "a/b.csv"]) == 0
    expected = cd.realized_covariance(files, every="10min", session="10:00-15:00", scale=100)
    np.testing.assert_allclose(cd.read_rcov("a/b.csv"), expected)
    assert "outside the session" in capsys.readouterr().err


@pytest.mark.filterwarnings("ignore:.*some standard errors are NaN")
@pytest.mark.parametrize("model", [m for m in MODELS if not MODELS[m].load().needs.returns_only])
def test_fit_prints_one_json_object(files, frame, capsys, model):
    assert main(["fit", model, "rcov.csv", "--assets", "CCC,AAA", "--json"]) == 0
    record, names = json.loads(capsys.readouterr().out), ["CCC", "AAA"]
    entry = MODELS[model]
    fit = entry.load()(frame.loc[(slice(None), names), names], **entry.preset).fit()
    assert (record["model"], record["nobs"], record["converged"]) == (model, fit.nobs, True)
    assert record["loglik"] == pytest.approx(getattr(fit, "loglik", None))
    assert record["params"] == pytest.approx(fit.params.to_dict())
    if hasattr(fit, "std_errors"):
        assert record["std_errors"].keys() == record["params"].keys()


def test_json_stays_strict_when_nu2_is_infinite(files, capsys):
    for seed in range(10):
        cd.write_rcov(labelled(paper_process(nu1=12).simulate(500, seed)), "wishart.csv")
        assert main(["fit", "cbf", "wishart.csv", "--json"]) == 0
        record = json.loads(capsys.readouterr().out, parse_constant=pytest.fail)
        if record["params"]["nu2"] is None:
            assert "Wishart" in record["notes"][0]
            return
    pytest.fail("nu2 was finite in every sample")


def test_fit_joins_files_and_prints_a_summary(files, frame, capsys):
    cd.write_rcov(frame.iloc[:900], "early.csv")
    cd.write_rcov(frame.iloc[900:], "late.parquet")
    assert main(["fit", "caw", "late.parquet", "early.csv", "--q", "0", "--no-targeting"]) == 0
    summary, _, tests = capsys.readouterr().out.partition("\n\nDiagnostics")
    assert summary == cd.CAW(frame, q=0, targeting=False).fit().summary()
    assert "inner products" in tests


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "name a command"),
        ("fit cbf absent.csv", "absent.csv: cannot be read"),
        ("fit cfb rcov.csv", "did you mean 'cbf'"),
        ("fit cbf rcov.csv --assets AAA,ZZZ", "rcov.csv: no asset named ZZZ"),
        ("fit cbf-har rcov.csv --q 2", "does not take --q"),
        ("fit cbf trades.csv", "covdyn realized"),
        ("fit cbf rcov.csv rcov.csv", "two rows"),
        ("realized trades.csv", "required: -o"),
        ("realized trades.csv -o trades.csv", "is an input too"),
        ("realized trades.csv -o out.xlsx", "must end in"),
        ("realized trades.csv -o rcov.csv/out.csv", "cannot be written"),
        ("realized trades.csv -o out.csv --tz EDT", "unknown time zone"),
        ("replicate --cores 0", "--cores must be"),
    ],
)
def test_bad_input_exits_2_with_one_message(files, capsys, line, message):
    assert main(line.split()) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert message in printed.err
    assert printed.err.count("\n") == 1


@pytest.mark.parametrize("command", ["replicate", "realized", "fit", "forecast", "compare"])
def test_help_has_an_example(capsys, command):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert f"examples:\n  covdyn {command}" in capsys.readouterr().out
