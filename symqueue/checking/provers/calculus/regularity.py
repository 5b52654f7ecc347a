"""Where an expression is continuous or smooth, and whether a variable is free to move."""

from collections.abc import Iterator

import sympy as sp

from symqueue.algebra.terms import root, slope
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    margin_of,
    nonnegative,
    nonzero,
    positive,
)

_ENTIRE = (
    *(sp.Add, sp.Mul, sp.exp, sp.sin, sp.cos, sp.sinh, sp.cosh, sp.tanh, sp.atan, sp.asinh),
    *(sp.erf, sp.erfc, sp.erfi, sp.Si, sp.Tuple),
)
_KINKED = (sp.Abs, sp.Min, sp.Max)


def smooth_where(expression: sp.Expr, x: sp.Symbol | None = None) -> list[sp.Basic]:
    """Conditions under which the expression is analytic in x, or in everything if x is None."""
    return list(dict.fromkeys(_conditions(expression, x, edges=False)))


def continuous_where(expression: sp.Expr, x: sp.Symbol | None = None) -> list[sp.Basic]:
    """Like `smooth_where`, but kinks and the ends of roots are allowed."""
    return list(dict.fromkeys(_conditions(expression, x, edges=True)))


def continuous(expression: sp.Expr, x: sp.Symbol | None, setting: Setting) -> bool:
    return all(setting.holds(condition) for condition in continuous_where(expression, x))


def _conditions(node: sp.Basic, x: sp.Symbol | None, *, edges: bool) -> Iterator[sp.Basic]:
    if node in NOT_FINITE:
        yield sp.false
    if not node.args or (x is not None and not node.has(x)):
        return
    own = _own_conditions(node, x, edges)
    yield from (condition for condition in own if condition is not sp.true)
    if sp.false not in own:
        for argument in node.args:
            yield from _conditions(argument, x, edges=edges)


def _own_conditions(node: sp.Basic, x: sp.Symbol | None, edges: bool) -> list[sp.Basic]:
    reaches = nonnegative if edges else positive
    first, last = node.args[0], node.args[-1]
    if isinstance(node, _ENTIRE) or (edges and isinstance(node, _KINKED)):
        return []
    match node:
        case sp.Pow():
            return [_power_condition(first, last, x, edges)]
        case sp.log() | sp.gamma() | sp.loggamma() | sp.polygamma() | sp.Ci():
            return [positive(last)]
        case sp.factorial() | sp.harmonic():
            return [positive(first + 1)]
        case sp.beta():
            return [positive(first), positive(last)]
        case sp.binomial():
            steady = last.is_integer and (x is None or not last.has(x))
            return [] if steady else [positive(first + 1)]
        case sp.tan():
            return [nonzero(sp.cos(first))]
        case sp.asin() | sp.acos():
            return [reaches(1 - first), reaches(1 + first)]
        case sp.atanh():
            return [positive(1 - first), positive(1 + first)]
        case sp.Abs() | sp.Ei():
            return [nonzero(first)]
        case sp.LambertW() if len(node.args) == 1:
            return [reaches(first + sp.exp(-1))]
        case sp.polylog():
            return [positive(1 - last)]
        case sp.lowergamma() | sp.uppergamma():
            whole = sp.And(positive(first), sp.true if first.is_integer else reaches(last))
            return [sp.Or(whole, positive(last)) if isinstance(node, sp.uppergamma) else whole]
        case sp.besseli() | sp.besselj():
            return [] if first.is_integer else [positive(last)]
        case sp.betainc() if node.args[2] == 0:
            return [positive(first), reaches(last), positive(1 - last)]
    return [sp.false]


def _power_condition(
    base: sp.Expr, exponent: sp.Expr, x: sp.Symbol | None, edges: bool
) -> sp.Basic:
    if x is not None and exponent.has(x):
        return positive(base)
    if exponent.is_integer:
        return sp.Or(nonnegative(exponent), nonzero(base))
    at_edge = sp.And(nonnegative(base), positive(exponent)) if edges else sp.false
    return sp.Or(positive(base), at_edge)


def has_room(x: sp.Symbol, setting: Setting) -> bool:
    """Whether every value of x in the domain is a limit of other values, the rest held fixed.

    The conditions that are not open must be linear bounds on x that leave an interval.
    """
    if x.is_integer:
        return False
    conditions = [c for c in setting.domain.conditions if c.has(x)]
    if not all(isinstance(c, sp.Rel) and not isinstance(c, sp.Eq) for c in conditions):
        return False
    margins = [(margin_of(c), c) for c in conditions]
    if not all(continuous(margin, x, setting) for margin, _ in margins):
        return False
    inclusive = [margin for margin, c in margins if isinstance(c, sp.Ge | sp.Le)]
    ends = [setting.tried(_end, margin, x) for margin in inclusive]
    if None in ends:
        return False
    lows = [end[0] for end in ends if end and end[1]]
    highs = [end[0] for end in ends if end and not end[1]]
    return all(setting.holds(positive(high - low)) for low in lows for high in highs)


def _end(margin: sp.Expr, x: sp.Symbol, setting: Setting) -> tuple[sp.Expr, bool]:
    """Where margin >= 0 starts to bind, and whether it bounds x from below."""
    rate = slope(margin, x)
    if not rate:
        raise Declined
    rising = setting.holds(positive(rate))
    setting.require(positive(rate if rising else -rate))
    return root(margin, x), rising
