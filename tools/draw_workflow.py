"""Draw docs/workflow.svg: Snakemake's graph of rules, with a box for each file of rules.

Needs Graphviz.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
STYLE = """rankdir=LR; bgcolor=white; nodesep=0.2; ranksep=0.45;
node [shape=box, style="rounded,filled", fillcolor="#eef3f8", color="#4a6785", fontname=Helvetica,
      fontsize=11];
edge [color="#4a6785", arrowsize=0.7];"""


def rule_graph() -> str:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "snakemake", "--rulegraph", "dot", "--directory", folder]
        environment = {**os.environ, "COVDYN_OFFLINE": "1"}
        return subprocess.check_output(command, cwd=ROOT, env=environment, text=True)


def main() -> None:
    file_of = {
        rule: path.name
        for path in (ROOT / "workflow/rules").glob("*.smk")
        for rule in re.findall(r"^\s*(?:use rule \w+ as|rule) (\w+)", path.read_text(), re.M)
    }
    graph = rule_graph()
    labels = re.findall(r'(\d+)\[label = "(\w+)"', graph)
    # A rule that a loop names starts with its file's name.
    box = {
        number: file_of.get(rule, f"{rule.partition('_')[0]}.smk")
        for number, rule in labels
        if rule != "all"
    }
    edges = {(box[a], box[b]) for a, b in re.findall(r"(\d+) -> (\d+)", graph) if b in box}
    lines = [
        f'"{name}" [label="{name}\\n{count} rule{"s" * (count != 1)}"]'
        for name, count in sorted(Counter(box.values()).items())
    ]
    lines += [f'"{a}" -> "{b}"' for a, b in sorted(edges) if a != b]
    source = "\n".join(["digraph workflow {", STYLE, *lines, "}"])
    direct = subprocess.check_output(["tred"], input=source, text=True)
    picture = subprocess.check_output(["dot", "-Tsvg"], input=direct, text=True)
    (ROOT / "docs/workflow.svg").write_text(picture)


if __name__ == "__main__":
    main()
