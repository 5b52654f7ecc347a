"""What can be claimed. A claim speaks of every value that its symbols and assumptions allow."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

import sympy as sp

from symqueue.statements.hints import Hint

Relation = Literal["=", "!=", "<", "<=", ">", ">="]
Assumptions = tuple[sp.Basic, ...]


@dataclass(frozen=True)
class Comparison:
    """An identity or an inequality. In a derivation the printed side is the right one."""

    left: sp.Expr
    relation: Relation
    right: sp.Expr
    assumptions: Assumptions = ()
    by: tuple[Hint, ...] = ()

    def mapped(self, change: Callable[[sp.Basic], sp.Basic]) -> "Comparison":
        """The claim with the change made to both sides and to each assumption."""
        left, right, *assumed = map(change, (self.left, self.right, *self.assumptions))
        return replace(self, left=left, right=right, assumptions=tuple(assumed))


@dataclass(frozen=True)
class Rounding:
    """The left side rounds to a printed decimal, such as "0.6179" or "1.12e-8"."""

    left: sp.Expr
    decimal: str
    assumptions: Assumptions = ()

    @property
    def right(self) -> sp.Expr:
        return sp.Rational(self.decimal)


@dataclass(frozen=True)
class Asymptotic:
    """The ratio of the sides tends to 1 as the variable tends to the point."""

    left: sp.Expr
    right: sp.Expr
    variable: sp.Symbol
    point: sp.Expr
    assumptions: Assumptions = ()


@dataclass(frozen=True)
class AllOf:
    """Several claims at once, such as the links of a chain. It is as strong as its weakest part."""

    parts: tuple["Claim", ...]


@dataclass(frozen=True)
class Family:
    """A theorem over laws or orders that no one formula covers, tested on labelled cases.

    `member` turns a case into a claim, and runs in the checker's worker. Cases never prove the
    theorem: the best verdict is `supported`, or `cited` where it names a source. `shown` is the
    general form for the page, and is not checked.
    """

    member: Callable[[Any], "Claim"]
    cases: tuple[tuple[str, Any], ...]
    source: str = ""
    shown: "Claim | None" = None


SimpleClaim = Comparison | Rounding | Asymptotic
Claim = SimpleClaim | AllOf | Family


def shown_parts(claim: Claim) -> Iterator[SimpleClaim]:
    """The formulas that stand for the claim on a page."""
    if isinstance(claim, AllOf):
        for part in claim.parts:
            yield from shown_parts(part)
    elif isinstance(claim, Family):
        if claim.shown is not None:
            yield from shown_parts(claim.shown)
    else:
        yield claim


def trees_of(claim: Claim) -> list[sp.Basic]:
    """The sides and then the assumptions of each formula that stands for the claim."""
    parts = shown_parts(claim)
    return [tree for part in parts for tree in (part.left, part.right, *part.assumptions)]
