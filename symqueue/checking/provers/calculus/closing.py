"""Closed forms for a whole expression, from the inside out."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy.concrete.expr_with_limits import ExprWithLimits
from sympy.core.function import Application

from symqueue.algebra.terms import slope, terms
from symqueue.checking.provers.calculus.definitions import by_definitions
from symqueue.checking.provers.calculus.derivatives import around, derivative_of
from symqueue.checking.provers.calculus.expansions import NotReal
from symqueue.checking.provers.calculus.integrals import integral_of
from symqueue.checking.provers.calculus.kinks import KINKS, resolved
from symqueue.checking.provers.calculus.limits import Approach
from symqueue.checking.provers.calculus.line_integrals import barnes_integral, rational_inverse
from symqueue.checking.provers.calculus.nests import Nest, Range, outermost
from symqueue.checking.provers.calculus.products import product_of
from symqueue.checking.provers.calculus.regularity import has_room
from symqueue.checking.provers.calculus.series import hypergeometric_value
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    fresh_variable,
    infinite,
    nonnegative,
)
from symqueue.checking.provers.calculus.sums import sum_of
from symqueue.statements.expressions import InverseLaplace, LineIntegral, rebuild, substitute

OPERATIONS = (
    *(sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative, sp.Subs, sp.hyper),
    *(InverseLaplace, LineIntegral),
)
FEW_TERMS = 24
MOST_TERMS_WRITTEN_OUT = 1200
LARGEST_END = 10_000
_MOST_SWAPS = 2
_ORDINARY = (sp.Add, sp.Mul, sp.Pow, Application, sp.Rel, sp.Tuple)
_RULES = {sp.Sum: sum_of, sp.Product: product_of, sp.Integral: integral_of}


def close(expression: sp.Expr, setting: Setting) -> sp.Expr:
    """An equal expression. What has no closed form stays, with its inside closed."""
    if isinstance(expression, OPERATIONS):
        method = next(m for kind, m in _METHODS if isinstance(expression, kind))
        value = setting.tried(method, expression)
        return expression if value is None else value
    if isinstance(expression, sp.Piecewise):
        return _close_cases(expression, setting)
    if not isinstance(expression, _ORDINARY) or not expression.args:
        return expression
    node = expression.func(*(close(argument, setting) for argument in expression.args))
    return resolved(node, setting) if isinstance(node, KINKS) else node


def evaluated(expression: sp.Basic) -> sp.Basic:
    """The tree after SymPy's own arithmetic, with every operation of calculus left as it is."""
    if isinstance(expression, ExprWithLimits):
        return rebuild(expression.func, map(evaluated, expression.args))
    if (
        isinstance(expression, _ORDINARY)
        and expression.args
        and not isinstance(expression, sp.hyper | sp.Piecewise)
    ):
        return expression.func(*map(evaluated, expression.args))
    return expression


def _close_cases(node: sp.Piecewise, setting: Setting) -> sp.Expr:
    cases, rest = [], setting
    for value, written in node.args:
        condition = close(written, setting)
        if rest.holds(~condition):
            continue
        certain = rest.holds(condition)
        cases.append((close(value, rest.where(condition)), sp.true if certain else condition))
        if certain:
            break
        rest = rest.where(~condition)
    return sp.Piecewise(*cases) if cases else sp.nan


def _finite(value: sp.Expr) -> sp.Expr:
    bare = value.xreplace(dict.fromkeys(value.atoms(ExprWithLimits, sp.Limit), sp.Dummy()))
    if bare.has(*NOT_FINITE):
        raise Declined
    return value


def opened(node: ExprWithLimits, setting: Setting) -> tuple[sp.Expr, Range]:
    """The body as written, and the outermost range with its ends closed."""
    body, over = outermost(node)
    over = replace(over, low=close(over.low, setting), high=close(over.high, setting))
    if over.discrete:
        if not all(end.is_integer or infinite(end) for end in (over.low, over.high)):
            raise Declined
        setting.insist(over.ordered)
    return body, over


def _close_range(node: ExprWithLimits, setting: Setting, swaps: int = _MOST_SWAPS) -> sp.Expr:
    body, over = opened(node, setting)
    count = over.high - over.low + 1
    listed = over.discrete and count.is_Integer
    if listed and count <= FEW_TERMS:
        return _written_out(body, over, setting)
    # An interval that may be reversed says nothing about its variable.
    ordered = setting.holds(over.ordered)
    span = over if ordered else replace(over, low=-sp.oo, high=sp.oo)
    inner = close(body, span.inside(setting))
    methods = [partial(_by_rule, inner, over)]
    if listed and count <= MOST_TERMS_WRITTEN_OUT:
        methods.append(partial(_written_out, inner, over))
    if swaps and ordered and over.kind is not sp.Product:
        for form in dict.fromkeys((body, by_definitions(inner, over, setting))):
            methods.append(partial(_in_other_order, form, over, swaps - 1))
    value = setting.tried(lambda s: s.first(methods))
    return left_open(inner, over) if value is None else value


def _by_rule(body: sp.Expr, over: Range, setting: Setting) -> sp.Expr:
    if any(node.has(over.variable) for node in body.atoms(*OPERATIONS)):
        raise Declined
    # SymPy would work out the powers and factorials of such an end, to millions of digits.
    far = any(end.is_Integer and abs(end) > LARGEST_END for end in (over.low, over.high))
    stays_small = over.kind is sp.Sum and body.is_polynomial(over.variable)
    if far and over.discrete and not stays_small:
        raise Declined
    return _finite(_RULES[over.kind](body, over.variable, over.low, over.high, setting))


def _written_out(body: sp.Expr, over: Range, setting: Setting) -> sp.Expr:
    indices = (over.low + i for i in range(over.high - over.low + 1))
    values = [close(substitute(body, {over.variable: index}), setting) for index in indices]
    return _finite((sp.Add if over.kind is sp.Sum else sp.Mul)(*values))


def left_open(body: sp.Expr, over: Range) -> sp.Expr:
    """A node without a closed form. Its variable is named by depth, so that equal nodes match."""
    depth = sum(len(node.limits) for node in body.atoms(ExprWithLimits))
    flags = {"integer" if over.discrete else "real": True}
    variable = sp.Dummy("k" if over.discrete else "x", dummy_index=depth, **flags)
    constant, shape = body.as_independent(over.variable, as_Add=False)
    if over.kind is sp.Product:
        constant, shape = sp.S.One, body
    return constant * replace(over, variable=variable).over(
        substitute(shape, {over.variable: variable})
    )


def _in_other_order(body: sp.Expr, over: Range, swaps: int, setting: Setting) -> sp.Expr:
    """Each term that holds a sum or an integral, with that one taken last."""
    nested = (sp.Sum, sp.Integral)
    parts = terms(body, over.variable, lambda part: not part.has(*nested))
    if parts is None or not body.has(*nested):
        raise Declined
    value = sp.S.Zero
    for part in parts:
        inner = Nest.of(part)
        if inner.body.has(*nested):
            raise Declined
        nest = Nest(close(inner.body, inner.inside(over.inside(setting))), (over, *inner.ranges))
        if inner.ranges:
            if not _finite_sum_of_fixed_length(inner.ranges, over):
                nest.require_any_order(setting)
            nest = nest.swapped(setting)
        value += _close_range(nest.as_expression(), setting, swaps)
    if value.has(*nested):
        raise Declined
    setting.note("changing the order of summation or integration")
    return value


def _finite_sum_of_fixed_length(inner: tuple[Range, ...], outer: Range) -> bool:
    first = inner[0]
    fixed = not (first.high - first.low).has(outer.variable, sp.oo)
    return len(inner) == 1 and first.discrete and fixed and not first.low.has(outer.variable)


def limit_value(node: sp.Limit, setting: Setting) -> sp.Expr:
    """The limit, which may be infinite."""
    body, variable, point, direction = node.args
    point = close(point, setting)
    whole = infinite(point) and bool(variable.is_integer)
    x = fresh_variable(variable.name, whole=whole)
    body, values = substitute(body, {variable: x}), []
    if point == sp.oo and (whole_range := _to_infinity(body, x)) is not None:
        return close(whole_range, setting)
    sides = _sides(variable, point, str(direction), setting)
    for side in sides:
        approach = Approach(x, point, side)
        try:
            values.append(approach.limit(close(body, approach.along(setting)), setting))
        except NotReal:
            # A function that is real on one side only has its limit from that side.
            continue
    if not values or not (values[0] == values[-1] or setting.zero(values[0] - values[-1])):
        raise Declined
    setting.note("a limit, by continuity or by expansion with a bounded error")
    return values[0]


def _to_infinity(body: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The limit of a partial sum, product or integral, which is the whole one by definition."""
    if not isinstance(body, ExprWithLimits) or len(body.limits) != 1:
        return None
    inner, over = outermost(body)
    if (
        inner.has(x)
        or over.low.has(x)
        or slope(over.high, x) != 1
        or over.discrete != bool(x.is_integer)
    ):
        return None
    return replace(over, high=sp.oo).over(inner)


def _sides(variable: sp.Symbol, point: sp.Expr, direction: str, setting: Setting) -> list[int]:
    if infinite(point):
        return [-1 if point == sp.oo else 1]
    sides = [side for side, sign in ((1, "+"), (-1, "-")) if sign in direction]
    if variable in setting.domain.symbols:
        allowed = [side for side in sides if setting.holds(nonnegative(side * (variable - point)))]
        return allowed or sides
    return sides


def _close_derivative(node: sp.Derivative, setting: Setting) -> sp.Expr:
    *inner, (x, order) = node.variable_count
    body = sp.Derivative(node.expr, *inner) if inner else node.expr
    if not x.is_Symbol:
        raise Declined
    if has_room(x, setting):
        return derivative_of(close(body, setting), x, close(order, setting), setting)
    y = sp.Dummy(x.name, real=True)
    near = around(y, x, setting)
    value = derivative_of(close(substitute(body, {x: y}), near), y, close(order, setting), near)
    return _finite(close(substitute(value, {y: x}), setting))


def _close_at_point(node: sp.Subs, setting: Setting) -> sp.Expr:
    if len(node.variables) != 1:
        raise Declined
    variable, point = node.variables[0], close(node.point[0], setting)
    if not node.expr.has(sp.Derivative):
        return _finite(close(substitute(node.expr, {variable: point}), setting))
    y = sp.Dummy(variable.name, real=True)
    if point.is_Symbol and has_room(point, setting) and not node.expr.has(point):
        return close(node.expr.xreplace({variable: point}), setting)
    value = close(node.expr.xreplace({variable: y}), around(y, point, setting))
    if value.has(sp.Derivative):
        raise Declined
    return _finite(close(substitute(value, {y: point}), setting))


def _close_hypergeometric(node: sp.hyper, setting: Setting) -> sp.Expr:
    upper, lower = (tuple(sp.expand(close(p, setting)) for p in side) for side in node.args[:2])
    z = close(node.argument, setting)
    value = setting.tried(hypergeometric_value, upper, lower, z)
    return sp.hyper(upper, lower, z) if value is None else _finite(value)


def _close_line_integral(node: LineIntegral, setting: Setting) -> sp.Expr:
    if node.body.has(*OPERATIONS):
        raise Declined
    s = sp.Dummy("s")
    # The variable is complex, so that nothing which is known of real numbers may be used on it.
    body = evaluated(substitute(node.body, {node.variable: s}))
    return barnes_integral(body, s, close(node.abscissa, setting), setting)


def _close_inverse_transform(node: InverseLaplace, setting: Setting) -> sp.Expr:
    s = sp.Dummy("s")
    transform = evaluated(substitute(node.body, {node.variable: s}))
    return rational_inverse(transform, s, close(node.time, setting), setting)


_METHODS: list[tuple[type, Callable[..., sp.Expr]]] = [
    (ExprWithLimits, _close_range),
    (sp.Limit, lambda node, setting: _finite(limit_value(node, setting))),
    (sp.Derivative, _close_derivative),
    (sp.Subs, _close_at_point),
    (sp.hyper, _close_hypergeometric),
    (LineIntegral, _close_line_integral),
    (InverseLaplace, _close_inverse_transform),
]
