"""Copy a full run's scorecard, tables and the README's figures into reference/.

The README's table of verdicts is then written anew from that copy.
"""

import re
import shutil
from pathlib import Path

import pandas as pd

from covdyn.studies import catalog
from covdyn.studies.exhibits.grades import GRADES, grade

RESULTS, REFERENCE, README = Path("results"), Path("reference"), Path("README.md")


def copy_results() -> None:
    shown = re.findall(r"\]\(reference/([^)]+\.png)\)", README.read_text("utf-8"))
    names = [*(f"{name}.csv" for name in catalog.tables_of([])), "scorecard_tables.csv", *shown]
    if absent := [name for name in names if not (RESULTS / name).is_file()]:
        raise SystemExit(f"{RESULTS / absent[0]} is not built; run make replicate first")
    for old in [*REFERENCE.rglob("*.csv"), *REFERENCE.rglob("*.png")]:
        old.unlink()
    for name in names:
        (REFERENCE / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(RESULTS / name, REFERENCE / name)


def write_counts() -> None:
    """Each paper's row keeps its first cell, and gets the counts after it."""
    card, page = pd.read_csv(REFERENCE / "scorecard.csv"), README.read_text("utf-8")
    for study, citation in catalog.CITATIONS.items():
        rows = card[card["study"] == study]
        grades = list(map(grade, rows["verdict"], rows["evidence"]))
        *compared, other_data, not_computable = map(grades.count, GRADES)
        cells = "".join(f" {count} |" for count in (*compared, other_data + not_computable))
        row = rf"^(\| \[{re.escape(citation)}\][^|]*\|)(?: \d+ \|)+$"
        page, found = re.subn(row, rf"\1{cells}", page, flags=re.MULTILINE)
        if found != 1:
            raise SystemExit(f"{README} must have one row of counts for {citation}, not {found}")
    README.write_text(page, "utf-8")


if __name__ == "__main__":
    copy_results()
    write_counts()
