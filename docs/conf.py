"""The site that `make docs` builds from the README, docs/ and the docstrings.

Its source folder is the repository's root, so that links read the same on the site as on GitHub.
"""

import sys
from pathlib import Path

import covdyn

sys.path.insert(0, str(Path(__file__).parent / "_ext"))

project = "covdyn"
release = covdyn.__version__
copyright = "the covdyn developers"

extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "mathml",
    "navigation",
    "reference_pages",
]
root_doc = "README"
include_patterns = ["README.md", "docs/*.md", "docs/api/*.rst", "reference/README.md"]
exclude_patterns = [".*", "build", "data", "results", "src", "tests"]  # not to be searched

# The sidebar. A page goes under the first heading with a pattern that matches it.
navigation = {
    "Getting started": ["docs/tutorial"],
    "Your data": ["docs/files", "docs/screen*", "docs/realized"],
    "Forecasting": ["docs/forecasting", "docs/comparison", "docs/backtest*", "docs/fits"],
    "Models": ["docs/*mixture", "docs/dcc", "docs/models-*", "docs/inference"],
    "The replication": [
        "docs/workflow",
        "docs/scorecard",
        "docs/exhibits",
        "docs/study-*",
        "docs/data",
        "reference/README",
        "docs/report",
        "docs/cluster",
    ],
    "Reference": ["docs/api/index", "docs/api/command-line", "docs/commands", "docs/*"],
}

myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_digits = False  # "$5 and $6" is not a formula
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
highlight_language = "none"
smartquotes_action = "D"  # dashes only: a transpose must not become a curly quote

default_role = "name"  # see _ext/reference_pages.py
autodoc_member_order = "groupwise"
autodoc_typehints = "none"  # the docstrings give the types in users' terms
napoleon_google_docstring = False
napoleon_custom_sections = [("Attributes", "params_style")]
napoleon_use_param = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"covdyn {release}"
html_static_path = ["_static"]
html_css_files = ["site.css"]
html_math_renderer = "mathml"
html_copy_source = False
html_domain_indices = False
