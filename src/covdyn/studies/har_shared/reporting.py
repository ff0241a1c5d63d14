"""Cells and measures that the tables of both studies use."""

from __future__ import annotations

import math
from collections.abc import Iterable

import numpy as np
import pandas as pd

from covdyn._typing import FloatArray
from covdyn.studies.exhibits.cells import Cell, Kind
from covdyn.studies.simulation.draws import deviation, mean

Key = tuple[str, str, str]


def lags_label(lags: Iterable[int], between: str = "-") -> str:
    return between.join(map(str, lags))


def simulated(key: Key, draws: pd.Series, full: int, variant: str = "", note: str = "") -> Cell:
    """The statistic that the key names, of the draws. The paper ran `full` replications."""
    value, error = deviation(draws) if key[2] in ("sd", "se") else mean(draws)
    if key[2] == "se":  # of the mean of as many replications as the paper's
        value, error = value / math.sqrt(full), error / math.sqrt(full)
    kind = Kind.RATE if key[2].endswith("rate") else Kind.SIMULATED
    return Cell(*key, value, kind, variant, error, len(draws), full, note)


def fit_measures(errors: FloatArray, terms: int) -> dict[str, FloatArray]:
    """For each column. The criteria are those of one equation, charged for `terms` parameters."""
    days, square = len(errors), (errors**2).mean(axis=0)
    deviance = days * np.log(2 * math.pi * math.e * square)
    return {
        "rmse": np.sqrt(square),
        "mae": np.abs(errors).mean(axis=0),
        "aic": deviance + 2 * terms,
        "bic": deviance + math.log(days) * terms,
    }
