"""A comparison as one HTML page, with its plots and its CSVs inside it."""

from __future__ import annotations

import base64
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from covdyn.evaluation import words
from covdyn.evaluation.scores import MEASURES
from covdyn.io.output import write_csv, write_text
from covdyn.plotting.comparison import plot_cumulative
from covdyn.plotting.files import render

_TEMPLATE = """\
<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{{ title }}</title>
<style>
body { font: 16px/1.5 Georgia, serif; color: #1c1c1c; background: #fff; margin: 2rem auto;
  max-width: 54rem; padding: 0 1rem; overflow-wrap: anywhere }
h1, h2, table { font-family: system-ui, sans-serif }
h1 { font-size: 1.6rem; line-height: 1.25 }
h2 { font-size: 1.15rem; margin-top: 2.2rem }
.verdict { border-left: 4px solid #0072b2; background: #f3f8fb; padding: .1rem 1rem }
.caveat { color: #a84600; font-weight: bold }
.small { color: #555; font-size: .9rem }
.scroll { overflow-x: auto }
table { border-collapse: collapse; width: 100%; font-size: .88rem; white-space: nowrap;
  font-variant-numeric: tabular-nums }
th, td { padding: .25rem .6rem; text-align: right; border-bottom: 1px solid #e2e2e2 }
thead th { border-bottom: 2px solid #333; vertical-align: bottom; white-space: normal;
  overflow-wrap: normal }
th:first-child { text-align: left }
td.set { background: #dcecf6; font-weight: 600 }
img { width: 100%; margin-top: 1rem }
</style>
</head>
<body>
<h1>{{ title }}</h1>
{% if caveat %}<p class="caveat">{{ caveat }}</p>{% endif %}
<p>{{ report.setting }}</p>
<div class="verdict">{% for text in verdict %}<p>{{ text }}</p>{% endfor %}</div>
{% if caveats %}
<h2>Read with care</h2>
<ul>{% for text in caveats %}<li>{{ text }}</li>{% endfor %}</ul>
{% endif %}
{% for section in sections %}
<h2>{{ section.heading }}</h2>
<div class="scroll"><table>
<thead><tr><th scope="col">Model</th>
{% for name in section.header %}<th scope="col">{{ name }}</th>{% endfor %}</tr></thead>
<tbody>
{% for model, row in section.rows %}
<tr><th scope="row">{{ model }}</th>
{% for text in row %}
<td{% if text.endswith("*") %} class="set"{% endif %}>{{ text.rstrip("* ") }}</td>
{% endfor %}</tr>
{% endfor %}
</tbody></table></div>
<p class="small">Mean losses: lower is better. Bold, shaded cells are in the {{ level }} model
confidence set. The p-values are of Diebold&ndash;Mariano tests against the first row,
by {{ main }}.</p>
<img src="{{ section.plot }}" alt="Cumulative losses, {{ section.heading | lower }}">
{% endfor %}
<p class="small">A line rises on the days when its model does worse than the best. A steady slope is
a lasting difference, and a jump is a few days'. Models far behind run off the top.</p>
<h2>The models</h2>
<ul>{% for name, text in report.about.items() %}<li><b>{{ name }}</b>: {{ text }}</li>{% endfor %}
</ul>
<h2>The method</h2>
<p>A forecast H is of one day's matrix Y, and uses nothing after its origin. Between fits, new days
are filtered with fixed parameters. QLIKE is log&nbsp;det&nbsp;H + trace(H<sup>&minus;1</sup>Y),
which punishes too low a forecast most. Frobenius and spectral are norms of H &minus; Y, so the most
volatile days dominate them. The portfolio has the least variance under H, with weights w that add
up to one; the table gives its realized variance w&prime;Yw, and its turnover, the sum of the
weights' absolute changes from day to day. The model confidence set holds the best model with
probability {{ level }}. A model that is fitted to returns and scored on realized matrices, or the
reverse, is first rescaled by the means of both over its window.</p>
{% if report.notes %}
<h2>The data</h2>
<ul>{% for text in report.notes %}<li>{{ text }}</li>{% endfor %}</ul>
{% endif %}
<h2>The numbers</h2>
<ul>
{% for name, about, content in files %}
<li><a download="{{ name }}" href="{{ content }}">{{ name }}</a>: {{ about }}</li>
{% endfor %}
</ul>
</body>
</html>
"""


def write_page(report: words.Report, title: str, caveat: str, path: Path) -> None:
    """The CSVs are written beside the page too."""
    files = []
    for name, frame in report.files().items():
        write_csv(frame, beside := path.with_name(name), digits=8)
        files.append((name, words.FILES[name], _embedded("text/csv", beside.read_bytes())))
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    page = environment.from_string(_TEMPLATE).render(
        title=title or "Which model forecasts best?",
        caveat=caveat,
        report=report,
        level=f"{100 * report.level:g}%",
        main=MEASURES[report.main_loss],
        verdict=words.verdict(report),
        caveats=words.caveats(report),
        sections=[_section(report, horizon) for horizon in report.horizons],
        files=files,
    )
    write_text(page, path)


def _embedded(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _section(report: words.Report, horizon: int) -> dict[str, Any]:
    cells = words.cells(report, horizon).rename(columns=MEASURES)
    pvalues = report.against_best(report.main_loss, horizon).map(words.pvalue)
    cells["p-value"] = pd.Series(pvalues, cells.index, dtype=object).fillna("")
    replaced = report.ranked("frobenius", horizon)["replaced"]
    if replaced.any():
        cells["Days replaced"] = replaced.map("{:,}".format)
    tables = {
        MEASURES[loss]: table
        for (loss, h), table in report.losses.items()
        if h == horizon and loss != "turnover"
    }
    return {
        "heading": words.ahead(horizon).capitalize(),
        "header": list(cells.columns),
        "rows": [(model, list(row)) for model, row in cells.iterrows()],
        "plot": _embedded(
            "image/svg+xml", render(plot_cumulative(tables, list(report.about)), "svg")
        ),
    }
