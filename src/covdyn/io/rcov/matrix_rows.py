"""Matrices that are stored as one row a day: which entry is which."""

from __future__ import annotations

import re
from itertools import product
from math import isqrt

import numpy as np

from covdyn._matrices import triangle, triangle_side
from covdyn._typing import FloatArray

# How one row holds a matrix, always read row by row. "upper" is the usual vech.
LAYOUTS = ("upper", "lower", "full")
_JOINTS = ("_", ".", "-", ",", ", ", ":", "/", "|", " ", "__", " x ", "x", "*", "&", "', '", "")
_MEASURE = re.compile(r"(?i)^(?:r?cov|r?var|r[cvk]|sigma)[_.: (\[]+")


def entry_names(header: list[str]) -> tuple[list[str], list[tuple[int, int]]] | None:
    """The assets and each column's place, if the header names pairs, as A_B or cov12 do."""
    if len(header) < 3 or len(set(header)) < len(header):
        return None
    shared = next((k for k, at in enumerate(zip(*header, strict=False)) if len(set(at)) > 1), 0)
    spellings = [[name[k:].rstrip("')]") for name in header] for k in range(shared + 1)]
    spellings.insert(0, [_MEASURE.sub("", name).rstrip(")]") for name in header])
    alone = [bool(re.match(r"(?i)r?var|rv", name) and _MEASURE.match(name)) for name in header]
    for names, joint in product(spellings, _JOINTS):
        own = {}
        for name, lone in zip(names, alone, strict=True):
            half = name[: (len(name) - len(joint)) // 2]
            if half and name == half + joint + half:
                own[name] = half
            elif lone and not all(alone):
                own[name] = name
        if not own and joint:  # A, B, A-B
            own = {name: name for name in names if joint not in name}
        assets, n = list(own.values()), len(own)
        if len(header) not in (n * n, n * (n + 1) // 2):
            continue
        places = {a + joint + b: (i, j) for (i, a), (j, b) in product(enumerate(assets), repeat=2)}
        places |= {name: (i, i) for i, name in enumerate(own)}
        found = [places[name] for name in names if name in places]
        if len(found) == len(header) and len(set(map(frozenset, found))) == n * (n + 1) // 2:
            return assets, found
    return None


def placed(entries: FloatArray, places: list[tuple[int, int]]) -> FloatArray:
    """An entry that has no column of its own is that across the diagonal."""
    rows, columns = np.transpose(places)
    values = np.empty((len(entries), rows.max() + 1, rows.max() + 1))
    values[:, columns, rows] = entries
    values[:, rows, columns] = entries
    return values


def readings(entries: FloatArray, layout: str | None = None) -> dict[str, FloatArray]:
    """The matrices by each layout that has so many entries, without those that coincide."""
    days, width = entries.shape
    found: dict[str, FloatArray] = {}
    n = triangle_side(width)
    for name, (rows, columns) in (("upper", np.triu_indices(n)), ("lower", triangle(n))):
        if len(rows) == width and layout in (None, name) and not (found and n < 3):
            found[name] = placed(entries, list(zip(rows, columns, strict=True)))
    if isqrt(width) ** 2 == width and layout in (None, "full") and not (found and width == 1):
        found["full"] = entries.reshape(days, isqrt(width), isqrt(width))
    return found


def share_of_covariances(values: FloatArray) -> float:
    """The share of complete days that are symmetric and, but for rounding, semidefinite."""
    complete = values[np.isfinite(values).all(axis=(1, 2))]
    if not len(complete):
        return 0.0
    symmetric = np.isclose(complete, complete.transpose(0, 2, 1), atol=0).all(axis=(1, 2))
    eigenvalues = np.linalg.eigvalsh(complete)
    positive = (np.einsum("tii->ti", complete) >= 0).all(axis=1)
    return float(np.mean(symmetric & positive & (eigenvalues[:, 0] > -1e-4 * eigenvalues[:, -1])))


def usual_move(entries: FloatArray) -> float:
    """The median change of the logarithms from row to row; NaN unless nearly all are positive.

    A realized variance changes by tens of percent on a usual day, and a price by a few.
    """
    if len(entries) < 2 or np.mean(entries <= 0) > 0.01:
        return np.nan
    moves = np.abs(
        np.diff(np.log(np.where((entries > 0) & (entries < np.inf), entries, np.nan)), axis=0)
    )
    moves = moves[~np.isnan(moves)]
    return float(np.median(moves)) if len(moves) else np.nan
