"""Formulas in LaTeX, plain text or Unicode, read into trees that SymPy has not evaluated.

The text becomes tokens (`lexer`, `groups`), the tokens become clauses and links (`clauses`,
`links`), and each side is read by recursive descent (`parser`) with a symbol table (`scope`).
The reader takes all of its input or refuses with the column.
"""

from symqueue.reading.formulas.typed import (
    read_assumptions,
    read_claim,
    read_expression,
    read_formula,
)

__all__ = ["read_assumptions", "read_claim", "read_expression", "read_formula"]
