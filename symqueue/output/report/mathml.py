"""Formulas as MathML, which browsers typeset without scripts or fonts from the network."""

import re
from xml.etree import ElementTree

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

from symqueue.output.latex.displays import Row, row_lines
from symqueue.output.latex.text import name_latex, prose_parts

_PAGE_ROOM = 46.0
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]+);")


def inline(formula: str, display: str = "inline") -> Markup:
    # Browsers size a lone bracket by its neighbours; the converter's fixed sizes fit badly.
    tree = convert_to_element(re.sub(r"\\bigg[lr]", r"\\Big", formula), display=display)
    for node in tree.iter():
        # The converter leaves character references in the text, which the writer would escape.
        node.text = node.text and _REFERENCE.sub(lambda match: chr(int(match[1], 16)), node.text)
    tree.attrib.pop("xmlns", None)
    return Markup(ElementTree.tostring(tree, encoding="unicode", short_empty_elements=False))


def lines(row: Row) -> list[Markup]:
    """One element for each line, since the converter's aligned rows are not valid XML."""
    return [inline(line, "block") for line in row_lines(row, _PAGE_ROOM)]


def prose(text: str) -> Markup:
    """Escaped text, with the names of symbols set as mathematics."""
    return Markup().join(inline(name_latex(p)) if math else p for math, p in prose_parts(text))
