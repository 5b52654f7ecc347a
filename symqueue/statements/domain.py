"""The set of values that a claim speaks of."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import sympy as sp

from symqueue.statements.expressions import unfold

Point = Mapping[sp.Symbol, sp.Expr]

_SIGNS = (
    ("is_positive", sp.Gt),
    ("is_negative", sp.Lt),
    ("is_nonnegative", sp.Ge),
    ("is_nonpositive", sp.Le),
    ("is_nonzero", sp.Ne),
)


@dataclass(frozen=True)
class Domain:
    """Real symbols, integer where they say so, and every condition on them.

    The signs that symbols were declared with are among the conditions.
    """

    symbols: tuple[sp.Symbol, ...] = ()
    conditions: tuple[sp.Basic, ...] = ()

    @classmethod
    def of(cls, expressions: Iterable[sp.Basic], assumptions: Iterable[sp.Basic] = ()) -> "Domain":
        return cls().where(*assumptions, symbols=[s for e in expressions for s in e.free_symbols])

    def where(self, *conditions: sp.Basic, symbols: Iterable[sp.Symbol] = ()) -> "Domain":
        """The part of the domain where the conditions hold, extended by any new symbols."""
        stated = [part for condition in conditions for part in _conjuncts(unfold(condition))]
        found = {*self.symbols, *symbols, *(s for part in stated for s in part.free_symbols)}
        ordered = tuple(sorted(found, key=sp.default_sort_key))
        declared = [sign for symbol in ordered for sign in _declared(symbol)]
        return Domain(ordered, tuple(dict.fromkeys((*self.conditions, *declared, *stated))))


def _conjuncts(condition: sp.Basic) -> list[sp.Basic]:
    if isinstance(condition, sp.And):
        return [part for argument in condition.args for part in _conjuncts(argument)]
    return [] if condition is sp.true else [condition]


def _declared(symbol: sp.Symbol) -> list[sp.Basic]:
    signs = [sign(symbol, 0, evaluate=False) for flag, sign in _SIGNS if getattr(symbol, flag)]
    return signs[:1]
