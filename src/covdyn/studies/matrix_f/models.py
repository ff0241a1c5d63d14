"""The five diagonal models that the paper's applications compare."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from covdyn.models.matrices.factor import DYNAMICS, FactorCBF

BENCHMARK = "VT-CBF-HAR"
DYNAMICS_OF = {
    BENCHMARK: "cbf-har",
    "VT-CBF": "cbf",
    "VT-CAW-HAR": "caw-har",
    "VT-CAW": "caw",
    "VAR-HAR": "var-har",
}


def rivals(q: int, factors: int | None = None) -> dict[str, Callable[[Any], Any]]:
    """With `q` lags of the mean in the BEKK forms, and on that many `factors` if any."""
    models: dict[str, Callable[[Any], Any]] = {}
    for name, dynamics in DYNAMICS_OF.items():
        order = {} if dynamics.endswith("har") else {"q": q}
        if factors is None:
            models[name] = partial(DYNAMICS[dynamics], **order)
        else:
            models[name] = partial(FactorCBF, factors=factors, dynamics=dynamics, **order)
    return models
