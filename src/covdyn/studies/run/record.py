"""The record that each run leaves, and the summary that it ends with."""

from __future__ import annotations

import json
import os
import platform
import re
import subprocess
import sys
from collections import defaultdict
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path
from typing import Any

from covdyn._atomic import atomic
from covdyn.studies.run.jobs import Cost, cost_in


def write_record(
    folder: Path,
    project: Path,
    started: datetime,
    config: dict[str, Any],
    data: dict[str, Any],
    logs: list[Path],
) -> tuple[dict[str, Any], Path]:
    """`logs` are those of the jobs that were started."""
    costs = {log: cost_in(log) for log in logs}
    by_study: dict[str, list[Cost]] = defaultdict(list)
    for log, cost in costs.items():
        if cost is not None:
            by_study[_study(log)].append(cost)
    record = {
        "started": started.isoformat(timespec="seconds"),
        "seconds": round((datetime.now(UTC) - started).total_seconds(), 1),
        "unfinished_jobs": [str(log) for log, cost in costs.items() if cost is None],
        "arguments": sys.argv[1:],
        "machine": {"platform": platform.platform(), "cores": os.cpu_count()},
        "commit": _commit(project),
        "versions": _versions(),
        "seed": config["seed"],
        "config": config,
        "data": data,
        "studies": {study: _total(by_study[study]) for study in sorted(by_study)},
    }
    path = folder / f"{started:%Y-%m-%dT%H%M%S}Z-{os.getpid()}.json"
    with atomic(path) as temporary:
        temporary.write_text(json.dumps(record, indent=1, default=str) + "\n", encoding="utf-8")
    return record, path


def summary(record: dict[str, Any]) -> str:
    studies = record["studies"]
    jobs, unfinished = sum(s["jobs"] for s in studies.values()), len(record["unfinished_jobs"])
    lines = [f"{_jobs(jobs)} finished in {_duration(record['seconds'])}"]
    lines[0] += f", and {unfinished} did not." if unfinished else "."
    for name, study in studies.items():
        cost = f"{_duration(study['cpu_seconds']):>12} of CPU  {study['peak_megabytes']:>5} MB"
        lines.append(f"  {name:16}{_jobs(study['jobs']):>9}{cost}")
    return "\n".join(lines)


def _jobs(count: int) -> str:
    return f"{count} job{'s' * (count != 1)}"


def _duration(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes} min {rest:02} s" if minutes else f"{seconds:.1f} s"


def _study(log: Path) -> str:
    """Logs are in data/derived/logs/, or else in logs/<study>/ or logs/<study>.<experiment>/."""
    place = len(log.parts) - log.parts[::-1].index("logs")
    return "data" if log.parts[place - 2] == "derived" else log.parts[place].partition(".")[0]


def _total(costs: list[Cost]) -> dict[str, float]:
    return {
        "jobs": len(costs),
        "seconds": round(sum(cost.seconds for cost in costs), 1),
        "cpu_seconds": round(sum(cost.cpu_seconds for cost in costs), 1),
        "peak_megabytes": max(cost.megabytes for cost in costs),
    }


def _versions() -> dict[str, str]:
    needed = [re.split(r"[^\w-]", line)[0] for line in metadata.requires("covdyn") or ()]
    installed = {name: metadata.version(name) for name in ("covdyn", *needed)}
    return {"python": platform.python_version(), **installed}


def _commit(project: Path) -> str | None:
    """Of the checkout, marked if its files were edited; or the one that pip installed from."""
    if (project / ".git").exists():
        describe = ["git", "describe", "--always", "--abbrev=40", "--dirty", "--exclude=*"]
        try:
            answer = subprocess.run(describe, cwd=project, capture_output=True, text=True)
        except OSError:
            return None
        return answer.stdout.strip() or None
    origin = json.loads(metadata.distribution("covdyn").read_text("direct_url.json") or "{}")
    return origin.get("vcs_info", {}).get("commit_id")
