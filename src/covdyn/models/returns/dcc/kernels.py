"""The compiled recursions, in the build that the processor runs fastest."""

from __future__ import annotations

from functools import cache
from importlib import import_module
from typing import Any

from covdyn.models.numerics import _build
from covdyn.models.returns.dcc import _correlations, _margins


@cache
def _tuned(build: str) -> Any:
    return import_module(f"{__package__}._avx2") if build == "avx2" else None


def likelihoods(*arguments: Any) -> None:
    (_tuned(_build.in_use()) or _margins).likelihoods(*arguments)


def recursion(*arguments: Any) -> _correlations.Recursion:
    return (_tuned(_build.in_use()) or _correlations).Recursion(*arguments)
