"""Comparing integrals that have no closed form, over intervals that differ."""

import sympy as sp

from symqueue.algebra.terms import slope
from symqueue.checking.provers.calculus.closing import close
from symqueue.checking.provers.calculus.convergence import converges
from symqueue.checking.provers.calculus.regularity import continuous
from symqueue.checking.provers.calculus.setting import (
    Setting,
    infinite,
    nonzero,
    positive,
)
from symqueue.checking.provers.calculus.special_functions import same_everywhere
from symqueue.checking.provers.calculus.termwise import Part, linear_parts
from symqueue.statements.expressions import substitute

_MOST_SCALES = 3


def _in_new_variable(ours: Part, theirs: Part, setting: Setting) -> bool:
    """Whether a linear change of variable turns one integral into the negative of the other."""
    (body, over), (other, span) = ours, theirs
    x, y = over.variable, span.variable
    setting.require(over.ordered, span.ordered)
    if not infinite(over.low, over.high, span.low, span.high):
        scale = (span.high - span.low) / (over.high - over.low)
        setting.insist(nonzero(over.high - over.low))
        maps = [
            (scale, span.low + scale * (x - over.low)),
            (scale, span.high - scale * (x - over.low)),
        ]
    elif over.high == span.high == sp.oo and not infinite(over.low, span.low):
        ratios = (a / b for a in _rates(body, x) for b in _rates(other, y))
        scales = [r for r in dict.fromkeys(ratios) if setting.holds(positive(r))][:_MOST_SCALES]
        maps = [(scale, span.low + scale * (x - over.low)) for scale in scales]
    else:
        return False
    inside = over.inside(setting)
    moved = (close(scale * substitute(other, {y: value}), inside) for scale, value in maps)
    return any(same_everywhere(close(body, inside), -candidate, inside) for candidate in moved)


def _rates(body: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The slopes of the linear arguments of functions, and 1."""
    calls = sorted(body.atoms(sp.Function), key=sp.default_sort_key)
    found = (slope(call.args[-1], x) for call in calls if isinstance(call.args[-1], sp.Expr))
    return [*filter(None, found), sp.S.One]


def _ends_cancel(parts: list[Part], setting: Setting) -> bool:
    """Integrals of one continuous function over intervals that add up to nothing."""
    x, primitive = sp.Dummy("x", real=True), sp.Function("F")
    shapes, total = set(), sp.S.Zero
    for body, over in parts:
        weight, shape = body.as_independent(over.variable, as_Add=False)
        span = over.bounding(setting)
        whole = setting.within(over.variable, span.low, span.high, ends=True)
        if not (
            converges(shape, over, setting)
            if infinite(over.low, over.high)
            else continuous(shape, None, whole)
        ):
            return False
        shapes.add(shape.xreplace({over.variable: x}))
        total += weight * (primitive(over.high) - primitive(over.low))
    return len(shapes) == 1 and sp.expand(total) == 0


def same_integrals(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    """Integrals over different intervals, by additivity or by a linear change of variable."""
    parts, rest = linear_parts(left - right)
    if len(parts) < 2 or any(over.discrete for _, over in parts) or not setting.zero(rest):
        return False
    if _ends_cancel(parts, setting):
        setting.note("joining intervals")
        return True
    one_each = len(parts) == 2 and len(linear_parts(left)[0]) == 1
    if one_each and _in_new_variable(parts[0], parts[1], setting):
        setting.note("a linear change of variable")
        return True
    return False
