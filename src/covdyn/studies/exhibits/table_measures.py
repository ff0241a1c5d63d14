"""Two measures of a whole table: how easily its numbers match, and how far off they are jointly."""

from __future__ import annotations

import math
from collections import defaultdict
from statistics import fmean

from covdyn.studies.exhibits.agreement import SIMULATED, standardised_gap
from covdyn.studies.exhibits.cells import Key
from covdyn.studies.exhibits.verdicts import COMPARED, MATCHES, JudgedTable

# Above this, the report does not call a table reproduced or explained, whatever its cells say.
LARGEST_RMS_Z = 1.5


def placebo_share(table: JudgedTable) -> float:
    """The chance that a match survives if its published value is swapped for another.

    The other is drawn from the same table and statistic. Every reading may match it, as every
    reading could have matched the true one.
    """
    peers: dict[str, list[Key]] = defaultdict(list)
    for key in _keys(table, COMPARED):
        peers[key[2]].append(key)
    shares = []
    for key in _keys(table, MATCHES):
        readings = table.readings(key)
        survives = [
            any(table.agrees(cell, other) for cell in readings)
            for other in peers[key[2]]
            if other != key
        ]
        shares += [fmean(survives)] if survives else []
    return fmean(shares) if shares else math.nan


def rms_z(table: JudgedTable, corrected: bool = False) -> float:
    """The root mean square of the standardised gaps, near 1 if the runs differ only by chance.

    `corrected` takes each number's last explaining variant, whether or not it is the nearer, and
    gives NaN for a table with none.
    """
    keys = [key for key in _keys(table, COMPARED) if table.stated(key).kind in SIMULATED]
    cells = [(table.readings(key)[-1:] * corrected or [table.stated(key)])[0] for key in keys]
    if not cells or (corrected and not any(cell.variant for cell in cells)):
        return math.nan
    return math.sqrt(fmean(standardised_gap(c, table.published[c.key]) ** 2 for c in cells))


def _keys(table: JudgedTable, verdicts: tuple[str, ...]) -> list[Key]:
    return [
        key
        for key, judged in table.verdicts.items()
        if judged.verdict in verdicts and not table.published[key].misprinted
    ]
