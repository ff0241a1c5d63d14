"""Copy a full run's scorecard, its tables and the README's figures into reference/."""

import re
import shutil
from pathlib import Path

from covdyn.studies import catalog

RESULTS, REFERENCE = Path("results"), Path("reference")


def main() -> None:
    shown = re.findall(r"\]\(reference/([^)]+\.png)\)", Path("README.md").read_text("utf-8"))
    names = [*(f"{name}.csv" for name in catalog.tables_of([])), *shown]
    if absent := [name for name in names if not (RESULTS / name).is_file()]:
        raise SystemExit(f"{RESULTS / absent[0]} is not built; run make replicate first")
    for old in [*REFERENCE.rglob("*.csv"), *REFERENCE.rglob("*.png")]:
        old.unlink()
    for name in names:
        (REFERENCE / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(RESULTS / name, REFERENCE / name)


if __name__ == "__main__":
    main()
