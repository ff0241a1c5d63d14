"""Run the benchmarks, and print their rows as Markdown tables."""

import argparse
import pkgutil
from importlib import import_module

import benchmarks
from benchmarks._measure import Growth, Row


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 0.1 else (1e3, "ms") if seconds >= 1e-4 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}" if seconds < 100 else f"{seconds:.0f} s"


def goal(row: Row) -> tuple[str, str]:
    if row.ratio_goal is not None and row.ratio is not None:
        return f"{row.ratio_goal:g}×", "yes" if row.ratio >= row.ratio_goal else "no"  # noqa: RUF001
    if row.time_goal is not None:
        return f"{row.time_goal:g} s", "yes" if row.ours < row.time_goal else "no"
    return "", ""


def line(*cells: str) -> None:
    print(f"| {' | '.join(cells)} |", flush=True)


def header(*cells: str) -> None:
    line(*cells)
    line(*["---"] * len(cells))


def main() -> None:
    known = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if m.name[0] != "_"]
    known.sort(key=lambda name: name in ("release", "replication"))  # the longest come last
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(known)}")
    names = parser.parse_args().names or known
    if unknown := [name for name in names if name not in known]:
        parser.error(f"no benchmark named {', '.join(unknown)}; there are {', '.join(known)}")

    header("work", "covdyn", "baseline", "its time", "ratio", "goal", "met")
    growths = []
    for name in names:
        for row in import_module(f"benchmarks.{name}").rows():
            if isinstance(row, Growth):
                growths.append(row)
            elif row.baseline is None:
                line(row.work, duration(row.ours), "", "", "", *goal(row))
            else:
                times = duration(row.ours), row.against, duration(row.baseline)
                line(row.work, *times, figure(row.ratio), *goal(row))
    if growths:
        print()
        header("growth factor of", "time", "the arithmetic", "peak memory", "the data")
        for row in growths:
            line(row.work, *map(figure, (row.time, row.arithmetic, row.memory, row.data)))


if __name__ == "__main__":
    main()
