"""A line on the terminal that says what long work is doing, and for how long it has run."""

from __future__ import annotations

import functools
import os
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import ParamSpec, TypeVar

# Seconds before the line appears, and between its updates.
DELAY, PERIOD = 2.0, 0.25

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class _Line(threading.Thread):
    """A thread of its own keeps the clock going through one long call to LAPACK."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.text, self.finished, self.lock = "", threading.Event(), threading.RLock()
        self._stream, self._began, self._shown = sys.stderr, time.monotonic(), 0

    def run(self) -> None:
        pause = DELAY
        while not self.finished.wait(pause):
            minutes, seconds = divmod(int(time.monotonic() - self._began), 60)
            self.show(f"{minutes}:{seconds:02} {self.text}")
            pause = PERIOD

    def show(self, text: str) -> None:
        """The cursor goes back to the line's start, so that a warning writes over it."""
        with self.lock, suppress(OSError, ValueError):
            if text or self._shown:
                text = text[: (os.get_terminal_size(self._stream.fileno()).columns or 80) - 1]
                self._stream.write(f"\r{text:{self._shown}}\r")
                self._stream.flush()
                self._shown = len(text)


class _State(threading.local):
    line: _Line | None = None
    silent = False


_state = _State()


@contextmanager
def working(what: str) -> Iterator[Callable[[str], None]]:
    """Show `what` once the outermost such block has run for DELAY, if standard error is a terminal.

    Yields a function that takes a detail to show after it, such as a count.
    """
    outer = _state.line
    if _state.silent or not (outer or _on_a_terminal()):
        yield lambda _: None
        return
    line = _state.line = outer or _Line()
    before, line.text = line.text, what
    try:
        if outer is None:
            line.start()
        yield lambda detail: setattr(line, "text", f"{what}: {detail}")
    finally:
        line.text, _state.line = before, outer
        if outer is None:
            line.finished.set()
            if line.is_alive():
                line.join()
            line.show("")


def shown_as(
    what: str,
) -> Callable[[Callable[_Arguments, _Result]], Callable[_Arguments, _Result]]:
    """`working` as a decorator. Unlike contextlib's, it lets `warn` find the user's line."""

    def decorate(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
        @functools.wraps(function)
        def shown(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
            with working(what):
                return function(*arguments, **keywords)

        return shown

    return decorate


@contextmanager
def silence() -> Iterator[None]:
    """For the many fits of a caller that shows their progress itself, or was asked not to."""
    before, _state.silent = _state.silent, True
    try:
        yield
    finally:
        _state.silent = before


def print_above(text: str) -> None:
    """Print to standard error, clear of the line."""
    if (line := _state.line) is None:
        print(text, file=sys.stderr)
        return
    with line.lock:
        line.show("")
        print(text, file=sys.stderr)


def _on_a_terminal() -> bool:
    """One thread owns the line."""
    try:
        return threading.current_thread() is threading.main_thread() and sys.stderr.isatty()
    except (AttributeError, ValueError):  # there is no standard error, or it is closed
        return False
