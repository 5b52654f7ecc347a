"""Claims about infinity: that something is finite, or diverges to +oo or to -oo."""

import sympy as sp

from symqueue.checking.provers.calculus.closing import OPERATIONS, close, limit_value, opened
from symqueue.checking.provers.calculus.convergence import converges, risky_ends
from symqueue.checking.provers.calculus.kinks import resolved
from symqueue.checking.provers.calculus.regularity import continuous
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    infinite,
    nonzero,
    positive,
)


def is_finite(expression: sp.Expr, setting: Setting) -> bool:
    """Whether it is a finite number on the whole domain."""
    node = close(expression, setting)
    if (node.is_Add or node.is_Mul) and node.has(*OPERATIONS):
        return all(is_finite(part, setting) for part in node.args)
    if not isinstance(node, sp.Sum | sp.Integral):
        return continuous(node, None, setting)
    body, over = opened(node, setting)
    setting.note("convergence, by comparison with a power")
    return continuous(body, None, over.inside(setting)) and converges(body, over, setting)


def infinite_value(expression: sp.Expr, setting: Setting) -> sp.Expr:
    """+oo or -oo, for a limit, sum or integral that is proved to be so, or a multiple of one."""
    if infinite(expression):
        return expression
    if isinstance(expression, sp.Limit):
        value = limit_value(expression, setting)
    elif isinstance(expression, sp.Sum | sp.Integral):
        value = _diverging(expression, setting)
    elif expression.is_Add or expression.is_Mul:
        value = _combined(expression, setting)
    else:
        raise Declined
    if not infinite(value):
        raise Declined
    return value


def _combined(expression: sp.Expr, setting: Setting) -> sp.Expr:
    values = []
    for part in expression.args:
        value = close(part, setting)
        if value.has(*OPERATIONS, *NOT_FINITE):
            value = infinite_value(part, setting)
        elif expression.is_Add:
            value = sp.S.Zero
        else:
            value = _sign(value, setting)
        values.append(value)
    return expression.func(*values)


def _sign(value: sp.Expr, setting: Setting) -> sp.Expr:
    if setting.holds(positive(-value)):
        return -sp.S.One
    setting.insist(nonzero(value), positive(value))
    return sp.S.One


def _diverging(node: sp.Sum | sp.Integral, setting: Setting) -> sp.Expr:
    body, over = opened(node, setting)
    inside = over.inside(setting)
    body = resolved(close(body, inside), inside)
    if not infinite(over.low, over.high):
        setting.require(positive(over.high - over.low))
    if not setting.holds(over.ordered) or not continuous(body, None, inside):
        raise Declined
    value = sp.S.Zero
    for end, stretch in risky_ends(over):
        if not setting.tried(end.negligible, body * stretch):
            # At least as large as 1/(x log x), whose sum and integral diverge.
            logarithm = sp.log(stretch) if infinite(end.point) else -sp.log(stretch)
            value += _sign(end.limit(body * stretch * logarithm, setting), setting) * sp.oo
    setting.note("divergence, by comparison with 1/(x log x)")
    return value
