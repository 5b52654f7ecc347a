"""What is to be shown, and the form of a method that reduces it to simpler goals."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import sympy as sp

from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Atom
from symqueue.checking.provers.forms.samples import Sample, samples, signs_at
from symqueue.checking.provers.forms.sign import Sign
from symqueue.statements.domain import Domain
from symqueue.statements.verdicts import Proof

_PLAIN = ("signs of factors", "exact arithmetic")
SAMPLES = 8
MOST_CHARACTERS_SHOWN = 120


@dataclass(frozen=True)
class Goal:
    """The value is positive on the field's domain, or if not strict, never negative.

    `search` settles a lesser goal, given as an expression, a domain and its strictness. `used`
    names the methods that led here.
    """

    field: Field
    value: Ratio
    strict: bool
    search: Callable[[sp.Expr, Domain, bool, tuple[str, ...]], Proof | None]
    used: tuple[str, ...] = ()

    @property
    def sign(self) -> Sign:
        return Sign.above_zero(self.strict)

    @property
    def variables(self) -> list[Atom]:
        """The symbols of the value, those in the fewest other atoms first."""
        symbols = self.value.symbols
        found = [atom for atom in self.field.live(sp.Symbol) if atom.expression in symbols]
        inner = [atom.expression for atom in self.value.atoms if atom.kind is not sp.Symbol]
        return sorted(found, key=lambda a: (a.integer, not any(e.has(a.expression) for e in inner)))

    @cached_property
    def points(self) -> list[Sample]:
        return samples(self.field, SAMPLES)

    def signs(self, value: Ratio) -> list[Sign]:
        """The value's sign at each sample point, or ANY where it is not certain."""
        return signs_at(value, self.points)

    def seen(self, value: Ratio) -> Sign:
        """The signs that a value certainly takes at the sample points."""
        return Sign(sum({sign.value for sign in self.signs(value) if sign is not Sign.ANY}))

    def reduce(
        self, method: str, expression: sp.Expr, domain: Domain, strict: bool
    ) -> Proof | None:
        return self.search(expression, domain, strict, (*self.used, method))

    def __str__(self) -> str:
        return f"{shown(self.value)} {'>' if self.strict else '>='} 0"

    def about(self, value: Ratio) -> "Goal":
        return replace(self, value=value)


def joined(method: str, step: str, *parts: Proof) -> Proof:
    return Proof(method, (step, *(line for part in parts for line in part.steps)))


def weightiest(parts: list[Proof]) -> str:
    """The name of the least elementary method among the parts."""
    return max(
        (part.method for part in parts),
        key=lambda name: (name not in _PLAIN, len(name)),
        default=_PLAIN[0],
    )


def shown(value: Ratio | sp.Expr) -> str:
    if isinstance(value, Ratio) and value.size > MOST_CHARACTERS_SHOWN // 4:
        return f"an expression of {value.size - 1} terms"
    text = str(value.expression if isinstance(value, Ratio) else value)
    text = text.replace("**", "^").replace("#", "_")
    return text if len(text) <= MOST_CHARACTERS_SHOWN else text[:MOST_CHARACTERS_SHOWN] + "..."
