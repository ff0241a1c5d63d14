"""The HTML of a comparison's page, which needs no other file, and of a list of such pages."""

from __future__ import annotations

import base64
from collections.abc import Iterable, Mapping
from typing import Any

import jinja2
import pandas as pd

from covdyn.plotting.comparison import plot_cumulative
from covdyn.plotting.files import render

_HEAD = """\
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
"""
_COMPARISON = """\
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
<img src="{{ section.losses | drawn(report.about) }}"
  alt="Cumulative losses, {{ section.heading | lower }}">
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
<li><a download="{{ name }}" href="{{ content | embedded("text/csv") }}">{{ name }}</a>:
{{ about }}</li>
{% endfor %}
</ul>
</body>
</html>
"""
_LIST = """\
<body>
<h1>{{ title }}</h1>
{% for page in pages %}
<h2><a href="{{ page.link | urlencode }}">{{ page.title }}</a></h2>
{% if page.caveat %}<p class="caveat">{{ page.caveat }}</p>{% endif %}
<div class="verdict">{% for text in page.verdict %}<p>{{ text }}</p>{% endfor %}</div>
{% if page.fitted %}
<p class="small"><a href="{{ page.link | replace("index.html", "fits.txt") | urlencode }}">Each
model, fitted to all the days</a></p>
{% endif %}
{% else %}
<p>There is no data set here. Add yours to the config under <code>comparison.own</code>, as
docs/comparison.md shows.</p>
{% endfor %}
</body>
</html>
"""


def comparison_page(**content: Any) -> str:
    return _filled(_COMPARISON, content)


def list_page(title: str, pages: list[dict[str, Any]]) -> str:
    return _filled(_LIST, {"title": title, "pages": pages})


def _filled(body: str, content: dict[str, Any]) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    environment.filters.update(embedded=_embedded, drawn=_drawn)
    return environment.from_string(_HEAD + body).render(content)


def _embedded(content: bytes, kind: str) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode()}"


def _drawn(losses: Mapping[str, pd.DataFrame], order: Iterable[str]) -> str:
    return _embedded(render(plot_cumulative(losses, list(order)), "svg"), "image/svg+xml")
