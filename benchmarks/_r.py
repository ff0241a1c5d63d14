"""Calling R's packages, where they are installed."""

from __future__ import annotations

import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np


def has_r_package(name: str) -> bool:
    command = ["Rscript", "-e", f"library({name})"]
    return bool(shutil.which("Rscript")) and not (
        subprocess.run(command, capture_output=True, check=False).returncode
    )


def call_r(code: str, data: np.ndarray) -> list[float]:
    """The code finds the matrix in `data`, and leaves numbers in `answer`."""
    with tempfile.TemporaryDirectory() as folder:
        data.astype(float).tofile(Path(folder, "data"))
        lines = [
            f'data <- matrix(readBin("data", "double", {data.size}), {len(data)}, byrow = TRUE)',
            code,
            'writeBin(as.double(answer), "answer")',
        ]
        Path(folder, "call.R").write_text("\n".join(lines), encoding="utf-8")
        done = subprocess.run(
            ["Rscript", "call.R"], cwd=folder, capture_output=True, text=True, check=False
        )
        if done.returncode:
            raise SystemExit(f"R failed:\n{done.stderr}")
        return np.fromfile(Path(folder, "answer")).tolist()
