"""What the release (commit 8ba83a6) offered still works, and what it stored still opens."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml

import covdyn as cd
from covdyn.cli.main import main
from covdyn.studies.run.settings import check_config
from release import surface
from release.surface import STORED
from support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
PINNED = json.loads((surface.HERE / "surface.json").read_text())
# Defaults that changed because they did not hold their level: from the release's to today's.
CHANGED = {
    ("MultiplicativeBEKK", "bandwidth", "0.05"): "None",
    ("constancy_test", "method", "'score'"): "'bootstrap'",
    ("split_sample_test", "method", "'score'"): "'bootstrap'",
    ("fit", "std_errors", "'classical'"): "None",
    ("fit", "std_errors", "'hac'"): "None",
}


@pytest.fixture(scope="module")
def python():
    return surface.python_interface()


@pytest.fixture(scope="module")
def commands():
    return surface.commands()


def breaks(name, old, new):
    """The ways in which a call that fitted the old signature might not fit the new."""
    positional = [p[0] for p in old if p[1].startswith("POSITIONAL")]
    now = {p[0]: p for p in new}
    found = [f"{name}: the order"] * (positional != list(now)[: len(positional)])
    for key, kind, default in (p for p in old if not p[1].startswith("VAR")):
        default = CHANGED.get((name, key, default), default)
        if now.get(key) not in ([key, kind, default], [key, "POSITIONAL_OR_KEYWORD", default]):
            found.append(f"{name}: {key}")
    added = [p for p in new if p[0] not in {q[0] for q in old} and not p[1].startswith("VAR")]
    return found + [f"{name}: {p[0]} is required" for p in added if p[2] is None]


def test_every_name_keeps_its_signature(python):
    assert set(PINNED["exported"]) <= set(python["exported"])
    now = python["names"]
    assert [b for name, old in PINNED["names"].items() for b in breaks(name, old, now[name])] == []


@pytest.mark.parametrize("name", PINNED["objects"])
def test_every_object_keeps_its_members(python, name):
    now, faults = python["objects"][name], []
    for member, old in PINNED["objects"][name].items():
        if isinstance(old, list) and isinstance(now.get(member), list):
            faults += breaks(member, old, now[member])
        elif old != now.get(member):
            faults.append(f"{member}: {old}, now {now.get(member)}")
    assert faults == []


def lost(old, new):
    return {name: missing for name in old if (missing := set(old[name]) - set(new[name]))}


def test_every_flag_is_still_taken():
    assert lost(PINNED["flags"], surface.flags()) == {}


def test_every_json_key_and_column_is_still_given(commands):
    assert lost(PINNED["keys"], commands["keys"]) == {}


@pytest.mark.parametrize("name", PINNED["numbers"])
def test_the_numbers_are_the_same(commands, name):
    np.testing.assert_allclose(commands["numbers"][name], PINNED["numbers"][name], rtol=1e-4)


def test_every_target_and_config_key_is_still_there():
    assert lost({key: PINNED[key] for key in ("targets", "config")}, surface.workflow()) == {}


def test_a_stored_config_is_valid():
    stored = yaml.safe_load((STORED / "config.yaml").read_text())
    check_config(stored, ROOT / "workflow/config.schema.yaml")
    with pytest.raises(cd.InputError):
        check_config(stored | {"sead": 1}, ROOT / "workflow/config.schema.yaml")


@pytest.mark.parametrize(("name", "days"), [("rcov", 160), ("forecast", 3)])
def test_stored_matrices_open_whole_and_are_written_alike(tmp_path, name, days):
    exact = pd.read_parquet(STORED / f"{name}.parquet")
    assert (exact.shape, list(exact.columns)) == ((2 * days, 2), ["A", "=B"])
    for ending in ("csv", "parquet"):
        frame = cd.read_rcov(STORED / f"{name}.{ending}")
        np.testing.assert_array_equal(frame, exact)
        assert list(frame.index) == list(exact.index)
        cd.write_rcov(frame, tmp_path / "again.csv")
        assert (tmp_path / "again.csv").read_bytes() == (STORED / f"{name}.csv").read_bytes()


def test_a_forecast_of_variances_has_the_stored_form(tmp_path):
    assert main(["forecast", "har", surface.RCOV, "--horizon", "3", "-o", f"{tmp_path}/h.csv"]) == 0
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "h.csv"), pd.read_csv(STORED / "har.csv"))


def test_a_stored_scorecard_opens_and_its_columns_still_come_first(tmp_path, capsys):
    stored, today = (
        pd.read_csv(folder / "scorecard.csv") for folder in (STORED, ROOT / "reference")
    )
    assert list(today.columns[: stored.shape[1]]) == list(stored.columns)
    (tmp_path / "results").mkdir()
    (tmp_path / "results/scorecard.csv").write_bytes((STORED / "scorecard.csv").read_bytes())
    assert main(["verify", "scorecard", "--directory", str(tmp_path)]) == 1
    assert f"{len(today) - len(stored):,} rows are in only one" in capsys.readouterr().out


def test_the_releases_inference_is_had_by_the_documented_options():
    y = pd.read_csv(ROOT / "tests/reference/returns.csv", index_col=0, parse_dates=True)
    model = cd.MultiplicativeBEKK(y, structure="diagonal", bandwidth=0.05)
    fit = model.fit(constrained=False)
    found = [fit.loglik, fit.params.iloc[0], fit.std_errors.iloc[0]]
    found += [t(method="score")["pvalue"] for t in (fit.constancy_test, fit.split_sample_test)]
    found += [model.fit(efficient=False, known_long_run=True).std_errors.iloc[0]]
    np.testing.assert_allclose(
        found, [-5796.6247, 0.289688, 0.0277308, 0.657289, 0.889777, 0.0271762], rtol=1e-4
    )
    har = cd.HAR(y.abs()).fit(std_errors="classical")
    found = [har.std_errors.iloc[1], har.conf_int().iloc[1, 0]]
    np.testing.assert_allclose(found, [0.0286530, -0.0315571], rtol=1e-4)
    decaying = cd.ExpHAR(y.abs()).fit(std_errors="hac")
    found = [decaying.std_errors.iloc[1], decaying.conf_int().iloc[1, 0]]
    np.testing.assert_allclose(found, [0.0253328, 0.126032], rtol=1e-4)
