"""Set formulas as MathML when the site is built, so that it needs no script and no network."""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.util import logging


def _mathml(node, display):
    latex = node.astext()
    if display == "block" and "\n\n" in latex.strip():  # the directive's way to give several
        return "".join(_converted(part, display, node) for part in latex.strip().split("\n\n"))
    return _converted(latex, display, node)


def _converted(latex, display, node):
    # A font's prime is small and raised already. As a superscript it all but vanishes in Chrome.
    latex = latex.replace("{aligned}", "{align*}").replace("'", "\\text{\N{PRIME}}")
    if "&" in latex and r"\begin" not in latex:
        latex = rf"\begin{{align*}}{latex}\end{{align*}}"
    mathml = convert(latex, display=display)
    if unknown := re.findall(r">(\\[A-Za-z]+)<", mathml):
        logging.getLogger(__name__).warning("unknown in a formula: %s", unknown, location=node)
    return mathml


def _inline(translator, node):
    translator.body.append(_mathml(node, "inline"))
    raise nodes.SkipNode


def _block(translator, node):
    opening = translator.starttag(node, "div", CLASS="math")
    translator.body.append(f"{opening}{_mathml(node, 'block')}</div>")
    raise nodes.SkipNode


def setup(app):
    app.add_html_math_renderer("mathml", (_inline, None), (_block, None))
