"""Splitting a claim where a method needs a condition that holds on part of the domain."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits

from symqueue.algebra.terms import root, rounding_period, slope
from symqueue.checking.provers.calculus.closing import evaluated
from symqueue.checking.provers.calculus.nests import outermost
from symqueue.checking.provers.calculus.regularity import continuous, has_room
from symqueue.checking.provers.calculus.setting import (
    Setting,
    infinite,
    margin_of,
    nonnegative,
    nonzero,
)
from symqueue.statements.claims import Comparison
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute

_MOST_VALUES = 4


@dataclass(frozen=True)
class Case:
    claim: Comparison
    domain: Domain

    def where(self, condition: sp.Basic) -> "Case":
        return replace(self, domain=self.domain.where(condition))


def cases(whole: Case, condition: sp.Basic) -> Iterator[Case]:
    """Cases that together imply the claim. Where it can, a case fixes a symbol's value."""
    if isinstance(condition, sp.Ne):
        yield whole.where(condition)
        yield from _on_surface(whole, margin_of(condition))
    else:
        yield from _narrowed(whole, condition)
        yield from _narrowed(whole, ~condition)


def by_remainder(whole: Case) -> list[Case]:
    """For a claim that rounds a fraction of an integer n: the cases n = d m + r. Otherwise none."""
    sides = sp.Tuple(whole.claim.left, whole.claim.right)
    for n in whole.domain.symbols:
        if n.is_integer and (period := rounding_period(sides, n)) > 1:
            m = sp.Dummy("m", integer=True)
            found = (_fixed(whole, n, period * m + remainder) for remainder in range(period))
            return [case for case in found if case is not None]
    return []


def _narrowed(whole: Case, condition: sp.Basic) -> Iterator[Case]:
    if not isinstance(condition, sp.Ge | sp.Gt | sp.Le | sp.Lt):
        yield whole.where(condition)
        return
    margin, setting = margin_of(condition), Setting(whole.domain)
    first = 1 if isinstance(condition, sp.Gt | sp.Lt) else 0
    tops = range(first, first + _MOST_VALUES) if margin.is_integer else range(1 - first)
    top = next((top for top in tops if setting.holds(nonnegative(top - margin))), None)
    if top is None:
        yield whole.where(condition)
        return
    for value in range(first, top + 1):
        yield from _on_surface(whole, margin - value)


def _on_surface(whole: Case, expression: sp.Expr) -> Iterator[Case]:
    """The claim where the expression is zero."""
    setting = Setting(whole.domain)
    for factor in sp.Mul.make_args(sp.factor(sp.numer(sp.together(expression)))):
        base = factor.base if factor.is_Pow and factor.exp.is_positive else factor
        base = base.args[0] - 1 if isinstance(base, sp.log) else base
        if setting.holds(nonzero(base)):
            continue
        solvable = [x for x in whole.domain.symbols if _solvable(base, x, setting)]
        if any(_by_continuity(whole.claim, x, setting) for x in solvable):
            continue
        if not solvable:
            yield whole.where(sp.Eq(base, 0))
        elif (case := _fixed(whole, solvable[-1], root(base, solvable[-1]))) is not None:
            yield case


def _solvable(expression: sp.Expr, x: sp.Symbol, setting: Setting) -> bool:
    rate = slope(expression, x)
    if not rate or not setting.holds(nonzero(rate)):
        return False
    return not x.is_integer or bool(root(expression, x).is_integer)


def _fixed(whole: Case, x: sp.Symbol, value: sp.Expr) -> Case | None:
    """The claim at one value of x, or None if that value is outside it."""
    claim = whole.claim
    if not value.free_symbols.isdisjoint(_inner_variables(sp.Tuple(claim.left, claim.right))):
        # Put under a derivative or a limit, the value would move with its variable.
        return whole.where(sp.Eq(x, value))
    left, right = (evaluated(substitute(side, {x: value})) for side in (claim.left, claim.right))
    if not x.is_integer and (_undefined(left) or _undefined(right)):
        return None
    conditions = [substitute(condition, {x: value}) for condition in whole.domain.conditions]
    if any(
        _undefined(side) for c in conditions if c.is_Relational for side in map(evaluated, c.args)
    ):
        return whole.where(sp.Eq(x, value))
    conditions = [evaluated(condition) for condition in conditions]
    if sp.false in conditions:
        return None
    symbols = {*whole.domain.symbols, *value.free_symbols} - {x}
    return Case(
        replace(claim, left=left, right=right), Domain().where(*conditions, symbols=symbols)
    )


def _inner_variables(expression: sp.Basic) -> set[sp.Symbol]:
    found = {node.args[1] for node in expression.atoms(sp.Limit)}
    for node in expression.atoms(sp.Derivative, sp.Subs, sp.Lambda, ExprWithLimits):
        found.update(node.variables)
    return found


def _undefined(side: sp.Expr) -> bool:
    if side.is_Add or side.is_Mul:
        return any(map(_undefined, side.args))
    return side in (sp.nan, sp.zoo)


def _by_continuity(claim: Comparison, x: sp.Symbol, setting: Setting) -> bool:
    """Whether the claim at a single value of x follows from the claim at the others."""
    sides = (claim.left, claim.right)
    closed_relation = claim.relation in ("=", "<=", ">=")
    return closed_relation and has_room(x, setting) and all(_no_jump(s, x, setting) for s in sides)


def _no_jump(node: sp.Expr, x: sp.Symbol, setting: Setting) -> bool:
    """Continuous in x wherever it is defined."""
    if x not in node.free_symbols or node == x:
        return True
    if node.is_Add or node.is_Mul or (node.is_Pow and node.exp.is_integer and not node.exp.has(x)):
        return all(_no_jump(argument, x, setting) for argument in node.args)
    if isinstance(node, sp.Sum | sp.Product):
        body, over = outermost(node)
        fixed = not infinite(over.low, over.high) and not sp.Tuple(over.low, over.high).has(x)
        return fixed and _no_jump(body, x, over.inside(setting))
    return continuous(node, x, setting)
