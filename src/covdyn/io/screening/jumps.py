"""Splits and spikes: moves that are too large for their neighbours, and have a telling size."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from covdyn._typing import FloatArray, IntArray

SMALLEST = 0.1  # no smaller log move is suspect
NEIGHBOURS = 20  # moves on either side, from which the usual move is measured
LONGEST_SPIKE = 5  # prices
# The ratios in which shares are split, and the factors between units such as pence and pounds.
_RATIOS = np.array(
    [1.5, 2, 2.5, *range(3, 11), 12, 15, 20, 25, 30, 35, 40, 50, 60, 75, 80, 100, 150, 200, 250]
    + [10.0**power for power in range(3, 10)]
)
_NO_ROUND_RATIO_NEEDED = np.log(3.5)
_LARGEST = 300.0  # so that a factor stays finite
# The usual move of a series too short to measure one: then only a factor above 3.5 is suspect.
UNKNOWN_MOVE = 0.25


class Jump(NamedTuple):
    """The moves `first` to `last` are affected. `factor` is the price's new level over its old.

    The factor is `exact` if it is a round ratio, and is otherwise that of the move itself.
    """

    kind: str
    first: int
    last: int
    factor: float
    exact: bool


def find_jumps(
    moves: FloatArray, in_session: bool = False, assumed: float = UNKNOWN_MOVE
) -> list[Jump]:
    """`moves` are one asset's log changes, without NaN.

    No split takes effect `in_session`, so there only a change of units counts as one.
    """
    places = np.flatnonzero(np.abs(moves) > SMALLEST)
    if not len(places):
        return []
    moves = moves.clip(-_LARGEST, _LARGEST)
    usual = _usual_moves(moves, places, assumed)
    jumps: list[Jump] = []
    for k in np.flatnonzero(np.abs(moves[places]) > 5 * usual).tolist():
        place = int(places[k])
        if jumps and place <= jumps[-1].last:
            continue
        ahead = moves[place : place + LONGEST_SPIKE + 1]
        jump = _spike(place, ahead, usual[k]) or _split(place, ahead[0], usual[k])
        if jump and not (in_session and jump.kind == "split" and not of_units(jump.factor)):
            jumps.append(jump)
    return jumps


def of_units(factor: float) -> bool:
    """Whether a change is too large for a market to make in a session, or over a short gap."""
    return not 0.15 < factor < 7


def _usual_moves(moves: FloatArray, places: IntArray, assumed: float) -> FloatArray:
    """A standard deviation from the neighbours' upper quartile, which other jumps do not move."""
    around = places[:, None] + np.delete(np.arange(-NEIGHBOURS, NEIGHBOURS + 1), NEIGHBOURS)
    inside = (around >= 0) & (around < len(moves))
    sizes = np.sort(np.where(inside, np.abs(moves.take(around, mode="clip")), np.inf), axis=1)
    counts = inside.sum(axis=1)
    quartile = sizes[np.arange(len(places)), np.maximum(3 * counts // 4 - 1, 0)]
    return np.where(counts >= 4, quartile / 1.15, assumed)  # 1.15 for normal moves


def _spike(place: int, ahead: FloatArray, usual: float) -> Jump | None:
    """The price leaves its path in one move, and comes back to it in one."""
    size, level = abs(ahead[0]), np.cumsum(ahead)
    if size < 10 * usual:
        return None
    for length in range(1, len(ahead) if size > 0.3 else min(len(ahead), 2)):
        allowed = min(size / 4, 0.02 + 4 * usual * np.sqrt(length + 1))
        if abs(level[length]) < allowed and abs(ahead[length]) > 0.75 * size:
            away = (ahead[0] - ahead[length]) / 2
            power = round(away / np.log(10))
            exact = bool(power and abs(away - power * np.log(10)) < 0.01 + 3 * usual)
            factor = 10.0**power if exact else float(np.exp(ahead[0]))
            return Jump("spike", place, place + length, factor, exact)
    return None


def _split(place: int, move: float, usual: float) -> Jump | None:
    size = abs(move)
    ratio = float(_RATIOS[np.abs(np.log(_RATIOS) - size).argmin()])
    allowed = min(0.04 + 3 * usual, 0.15)
    if ratio % 1:  # true moves of this size are more common, and such reverse splits are rare
        allowed = min(0.02 + 2.5 * usual, 0.08) if move < 0 else 0.025
    if abs(size - np.log(ratio)) < allowed:
        return Jump("split", place, place, ratio ** np.sign(move), True)
    if size > _NO_ROUND_RATIO_NEEDED and size > 10 * usual:
        return Jump("split", place, place, float(np.exp(move)), False)
    return None
