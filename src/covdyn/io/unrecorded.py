"""Knowing covdyn's outputs by their content, in a folder that has no manifest.

Version 0.1.0 wrote none. These are its formats, and they stay here whatever later ones become.
"""

from __future__ import annotations

import base64
import csv
import io
import re
from pathlib import Path

_SUMMARY = re.compile(
    rb".+\n-{40,}\nDays {13}[\d,]+\nLog-likelihood {3}\S+\nAIC, BIC {9}\S+, \S+\n"
    rb"Converged {8}.+\nStandard errors  .+\n"
)
_PAGE = re.compile(
    rb'<!doctype html>\n<html lang="en">\n.*\n<p>A forecast H is of one day\'s matrix Y, .*'
    rb"\n<h2>The numbers</h2>\n(.*)</li>\n</ul>\n</body>\n</html>",
    re.DOTALL,
)
_EMBEDDED = re.compile(rb'<a download="(\w+\.csv)" href="data:text/csv;base64,([\w+/]*={0,2})">')
# By Matplotlib, 1,300 pixels wide, at 200 to the inch.
_PLOT = re.compile(
    rb"\x89PNG\r\n\x1a\n.{4}IHDR\0\0\x05\x14.{17}tEXtSoftware\0Matplotlib.{,80}pHYs\0\0\x1e\xc2",
    re.DOTALL,
)
_COMPARISON_HEADERS = {
    "ranking.csv": b"horizon,loss,model,mean,rank,mcs_pvalue,in_mcs,replaced\n",
    "losses.csv": b"horizon,date,model,",
    "diebold_mariano.csv": b"horizon,loss,model,benchmark,difference,statistic,pvalue\n",
    "problems.csv": b"model,origin,problem,detail\n",
}
_BANDS = ("forecast.csv", "lower.csv", "upper.csv")
_PARAMS = "parameter,estimate,std_error,t,p"
_PORTFOLIO = "date,variance,lower,upper,total_variance,value_at_risk,expected_shortfall"


def recognised_outputs(folder: Path) -> set[str]:
    """The names of the files in `folder` that `fit`, `forecast` or `compare` seems to have written.

    A file that a user could well have made alike, such as a plot, counts only beside its fellows.
    """
    return _of_a_fit(folder) | _of_a_comparison(folder)


def _of_a_fit(folder: Path) -> set[str]:
    found = {
        "summary.txt": bool(_SUMMARY.match(_content(folder / "summary.txt", 4096))),
        "params.csv": _labels(folder / "params.csv")[:1] == [_PARAMS],
    }
    if any(found.values()):
        bands = [_labels(folder / name) for name in _BANDS]
        for name, labels in zip(_BANDS, bands, strict=True):
            found[name] = bool(labels) and labels[0].startswith("date,") and bands.count(labels) > 1
        found["portfolio.csv"] = _labels(folder / "portfolio.csv")[:1] == [_PORTFOLIO]
        plots = ["fit.png"] + ["forecast.png"] * any(found[name] for name in _BANDS)
        found |= {name: bool(_PLOT.match(_content(folder / name, 4096))) for name in plots}
    return {name for name, ours in found.items() if ours}


def _of_a_comparison(folder: Path) -> set[str]:
    """The page holds a copy of each table, so with the page an edit of a table shows."""
    if page := _PAGE.fullmatch(_content(folder / "index.html")):
        copies = {name.decode(): copy for name, copy in _EMBEDDED.findall(page[1])}
        return {"index.html"} | {
            name
            for name in _COMPARISON_HEADERS
            if copies.get(name) == base64.b64encode(_content(folder / name))
        }
    tables = {
        name
        for name, header in _COMPARISON_HEADERS.items()
        if _content(folder / name, 4096).startswith(header)
    }
    return tables if len(tables) > 1 else set()


def _content(path: Path, most: int = 256 << 20) -> bytes:
    """Its start. Empty for anything but a plain file that can be read."""
    try:
        if path.is_symlink() or not path.is_file():
            return b""
        with path.open("rb") as file:
            return file.read(min(most, path.stat().st_size))
    except OSError:
        return b""


def _labels(path: Path) -> list[str]:
    """The header and each row's labels, if the rest is numbers just as covdyn writes them."""
    try:
        rows = csv.reader(io.TextIOWrapper(io.BytesIO(content := _content(path)), "utf-8"))
        header = next(rows, [])
        width, labels = 2 if header[1:2] == ["asset"] else 1, [",".join(header)]
        for row in rows:
            if len(row) != len(header) or any(c and repr(float(c)) != c for c in row[width:]):
                return []
            labels.append(",".join(row[:width]))
    except (ValueError, csv.Error):
        return []
    return labels if labels[1:] and not content.endswith(b"\r\n") else []
