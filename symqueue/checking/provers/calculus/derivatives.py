"""Derivatives of smooth expressions, and of integrals in their ends and parameters."""

import sympy as sp

from symqueue.algebra.terms import slope, terms
from symqueue.checking.provers.calculus.hypergeometric import rising
from symqueue.checking.provers.calculus.kinks import KINKS
from symqueue.checking.provers.calculus.regularity import smooth_where
from symqueue.checking.provers.calculus.setting import (
    UNDEFINED,
    Declined,
    Setting,
    infinite,
    margin_of,
    nonnegative,
    nonzero,
    positive,
)
from symqueue.statements.expressions import Operator

HIGHEST_ORDER = 40
_NOT_SMOOTH = (*KINKS, sp.floor, sp.ceiling, sp.frac, sp.Mod, sp.Product, sp.Limit, Operator)


def around(x: sp.Symbol, point: sp.Expr, setting: Setting) -> Setting:
    """The setting near a point, where strict conditions that hold at the point still hold."""

    def at_point(condition: sp.Rel, known: set[sp.Symbol]) -> bool:
        if isinstance(condition, sp.Eq):
            return False
        unequal, margin = isinstance(condition, sp.Ne), margin_of(condition)
        needs = [c.xreplace({x: point}) for c in smooth_where(margin, x)]
        needs.append((nonzero if unequal else positive)(margin.xreplace({x: point})))
        return margin.free_symbols <= known | point.free_symbols and all(map(setting.holds, needs))

    return setting.close_to(x, -sp.oo, sp.oo, at_point)


def derivative_of(body: sp.Expr, x: sp.Symbol, order: sp.Expr, setting: Setting) -> sp.Expr:
    if not order.is_Integer:
        setting.require(nonnegative(order))
        return sp.Add(*(_of_any_order(t, x, order, setting) for t in _single_factors(body, x)))
    if order > HIGHEST_ORDER:
        raise Declined
    for _ in range(order):
        _require_termwise(body, x, setting)
        body = body.diff(x)
    if body.has(sp.meijerg, sp.re, sp.im, *UNDEFINED):
        raise Declined
    setting.note("differentiation")
    return body


def _require_termwise(body: sp.Expr, x: sp.Symbol, setting: Setting) -> None:
    """SymPy differentiates under any sum or integral and across any jump. That is not always so."""
    for node in sp.preorder_traversal(body):
        if not isinstance(node, sp.Expr) or x not in node.free_symbols:
            continue
        if isinstance(node, _NOT_SMOOTH):
            raise Declined
        if isinstance(node, sp.Sum | sp.Integral) and node.function.has(x):
            inside = setting
            for variable, low, high in reversed(node.limits):
                if infinite(low, high):
                    raise Declined
                inside = inside.within(variable, low, high, ends=True)
                setting.require(nonnegative(high - low + (1 if isinstance(node, sp.Sum) else 0)))
            if isinstance(node, sp.Integral):
                inside.require(*smooth_where(node.function))


def _single_factors(body: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    found = terms(body, x, lambda part: slope(part, x) is not None)
    if found is None:
        raise Declined
    return found


def _of_any_order(term: sp.Expr, x: sp.Symbol, n: sp.Expr, setting: Setting) -> sp.Expr:
    """The nth derivative of a power, an exponential, a logarithm or a wave of a linear function."""
    constant, shape = term.as_independent(x, as_Add=False)
    shape = sp.powsimp(shape)
    base, power = shape.as_base_exp()
    if not base.has(x) and (rate := slope(power, x)) is not None and shape != 1:
        return term * (rate * sp.log(base)) ** n
    if not power.has(x) and (rate := slope(base, x)):
        setting.require(nonzero(base))
        return term * (-rate / base) ** n * rising(-power, n, setting)
    if isinstance(shape, sp.sin | sp.cos) and (rate := slope(shape.args[0], x)):
        return constant * rate**n * shape.func(shape.args[0] + n * sp.pi / 2)
    setting.insist(positive(n))
    if shape == 1:
        return sp.S.Zero
    if isinstance(shape, sp.log) and slope(shape.args[0], x):
        return _of_any_order(term.diff(x), x, n - 1, setting)
    raise Declined
