"""The two routes to the paper's own tables, on files of their layout that we write."""

import numpy as np
import pandas as pd
import pytest
import rdata

import covdyn as cd
from covdyn._matrices import MatrixSeries
from covdyn.evaluation.diebold_mariano import DieboldMariano
from covdyn.studies.data.provenance import load_series, save_series
from covdyn.studies.exhibits.cells import read_cells
from covdyn.studies.exhibits.scorecard import score
from covdyn.studies.matrix_f import application_data, fit_tables, fits
from covdyn.studies.matrix_f.forecast_tables import weigh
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

    def choose(expected, named=None):
        means = zip(application_data.STOCKS, np.diag(expected.mean(axis=0)).round(4), strict=True)
        source = {"name": "crk", "title": "", "credit": "", "stand_in": False, "changed": []}
        source |= {"assets": ASSETS, "check": {"mean": {f"{s} {s}": mean for s, mean in means}}}
        source |= {"first_day": "2010-04-01", "last_day": "2011-09-30", "days": len(DATES)}
        files, reading = (raw, None) if named is None else ([named], {})
        application_data.choose_data(
            files, tmp_path / "other.parquet", source, tmp_path / "y.parquet", reading=reading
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


def singular(rows):
    rows[7, [3, 6, 8]] = 1e3
    return {"x": {"d": rows}}


@pytest.mark.parametrize(
    ("content", "why"),
    [
        (lambda rows: b"<html>Not found</html>", "cannot be read as an R data file"),
        (lambda rows: {"x": rows}, "must hold one R list"),
        (lambda rows: {"x": {"d": rows}, "y": rows}, "must hold one R list"),
        (lambda rows: {"x": {"d": np.array(["a", "b"])}}, "must hold one R list"),
        (lambda rows: {"x": {"d": rows.T}}, "the dates and assets make"),
        (lambda rows: {"x": {"d": rows * np.nan}}, "no three of its series"),
        (singular, "is not positive definite"),
    ],
)
def test_whatever_else_the_download_holds_other_data_are_used(
    kernels, tmp_path, capsys, content, why
):
    expected, choose = kernels
    path = tmp_path / "CRK-har-dj-none-none"
    held = content(np.array(rdata.read_rda(path)["CRK.har.dj.none.none"]["d"]))
    path.write_bytes(held) if isinstance(held, bytes) else rdata.write_rda(path, held)
    assert choose(expected)[1]["caveat"].startswith("OTHER DATA")
    assert why in capsys.readouterr().out.partition("notice: ")[2]


@pytest.mark.parametrize("form", ["named otherwise", "longer, in fractions", "undated triangles"])
def test_any_matrix_file_with_the_printed_means_is_the_papers(kernels, tmp_path, form):
    expected, choose = kernels
    path, values = tmp_path / "mine.csv", expected[:, [1, 2, 0]][:, :, [1, 2, 0]]
    if form == "named otherwise":
        cd.write_rcov(labelled(values, start="2010-04-01"), path)
    elif form == "longer, in fractions":
        longer = np.concatenate([5 * values[:2], values]) / 1e4
        cd.write_rcov(labelled(longer, start="2010-03-30"), path)
    else:
        np.savetxt(path, values[:, *np.tril_indices(3)], delimiter=",")
    series, provenance = choose(expected, path)
    assert (provenance["caveat"], list(series.assets)) == ("", ["HPQ", "IBM", "MSFT"])
    np.testing.assert_allclose(series.values, expected)
    assert "mine.csv does not give" in choose(expected + 0.0002, path)[1]["caveat"]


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
        verdicts = {row[8] for row in rows if "is damaged here" not in str(row)}
        assert "differs" in verdicts <= {"reproduced", "explained", "differs"}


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
