"""A claim as it stands on a page: its formulas, its domain, and the names that it introduces."""

from collections.abc import Iterable
from dataclasses import dataclass

import sympy as sp

from symqueue.output.latex.displays import Row, claim_rows, definition_rows, domain_latex
from symqueue.statements.claims import Claim, trees_of
from symqueue.statements.expressions import Named, named_quantities
from symqueue.statements.trees import folded_size

# A definition with more nodes than this fills pages, and nobody would read it.
_LARGEST_DEFINITION = 400


@dataclass(frozen=True)
class Block:
    rows: list[Row]
    domain: list[str]
    where: list[Row]


class Glossary:
    """Remembers what each name last meant, so that a page defines it only when that changes."""

    def __init__(self) -> None:
        self._meanings: dict[str, sp.Expr] = {}

    def claim(self, claim: Claim | None) -> Block:
        if claim is None:
            return Block([], [], [])
        where = self._new(named_quantities(*trees_of(claim)))
        return Block(claim_rows(claim), domain_latex(claim), where)

    def definition(self, quantities: tuple[sp.Expr, ...]) -> Block:
        used = [named for named in named_quantities(*quantities) if named not in quantities]
        where = self._new(used)
        self._new(quantity for quantity in quantities if isinstance(quantity, Named))
        return Block(definition_rows(quantities), [], where)

    def _new(self, quantities: Iterable[Named]) -> list[Row]:
        changed = [q for q in quantities if self._meanings.get(q.name) != q.definition]
        self._meanings |= {quantity.name: quantity.definition for quantity in changed}
        return definition_rows(
            q for q in changed if folded_size(q.definition) <= _LARGEST_DEFINITION
        )
