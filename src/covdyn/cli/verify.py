"""`covdyn verify`: does a run agree with the copy of the results that ships with covdyn?"""

from __future__ import annotations

import argparse
from collections import Counter
from dataclasses import asdict
from pathlib import Path

from covdyn._errors import InputError
from covdyn.studies import catalog

HELP = "compare your run's tables and scorecard with the reference copy"
EXAMPLES = ("covdyn verify", "covdyn verify multiplicative matrix_f/table1 --directory run")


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
    from covdyn.studies.reference import compare_table

    reference = catalog.project_folder() / "reference"
    results = Path(arguments.directory, catalog.results_folder(quick=False))
    names = catalog.tables_of(arguments.targets)
    if not names:
        raise InputError("only tables and the scorecard can be compared; name one, or a study")
    findings = [
        compare_table(name, results / f"{name}.csv", reference / f"{name}.csv") for name in names
    ]
    counts = Counter(finding.state for finding in findings)
    if counts["missing"] == len(findings):
        raise InputError(
            f"{results}: has none of these tables; build them with covdyn replicate, not --quick"
        )
    agrees = not (counts["different"] or counts["missing"])
    if arguments.json:
        print(to_json({"agrees": agrees, "tables": [asdict(finding) for finding in findings]}))
    else:
        for finding in findings:
            if finding.detail:
                print(f"{finding.table}: {finding.detail}")
        tally = ", ".join(f"{count} {state}" for state, count in counts.most_common())
        print(f"The run {'agrees' if agrees else 'does not agree'} with the copy: {tally}.")
    return 0 if agrees else 1
