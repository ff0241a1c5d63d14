"""What the fitting jobs hand to the tables, as JSON."""

from __future__ import annotations

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from covdyn._typing import FloatArray
from covdyn.io.output import to_json, write_text

Record = dict[str, Any]


def save(record: Record, path: Path) -> None:
    write_text(to_json(record), path)


def load(path: Path) -> Record:
    def restore(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: restore(item) for key, item in value.items()}
        if isinstance(value, list):
            return [restore(item) for item in value]
        return math.nan if value is None else value

    return restore(json.loads(path.read_text(encoding="utf-8")))


def with_error(
    function: Callable[[FloatArray], float], x: FloatArray, covariance: FloatArray
) -> list[float]:
    """A function of estimates, and its standard error by the delta method."""
    slope = np.array([function(x + s) - function(x - s) for s in 1e-7 * np.eye(len(x))]) / 2e-7
    return [float(function(x)), float(np.sqrt(slope @ covariance @ slope))]
