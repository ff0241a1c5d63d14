"""LaTeX mathematics in Typst's notation, by way of the MathML that the web page shows."""

from __future__ import annotations

import json
from functools import cache
from xml.etree import ElementTree

from latex2mathml.converter import convert

_ACCENTS = {"^": "hat", "~": "tilde", "¯": "macron", "―": "overline", "˙": "dot"}
_FORMS = {
    "msub": "attach({}, b: {})",
    "msup": "attach({}, t: {})",
    "msubsup": "attach({}, b: {}, t: {})",
    "munder": "attach({}, b: {})",
    "munderover": "attach({}, b: {}, t: {})",
    "mfrac": "frac({}, {})",
    "mroot": "root({1}, {0})",
}


def quoted(words: str) -> str:
    """A Typst string, in which nothing is markup. Its escapes are among JSON's."""
    return json.dumps(
        "".join(c if c >= " " or c == "\n" else " " for c in words), ensure_ascii=False
    )


@cache
def typst_math(latex: str) -> str:
    return _element(ElementTree.fromstring(convert(latex)))


def _element(element: ElementTree.Element) -> str:
    tag, parts = element.tag.rpartition("}")[2], [_element(child) for child in element]
    match tag:
        case "math" | "mrow" | "mstyle":
            stretched = len(element) > 1 and element[0].get("fence") == "true"
            return f"lr({' '.join(parts)})" if stretched else " ".join(parts) or '""'
        case "mi" | "mo" | "mn":
            return _token(element.text or "", tag, element.get("mathvariant") == "normal")
        case "mtext":
            return quoted(element.text or "")
        case "mspace":
            width = element.get("width", "")
            return f"#h({width})" if width.endswith("em") else ""
        case "msqrt":
            return f"sqrt({' '.join(parts)})"
        case "mover" if element[1].text in _ACCENTS:
            return f"{_ACCENTS[element[1].text]}({parts[0]})"
        case "msup" if element[1].text == "\N{PRIME}":
            return f"{parts[0]}'"
        case _ if tag in _FORMS:
            return _FORMS[tag].format(*parts)
    raise ValueError(f"the report cannot set the MathML element {tag} in Typst")


def _token(symbol: str, tag: str, upright: bool) -> str:
    if tag == "mn":
        return symbol if symbol.replace(".", "", 1).isdigit() else quoted(symbol)
    if len(symbol) > 1:
        return f"op({quoted(symbol)})"
    if symbol.isalpha():
        return f"upright({symbol})" if upright else symbol
    return "\\" + symbol if symbol.strip() else ""
