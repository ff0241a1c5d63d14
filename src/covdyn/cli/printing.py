"""What a command prints: notes to standard error, and its result to standard output."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from covdyn._errors import Alert, InputError


def show(result: str, notes: Iterable[str] = ()) -> None:
    """Print the notes, and then the result."""
    for note in notes:
        if not isinstance(note, Alert):
            print(f"note: {note}", file=sys.stderr)
    try:
        print(result, flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"standard output cannot be written: {error.strerror}") from None
