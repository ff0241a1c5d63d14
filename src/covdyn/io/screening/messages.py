"""What the screen found, as the lines that a command prints."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from covdyn._errors import Alert, listing, warn
from covdyn._matrices import day_label
from covdyn.io.screening.suspects import Suspect

_MOST = 8  # lines of each kind
_NAMES = {"split": "possible split", "spike": "spike", "stale": "stale run", "gap": "gap"}
_ADVICE = {
    "split": "If it is a split, use adjusted prices, or pass --repair",
    "spike": "If the price is wrong, correct it, or pass --repair",
    "stale": "Leave the asset out (--assets), cut the sample (--start, --end), or pass --repair",
    "gap": "Cut the sample (--start, --end), or pass --repair",
}


def raise_alerts(notes: Iterable[str]) -> None:
    for note in notes:
        if isinstance(note, Alert):
            warn(note)


def alerts(suspects: Sequence[Suspect], most: int | None = _MOST) -> list[str]:
    """A line for each finding, up to `most` of a kind. Every repair has its line."""
    shared: dict[tuple[str, str, str, str], list[object]] = {}
    for s in suspects:  # a gap in the dates is every asset's
        shared.setdefault((s.kind, day_label(s.date), s.detail, s.repair), []).append(s.asset)
    lines: list[str] = []
    for kind, name in _NAMES.items():
        own = [(key, assets) for key, assets in shared.items() if key[0] == kind]
        shown = own if any(key[3] for key, _ in own) else own[:most]
        for (_, date, detail, repair), assets in shown:
            said = f"{listing(dict.fromkeys(assets))}: {name} on {date}: {detail}."
            lines.append(
                f"{said} Repaired: {repair}." if repair else Alert(f"{said} {_ADVICE[kind]}.")
            )
        if rest := own[len(shown) :]:
            names = listing(dict.fromkeys(asset for _, assets in rest for asset in assets))
            more = f"{len(rest):,} more of this kind ({name}), in {names}"
            lines.append(Alert(f"{more}; covdyn inspect lists each file's."))
    return lines


def records(suspects: Sequence[Suspect]) -> list[dict[str, str]]:
    return [
        {"asset": str(s.asset), "date": day_label(s.date), "kind": s.kind, "detail": s.detail}
        for s in suspects
    ]
