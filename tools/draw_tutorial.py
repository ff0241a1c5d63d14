"""Run docs/tutorial.md from top to bottom, and renew its pictures and the output that it quotes.

A picture is the file of the same name that the tutorial writes. A `text` block that follows the
comment `<!-- output from: WORDS -->` gets the last command's output, from the line with WORDS.
"""

import contextlib
import io
import re
import shlex
import sys
import tempfile
from pathlib import Path

import matplotlib
from PIL import Image

from covdyn.cli.main import main as covdyn

PAGE = Path(__file__).parents[1] / "docs/tutorial.md"
BLOCK = re.compile(r"^(?:<!-- output from: ([^\n]*) -->\n)?```(\w+)\n(.*?)^```", re.S | re.M)
PICTURE = re.compile(r"\]\(tutorial/([\w-]+\.png)\)")


def run(text: str) -> str:
    """Run the page's code and commands in the current folder. Return it with their output."""
    names: dict[str, object] = {}
    printed = io.StringIO()

    def renewed(block: re.Match[str]) -> str:
        nonlocal printed
        start, language, code = block.groups()
        if start is not None:
            output = printed.getvalue()
            quoted = output[output.rfind("\n", 0, output.index(start)) + 1 :].rstrip()
            return f"<!-- output from: {start} -->\n```text\n{quoted}\n```"
        with contextlib.redirect_stdout(printed := io.StringIO()):
            if language == "python":
                exec(compile(code, PAGE.name, "exec"), names)
            for line in code.splitlines():
                if line.startswith("covdyn ") and covdyn(shlex.split(line, comments=True)[1:]):
                    sys.exit(f"failed: {line}")
        return block[0]

    return BLOCK.sub(renewed, text)


def pictures(text: str) -> dict[str, Path]:
    """Where, under the current folder, the run left each picture that the page shows."""
    return {name: next(Path().rglob(name)) for name in PICTURE.findall(text)}


def main() -> None:
    matplotlib.use("agg")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        text = run(PAGE.read_text(encoding="utf-8"))
        for name, path in pictures(text).items():
            picture = Image.open(path).convert("RGB").quantize(64)  # a third of the size
            picture.save(PAGE.with_suffix("") / name, optimize=True)
    PAGE.write_text(text, encoding="utf-8")


if __name__ == "__main__":
    main()
