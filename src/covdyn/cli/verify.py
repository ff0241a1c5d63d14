"""`covdyn verify`: does a run agree with the copy of the results that ships with covdyn?"""

from __future__ import annotations

import argparse
from collections import Counter
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

from covdyn._errors import InputError, listing
from covdyn.studies import catalog

if TYPE_CHECKING:
    from covdyn.studies.exhibits.reference import Finding

HELP = "compare your run's tables and scorecard with the reference copy"
EXAMPLES = ("covdyn verify", "covdyn verify multiplicative matrix_f/table1 --directory run")
RESULTS = catalog.results_folder(quick=False)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "targets", nargs="*", metavar="TARGET", help="a study, a table or scorecard; default: all"
    )
    parser.add_argument(
        "--directory", default=".", metavar="DIR", help="the folder that holds results/"
    )
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(arguments: argparse.Namespace) -> int:
    from covdyn.io.output import to_json

    names = catalog.tables_of(arguments.targets)
    if not names:
        raise InputError("only tables and the scorecard can be compared; name one, or a study")
    findings, unstamped = _compare(names, Path(arguments.directory))
    counts = Counter(finding.state for finding in findings)
    if counts["missing"] == len(findings):
        raise InputError(
            f"{Path(arguments.directory, RESULTS)}: has none of these tables; build them with "
            "covdyn replicate, not --quick"
        )
    agrees = not (counts["different"] or counts["missing"] or counts["stale"])
    if arguments.json:
        tables = [asdict(finding) for finding in findings]
        print(to_json({"agrees": agrees, "tables": tables, "unstamped": unstamped}))
        return 0 if agrees else 1
    for finding in findings:
        if finding.state in ("different", "missing"):
            print(f"{finding.table}: {finding.detail}")
    for reason in dict.fromkeys(f.detail for f in findings if f.state == "stale"):
        print(
            f"{listing((f.table for f in findings if f.detail == reason), 20)}: stale, as {reason}"
        )
    if counts["other-data"]:
        print("These use other data than the reference copy, so only the rest was compared:")
        print(*(f"  {f.table}: {f.detail}" for f in findings if f.state == "other-data"), sep="\n")
    if unstamped:
        print(f"There is no record of whether these are up to date: {listing(unstamped, 3)}.")
    tally = ", ".join(f"{count} {state}" for state, count in counts.most_common() if count)
    print(f"The run {'agrees' if agrees else 'does not agree'} with the reference copy: {tally}.")
    if counts["stale"] or unstamped:
        print("covdyn replicate brings the tables up to date.")
    return 0 if agrees else 1


def _compare(names: list[str], folder: Path) -> tuple[list[Finding], list[str]]:
    """Each table's finding, and the tables that have no stamp."""
    from covdyn.studies.exhibits.reference import Finding, compare_table
    from covdyn.studies.run.code_digests import CodeDigests
    from covdyn.studies.run.digests import STORE, Digests
    from covdyn.studies.run.stamps import Stamps

    project, digests = catalog.project_folder(), Digests(folder / STORE)
    stamps, known = Stamps(folder, project, digests, CodeDigests(digests)), dict[str, str]()
    findings, unstamped = [], []
    for name in names:
        table = f"{RESULTS}/{name}.csv"
        built = (folder / table).is_file()
        if built and (reason := stamps.why_stale(table, known)):
            findings.append(Finding(name, "stale", reason))
        else:
            findings.append(compare_table(name, folder / table, project / f"reference/{name}.csv"))
            unstamped += [name] * (built and stamps.read(table) is None)
    return findings, unstamped
