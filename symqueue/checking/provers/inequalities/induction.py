"""Inequalities carried from one integer to the next."""

from collections.abc import Iterator
from contextlib import suppress

import sympy as sp

from symqueue.checking.provers.forms.conversion import field_over
from symqueue.checking.provers.forms.extent import Extent, extent
from symqueue.checking.provers.forms.field import condition
from symqueue.checking.provers.forms.ranges import RANGED
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Atom, Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.checking.provers.inequalities.goals import Goal, joined, shown
from symqueue.checking.provers.inequalities.monotone import value_at
from symqueue.checking.provers.inequalities.slopes import is_defined, is_smooth
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute
from symqueue.statements.verdicts import Proof

METHOD = "induction"
# The step may hold only after the first few values, which are then shown one by one.
BASE_CASES = (1, 2, 6)
MOST_NESTED = 2


def by_induction(goal: Goal) -> Proof | None:
    if goal.used.count(METHOD) >= MOST_NESTED:
        return None
    for atom in (atom for atom in goal.variables if atom.integer):
        ends = extent(goal.field, atom)
        for start in (end.value for end in ends.lows if end.value.is_integer):
            with suppress(Declined):
                if proof := _upwards(goal, atom, ends, start.expression):
                    return proof
    return None


def _upwards(goal: Goal, atom: Atom, ends: Extent, start: sp.Expr) -> Proof | None:
    n = sp.Symbol(atom.expression.name, integer=True)
    function = substitute(goal.value.expression, {atom.expression: n})
    bases: list[Proof] = []
    for count in BASE_CASES:
        while len(bases) < count:
            first = start + len(bases)
            there = _below_highs(ends, first)
            base = goal.reduce(METHOD, substitute(function, {n: first}), there, goal.strict)
            if base is None:
                return None
            bases.append(base)
        onwards = _below_highs(ends, n + 1).where(condition(n - first, Sign.NONNEGATIVE))
        for gain in _gains(function, n, onwards):
            if step := goal.reduce(METHOD, gain, onwards, False):
                text = f"{shown(function)} has its sign up to {n} = {first}, and keeps it"
                return joined(METHOD, text, *bases, step)
    return None


def _below_highs(ends: Extent, point: sp.Expr) -> Domain:
    return ends.shadow().where(
        *(
            condition(end.value.expression - point, Sign.above_zero(end.strict))
            for end in ends.highs
        )
    )


def _gains(function: sp.Expr, n: sp.Symbol, domain: Domain) -> Iterator[sp.Expr]:
    """f(n + 1) - c f(n), for positive c that each remove an atom, and for c = 1."""
    field = field_over(domain, function)
    now, after = field(function), field(substitute(function, {n: n + 1}))
    # A sum whose terms change with n is unrelated to the one before it.
    unrelated = any(isinstance(a.expression, RANGED) for a in set(after.atoms) - set(now.atoms))
    if unrelated or not is_defined(field, now):
        return
    factors: list[Ratio] = []
    for atom in reversed(now.atoms):
        if atom.kind is not sp.Symbol and n in atom.symbols and now.degree(atom):
            factor = after.coefficients(atom)[-1] / now.coefficients(atom)[-1]
            usable = is_defined(field, factor) and field.shows(factor, Sign.POSITIVE)
            if usable and not any(map(factor.equals, factors)):
                factors.append(factor)
    if not any(factor.equals(1) for factor in factors):
        factors.append(field.number(1))
    for factor in factors:
        yield (after - now * factor).expression


def by_descent(goal: Goal) -> Proof | None:
    """A value that falls with each unit step to a limit that is not negative is not negative."""
    stepping = [
        a.expression for a in goal.value.atoms if a.kind is sp.polygamma or _is_log_gamma(a)
    ]
    for atom in goal.variables if METHOD not in goal.used else []:
        ends = extent(goal.field, atom)
        if ends.highs or not any(inner.has(atom.expression) for inner in stepping):
            continue
        x = sp.Symbol(atom.expression.name, real=True)
        function = substitute(goal.value.expression, {atom.expression: x})
        signs = ((end, Sign.above_zero(end.strict)) for end in ends.lows)
        onwards = ends.shadow().where(*(condition(x - e.value.expression, s) for e, s in signs))
        field = field_over(onwards, function)
        limit = value_at(function, x, sp.oo, -1, ends.shadow())
        if limit is None or not is_smooth(field, field(function), x):
            continue
        end = goal.reduce(METHOD, limit, ends.shadow(), False)
        fall = function - substitute(function, {x: x + 1})
        if end and (step := goal.reduce(METHOD, fall, onwards, goal.strict)):
            text = f"{shown(function)} falls from each {x} to {x} + 1, and tends to {shown(limit)}"
            return joined("descent to a limit", text, end, step)
    return None


def _is_log_gamma(atom: Atom) -> bool:
    return atom.kind is sp.log and any(a.kind is sp.gamma for a in atom.arguments[0].atoms)
