"""However a command ends, it says so in one line and leaves no process behind."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import covdyn as cd
from covdyn.cli import inspect
from covdyn.cli.main import TRACEBACK, main

COVDYN = [sys.executable, "-m", "covdyn"]
needs_full = pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch, frame):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv(TRACEBACK, raising=False)
    cd.write_rcov(frame, "rcov.csv")


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (MemoryError(), 2, "covdyn: error: out of memory; use fewer"),
        (OSError(28, "No space left on device", "a"), 2, "covdyn: error: a: No space left"),
        (ValueError("two\nlines"), 1, "covdyn: error: unexpected ValueError: two lines (set COV"),
        (KeyboardInterrupt(), 130, "covdyn: interrupted"),
    ],
)
def test_any_exception_is_one_line_unless_asked(monkeypatch, capsys, error, status, message):
    def fail(_):
        raise error

    monkeypatch.setattr(inspect, "run", fail)
    assert main(["inspect", "rcov.csv"]) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert line.startswith(message)
    monkeypatch.setenv(TRACEBACK, "1")
    assert main(["inspect", "rcov.csv"]) == status
    assert "in fail" in capsys.readouterr().err


@needs_full
@pytest.mark.parametrize(
    "line",
    [
        "fit --help",
        "inspect rcov.csv",
        "realized trades.csv -o out.csv",
        "fit caw rcov.csv --json",
        "forecast caw rcov.csv",
        "compare rcov.csv --models ewma --horizons 1 --cores 1 -o out",
    ],
)
def test_standard_output_on_a_full_disk(monkeypatch, capsys, line):
    Path("trades.csv").write_text("time,price\n2024-03-04 10:00,1\n2024-03-04 11:00,2\n")
    with suppress(OSError), Path("/dev/full").open("w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        status = main(line.split())
    assert status == 2
    assert capsys.readouterr().err.endswith("output cannot be written: No space left on device\n")


@needs_full
def test_python_adds_nothing_to_that_as_it_exits():
    with Path("/dev/full").open("w") as full:
        done = subprocess.run([*COVDYN, "--version"], stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)


INTERRUPTED = """
import signal, sys, time

class Finalized:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)

class Interrupting:
    def find_spec(self, name, *_):
        if name == "argparse":
            {}

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupting())
from covdyn.cli.main import main
sys.exit(main())
"""


@pytest.mark.parametrize(
    "how",
    [
        "signal.raise_signal(signal.SIGINT)",
        "Finalized(); time.sleep(0.5)",
        "exec('try: signal.raise_signal(2)\\nfinally: raise ImportError')",
    ],
)
def test_ctrl_c_during_the_first_import(how):
    command = [sys.executable, "-c", INTERRUPTED.format(how), "inspect", "rcov.csv"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "covdyn: interrupted\n")


def running(processes):
    def runs(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    return list(filter(runs, processes))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@pytest.mark.parametrize(
    ("whom", "number", "status", "said"),
    [
        ("command", signal.SIGTERM, 143, ""),
        ("command", signal.SIGKILL, -9, None),
        ("all", signal.SIGINT, 130, "covdyn: interrupted\n"),
        ("worker", signal.SIGKILL, 2, "covdyn: error: rcov.csv: a worker process was killed"),
    ],
)
def test_the_workers_of_compare_end_with_it(whom, number, status, said):
    command = psutil.Popen(
        [*COVDYN, "compare", "rcov.csv", "--refit", "1", "--cores", "2", "-o", "out"],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )

    def workers():
        with suppress(psutil.Error):
            found = [child for child in command.children() if "Loky" in str(child.cmdline())]
            return found if len(found) == 2 else None

    try:
        worker = wait_for(workers)[0]
        children = command.children()
        time.sleep(0.3)  # so that they are loading their libraries
        os.kill({"command": command.pid, "all": -command.pid, "worker": worker.pid}[whom], number)
        wait_for(lambda: not running(children))
        printed = command.communicate(timeout=60)[1]
    finally:
        with suppress(ProcessLookupError):
            os.killpg(command.pid, signal.SIGKILL)
    assert command.returncode == status
    assert said is None or (printed.startswith(said) and printed.count("\n") == bool(said)), printed
    assert not Path("out").exists()
