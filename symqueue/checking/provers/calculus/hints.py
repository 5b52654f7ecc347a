"""Checking a hint, and rewriting the left side by it."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import sympy as sp

from symqueue.algebra.terms import root, slope
from symqueue.checking.effort import attempt
from symqueue.checking.provers.calculus.closing import close
from symqueue.checking.provers.calculus.integrals import between
from symqueue.checking.provers.calculus.limits import Approach
from symqueue.checking.provers.calculus.nests import Nest, Range
from symqueue.checking.provers.calculus.regularity import smooth_where
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    fresh_variable,
    infinite,
    nonnegative,
)
from symqueue.checking.provers.calculus.special_functions import same_everywhere
from symqueue.checking.provers.calculus.sums import telescope
from symqueue.statements.expressions import LineIntegral, substitute, unfold
from symqueue.statements.hints import (
    Antiderivative,
    ByParts,
    Hint,
    Substitute,
    SwapOrder,
    Telescope,
)

_SECONDS = 1.0


def rewritten(hint: Hint, left: sp.Expr, right: sp.Expr, setting: Setting) -> sp.Expr:
    """An expression equal to the left side. The right side only suggests orders and limits."""
    if isinstance(hint, Substitute) and left.has(LineIntegral):
        return _on_another_line(hint, left)
    nest, target = Nest.of(left), Nest.of(right)
    if not nest.ranges:
        raise Declined
    match hint:
        case Substitute():
            return _substituted(hint, nest, target, setting).as_expression()
        case SwapOrder():
            return _reordered(nest, target, setting).as_expression()
        case Antiderivative() | ByParts() | Telescope():
            *outer, inner = nest.ranges
            around = Nest(nest.body, tuple(outer))
            value = _innermost(hint, nest, inner, around.inside(setting))
            return replace(around, body=value).as_expression()
    raise Declined


def _in_terms_of(nest: Nest, expression: sp.Expr) -> sp.Expr:
    bound = {each.variable.name: each.variable for each in nest.ranges}
    expression = unfold(expression)
    return substitute(
        expression, {s: bound[s.name] for s in expression.free_symbols if s.name in bound}
    )


def _innermost(
    hint: Antiderivative | ByParts | Telescope, nest: Nest, over: Range, setting: Setting
) -> sp.Expr:
    if over.discrete != isinstance(hint, Telescope):
        raise Declined
    setting.require(over.ordered)
    x, inside = over.variable, over.inside(setting)
    body = close(nest.body, inside)
    if isinstance(hint, ByParts):
        u, v = (close(_in_terms_of(nest, part), inside) for part in (hint.u, hint.v))
        inside.require(*smooth_where(u), *smooth_where(v))
        factor = _constant_ratio(body, u * v.diff(x), x, inside)
        return factor * (between(u * v, x, over.low, over.high, setting) - over.over(v * u.diff(x)))
    primitive = close(_in_terms_of(nest, hint.primitive), inside)
    if isinstance(hint, Telescope):
        factor = _constant_ratio(body, primitive.xreplace({x: x + 1}) - primitive, x, inside)
        return factor * telescope(primitive, x, over.low, over.high, setting)
    inside.require(*smooth_where(primitive))
    factor = _constant_ratio(body, primitive.diff(x), x, inside)
    return factor * between(primitive, x, over.low, over.high, setting)


def _constant_ratio(body: sp.Expr, model: sp.Expr, x: sp.Symbol, inside: Setting) -> sp.Expr:
    """The factor that turns the model into the body: 1, or what stands outside the integral."""
    constant, _ = body.as_independent(x, as_Add=False)
    own, _ = sp.factor_terms(model).as_independent(x, as_Add=False)
    for factor in dict.fromkeys((sp.S.One, constant, constant / own, -constant / own)):
        if same_everywhere(body, factor * model, inside):
            inside.require(*smooth_where(1 / own if factor not in (1, constant) else sp.S.One))
            return factor
    raise Declined


def _reordered(nest: Nest, target: Nest, setting: Setting) -> Nest:
    names = [each.variable.name for each in nest.ranges]
    wanted = [each.variable.name for each in target.ranges]
    if len(names) < 2:
        raise Declined
    if sorted(wanted) != sorted(names) or wanted == names:
        wanted = [names[1], names[0], *names[2:]]
    nest = replace(nest, body=close(nest.body, nest.inside(setting)))
    nest.require_any_order(setting)
    for place, name in enumerate(wanted):
        found = [each.variable.name for each in nest.ranges].index(name, place)
        for depth in reversed(range(place, found)):
            outer = Nest(nest.body, nest.ranges[:depth])
            inner = Nest(nest.body, nest.ranges[depth:]).swapped(outer.inside(setting))
            nest = Nest(nest.body, outer.ranges + inner.ranges)
    return nest


def _substituted(hint: Substitute, nest: Nest, target: Nest, setting: Setting) -> Nest:
    """One variable at a time, from the outside in, so that the Jacobian is triangular."""
    values = {old.name: unfold(value) for old, value in hint.values}
    if not values.keys() <= {each.variable.name for each in nest.ranges}:
        raise Declined
    parameters = nest.as_expression().free_symbols | target.as_expression().free_symbols
    body, done, waiting = nest.body, Nest(sp.S.One), list(nest.ranges)
    while waiting:
        old = new = waiting.pop(0)
        if old.variable.name in values:
            value = _in_terms_of(done, values[old.variable.name])
            fresh = value.free_symbols - parameters - {each.variable for each in done.ranges}
            if len(fresh) != 1:
                raise Declined
            (named,) = fresh
            y = fresh_variable(named.name, whole=old.discrete)
            value = value.xreplace({named: y})
            new, jacobian = _changed(old, value, y, _printed(y, done, target), done.inside(setting))
            body = substitute(body, {old.variable: value}) * jacobian
            waiting = [each.replacing({old.variable: value}) for each in waiting]
        done = replace(done, ranges=(*done.ranges, new))
    return Nest(body, done.ranges)


def _printed(y: sp.Symbol, outer: Nest, target: Nest) -> list[tuple[sp.Expr, sp.Expr]]:
    """The limits that the right side gives to the new variable."""
    own = {each.variable for each in target.ranges}
    matching = (each for each in target.ranges if each.variable.name == y.name)
    found = [(_in_terms_of(outer, e.low), _in_terms_of(outer, e.high)) for e in matching]
    return [ends for ends in found if own.isdisjoint(sp.Tuple(*ends).free_symbols)]


def _changed(
    old: Range, value: sp.Expr, y: sp.Symbol, printed: list[tuple[sp.Expr, sp.Expr]], s: Setting
) -> tuple[Range, sp.Expr]:
    """The new range and the Jacobian."""
    s.require(old.ordered)
    if old.discrete:
        rate = slope(value, y)
        if rate not in (1, -1) or not (value - rate * y).is_integer:
            raise Declined
        ends = [rate * e if infinite(e) else root(value - e, y) for e in (old.low, old.high)]
        return Range(old.kind, y, *ends[::rate]), sp.S.One
    for low, high in chain(printed, _solved_ends(old, value, y, s)):
        new = Range(old.kind, y, low, high)
        if (way := s.tried(_direction, old, new, value)) is not None:
            return new, way * value.diff(y)
    raise Declined


def _solved_ends(
    old: Range, value: sp.Expr, y: sp.Symbol, s: Setting
) -> Iterator[tuple[sp.Expr, sp.Expr]]:
    x = old.variable
    for inverse in attempt(sp.solve, value - x, y, seconds=_SECONDS) or []:
        ends = [s.tried(Approach(x, *end).limit, inverse) for end in ((old.low, 1), (old.high, -1))]
        if None not in ends:
            yield from ((ends[0], ends[1]), (ends[1], ends[0]))


def _direction(old: Range, new: Range, value: sp.Expr, setting: Setting) -> int:
    """Whether the map rises or falls. It must be smooth, monotone and onto the old interval."""
    y, inside = new.variable, new.inside(setting)
    setting.require(new.ordered)
    inside.require(*smooth_where(value))
    way = 1 if inside.holds(nonnegative(value.diff(y))) else -1
    inside.require(nonnegative(way * value.diff(y)))
    reached = [Approach(y, *end).limit(value, setting) for end in ((new.low, 1), (new.high, -1))]
    for end, wanted in zip(reached[::way], (old.low, old.high), strict=True):
        if end != wanted and (infinite(end, wanted) or not setting.zero(end - wanted)):
            raise Declined
    return way


def _on_another_line(hint: Substitute, left: sp.Expr) -> sp.Expr:
    """A real affine change of a complex variable moves the line and keeps it vertical."""
    values = {old.name: unfold(value) for old, value in hint.values}

    def moved(node: LineIntegral) -> sp.Expr:
        value = values.get(node.variable.name, sp.S.Zero)
        fresh = value.free_symbols - left.free_symbols
        if len(fresh) != 1 or value.has(sp.I):
            raise Declined
        (s,) = fresh
        rate = slope(value, s)
        if not rate or not rate.is_Rational:
            raise Declined
        body = substitute(node.body, {node.variable: value})
        return abs(rate) * LineIntegral(sp.Lambda(s, body), root(value - node.abscissa, s))

    return left.replace(lambda node: isinstance(node, LineIntegral), moved)
