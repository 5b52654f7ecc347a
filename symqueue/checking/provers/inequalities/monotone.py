"""A function has a sign if it has it at one point and moves further that way on leaving it."""

import operator
from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import sympy as sp

from symqueue.checking.provers import calculus
from symqueue.checking.provers.forms.conversion import field_over
from symqueue.checking.provers.forms.extent import Extent, extent, linear_root
from symqueue.checking.provers.forms.field import Field, condition
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Atom, Declined
from symqueue.checking.provers.forms.sign import Sign
from symqueue.checking.provers.inequalities.goals import Goal, joined, shown
from symqueue.checking.provers.inequalities.slopes import derivative, is_defined, is_smooth
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute
from symqueue.statements.verdicts import Proof

METHOD = "monotonicity"
MOST_DERIVATIVES = 12
# Functions that differentiation removes once they stand alone.
INTEGRALS = (sp.log, sp.atan, sp.asin, sp.erf, sp.lowergamma, sp.Ei, sp.polygamma)


def by_monotonicity(goal: Goal) -> Proof | None:
    if goal.used.count(METHOD) >= MOST_DERIVATIVES:
        return None
    for atom in goal.variables:
        ends = extent(goal.field, atom)
        for value in _multiples(goal, atom.expression):
            with suppress(Declined):
                slope = derivative(goal.field, value, atom.expression)
                for anchor in _anchors(goal, slope, atom, ends):
                    if proof := _from_anchor(goal, value, atom, ends, anchor):
                        return proof
    return None


def _multiples(goal: Goal, symbol: sp.Symbol) -> Iterator[Ratio]:
    """Positive multiples of the value whose derivatives are likely to be simpler."""
    value = goal.value
    moving = [atom for atom in reversed(value.atoms) if symbol in atom.symbols]

    def divided(kinds: tuple[type, ...]) -> Iterator[Ratio]:
        for atom in (atom for atom in moving if atom.kind in kinds):
            lead = value.coefficients(atom)[-1]
            if atom.kind is sp.exp:
                lead = goal.field.value(atom) ** value.degree(atom)
            sign = goal.field.sign(lead)
            if symbol in lead.symbols and sign.is_strict:
                yield value / lead * sign.direction
            return

    yield from divided(INTEGRALS)
    yield value
    if METHOD not in goal.used:
        yield from divided((sp.exp,))


def _anchors(goal: Goal, slope: Ratio, atom: Atom, ends: Extent) -> Iterator[sp.Expr]:
    """The points away from which the value rises at every sample."""
    field, x = goal.field, goal.field.value(atom)
    points = [end.value for end in ends.lows + ends.highs]
    level = [factor for factor, order in slope.factors()[1] if order > 0]
    # Exponentials and logarithms are simplest where they are 1 or 0, or equal to each other.
    for kind, plain in ((sp.exp, 0), (sp.log, 1)):
        inner = [
            a.arguments[0] for a in goal.value.atoms if a.kind is kind and a.arguments[0].symbols
        ]
        for first, second in combinations([field.number(plain), *inner[:4]], 2):
            level += [factor for factor, _ in (second - first).factors()[1]]
    points += [root for factor in level if (root := linear_root(factor, atom))]
    slopes = goal.signs(slope)
    tried: list[Ratio] = []
    for point in [*points, field.number(0), field.number(1)]:
        if not any(map(point.equals, tried)) and is_defined(field, point):
            tried.append(point)
            if Sign.NEGATIVE not in list(map(operator.mul, slopes, goal.signs(x - point))):
                yield point.expression
    if not ends.highs and Sign.POSITIVE not in slopes:
        yield sp.oo
    if not ends.lows and Sign.NEGATIVE not in slopes:
        yield -sp.oo


def _from_anchor(
    goal: Goal, value: Ratio, atom: Atom, ends: Extent, anchor: sp.Expr
) -> Proof | None:
    # The path to the anchor passes through real numbers, whatever the symbol was declared to be.
    x = sp.Symbol(atom.expression.name, real=True)
    function = substitute(value.expression, {atom.expression: x})
    shadow = ends.shadow()
    if anchor in (sp.oo, -sp.oo):
        distance, turns = Sign.NONZERO, [-1 if anchor is sp.oo else 1]
    else:
        distance = goal.field.sign(goal.field.value(atom) - goal.field(anchor))
        turns = [turn for turn in (1, -1) if Sign.of(turn) in distance]
    parts = []
    for turn in turns:
        start = value_at(function, x, anchor, turn, shadow)
        if start is None:
            return None
        origin = goal.reduce("anchor", start, shadow, goal.strict)
        steep = origin is None and goal.strict and Sign.ZERO not in distance
        if steep:
            origin = goal.reduce("anchor", start, shadow, False)
        if origin is None:
            return None
        bounds = [anchor] if anchor not in (sp.oo, -sp.oo) else []
        path = shadow.where(
            *(condition((x - bound) * turn, Sign.POSITIVE) for bound in bounds),
            *(
                condition((end.value.expression - x) * turn, Sign.POSITIVE)
                for end in (ends.highs if turn == 1 else ends.lows)
            ),
            symbols=[x],
        )
        field = field_over(path, function)
        if not is_smooth(field, field(function), x):
            return None
        slope = derivative(field, field(function), x) * turn
        if (rise := goal.reduce(METHOD, slope.expression, path, steep)) is None:
            return None
        away = f"grows as {x} {'rises' if turn == 1 else 'falls'}"
        step = f"{shown(function)} is {shown(start)} at {x} = {shown(anchor)}, and {away}"
        parts.append(joined(METHOD, step, origin, rise))
    return Proof(METHOD, tuple(step for part in parts for step in part.steps)) if parts else None


def value_at(
    function: sp.Expr, x: sp.Symbol, point: sp.Expr, side: int, domain: Domain
) -> sp.Expr | None:
    """The finite limit of a function that is continuous wherever it is defined."""
    if point not in (sp.oo, -sp.oo):
        with suppress(Declined):
            there = substitute(function, {x: point})
            field = field_over(domain, there)
            if all(field.shows(field(part), Sign.NONZERO) for part in _divisors(field, there)):
                return field(there).expression
    limit, _ = calculus.closed(sp.Limit(function, x, point, "+" if side == 1 else "-"), domain)
    return None if limit.has(sp.Limit, sp.oo, -sp.oo, sp.nan, sp.zoo) else limit


def _divisors(field: Field, expression: sp.Expr) -> Iterator[sp.Expr]:
    """The parts that must not vanish. Cancelling would hide them: n/(x + n) is not 1 at n = 0."""
    for node in sp.preorder_traversal(expression):
        if isinstance(node, sp.log):
            yield node.args[0]
        elif node.is_Pow and not field.shows(field(node.exp), Sign.NONNEGATIVE):
            yield node.base
