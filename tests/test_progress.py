"""Long work shows on a terminal, and nowhere else."""

import os
import pty
import sys
import time
from contextlib import contextmanager, suppress

import pytest

import covdyn as cd
from covdyn import _progress
from covdyn.models.numerics import optimize


@pytest.fixture
def slow(monkeypatch):
    """The optimiser's work on the curvature, first and midway, outlasts the wait for the line."""
    invert = optimize._inverse_information
    monkeypatch.setattr(optimize, "_inverse_information", lambda s: time.sleep(0.1) or invert(s))
    monkeypatch.setattr(_progress, "DELAY", 0.001)
    monkeypatch.setattr(_progress, "PERIOD", 0.005)


@contextmanager
def terminal():
    """Yields a list that holds, afterwards, each text that was drawn."""
    (screen, device), drawn = pty.openpty(), []
    with pytest.MonkeyPatch.context() as patch, os.fdopen(device, "w") as stream:
        patch.setattr(sys, "stderr", stream)
        yield drawn
    content = b""
    with suppress(OSError):  # how Linux ends a terminal
        while more := os.read(screen, 4096):
            content += more
    os.close(screen)
    drawn += filter(None, content.decode().split("\r"))


def test_a_long_fit_shows_its_iterations_and_then_clears_them(slow, sample, capsys):
    plain = cd.CBF(sample).fit()
    assert capsys.readouterr().err == ""
    with terminal() as drawn:
        shown = cd.CBF(sample).fit()
    assert any(text.startswith("0:00 fitting: iteration") for text in drawn)
    assert drawn[-1].isspace()
    assert shown.params.equals(plain.params)


def test_a_fit_with_no_optimiser_shows_too(slow, sample, monkeypatch):
    monkeypatch.setattr(
        "covdyn.models.variances.har.model.warn_of_notes", lambda _: time.sleep(0.2)
    )
    with terminal() as drawn:
        cd.HAR(sample).fit()
    assert drawn[0] == "0:00 fitting"


def test_a_short_fit_shows_nothing(sample):
    with terminal() as drawn:
        cd.CBF(sample).fit().summary()
    assert drawn == []


def test_the_refits_of_a_rolling_forecast_show_nothing(slow, sample):
    with terminal() as drawn:
        cd.rolling_forecasts({"caw": cd.CAW}, sample, window=599)
    assert drawn == []
