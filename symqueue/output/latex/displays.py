"""Claims, conditions and definitions as rows of a display."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

import sympy as sp

from symqueue.output.latex.breaking import BREAK, breakable, lines, width
from symqueue.output.latex.printer import RELATIONS, latex
from symqueue.statements.claims import (
    Asymptotic,
    Claim,
    Rounding,
    SimpleClaim,
    shown_parts,
    trees_of,
)
from symqueue.statements.expressions import Named

# In ems. The standard article class sets lines of 34.5.
ARTICLE_ROOM = 32.0
_INDENT = 3.5

_DECLARED = (
    (("is_integer", "is_positive"), r"\in \{1, 2, \dots\}"),
    (("is_integer", "is_nonnegative"), r"\in \{0, 1, \dots\}"),
    (("is_integer",), r"\in \mathbb{Z}"),
    (("is_positive",), "> 0"),
    (("is_nonnegative",), r"\geq 0"),
    (("is_negative",), "< 0"),
    (("is_nonpositive",), r"\leq 0"),
)

Row = Sequence[sp.Basic | str]
"""One formula: expressions, and between them LaTeX such as a relation."""


def claim_rows(claim: Claim) -> list[Row]:
    """A row for each formula of the claim. Links that share a side make one chain."""
    rows: list[list[sp.Basic | str]] = []
    shared = _shared_assumptions(claim)
    for part in shown_parts(claim):
        left, *rest = _row(part)
        if own := [condition for condition in part.assumptions if condition not in shared]:
            rest.append(rf"\quad \text{{if }} {conditions_latex(own)}")
        if rows and rows[-1][-1] == left and not left.is_Number:  # type: ignore[union-attr]
            rows[-1] += rest
        else:
            rows.append([left, *rest])
    return list(rows)


def _shared_assumptions(claim: Claim) -> list[sp.Basic]:
    """Those that every part makes, or need not make because it lacks one of their symbols."""
    parts = [(set(p.assumptions), _symbols(p)) for p in shown_parts(claim)]
    stated = dict.fromkeys(a for part in shown_parts(claim) for a in part.assumptions)
    return [a for a in stated if all(a in own or not a.free_symbols <= used for own, used in parts)]


def _symbols(claim: Claim) -> set[sp.Symbol]:
    return {symbol for tree in trees_of(claim) for symbol in tree.free_symbols if symbol.is_Symbol}


def _row(claim: SimpleClaim) -> Row:
    if isinstance(claim, Rounding):
        return [claim.left, rf"\approx {_decimal(claim.decimal)}"]
    if isinstance(claim, Asymptotic):
        limit = rf"\quad ({latex(claim.variable)} \to {latex(claim.point)})"
        return [claim.left, r"\sim", claim.right, limit]
    return [claim.left, RELATIONS[claim.relation], claim.right]


def _decimal(text: str) -> str:
    digits, _, exponent = text.lower().partition("e")
    return f"{Decimal(digits):f}" + (rf" \times 10^{{{int(exponent)}}}" if exponent else "")


def definition_rows(quantities: Iterable[sp.Expr]) -> list[Row]:
    """`name = definition` for a named quantity, and any other expression as it is."""
    return [[q, "=", q.definition] if isinstance(q, Named) else [q] for q in quantities]


def row_latex(row: Row) -> str:
    return " ".join(part if isinstance(part, str) else latex(part) for part in row)


def claim_latex(claim: Claim) -> str:
    """The claim on one line of math mode, without the assumptions of `domain_latex`."""
    return r", \qquad ".join(map(row_latex, claim_rows(claim)))


def conditions_latex(conditions: Iterable[sp.Basic]) -> str:
    """Conditions on one line of math mode."""
    return r",\; ".join(map(latex, conditions))


def domain_latex(claim: Claim) -> list[str]:
    """What the claim assumes, with the signs and integrality that its symbols declare."""
    symbols = sorted(_symbols(claim), key=str)
    groups: dict[str, list[str]] = {}
    for symbol in symbols:
        kinds = (kind for flags, kind in _DECLARED if all(getattr(symbol, f) for f in flags))
        if kind := next(kinds, None):
            groups.setdefault(kind, []).append(latex(symbol))
    declared = [f"{', '.join(names)} {kind}" for kind, names in groups.items()]
    return [*declared, *map(latex, _shared_assumptions(claim))]


def row_lines(row: Row, room: float) -> list[str]:
    """The row in lines that fit the room, broken before a relation where that is enough."""
    if width(flat := row_latex(row)) <= room:
        return [flat]
    inner = room - _INDENT
    pieces = (
        f"{BREAK} {part} " if isinstance(part, str) else breakable(part, inner - 2) for part in row
    )
    return lines("".join(pieces), inner + 1)


def display(*rows: Row, room: float = ARTICLE_ROOM) -> str:
    r"""Unnumbered displays, one for each row, with long formulas broken to the room.

    >>> x = sp.Symbol("x")
    >>> print(display([x, "<", sp.exp(x)]))
    \[
      x < e^{x}
    \]
    """
    return "\n".join(_one_display(row_lines(row, room)) for row in rows)


def _one_display(broken: list[str]) -> str:
    first, *rest = broken
    if not rest:
        return f"\\[\n  {first}\n\\]"
    body = " \\\\\n".join([f"  &{first}", *(rf"  &\quad {line}" for line in rest)])
    return f"\\begin{{align*}}\n{body}\n\\end{{align*}}"
