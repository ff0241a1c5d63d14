"""The two routes to the paper's own tables, on files of their layout that we write."""

import numpy as np
import pandas as pd
import pytest
import rdata

import covdyn as cd
from covdyn._matrices import MatrixSeries
from covdyn.evaluation.diebold_mariano import DieboldMariano
from covdyn.studies.cells import read_cells
from covdyn.studies.data.provenance import load_series, save_series
from covdyn.studies.matrix_f import application_data, fit_tables, fits
from covdyn.studies.matrix_f.forecast_tables import weigh
from covdyn.studies.scorecard import score
from support import ROOT, labelled

ASSETS = ["MSFT", "AA", "HPQ", "IBM"]
DATES = pd.bdate_range("2010-04-01", "2011-09-30")


@pytest.fixture
def kernels(tmp_path, sample):
    """An R file like the pinned one. Returns its three stocks, and a way to choose the data."""
    values = cd.CBFProcess(np.eye(4) + 1, [0.6 * np.eye(4)], [0.6 * np.eye(4)], nu1=30, nu2=30)
    values = values.simulate(len(DATES), seed=0)
    rows = values[:, *np.tril_indices(4)]
    raw = [tmp_path / "CRK-har-dj-none-none", tmp_path / "dates.txt"]
    rdata.write_rda(raw[0], {"CRK.har.dj.none.none": {"d": rows, "w": 2 * rows, "m": 3 * rows}})
    raw[1].write_text("".join(f'"{date.date()}"\n' for date in DATES))
    other = MatrixSeries.of(labelled(sample, ("JPM", "IBM", "MSFT")))
    save_series(other, {"title": "", "credit": "", "caveat": ""}, tmp_path / "other.parquet")

    def choose(expected):
        means = zip(application_data.STOCKS, np.diag(expected.mean(axis=0)).round(4), strict=True)
        source = {"name": "crk", "title": "", "credit": "", "stand_in": False, "changed": []}
        source |= {"assets": ASSETS, "check": {"mean": {f"{s} {s}": mean for s, mean in means}}}
        application_data.choose_data(
            raw, tmp_path / "other.parquet", source, tmp_path / "y.parquet"
        )
        return load_series(tmp_path / "y.parquet")

    return values[:, [2, 3, 0]][:, :, [2, 3, 0]], choose


@pytest.mark.parametrize("replaced", [False, True])
def test_the_papers_file_is_taken_when_its_means_check_out(kernels, replaced):
    expected, choose = kernels
    for t in DATES.get_indexer(["2010-05-06", "2011-08-09"]) if replaced else []:
        expected[t] = (expected[t - 5 : t].sum(axis=0) + expected[t + 1 : t + 6].sum(axis=0)) / 10
    series, provenance = choose(expected)
    assert provenance["caveat"] == ""
    np.testing.assert_allclose(series.values, expected)


def test_a_file_with_other_means_is_not(kernels):
    expected, choose = kernels
    series, provenance = choose(expected + 0.0002)
    assert "OTHER DATA" in provenance["caveat"]
    assert series.assets.tolist() == ["JPM", "IBM", "MSFT"]


@pytest.mark.filterwarnings("ignore::covdyn.CovdynWarning")
def test_on_the_papers_file_verdicts_are_computed(kernels, tmp_path):
    expected, choose = kernels
    choose(expected)
    fits.fit_models(tmp_path / "y.parquet", {"q": 3}, tmp_path / "fits.json")
    csv, tex = tmp_path / "t.csv", tmp_path / "t.tex"
    for item, write in {
        "table3": lambda: fit_tables.write_estimates([tmp_path / "fits.json"], {}, csv, tex),
        "table4": lambda: fit_tables.write_table4(tmp_path / "fits.json", csv, tex),
    }.items():
        write()
        rows = score(
            "matrix_f", item, ROOT / f"data/published/zjzl2022_{item}.csv", read_cells(csv)
        )
        assert "differs" in {row[8] for row in rows} <= {"reproduced", "explained", "differs"}


def test_a_damaged_r_file_is_named(tmp_path):
    (tmp_path / "CRK").write_bytes(b"not R")
    with pytest.raises(cd.InputError, match="CRK: cannot be read"):
        application_data.read_kernels(tmp_path / "CRK", tmp_path / "dates", ASSETS)


@pytest.mark.parametrize(
    ("pvalues", "verdict"),
    [
        ([0.01] * 6 + [0.3] * 6, "holds"),
        ([0.3] * 12, "leans that way"),
        ([0.01] * 11 + [0.99], "mixed"),
        ([0.99] * 12, "reversed"),
    ],
)
def test_a_claim_is_weighed_by_its_tests(pvalues, verdict):
    assert weigh([DieboldMariano(0, p, 0.5 - p) for p in pvalues])[1] == verdict
