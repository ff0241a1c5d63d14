"""The daily panels of the comparison study, and its outside benchmark."""

import numpy as np
import pandas as pd
import pytest

import covdyn as cd
from covdyn.studies import catalog
from covdyn.studies.comparison import regret
from covdyn.studies.comparison.fits import fit_models
from covdyn.studies.data.panels import from_panel
from covdyn.studies.data.pins import load_pins
from covdyn.studies.data.resolve import Resolver
from support import ROOT

PINS = load_pins(ROOT / "data/sources.yaml")


def panel(name, folder, mirrors):
    resolver = Resolver(PINS, folder, mirrors, None, print)
    source = resolver.resolve(catalog.PANELS[name], look_only=True)
    from_panel(source.files, source.as_parameter(), name, 0, folder / f"{name}.parquet")
    return pd.read_parquet(folder / f"{name}.parquet")


@pytest.mark.parametrize("name", catalog.PANELS)
def test_a_stand_in_is_marked_and_has_the_real_panels_shape(mirror, tmp_path, name):
    real, simulated = panel(name, tmp_path, [mirror]), panel(name, tmp_path, [])
    assert (simulated.shape, simulated.index[0]) == (real.shape, real.index[0])
    assert simulated.isna().any().sum() == real.isna().any().sum()
    assert not real.attrs["provenance"]["caveat"]
    assert "STAND-IN" in simulated.attrs["provenance"]["caveat"]


@pytest.mark.parametrize(
    ("name", "square"), [("dow_daily", 12.0532932), ("dow_sessions", 5.71119862)]
)
def test_the_dow_returns_have_the_mean_squares_of_their_manifest(mirror, tmp_path, name, square):
    assert np.mean(panel(name, tmp_path, [mirror])["BAC"] ** 2) == pytest.approx(square)


@pytest.mark.parametrize(
    ("name", "expected"),
    [("jb_stocks", [6.208, 3.8044, 30.1713]), ("jb_factors", [0.5608, 0.7351, 9.4803])],
)
def test_their_ewma_has_the_regret_that_was_worked_out_apart(mirror, tmp_path, name, expected):
    panel(name, tmp_path, [mirror])
    facts, settings = PINS["jb_cov_pred"]["panels"][name], {"models": ["ewma"], "refit": 5000}
    regret.run_benchmark(tmp_path / f"{name}.parquet", facts, settings, tmp_path / "q.parquet")
    found = pd.read_parquet(tmp_path / "q.parquet")[regret.THEIR_EWMA]
    assert [found.mean(), found.std(ddof=0), found.max()] == pytest.approx(expected, abs=1e-4)


def test_a_changed_file_that_cannot_be_read_is_named(tmp_path):
    (path := tmp_path / "daily_panels/nss_dow10_returns/10_dim_daily_return.csv").parent.mkdir(
        parents=True
    )
    path.write_text("Date,BAC C-to-C\n2001-02-01,1.5\n")
    with pytest.raises(cd.InputError, match=r"return.csv: it needs the columns BAC C-to-C, JPM"):
        panel("dow_daily", tmp_path, [])


def test_own_data_with_gaps_give_each_model_the_days_that_it_takes(market, tmp_path):
    returns = market[1].copy()
    returns.iloc[:100, 0], returns.attrs["provenance"] = np.nan, {"caveat": ""}
    returns.to_parquet(path := tmp_path / "returns.parquet")
    fit_models([], [path], ["mixture", "ewma"], tmp_path / "fits.txt", tmp_path / "estimates.csv")
    days = [line.split()[1] for line in (tmp_path / "fits.txt").open() if line.startswith("Days")]
    assert days == ["340", "240"]
