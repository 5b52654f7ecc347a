"""Formulas and text as LaTeX that needs only amsmath and amssymb."""

from symqueue.output.latex.displays import (
    claim_latex,
    claim_rows,
    conditions_latex,
    definition_rows,
    display,
    domain_latex,
)
from symqueue.output.latex.printer import latex
from symqueue.output.latex.text import escape

__all__ = [
    "claim_latex",
    "claim_rows",
    "conditions_latex",
    "definition_rows",
    "display",
    "domain_latex",
    "escape",
    "latex",
]
