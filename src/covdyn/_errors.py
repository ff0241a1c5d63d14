"""The error and the warnings that covdyn raises, and the checks of plain arguments."""

import difflib
import inspect
import numbers
import warnings
from collections.abc import Collection, Iterable
from pathlib import Path
from traceback import walk_stack


class InputError(ValueError):
    """Data or an option cannot be used. The message names the place and the cause.

    Examples
    --------
    >>> import covdyn as cd
    >>> cd.log_returns([100.0])
    Traceback (most recent call last):
    covdyn._errors.InputError: a return needs two prices, but there is one
    """


class NotAvailableError(InputError, AttributeError):
    """The member has no meaning for this model, as the likelihood has none for a moving average.

    It is an `AttributeError` too, so `hasattr` and `getattr` with a default work on it.

    Examples
    --------
    >>> import covdyn as cd
    >>> fit = cd.EWMA([0.5, -1.0, 0.2], half_life=10).fit()
    >>> hasattr(fit, "loglik")
    False
    """


class TooLargeError(InputError):
    """The work would not fit in memory. The message names the size that would."""


class CovdynWarning(UserWarning):
    """A result needs care: days were left out, or a matrix or standard error is not usable.

    Examples
    --------
    To stop at the first such warning:

    >>> import warnings
    >>> import covdyn as cd
    >>> with warnings.catch_warnings(action="error", category=cd.CovdynWarning):
    ...     fit = cd.EWMA([0.5, -1.0, 0.2], half_life=10).fit()
    """


class ConvergenceWarning(CovdynWarning):
    """The optimiser stopped before it reached a maximum. The fit's `converged` is then false.

    Examples
    --------
    >>> import covdyn as cd
    >>> issubclass(cd.ConvergenceWarning, cd.CovdynWarning)
    True
    """


class Alert(str):
    """A note that is also raised as a warning, and so is not printed a second time."""


def warn(message: str, category: type[CovdynWarning] = CovdynWarning) -> None:
    """Warn at the first line outside covdyn, which is the one that the user wrote."""
    package = str(Path(__file__).parent)
    level = 1
    for frame, _ in walk_stack(inspect.currentframe()):
        name = frame.f_code.co_filename
        if not (name.startswith(package) or name.endswith("functools.py")):
            break
        level += 1
    warnings.warn(message, category, stacklevel=level)


def listing(items: Iterable[object], most: int = 6, count: int | None = None) -> str:
    """The first few items, and how many more there are: of `count`, if only the first are given."""
    names = [str(item) for item in items]
    count = len(names) if count is None else count
    more = f" and {count - most:,} more" if count > most else ""
    return ", ".join(names[:most]) + more


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    if isinstance(value, str) and value in choices:
        return
    nearest = difflib.get_close_matches(str(value), list(choices), n=1)
    hint = f" (did you mean {nearest[0]!r}?)" if nearest else ""
    raise InputError(f"unknown {what} {value!r}{hint}; choose from {listing(choices, 40)}")


def check_count(what: str, value: object, least: int = 1) -> int:
    if not isinstance(value, numbers.Integral) or isinstance(value, bool) or int(value) < least:
        raise InputError(f"{what} must be a whole number, {least} or more; got {value!r}")
    return int(value)


def check_horizons(horizons: int | Iterable[int]) -> list[int]:
    given = horizons if isinstance(horizons, Iterable) else [horizons]
    return sorted({check_count("horizon", horizon) for horizon in given})
