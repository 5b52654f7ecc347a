"""Sums and integrals inside one another, seen as one body over a region."""

from dataclasses import dataclass, replace

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from symqueue.algebra.terms import root, slope, split_factors
from symqueue.checking.provers.calculus.kinks import resolved
from symqueue.checking.provers.calculus.regularity import continuous
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    fresh_variable,
    infinite,
    nonnegative,
    positive,
)
from symqueue.statements.expressions import rebuild, substitute


@dataclass(frozen=True)
class Range:
    kind: type
    variable: sp.Symbol
    low: sp.Expr
    high: sp.Expr

    @property
    def discrete(self) -> bool:
        return self.kind is not sp.Integral

    @property
    def ordered(self) -> sp.Basic:
        """The condition that the range is not reversed."""
        if infinite(self.low, self.high):
            return sp.true if self.low == -sp.oo or self.high == sp.oo else sp.false
        return nonnegative(self.high - self.low + (1 if self.discrete else 0))

    def inside(self, setting: Setting) -> Setting:
        return setting.within(self.variable, self.low, self.high, ends=self.discrete)

    def bounding(self, setting: Setting) -> "Range":
        """A range that holds the variable. One that may be reversed says nothing about it."""
        return self if setting.holds(self.ordered) else replace(self, low=-sp.oo, high=sp.oo)

    def over(self, body: sp.Expr) -> sp.Expr:
        return rebuild(self.kind, [body, sp.Tuple(self.variable, self.low, self.high)])

    def replacing(self, values: dict[sp.Symbol, sp.Expr]) -> "Range":
        return replace(self, low=self.low.xreplace(values), high=self.high.xreplace(values))


def outermost(node: ExprWithLimits) -> tuple[sp.Expr, Range]:
    """The body and the outermost range of a definite sum, product or integral, freshly named."""
    *inner, limit = node.limits
    if len(limit) != 3:
        raise Declined
    variable, low, high = limit
    body = rebuild(node.func, [node.function, *inner]) if inner else node.function
    fresh = fresh_variable(variable.name, whole=not isinstance(node, sp.Integral))
    return substitute(body, {variable: fresh}), Range(node.func, fresh, low, high)


@dataclass(frozen=True)
class Nest:
    """A body under its ranges, the outermost first."""

    body: sp.Expr
    ranges: tuple[Range, ...] = ()

    @classmethod
    def of(cls, expression: sp.Expr, *, deep: bool = True) -> "Nest":
        """Move every factor inside. A product of two integrals becomes a double one."""
        nodes, body = split_factors(expression, lambda f: isinstance(f, sp.Sum | sp.Integral))
        ranges: list[Range] = []
        for node in sp.Mul.make_args(nodes) if nodes != 1 else ():
            inner_body, outer = outermost(node)
            inner = cls.of(inner_body) if deep else cls(inner_body)
            body, ranges = body * inner.body, [*ranges, outer, *inner.ranges]
        return cls(body, tuple(ranges))

    def inside(self, setting: Setting) -> Setting:
        for each in self.ranges:
            setting = each.inside(setting)
        return setting

    def as_expression(self) -> sp.Expr:
        body = self.body
        for each in reversed(self.ranges):
            body = each.over(body)
        return body

    def require_any_order(self, setting: Setting) -> None:
        """What Tonelli's or Fubini's theorem needs: one sign, or nothing that can diverge."""
        inside = compact = setting
        for each in self.ranges:
            inside.require(each.ordered)
            inside = each.inside(inside)
            compact = compact.within(each.variable, each.low, each.high, ends=True)
        if not any(infinite(each.low, each.high) for each in self.ranges) and (
            all(each.discrete for each in self.ranges) or continuous(self.body, None, compact)
        ):
            return
        variables = [each.variable for each in self.ranges]
        _, moving = self.body.as_independent(*variables, as_Add=False)
        factors = sp.Mul.make_args(moving)
        if not all(_one_sign(f, inside) for f in factors) and not _one_sign(moving, inside):
            raise Declined

    def swapped(self, setting: Setting) -> "Nest":
        """The first two ranges in the other order, over the same region."""
        outer, inner, *rest = self.ranges
        u, v = outer.variable, inner.variable
        lows, highs, ends = [outer.low], [outer.high], []
        for end, is_low in ((inner.low, True), (inner.high, False)):
            rate = slope(end, u)
            if rate is None or (rate != 0 and outer.discrete != inner.discrete):
                raise Declined
            if rate == 0:
                ends.append(end)
                continue
            if outer.discrete and abs(rate) != 1:
                raise Declined
            rising = setting.holds(positive(rate))
            setting.require(positive(rate if rising else -rate))
            (highs if is_low == rising else lows).append(root(end - v, u))
            extreme = outer.low if is_low == rising else outer.high
            ends.append(
                (-sp.oo if is_low else sp.oo) if infinite(extreme) else end.xreplace({u: extreme})
            )
        first = replace(inner, low=ends[0], high=ends[1])
        inside = first.inside(setting)
        low, high = resolved(sp.Max(*lows), inside), resolved(sp.Min(*highs), inside)
        second = replace(outer, low=low, high=high)
        setting.require(first.ordered)
        inside.require(second.ordered)
        return Nest(self.body, (first, second, *rest))


def _one_sign(factor: sp.Expr, inside: Setting) -> bool:
    return inside.holds(nonnegative(factor)) or inside.holds(nonnegative(-factor))
