"""The stamps and the digests of code, with no Snakemake."""

import shutil
from dataclasses import replace

import pytest

import covdyn as cd
from covdyn.studies.run.code_digests import PACKAGE, CodeDigests
from covdyn.studies.run.digests import Digests
from covdyn.studies.run.stamps import Recipe, Stamps

READ = Recipe("read", {"unit": 1}, {"raw": "data/raw/a"}, {"prices": "data/derived/a"})
TABULATE = Recipe("tabulate", {}, {"prices": ["data/derived/a"]}, {"csv": "results/a"})


def append(path, text):
    with path.open("a") as file:
        file.write(text)


@pytest.fixture
def stamps(tmp_path):
    """A way to open the stamps of a folder in which both jobs have run, on code of its own."""

    def opened():
        digests = Digests(tmp_path / "digests.json")
        return Stamps(
            tmp_path, tmp_path / "project", digests, CodeDigests(digests, tmp_path / "code")
        )

    for name in ("data/raw/a", "data/derived/a", "results/a", "code/reader.py"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("1\n")
    opened().write(READ, opened().inputs_now(READ), ["covdyn.reader"])
    opened().write(TABULATE, opened().inputs_now(TABULATE), [])
    return opened


@pytest.mark.parametrize(
    ("file", "reason"),
    [
        ("data/raw/a", "data/raw/a has changed"),
        ("data/derived/a", "data/derived/a has changed"),
        ("results/a", "results/a was changed after it was made"),
        ("code/reader.py", "the code of covdyn.reader has changed"),
    ],
)
def test_a_table_is_stale_if_anything_behind_it_changed(stamps, tmp_path, file, reason):
    assert stamps().why_stale("results/a") == ""
    append(tmp_path / file, "2\n")
    assert stamps().why_stale("results/a") == reason


def test_a_deleted_intermediate_file_is_no_reason_and_hides_none(stamps, tmp_path):
    (tmp_path / "data/derived/a").unlink()
    assert stamps().why_rerun(READ) == stamps().why_rerun(TABULATE) == ""
    append(tmp_path / "data/raw/a", "2\n")
    assert stamps().why_rerun(READ) == stamps().why_stale("results/a") == "data/raw/a has changed"


def test_a_changed_setting_is_remembered_until_its_job_succeeds(stamps):
    other = replace(READ, parameters={"unit": 2})
    stamps().mark(other, stamps().why_rerun(other))
    assert "a setting" in stamps().why_stale("results/a")
    stamps().write(other, stamps().inputs_now(other), [])
    assert stamps().why_stale("results/a") == ""


@pytest.mark.parametrize("damage", ["", "{", "[]", '{"recipe": 1}'])
def test_a_damaged_stamp_is_none(stamps, tmp_path, damage):
    (tmp_path / "results/stamps/a.stamp").write_text(damage)
    assert stamps().why_rerun(TABULATE) == "there is no record (stamp) of how it was made"


@pytest.mark.parametrize("file", ["data/raw/a", "code/reader.py"])
def test_a_job_whose_input_or_code_changes_under_it_fails(stamps, tmp_path, file):
    running = stamps()
    inputs = running.inputs_now(READ)
    append(tmp_path / file, "2\n")
    with pytest.raises(cd.InputError, match="changed during the run"):
        running.write(READ, inputs, ["covdyn.reader"])


@pytest.mark.parametrize(
    ("file", "change", "changed"),
    [
        ("models/numerics/optimize.py", lambda text: f"{text}# a comment\n", []),
        ("models/numerics/optimize.py", lambda text: text.replace('"""', '"""Now: ', 1), []),
        ("models/numerics/optimize.py", lambda text: f"{text}X = 1\n", ["optimize"]),
        ("models/numerics/_blocks.pxd", lambda text: f"{text}X = 1\n", ["_recursion"]),
        ("models/numerics/kernels/recursion.c", lambda text: f"{text}int x;\n", ["_recursion"]),
        ("realized/estimators/_kernels.pyx", lambda text: f"{text}X = 1\n", []),
    ],
)
def test_a_modules_digest_follows_all_that_it_is_made_from(tmp_path, file, change, changed):
    package = shutil.copytree(PACKAGE, tmp_path / "covdyn")
    (package / file).write_text(change((package / file).read_text()))
    old, new = (CodeDigests(Digests(tmp_path / "store"), folder) for folder in (PACKAGE, package))
    modules = {name: f"covdyn.models.numerics.{name}" for name in ("optimize", "_recursion")}
    assert [name for name, module in modules.items() if old.of(module) != new.of(module)] == changed
