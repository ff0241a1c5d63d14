"""The estimators' names, and which settings each one takes."""

from __future__ import annotations

import math
import numbers
from dataclasses import dataclass
from typing import Any

from covdyn._errors import InputError, check_choice, check_count

MINUTE = 60_000_000_000
DEFAULT_INTERVAL = 5 * MINUTE
PARTS = ("negative", "positive", "mixed")


@dataclass(frozen=True, slots=True)
class Traits:
    """The first of `syncs` is the default."""

    syncs: tuple[str, ...]
    options: tuple[str, ...] = ()
    can_be_indefinite: bool = False


_GRID_FIRST = ("grid", "refresh", "pairwise")
_REFRESH_FIRST = ("refresh", "pairwise", "grid")
ESTIMATORS = {
    "rcov": Traits(_GRID_FIRST),
    "subsampled": Traits(("grid",), ("subgrids",)),
    "bipower": Traits(_GRID_FIRST, (), True),
    "semi": Traits(("grid", "refresh"), ("part",)),
    "threshold": Traits(_GRID_FIRST, ("cutoff",)),
    "two-scale": Traits(("pairwise", "refresh", "grid"), ("subgrids",), True),
    "preaveraged": Traits(_REFRESH_FIRST, ("theta",), True),
    "hayashi-yoshida": Traits(("none",), (), True),
    "kernel": Traits(_REFRESH_FIRST, ("bandwidth", "jitter")),
    "composite-kernel": Traits(("pairwise",), ("bandwidth", "jitter"), True),
    "tarvm": Traits(("grid",), ("subgrids", "threshold"), True),
}


@dataclass(frozen=True, slots=True)
class Settings:
    """None leaves the choice to the estimator's own rule. `every` is in nanoseconds."""

    estimator: str
    sync: str
    every: int = DEFAULT_INTERVAL
    subgrids: int | None = None
    threshold: float = 0.05
    part: str = PARTS[0]
    cutoff: float = 3.0
    theta: float = 0.8
    bandwidth: int | None = None
    jitter: int | None = None

    @classmethod
    def checked(cls, estimator: str, sync: str | None = None, **options: Any) -> Settings:
        """An option that the estimator would not use is an error."""
        check_choice("estimator", estimator, ESTIMATORS)
        traits = ESTIMATORS[estimator]
        if sync is not None:
            check_choice(f"sync for {estimator}", sync, traits.syncs)
        given = {name: value for name, value in options.items() if value is not None}
        for name, value in given.items():
            if name not in traits.options:
                owners = [other for other, its in ESTIMATORS.items() if name in its.options]
                raise InputError(f"{name} is a setting of {' and '.join(owners)}, not {estimator}")
            _check_value(estimator, name, value)
        return cls(estimator, sync or traits.syncs[0], **given)

    @property
    def can_be_indefinite(self) -> bool:
        return ESTIMATORS[self.estimator].can_be_indefinite or self.sync == "pairwise"


def check_positive(name: str, value: Any, or_zero: bool = False) -> None:
    number = isinstance(value, numbers.Real) and math.isfinite(value)
    if not (number and (value > 0 or (or_zero and value == 0))):
        kind = "a number, 0 or more" if or_zero else "a positive number"
        raise InputError(f"{name} must be {kind}; got {value!r}")


def _check_value(estimator: str, name: str, value: Any) -> None:
    if name == "part":
        check_choice("part", value, PARTS)
    elif name in ("threshold", "cutoff", "theta"):
        check_positive(name, value, or_zero=name == "threshold")
    else:
        check_count(name, value, 0 if name == "bandwidth" else 2 if estimator == "two-scale" else 1)
