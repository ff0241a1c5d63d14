"""A command's outputs appear together or not at all, and nothing of the user's is lost."""

import errno
import fcntl
import os
import resource
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import covdyn as cd
from covdyn.cli import data_options
from covdyn.cli.main import main
from covdyn.io.destination import KEPT, MANIFEST, Destination
from covdyn.io.output import write_text
from covdyn.io.unrecorded import recognised_outputs
from covdyn.plotting import files, pages
from support import ROOT

# As version 0.1.0 wrote them, but for the plots, which are cut after their headers.
RELEASED = ROOT / "tests/reference/outputs-0.1.0"
FIT = "fit caw rcov.csv -o out"
FORECAST = "forecast caw rcov.csv --draws 100 -o out"
COMPARE = "compare rcov.csv --models ewma,random-walk --horizons 1 --cores 1 -o out"
OF_FIT = {"summary.txt", "params.csv", "fit.png"}
OF_FORECAST = OF_FIT | {"forecast.csv", "lower.csv", "upper.csv", "forecast.png"}
OF_COMPARE = {"index.html", "ranking.csv", "losses.csv", "diebold_mariano.csv", "problems.csv"}
OUT = Path("out")


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch, frame):
    """Drawing would take most of these tests' time."""
    monkeypatch.chdir(tmp_path)
    cd.write_rcov(frame.iloc[:300], "rcov.csv")
    for owner in (
        "covdyn.models.matrices.filtered.Filtered",
        "covdyn.forecasting.intervals.SimulatedForecast",
    ):
        monkeypatch.setattr(f"{owner}.plot", lambda drawn: type(drawn).__name__)
    monkeypatch.setattr(files, "render", lambda figure, kind: figure.encode())
    monkeypatch.setattr(pages, "_drawn", lambda *_: "")


def run(line):
    return main(line.split())


def shown(folder=OUT):
    return {path.name for path in folder.iterdir()} - {MANIFEST}


def everything(folder=Path()):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def write(folder, **contents):
    destination = Destination(folder, contents)
    with destination.writing() as staged:
        for name, text in contents.items():
            write_text(text, staged(Path(folder, name)))


def refused_before_the_work(line, monkeypatch, capsys):
    before = everything()
    capsys.readouterr()
    with monkeypatch.context() as patch:
        patch.setattr(data_options, "read", lambda *_, **__: pytest.fail("the work began"))
        assert run(line) == 2
    assert everything() == before
    (message,) = capsys.readouterr().err.splitlines()
    return message


def test_each_run_leaves_its_own_outputs_and_the_users_files():
    OUT.mkdir()
    (OUT / "notes.txt").write_text("mine")
    for line, outputs in [
        (f"{FORECAST} --weights equal", OF_FORECAST | {"portfolio.csv"}),
        (FORECAST, OF_FORECAST),
        (FIT, OF_FIT),
        (COMPARE, OF_COMPARE),
        (COMPARE, OF_COMPARE),
        (FIT, OF_FIT),
    ]:
        assert run(line) == 0
        assert shown() == outputs | {"notes.txt"}


@pytest.mark.parametrize(
    ("line", "name"),
    [(FIT, "summary.txt"), (FIT, "fit.png"), (FORECAST, "forecast.csv"), (COMPARE, "index.html")],
)
def test_a_users_file_or_edit_is_in_the_way(line, name, monkeypatch, capsys):
    OUT.mkdir()
    (OUT / name).write_text("date,value\n2020-01-01,1.5\n")
    message = refused_before_the_work(line, monkeypatch, capsys)
    assert f"out/{name}: " in message
    assert "move it away" in message

    (OUT / name).unlink()
    assert run(line) == 0
    (OUT / name).write_bytes((OUT / name).read_bytes() + b"\n")
    assert f"out/{name}: changed" in refused_before_the_work(line, monkeypatch, capsys)


def test_a_link_is_the_users_even_if_it_leads_to_an_output(monkeypatch, capsys):
    assert run(FIT) == 0
    (OUT / "params.csv").rename("params.csv")
    (OUT / "params.csv").symlink_to("../params.csv")
    assert "params.csv" in refused_before_the_work(FIT, monkeypatch, capsys)


def test_a_leftover_stays_if_it_was_edited_or_is_read(capsys):
    assert run(f"{FORECAST} --weights equal --horizon 40") == 0
    (OUT / "portfolio.csv").write_text("mine")
    assert run("compare out/upper.csv --models ewma --horizons 1 --window 20 -o out") == 0
    assert shown() == OF_COMPARE | {"portfolio.csv", "upper.csv"}
    assert "Kept portfolio.csv" in capsys.readouterr().err
    assert run(FIT) == 0
    assert shown() == OF_FIT | {"portfolio.csv"}


def test_a_file_saved_during_the_work_is_not_lost():
    destination = Destination(OUT, ["a"])
    with pytest.raises(cd.InputError, match="out/a"), destination.writing() as staged:
        write_text("ours", staged(OUT / "a"))
        (OUT / "a").write_text("mine")
    assert everything(OUT) == {OUT / "a": b"mine"}


@pytest.mark.parametrize("written_by", ["forecast", "compare"])
@pytest.mark.parametrize(("line", "outputs"), [(FORECAST, OF_FORECAST), (COMPARE, OF_COMPARE)])
def test_a_folder_of_the_release_needs_no_flag(written_by, line, outputs, capsys):
    shutil.copytree(RELEASED / written_by, OUT)
    before = {path.name: content for path, content in everything(OUT).items()}
    assert run(line) == run(line) == 0
    assert shown() == outputs | {KEPT}
    # No digest says that they were never edited.
    assert {path.name: content for path, content in everything(OUT / KEPT).items()} == before
    assert capsys.readouterr().err.count(KEPT) == 1


@pytest.mark.parametrize(
    ("written_by", "name", "change"),
    [
        ("forecast", "summary.txt", lambda text: b"My notes\n" + text),
        ("forecast", "params.csv", lambda text: text.replace(b"\n", b"\r\n")),
        ("forecast", "forecast.csv", lambda text: text + b"checked by me\n"),
        ("forecast", "fit.png", lambda text: text.replace(b"Matplotlib", b"A painter ")),
        ("compare", "ranking.csv", lambda text: text.replace(b"True", b"False")),
        ("compare", "index.html", lambda text: text.replace(b"</body>", b"<p>Mine</p></body>")),
    ],
)
def test_an_edit_that_shows_in_the_releases_file_is_in_the_way(
    written_by, name, change, monkeypatch, capsys
):
    shutil.copytree(RELEASED / written_by, OUT)
    (OUT / name).write_bytes(change((OUT / name).read_bytes()))
    line = FORECAST if written_by == "forecast" else COMPARE
    assert f"error: out/{name}: " in refused_before_the_work(line, monkeypatch, capsys)


def test_a_lone_plot_or_forecast_is_the_users():
    OUT.mkdir()
    for name in ("fit.png", "forecast.csv"):
        shutil.copy(RELEASED / "forecast" / name, OUT)
    assert recognised_outputs(OUT) == set()


def test_a_named_file_is_rewritten_and_never_removed():
    for name in ("one.csv", "one.png"):
        Path(name).write_text("old")
    assert run("forecast caw rcov.csv --draws 100 -o one.csv --plot one.png") == 0
    assert cd.read_rcov("one.csv").shape == (3, 3)
    assert Path("one.png").read_text() == "SimulatedForecast"
    assert shown(Path()) == {"rcov.csv", "one.csv", "one.png"}
    assert not Path(MANIFEST).exists()

    assert run(f"{FIT} --plot out/mine.png") == 0
    assert run(f"{FORECAST}/forecast.csv --plot out/fit.png") == 0
    assert run(FORECAST) == run(f"{FIT} --plot out/../out/fit.png") == 0
    assert shown() == OF_FIT | {"mine.png"}


def test_a_folder_that_another_has_locked_is_written_but_not_swept(monkeypatch):
    monkeypatch.setattr("covdyn.io.destination.PATIENCE", 0.01)
    (in_use := OUT / ".covdyn-part-other").mkdir(parents=True)
    fcntl.flock(descriptor := os.open(OUT, os.O_RDONLY), fcntl.LOCK_EX)
    write(OUT, a="ours")
    os.close(descriptor)
    assert shown() == {"a", in_use.name}


def test_a_manifest_cannot_reach_outside_its_folder():
    write(OUT, a="ours")
    Path("a").write_text("ours")
    (OUT / MANIFEST).write_text((OUT / MANIFEST).read_text().replace('"a"', '"../a"'))
    write(OUT, b="ours")
    assert Path("a").exists()


@pytest.mark.parametrize("earlier", [None, "manifest", "release"])
@pytest.mark.parametrize("failure", [OSError(errno.EIO, "Input/output error"), KeyboardInterrupt()])
def test_a_failure_at_any_move_changes_nothing(earlier, failure, monkeypatch):
    if earlier == "manifest":
        write(OUT, a="old", c="old")
    elif earlier == "release":
        shutil.copytree(RELEASED / "compare", OUT)
    Path("plot.png").write_text("old")
    before, replace = everything(), Path.replace
    for fatal in range(30):
        moves = iter(range(1000))

        def flaky(source, target, moves=moves, fatal=fatal):
            if next(moves) == fatal:
                raise failure
            return replace(source, target)

        monkeypatch.setattr(Path, "replace", flaky)
        try:
            with Destination(OUT, "ab", files=["plot.png"]).writing() as staged:
                for path in (OUT / "a", OUT / "b", Path("plot.png")):
                    staged(path).write_text("new")
        except (cd.InputError, KeyboardInterrupt):
            assert everything() == before
        else:
            break
    assert fatal >= 5
    assert shown() - {KEPT} == {"a", "b"}


@pytest.mark.parametrize("line", [f"{FORECAST} --horizon 50 --plot new/plot.png", COMPARE])
def test_a_full_disk_changes_nothing(line, capsys):
    assert run(f"{FORECAST} --weights equal") == 0
    before, limits = everything(), resource.getrlimit(resource.RLIMIT_FSIZE)
    capsys.readouterr()
    resource.setrlimit(resource.RLIMIT_FSIZE, (4000, limits[1]))
    try:
        status = run(line)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, everything()) == (2, before)
    (message,) = capsys.readouterr().err.splitlines()
    assert ".csv: cannot be written: File too large" in message
    assert ".covdyn" not in message


KILLED = """
import os, sys
from pathlib import Path
from covdyn.io.destination import Destination

moves, replace = iter(range(1000)), Path.replace
def fatal(source, target):
    if next(moves) == int(sys.argv[1]):
        os.kill(os.getpid(), int(sys.argv[2]))
    return replace(source, target)
Path.replace = fatal
with Destination("out", "ab").writing() as staged:
    for name in "ab":
        staged(Path("out", name)).write_text("new")
"""


@pytest.mark.parametrize("move", [1, 5])
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_killed_run_mixes_nothing_and_the_next_clears_up(move, number):
    write(OUT, a="old", b="old")
    before = everything()
    assert subprocess.run([sys.executable, "-c", KILLED, str(move), str(int(number))]).returncode
    assert len({path.read_text() for path in OUT.glob("[ab]")}) == 1
    assert number == signal.SIGKILL or everything() == before
    write(OUT, a="newer")
    assert shown() == {"a"}


def test_a_read_only_folder_is_refused_before_the_work():
    """Root writes anywhere, unless it gives that right up."""
    as_a_user = ["setpriv", "--bounding-set", "-dac_override"] * (os.geteuid() == 0)
    if as_a_user and not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to meet a read-only folder")
    OUT.mkdir(0o555)
    lines = [
        *(line.replace("rcov", "absent") for line in (FIT, f"{FORECAST}/new", COMPARE)),
        "fit caw absent.csv --plot out/a.png",
        "forecast caw absent.csv -o out/a.csv",
        "realized absent.csv -o out/a.csv",
    ]
    program = f"from covdyn.cli.main import main; print({{main(line.split()) for line in {lines}}})"
    done = subprocess.run(
        [*as_a_user, sys.executable, "-c", program], capture_output=True, text=True
    )
    assert done.stdout == "{2}\n"
    causes = [line.split(": ", 3)[-1] for line in done.stderr.splitlines()]
    assert causes == ["cannot be written: Permission denied"] * len(lines)


def test_saving_a_comparison_obeys_the_same_rules(frame):
    result = cd.compare(frame.iloc[:300], models=["ewma", "random-walk"], horizons=1, cores=1)
    assert run(FIT) == 0
    assert result.save("out") == result.save(OUT) == OUT / "index.html"
    assert shown() == OF_COMPARE
    (OUT / "index.html").write_text("mine")
    with pytest.raises(cd.InputError, match=r"index\.html: changed"):
        result.save(OUT)
