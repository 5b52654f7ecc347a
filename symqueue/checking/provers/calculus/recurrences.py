"""Identities for one sum or integral, by a recurrence or a derivative that both sides share."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symqueue.algebra.hypergeometric_terms import shift_quotient
from symqueue.algebra.terms import coefficients, root, slope, split_factors
from symqueue.checking.provers.calculus.closing import OPERATIONS, close
from symqueue.checking.provers.calculus.hypergeometric_sums import gosper_remainder
from symqueue.checking.provers.calculus.integrals import by_antiderivative
from symqueue.checking.provers.calculus.nests import Range, outermost
from symqueue.checking.provers.calculus.regularity import continuous_where
from symqueue.checking.provers.calculus.series import J
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    margin_of,
    nonnegative,
    nonzero,
)
from symqueue.checking.provers.calculus.special_functions import same_everywhere
from symqueue.checking.provers.calculus.termwise import linear_parts
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import substitute

Equal = Callable[[sp.Expr, sp.Expr, Domain], bool]
_HIGHEST_ORDER = 2
_LATEST_START = 2


def by_the_other_side(left: sp.Expr, right: sp.Expr, setting: Setting) -> bool:
    """An integral up to x equals the other side if that, as a function of x, is a primitive."""
    parts, rest = linear_parts(left - right)
    if len(parts) != 1 or parts[0][1].discrete or rest.has(*OPERATIONS):
        return False
    ((body, over),) = parts
    x = over.variable
    setting.insist(over.ordered)
    weight, shape = body.as_independent(x, as_Add=False)
    for end, way in ((over.high, -1), (over.low, 1)):
        if end.is_Symbol and not shape.has(end):
            primitive = (way * rest / weight).xreplace({end: x})
            value = setting.tried(by_antiderivative, primitive, shape, x, over.low, over.high)
            if value is not None and same_everywhere(weight * value, -rest, setting):
                return True
    return False


@dataclass(frozen=True)
class _Recurrence:
    """The sum of weights[i] S(n + i) equals `value`."""

    weights: tuple[sp.Expr, ...]
    value: sp.Expr
    name: str


def by_induction(difference: sp.Expr, equal: Equal, setting: Setting) -> bool:
    """Show that the sum and the rest obey one recurrence and start alike.

    `equal` proves the smaller identities that this leaves.
    """
    for n, start, free in _inductions(difference, setting):
        for first in (start + i for i in range(_LATEST_START + 1)):
            order = free.where(nonnegative(n - first)).tried(_step, difference, n, equal)
            if order is None:
                continue
            values = (start + i for i in range(first - start + order))
            if not all(
                equal(substitute(difference, {n: v}), sp.S.Zero, free.domain) for v in values
            ):
                break
            setting.note(f"induction on {n}")
            return True
    return False


def _inductions(
    difference: sp.Expr, setting: Setting
) -> Iterator[tuple[sp.Symbol, sp.Expr, Setting]]:
    """An integer, a lower bound on it, and the setting without any condition on it."""
    nodes = difference.atoms(sp.Sum, sp.Integral, sp.Product, sp.Derivative)
    for n in setting.domain.symbols:
        if not n.is_integer or not any(n in node.free_symbols for node in nodes):
            continue
        own = [c for c in setting.domain.conditions if c.has(n)]
        starts = [
            root(margin_of(c), n) + (1 if isinstance(c, sp.Gt | sp.Lt) else 0)
            for c in own
            if isinstance(c, sp.Ge | sp.Gt | sp.Le | sp.Lt) and slope(margin_of(c), n) == 1
        ]
        whole = [start for start in starts if start.is_integer]
        best = [s for s in whole if all(setting.holds(nonnegative(s - t)) for t in whole)] or whole
        others = tuple(c for c in setting.domain.conditions if c not in own)
        if best:
            yield (
                n,
                best[0],
                replace(setting, domain=Domain(setting.domain.symbols, others), wanted=[]),
            )


def _step(difference: sp.Expr, n: sp.Symbol, equal: Equal, setting: Setting) -> int:
    """The order of a recurrence that the difference obeys, from its start onwards."""
    # A step proves nothing across a value of n at which the claim is undefined.
    outside = difference.xreplace(
        {node: sp.Dummy(positive=True) for node in difference.atoms(*OPERATIONS)}
    )
    setting.require(*(c for c in continuous_where(outside) if c is sp.false or c.has(n)))
    if difference.has(sp.Product):
        return _product_step(difference, n, equal, setting)
    parts, rest = linear_parts(difference)
    if len(parts) == 1 and parts[0][1].discrete and parts[0][0].has(n):
        ((body, over),) = parts
        for order in range(1, _HIGHEST_ORDER + 1):
            found = setting.tried(_zeilberger, body, over, n, order)
            if found is None:
                continue
            shifted = (w * substitute(rest, {n: n + i}) for i, w in enumerate(found.weights))
            if equal(found.value, -sp.Add(*shifted), setting.domain):
                setting.note(found.name)
                return order
    weight = (
        parts[0][0].as_independent(parts[0][1].variable, as_Add=False)[0] if parts else sp.S.One
    )
    weight = weight if weight.has(n) and setting.holds(nonzero(weight)) else sp.S.One
    plain = difference / weight
    if not equal(substitute(plain, {n: n + 1}), plain, setting.domain):
        raise Declined
    return 1


def _product_step(difference: sp.Expr, n: sp.Symbol, equal: Equal, setting: Setting) -> int:
    """A product up to n gains one factor with each step, and so must what it is said to equal."""
    node, *others = difference.atoms(sp.Product)
    name, (body, over) = sp.Dummy(), outermost(node)
    linear = difference.xreplace({node: name})
    weight = slope(linear, name)
    if others or not weight or body.has(n) or over.low.has(n) or slope(over.high, n) != 1:
        raise Declined
    setting.require(over.ordered, nonzero(weight))
    value, factor = root(linear, name), substitute(body, {over.variable: over.high + 1})
    if not equal(substitute(value, {n: n + 1}), value * factor, setting.domain):
        raise Declined
    return 1


def _zeilberger(body: sp.Expr, over: Range, n: sp.Symbol, order: int, s: Setting) -> _Recurrence:
    """A combination of neighbouring sums whose terms telescope on the range that they share."""
    k, inside = over.variable, over.inside(s)
    polynomial, kernel = split_factors(
        body, lambda factor: factor.is_polynomial(k) is True and factor.is_rational_function(n)
    )
    quotient = shift_quotient(kernel, n)
    growth = sp.S.Zero if over.high == sp.oo else slope(over.high, n)
    if quotient is None or over.low.has(n) or growth not in (0, 1, 2):
        raise Declined
    s.require(over.ordered, *map(nonzero, quotient.divisors))

    def at(expression: sp.Expr, i: int) -> sp.Expr:
        return expression.xreplace({n: n + i})

    belows = [at(factor, i) for i in range(order) for factor in quotient.below]
    inside.require(*map(nonzero, belows))
    common = kernel / sp.Mul(*belows)
    above, below = quotient.scale * sp.Mul(*quotient.above), sp.Mul(*quotient.below)
    multiples = [
        at(polynomial, i)
        * sp.Mul(*(at(above, j) for j in range(i)))
        * sp.Mul(*(at(below, j) for j in range(i, order)))
        for i in range(order + 1)
    ]
    if not all(multiple.is_polynomial(k) for multiple in multiples):
        raise Declined
    weights = _dependency(
        [gosper_remainder(p, common, k, over.low, over.high, s) for p in multiples]
    )
    s.require(nonzero(weights[-1]))
    combined = sp.expand(sp.Add(*(w * p for w, p in zip(weights, multiples, strict=True))))
    value = close(over.over(combined * common), s)
    if value.has(*OPERATIONS):
        raise Declined
    for i, weight in enumerate(weights):
        extra = (at(body, i).xreplace({k: over.high + j + 1}) for j in range(growth * i))
        value += weight * sp.Add(*extra)
    return _Recurrence(weights, value, f"Zeilberger's recurrence of order {order}")


def _dependency(polynomials: list[sp.Expr]) -> tuple[sp.Expr, ...]:
    """Weights, free of J and of denominators, that combine the polynomials to zero."""
    columns = [coefficients(p, J) for p in polynomials]
    height = max(map(len, columns))
    matrix = sp.Matrix([c + [0] * (height - len(c)) for c in columns]).T
    solutions = DomainMatrix.from_Matrix(matrix).to_field().nullspace().to_Matrix()
    if solutions.rows == 0:
        raise Declined
    weights = [
        sp.cancel(weight / solutions[0, -1]) if solutions[0, -1] else weight
        for weight in solutions.row(0)
    ]
    multiple = sp.lcm_list([sp.denom(weight) for weight in weights])
    return tuple(sp.factor(weight * multiple) for weight in weights)
