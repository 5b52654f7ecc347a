"""Products over a whole circle of roots, with one or two of them left out."""

from collections.abc import Sequence

import sympy as sp

from symqueue.algebra.rational_functions import is_rational
from symqueue.algebra.roots_of_unity import (
    product_over_all,
    product_without_zero,
    root_of_unity,
    whole_power,
)
from symqueue.checking.provers.calculus.setting import Declined, Setting, nonnegative
from symqueue.checking.provers.roots_of_unity.circle import Circle, Span, linear_coefficients


def product_of(
    body: sp.Expr, k: sp.Symbol, spans: Sequence[Span], circle: Circle, setting: Setting
) -> sp.Expr:
    """The product of the body over one span of k, or over two with one index between them."""
    setting.require(*(nonnegative(high - low + 1) for low, high in spans))
    holes = _holes(spans, circle)
    count = sp.expand(sum(high - low + 1 for low, high in spans))
    indices = sp.expand(sum((low + high) * (high - low + 1) / 2 for low, high in spans))
    z, w = sp.Dummy("z"), sp.Dummy("w")
    shape = circle.in_half_root(body, k, z)
    if not is_rational(shape, z):
        raise Declined
    value = sp.S.One
    for factor in sp.Mul.make_args(sp.together(shape)):
        base, power = factor.as_base_exp()
        if not factor.has(z):
            circle.require_nonzero(factor, setting)
            value *= whole_power(factor, count)
        elif base == z:
            value *= sp.exp(sp.expand(sp.pi * sp.I * power * indices / circle.n))
        else:
            a, b = linear_coefficients(sp.expand_mul(base).subs(z**2, w), w)
            if a.has(z) or b.has(z):
                raise Declined
            value *= _linear_product(sp.factor_terms(a), b, holes, circle, setting) ** power
    setting.note("the product over the roots of unity, from the factors of x^n - 1")
    return value


def _holes(spans: Sequence[Span], circle: Circle) -> list[sp.Expr]:
    """The indices that are missing from one whole turn."""
    if len(spans) == 2 and sp.expand(spans[0][0] - spans[1][1]) == 2:
        spans = spans[::-1]
    if len(spans) > 2 or (len(spans) == 2 and sp.expand(spans[1][0] - spans[0][1]) != 2):
        raise Declined
    low, high = spans[0][0], spans[-1][1]
    missing = sp.expand(circle.n - (high - low + 1))
    if missing not in (0, 1):
        raise Declined
    return [spans[0][1] + 1] * (len(spans) - 1) + [low - 1] * int(missing)


def _linear_product(
    a: sp.Expr, b: sp.Expr, holes: list[sp.Expr], circle: Circle, setting: Setting
) -> sp.Expr:
    left_out = [a + b * root_of_unity(hole, circle.n) for hole in holes]
    divisors = [factor for factor in left_out if not setting.zero(factor)]
    if len(left_out) - len(divisors) > 1:
        raise Declined
    for divisor in divisors:
        circle.require_nonzero(divisor, setting)
    if len(divisors) == len(left_out):
        return product_over_all(a, b, circle.n) / sp.Mul(*divisors)
    circle.require_nonzero(a, setting)
    return product_without_zero(a, circle.n) / sp.Mul(*divisors)
