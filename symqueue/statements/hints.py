"""Hints: how a step follows from the one before. The checker tests a hint before it trusts it.

Hints act on the left side in turn. They name a bound variable by a symbol of the same name.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.errors import InputError
from symqueue.statements.expressions import expression_or_none


@dataclass(frozen=True)
class Hint:
    """A certificate, or the name of an argument, that a prover can check."""

    def describe(self) -> str:
        """A few words for a reader, such as "substituting u = 1/t"."""
        raise NotImplementedError


def _formula(value: Any, hint: Hint) -> sp.Expr:
    expression = expression_or_none(value)
    if expression is None:
        name = type(hint).__name__
        raise InputError(f"{name} takes a number or a SymPy expression, not {value!r}")
    return expression


def _text(expression: sp.Expr) -> str:
    return str(expression).replace("**", "^")


@dataclass(frozen=True, init=False)
class Substitute(Hint):
    """New variables of integration or summation: `Substitute({x: 1/v, y: u/v})`.

    Each value holds one new variable, and may hold those that are bound further out.
    """

    values: tuple[tuple[sp.Symbol, sp.Expr], ...]

    def __init__(self, values: Mapping[sp.Symbol, Any]) -> None:
        if not isinstance(values, Mapping) or not all(isinstance(x, sp.Symbol) for x in values):
            raise InputError("Substitute takes a dict from old variables to their values")
        pairs = tuple((old, _formula(value, self)) for old, value in values.items())
        object.__setattr__(self, "values", pairs)

    def describe(self) -> str:
        return "substituting " + ", ".join(f"{old} = {_text(new)}" for old, new in self.values)


@dataclass(frozen=True)
class SwapOrder(Hint):
    """The sums and integrals in the order of the right side, by Tonelli's or Fubini's theorem."""

    def describe(self) -> str:
        return "changing the order of integration or summation"


@dataclass(frozen=True)
class Antiderivative(Hint):
    """An antiderivative for the innermost integral, up to a constant factor."""

    primitive: sp.Expr

    def __post_init__(self) -> None:
        object.__setattr__(self, "primitive", _formula(self.primitive, self))

    def describe(self) -> str:
        return f"with the antiderivative {_text(self.primitive)}"


@dataclass(frozen=True)
class ByParts(Hint):
    """The innermost integrand is u v', up to a constant factor."""

    u: sp.Expr
    v: sp.Expr

    def __post_init__(self) -> None:
        object.__setattr__(self, "u", _formula(self.u, self))
        object.__setattr__(self, "v", _formula(self.v, self))

    def describe(self) -> str:
        return f"integrating by parts with u = {_text(self.u)}, v = {_text(self.v)}"


@dataclass(frozen=True)
class Telescope(Hint):
    """The innermost summand is primitive(k + 1) - primitive(k), up to a constant factor."""

    primitive: sp.Expr

    def __post_init__(self) -> None:
        object.__setattr__(self, "primitive", _formula(self.primitive, self))

    def describe(self) -> str:
        return f"telescoping with {_text(self.primitive)}"


@dataclass(frozen=True, init=False)
class Via(Hint):
    """An intermediate line, which is proved from the one before with hints of its own."""

    line: sp.Expr
    by: tuple[Hint, ...]

    def __init__(self, line: Any, by: Hint | Iterable[Hint] = ()) -> None:
        hints = tuple(by) if isinstance(by, Iterable) else (by,)
        if not all(isinstance(hint, Hint) for hint in hints):
            raise InputError(f"Via takes a line and its hints, such as SwapOrder(), not {by!r}")
        object.__setattr__(self, "line", _formula(line, self))
        object.__setattr__(self, "by", hints)

    def describe(self) -> str:
        return ", ".join(hint.describe() for hint in self.by) or "through an intermediate line"
