"""The whole quick workflow, from a wheel; then what a change of settings or of code would rebuild.

These tests share one run and two builds of the package, so they belong on one worker.
"""

import shutil
from contextlib import contextmanager

import pandas as pd
import pytest

from covdyn.studies import catalog
from runs import copy_checkout, install, planned, rebuilt, replicate, run, stamps
from support import ROOT

STUDIES = list(catalog.TABLES)


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """The Python of an environment that has covdyn from a wheel, whose source is gone."""
    folder = tmp_path_factory.mktemp("wheel")
    source = copy_checkout(folder / "source")
    python = install(folder / "my environment", source)
    shutil.rmtree(source)
    return python


@pytest.fixture(scope="module")
def built(wheel, tmp_path_factory):
    folder = tmp_path_factory.mktemp("run") / "an empty folder"
    folder.mkdir()
    output = run([wheel.with_name("covdyn"), "replicate", "--quick"], cwd=folder)
    assert "us_15min_3: NOT AVAILABLE, so a stand-in takes its place" in output
    return folder


@pytest.fixture(scope="module")
def checkout(built, tmp_path_factory):
    """A developer's clone, with the results of that run in it, and its Python."""
    folder = tmp_path_factory.mktemp("checkout")
    clone = copy_checkout(folder / "covdyn")
    python = install(folder / "environment", "-Csetup-args=-Doptimization=0", "-e", clone)
    shutil.copytree(built, clone, dirs_exist_ok=True)
    assert planned(clone, *STUDIES, python=python) == set()
    return clone, python


@contextmanager
def edited(path, change):
    text = path.read_text()
    path.write_text(change(text))
    try:
        yield
    finally:
        path.write_text(text)


def studies_of(paths):
    found = {part.partition(".")[0] for path in paths for part in path.split("/")[:-1]}
    return found & {*STUDIES, "derived"}


def test_with_no_data_everything_is_built_and_marked(built):
    assert [path.name for path in (built / "results").iterdir()] == ["quick"]
    wanted = catalog.files_of(list(catalog.targets(quick=True)), quick=True)
    assert [name for name in wanted if not (built / name).stat().st_size] == []

    card = pd.read_csv(built / "results/quick/scorecard.csv")
    assert len(card) == sum(len(pd.read_csv(p)) for p in (ROOT / "data/published").glob("*.csv"))
    assert not card.duplicated(["study", "item", "row", "column", "statistic"]).any()
    card = card.query("study == 'matrix_f'")
    applications = card[card["item"].isin(["table3", "table4", "table5", "table6", "table7"])]
    assert set(applications["verdict"]) == {"other-data"}
    assert applications["reason"].str.contains("STAND-IN").all()
    assert card.query("verdict == 'reproduced'")["reason"].str.contains("REDUCED RUN").all()
    assert "quick run" in (built / "results/quick/report.md").read_text()


def test_a_second_run_does_nothing(built, wheel):
    before = stamps(built)
    output = replicate(built, "", python=wheel)
    assert "Nothing to be done" in output
    assert "Data sources:" in output
    assert f"Results are in {built}" in output
    assert rebuilt(built, before) == set()


def test_a_setting_reruns_only_the_rules_that_use_it(built, wheel, tmp_path):
    def after(setting):
        (tmp_path / "mine.yaml").write_text(setting)
        return planned(built, *STUDIES, "--", "--configfile", tmp_path / "mine.yaml", python=wheel)

    outputs = after("realized: {lean_ticks: {every: 1min}}")
    assert "data/derived/rcov/lean_ticks.parquet" in outputs
    assert all("lean_ticks" in path for path in outputs)

    outputs = after(
        "quick_settings: {monte_carlo: {vector_har.rate_experiment: {replications: 9}}}"
    )
    names = {path.removeprefix("results/quick/").rpartition(".")[0] for path in outputs}
    assert names == {
        "work/vector_har.rate_experiment/0-9",
        *("vector_har/table3", "vector_har/rate_variance"),
    }


@pytest.mark.parametrize("module", ["style.py", "har.py"])
def test_plotting_code_redraws_figures_only(checkout, module):
    clone, python = checkout
    with edited(clone / "src/covdyn/plotting" / module, lambda text: f"{text}CHANGED = 1\n"):
        outputs = planned(clone, *STUDIES, python=python)
    assert {path.rpartition(".")[2] for path in outputs} <= {"png", "pdf", "html"}
    if module == "style.py":
        assert len(outputs) >= 2 * sum(map(len, catalog.FIGURES.values()))


def test_a_comment_rebuilds_nothing(checkout):
    clone, python = checkout
    with edited(
        clone / "src/covdyn/models/numerics/optimize.py", lambda text: f"{text}# a remark\n"
    ):
        assert planned(clone, *STUDIES, python=python) == set()


@pytest.mark.parametrize(
    ("source", "paper"),
    [
        ("matrices/cbf/likelihood.py", "matrix_f"),
        ("returns/multiplicative/smoothing.py", "multiplicative"),
    ],
)
def test_a_models_source_rebuilds_its_paper_alone(checkout, source, paper):
    clone, python = checkout
    with edited(clone / "src/covdyn/models" / source, lambda text: f"{text}CHANGED = 1\n"):
        outputs = planned(clone, *STUDIES, python=python)
    assert studies_of(outputs) - {"comparison", "inference"} == {paper}


def test_a_changed_kernel_is_recompiled_and_its_results_rebuilt(checkout):
    clone, python = checkout
    kernel = clone / "src/covdyn/models/variances/har/_loops.pyx"
    with edited(kernel, lambda text: f'{text}\nprint("the new kernel")\n'):
        outputs = planned(clone, *STUDIES, python=python)
        assert studies_of(outputs) - {"comparison", "inference"} == {"vector_har", "exp_har"}
        before = stamps(clone)
        replicate(clone, "", "vector_har/table3", "matrix_f/table1", python=python)
    assert rebuilt(clone, before) == {"0-20.parquet", "table3.csv", "rate_variance.csv"}
    log = clone / "results/quick/logs/vector_har.rate_experiment/0-20.log"
    assert "the new kernel" in log.read_text()


def test_plain_snakemake_works_and_leaves_the_git_tree_clean(checkout):
    clone, python = checkout
    figure = "results/vector_har/figure6.png"
    run([python, "-m", "snakemake", "--cores", "2", figure], cwd=clone)
    assert (clone / figure).is_file()
    assert run(["git", "status", "--porcelain"], cwd=clone) == ""
