"""How much memory is free, and refusing at once the work that would need more.

Whoever allocates knows the arrays, so each model, reader and command brings its own estimate.
"""

from __future__ import annotations

import sys
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from covdyn._errors import TooLargeError

BYTES = 8  # of a number
# Work on fewer numbers is not worth asking the system about, as in each of a thousand refits.
SMALL = 4_000_000
# Bytes left for the libraries that are yet to be loaded, and for their threads.
RESERVE = 300_000_000
# What would fit is stated for this share of the free memory, which moves from run to run.
SAFE_SHARE = 0.8

CGROUPS, MEMBERSHIP = Path("/sys/fs/cgroup"), Path("/proc/self/cgroup")
# Of versions 2 and 1: the folder, the limit, the use, and the part of it that is idle cache.
_CGROUP_FILES = {
    "": ("", "memory.max", "memory.current", "inactive_file"),
    "memory": ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
}


def check_memory(
    work: str, size: int, unit: str, numbers: Callable[[int], float], otherwise: str = ""
) -> None:
    """Raise TooLargeError if some work would not fit in memory, and name the size that would.

    Parameters
    ----------
    work, size, unit
        Such as "a full BEKK", 40 and "assets".
    numbers
        From a size to the most 8-byte numbers that the work holds at once. It must not decrease.
    otherwise
        Another way out, such as "choose a diagonal structure".
    """
    if (needed := numbers(min(size, 10**18))) <= SMALL or needed * BYTES <= (free := free_memory()):
        return
    most = bisect_right(range(1, min(size, 10**18)), SAFE_SHARE * free / BYTES, key=numbers)
    most -= most % 10 ** max(len(str(most)) - 2, 0)
    ways = [f"up to {most:,} {unit} would fit"] * (most > 0) + [otherwise] * bool(otherwise)
    raise TooLargeError(
        f"{work} of {size:,} {unit} needs about {_amount(needed * BYTES)} of memory, but "
        f"{_amount(free)} is free; {', or '.join(ways) or 'it needs a machine with more'}"
    )


def free_memory() -> int:
    """The bytes that this process can still take, under all of its limits."""
    return max(min([free_shared_memory(), *_under_process_limits()]) - RESERVE, 0)


def free_shared_memory() -> int:
    """The bytes that this process and its children can take together: those of the machine, and
    of the control groups by which containers and Slurm set their limits."""
    import psutil

    return min([psutil.virtual_memory().available, *_under_cgroups()])


def _under_process_limits() -> Iterator[int]:
    if sys.platform == "win32":
        return
    import resource

    import psutil

    used = psutil.Process().memory_info()
    for kind, taken in (
        (resource.RLIMIT_AS, used.vms),
        (resource.RLIMIT_DATA, getattr(used, "data", used.rss)),
    ):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            yield limit - taken


def _under_cgroups() -> Iterator[int]:
    """A limit may be set on any group above ours. In a container only the top one is visible."""
    groups: list[str] = []
    with suppress(OSError):
        groups = MEMBERSHIP.read_text().splitlines()
    for _, controllers, path in (line.split(":", 2) for line in groups):
        if files := _CGROUP_FILES.get("memory" if "memory" in controllers else controllers):
            top, limit, use, cache = files
            for group in (own := Path(path.lstrip("/")), *own.parents):
                folder = CGROUPS / top / group
                with suppress(OSError, ValueError):  # no such group, or a limit of "max"
                    room = int((folder / limit).read_text()) - int((folder / use).read_text())
                    counts = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                    yield room + int(counts.get(cache, 0))


def _amount(size: float) -> str:
    if size < 1e9:
        return f"{size / 1e6:.0f} MB"
    return f"{size / 1e9:,.{int(size < 1e11)}f} GB"
