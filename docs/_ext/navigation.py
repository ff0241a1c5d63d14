"""Build the sidebar from the `navigation` setting, and make the README the site's first page."""

import shutil

from sphinx.util.matching import patfilter


def _add_sidebar(app, page, source):
    if page != app.config.root_doc:
        return
    left = sorted(app.env.found_docs - {page})
    for heading, patterns in app.config.navigation.items():
        pages = list(dict.fromkeys(p for pattern in patterns for p in patfilter(left, pattern)))
        left = [other for other in left if other not in pages]
        lines = ["```{toctree}", ":hidden:", f":caption: {heading}", "", *pages, "```"]
        source[0] += "\n\n" + "\n".join(lines)


def _write_index(app, error):
    if error is None:
        shutil.copy(app.outdir / f"{app.config.root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.add_config_value("navigation", {}, "env")
    app.connect("source-read", _add_sidebar)
    app.connect("build-finished", _write_index)
