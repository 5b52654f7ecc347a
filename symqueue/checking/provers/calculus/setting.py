"""What a method may take for granted, and how it declines."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from traceback import walk_tb
from typing import Any, TypeVar

import sympy as sp
from sympy.polys.polyerrors import BasePolynomialError

from symqueue.checking.provers.normal_form import vanishes
from symqueue.checking.provers.signs import implied
from symqueue.statements.domain import Domain

Result = TypeVar("Result")
UNDEFINED = (sp.nan, sp.zoo, sp.AccumBounds)
NOT_FINITE = (*UNDEFINED, sp.oo, -sp.oo)

# How SymPy says that it cannot go on, as when it is asked to compare with an undefined value.
_REFUSALS = (BasePolynomialError, NotImplementedError, TypeError, ValueError)


class Declined(Exception):
    """The method does not apply, or one of its conditions could not be shown."""


@dataclass(frozen=True)
class Setting:
    """A domain, with the variables that sums and integrals have bound inside it.

    `wanted` collects conditions on the parameters that would have let a method go on, so that the
    proof can be split into cases. `nearby` settles conditions close to a point that a limit or a
    derivative looks at. `thorough` allows the slow sources of candidates.
    """

    domain: Domain
    bound: frozenset[sp.Symbol] = frozenset()
    nearby: Callable[[sp.Basic], bool] | None = None
    thorough: bool = False
    steps: list[str] = field(default_factory=list)
    wanted: list[sp.Basic] = field(default_factory=list)

    def where(self, *conditions: sp.Basic) -> "Setting":
        return replace(self, domain=self.domain.where(*conditions))

    def within(self, variable: sp.Symbol, low: sp.Expr, high: sp.Expr, *, ends: bool) -> "Setting":
        """Bind a variable to a range, with or without its finite ends."""
        below = sp.Le if ends else sp.Lt
        if low.has(sp.I, *UNDEFINED) or high.has(sp.I, *UNDEFINED):
            raise Declined
        pairs = [(a, b) for a, b in ((low, variable), (variable, high)) if not infinite(a, b)]
        domain = self.domain.where(*(below(a, b) for a, b in pairs), symbols=[variable])
        return replace(self, domain=domain, bound=self.bound | {variable})

    def close_to(
        self,
        variable: sp.Symbol,
        low: sp.Expr,
        high: sp.Expr,
        settles: Callable[[sp.Rel, set[sp.Symbol]], bool],
    ) -> "Setting":
        """Bind a variable to the part of an open range that lies close to one point.

        `settles` judges a relation in the variable there, given the symbols bound so far.
        """

        def nearby(condition: sp.Basic) -> bool:
            if isinstance(condition, sp.And | sp.Or):
                combine = all if isinstance(condition, sp.And) else any
                return combine(near.holds(part) for part in condition.args)
            if not condition.has(variable):
                return self.holds(condition)
            return isinstance(condition, sp.Rel) and settles(condition, set(near.domain.symbols))

        near = replace(self.within(variable, low, high, ends=False), nearby=nearby)
        return near

    def holds(self, condition: sp.Basic) -> bool:
        if condition in (sp.true, sp.false):
            return bool(condition)
        if implied(condition, self.domain.where(symbols=condition.free_symbols)):
            return True
        return self.nearby is not None and self.nearby(condition)

    def zero(self, expression: sp.Expr) -> bool:
        if expression.is_Rational:
            return expression == 0
        return vanishes(expression, self.domain.where(symbols=expression.free_symbols))

    def require(self, *conditions: sp.Basic) -> None:
        if not all(self.holds(condition) for condition in conditions):
            raise Declined

    def insist(self, *conditions: sp.Basic) -> None:
        """Like `require`, for conditions whose exceptions are worth proving apart."""
        for condition in conditions:
            if not self.holds(condition):
                self.wish(condition)
                raise Declined

    def wish(self, condition: sp.Basic) -> None:
        if self.bound.isdisjoint(condition.free_symbols) and not self.holds(~condition):
            self.wanted.append(condition)

    def branch(
        self,
        condition: sp.Basic,
        then: Callable[["Setting"], sp.Expr],
        otherwise: Callable[["Setting"], sp.Expr],
    ) -> sp.Expr:
        """The value on whichever side of the condition the domain lies, or on both."""
        if self.holds(condition):
            return then(self)
        if self.holds(~condition):
            return otherwise(self)
        if self.bound.isdisjoint(condition.free_symbols):
            self.wanted.append(condition)
            raise Declined
        first, second = then(self.where(condition)), otherwise(self.where(~condition))
        return sp.Piecewise((first, condition), (second, True))

    def note(self, step: str) -> None:
        self.steps.append(step)

    def first(self, methods: Iterable[Callable[..., Result]], *arguments: Any) -> Result:
        """The answer of the first method that does not decline. Each gets this setting last."""
        noted, wished = len(self.steps), len(self.wanted)
        for method in methods:
            in_vain = len(self.wanted)
            try:
                answer = method(*arguments, self)
            except (Declined, *_REFUSALS) as error:
                if not isinstance(error, Declined) and not _raised_by_sympy(error):
                    raise
                del self.steps[noted:]
                continue
            del self.wanted[wished:in_vain]
            return answer
        raise Declined

    def tried(self, method: Callable[..., Result], *arguments: Any) -> Result | None:
        try:
            return self.first([method], *arguments)
        except Declined:
            return None


def _raised_by_sympy(error: Exception) -> bool:
    *_, (frame, _line) = walk_tb(error.__traceback__)
    return frame.f_globals.get("__name__", "").startswith("sympy.")


def infinite(*ends: sp.Expr) -> bool:
    return any(end in (sp.oo, -sp.oo) for end in ends)


def fresh_variable(name: str, *, whole: bool) -> sp.Dummy:
    return sp.Dummy(name, integer=True) if whole else sp.Dummy(name, real=True)


def margin_of(condition: sp.Rel) -> sp.Expr:
    """The larger side of an inequality minus the smaller; for `!=`, the left minus the right."""
    if isinstance(condition, sp.Ne):
        return condition.lhs - condition.rhs
    return condition.gts - condition.lts


def positive(expression: sp.Expr) -> sp.Basic:
    return _sign(sp.Gt, expression)


def nonnegative(expression: sp.Expr) -> sp.Basic:
    return _sign(sp.Ge, expression)


def nonzero(expression: sp.Expr) -> sp.Basic:
    return sp.false if expression.has(*UNDEFINED) else sp.Ne(expression, 0)


def _sign(relation: type, expression: sp.Expr) -> sp.Basic:
    if expression.has(sp.I, *UNDEFINED) or expression.is_extended_real is False:
        return sp.false
    # SymPy compares irrational constants in floating point, which is not a proof.
    return relation(expression, 0, evaluate=not expression.is_number or expression.is_Rational)
