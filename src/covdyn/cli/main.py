"""The `covdyn` command, and the one line with which it ends when something goes wrong.

This module imports next to nothing, so that Ctrl-C is caught from the start.
"""

import os
import sys

TRACEBACK = "COVDYN_TRACEBACK"


def main(argv: list[str] | tuple[str, ...] | None = None) -> int:
    """Run a command, by default that of `sys.argv`, and return its exit status."""
    interrupts: list[int] = []
    try:
        if argv is None:
            _record_interrupts(interrupts)
        from covdyn.cli.commands import run

        status = run(argv)
        if sys.stdout is not None:
            sys.stdout.flush()  # a full disk must show now, not as Python exits
        return status
    except (Exception, KeyboardInterrupt) as error:
        # A library that is interrupted as it loads may raise an error of its own instead.
        return _report(KeyboardInterrupt() if interrupts else error)
    finally:
        if argv is None:
            _prepare_to_exit()


def _record_interrupts(interrupts: list[int]) -> None:
    import signal
    import threading

    def interrupt(number: int, _: object) -> None:
        signal.signal(number, signal.SIG_DFL)  # a second Ctrl-C waits for nothing
        interrupts.append(number)
        raise KeyboardInterrupt

    def unraisable(event: "sys.UnraisableHookArgs") -> None:
        """Python drops an interrupt that lands in a finalizer, so send it again."""
        if event.exc_type is KeyboardInterrupt:
            signal.signal(signal.SIGINT, interrupt)
            threading.Timer(0.01, signal.raise_signal, [signal.SIGINT]).start()
        elif not interrupts:
            sys.__unraisablehook__(event)

    in_main = threading.current_thread() is threading.main_thread()
    if in_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
        sys.unraisablehook = unraisable


def _prepare_to_exit() -> None:
    """Leave Python nothing to print a traceback about as it shuts down."""
    import signal
    from contextlib import suppress

    with suppress(ValueError):  # outside the main thread
        if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _report(error: BaseException) -> int:
    from contextlib import suppress

    status, message = _explained(error)
    with suppress(OSError):  # standard error may be on the full disk too
        if os.environ.get(TRACEBACK, "0") not in ("", "0"):
            import traceback

            traceback.print_exc()
        if message:
            print("covdyn:", *message.splitlines(), file=sys.stderr)
    return status


def _explained(error: BaseException) -> tuple[int, str]:
    if isinstance(error, KeyboardInterrupt):
        return 130, "interrupted"
    if isinstance(error, BrokenPipeError):
        return 141, ""

    from covdyn._errors import InputError

    if isinstance(error, InputError):
        return 2, f"error: {error}"
    if isinstance(error, MemoryError):
        detail = f" ({error})" if str(error) else ""
        return 2, f"error: out of memory{detail}; use fewer assets, days or draws"
    if isinstance(error, OSError) and error.strerror:
        place = "" if error.filename is None else f"{error.filename}: "
        return 2, f"error: {place}{error.strerror}"
    detail = f": {str(error)[:300]}" if str(error) else ""
    return 1, f"error: unexpected {type(error).__name__}{detail} (set {TRACEBACK}=1 to see where)"
