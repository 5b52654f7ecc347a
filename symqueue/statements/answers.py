"""What `derive` finds for one quantity of a queue."""

from dataclasses import dataclass

import sympy as sp

from symqueue.statements.claims import Assumptions
from symqueue.statements.expressions import Named, named_quantities, unfold
from symqueue.statements.verdicts import Outcome, Verdict


@dataclass(frozen=True)
class Step:
    """A sentence of a derivation, and the equation that it leads to, if any."""

    says: str
    left: sp.Expr | None = None
    right: sp.Expr | None = None


@dataclass(frozen=True)
class Answer:
    """`formula` keeps named quantities folded. It is None only if the time ran out before it.

    `notation` is the quantity in symbols, such as E[W]. `value` is None while symbols remain, and
    `constants` holds short decimals for the named quantities that have a value.
    """

    quantity: str
    details: Verdict
    formula: sp.Expr | None = None
    notation: str = ""
    value: str | None = None
    stability: sp.Basic | None = None
    assumptions: Assumptions = ()
    constants: tuple[tuple[Named, str], ...] = ()
    steps: tuple[Step, ...] = ()

    @property
    def verdict(self) -> Outcome:
        return self.details.outcome

    @property
    def expression(self) -> sp.Expr | None:
        """The formula in the queue's own symbols, with every name replaced by its definition."""
        return None if self.formula is None else unfold(self.formula)

    @property
    def definitions(self) -> list[Named]:
        """The names in the formula and the stability condition, each before those it uses."""
        parts = (part for part in (self.stability, self.formula) if part is not None)
        quantities = named_quantities(*parts)
        height: dict[Named, int] = {}
        for quantity in quantities:
            used = named_quantities(quantity.definition)
            height[quantity] = 1 + max((height[other] for other in used), default=0)
        return sorted(quantities, key=lambda q: (-height[q], q.name == "rho", q.name))
