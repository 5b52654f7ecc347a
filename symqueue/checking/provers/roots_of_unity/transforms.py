"""Inverse transforms whose poles lie evenly on a circle, and integrals of what they give."""

from collections.abc import Callable

import sympy as sp

from symqueue.algebra.rational_functions import is_rational
from symqueue.algebra.residues import partial_fractions
from symqueue.algebra.roots_of_unity import inverse_over_circle, whole_power
from symqueue.checking.provers.calculus.setting import Declined, Setting, positive
from symqueue.checking.provers.normal_form import normal
from symqueue.checking.provers.roots_of_unity.circle import Circle, linear_coefficients

Rule = Callable[[sp.Expr, Setting], sp.Expr]


def termwise(expression: sp.Expr, x: sp.Symbol, rule: Rule, setting: Setting) -> sp.Expr:
    """A linear operation in x, carried through constant factors and finite sums."""
    constant, shape = expression.as_independent(x, as_Add=False)
    if shape.is_Add:
        return constant * sp.Add(*(termwise(term, x, rule, setting) for term in shape.args))
    if isinstance(shape, sp.Sum):
        k, low, high = shape.limits[0]
        if len(shape.limits) > 1 or sp.Tuple(low, high).has(x, sp.oo, -sp.oo):
            raise Declined
        inner = termwise(shape.function, x, rule, setting.within(k, low, high, ends=True))
        return constant * sp.Sum(inner, (k, low, high))
    return constant * rule(shape, setting)


def integral_of(
    term: sp.Expr, t: sp.Symbol, low: sp.Expr, high: sp.Expr, circle: Circle, setting: Setting
) -> sp.Expr:
    """The integral of a whole power of t or of an exponential, between finite ends."""
    base, power = term.as_base_exp()
    if term == 1 or (base == t and power.is_Integer and power > 0):
        antiderivative = term * t / (1 if term == 1 else power + 1)
    elif all(isinstance(factor, sp.exp) for factor in sp.Mul.make_args(term)):
        rate = linear_coefficients(sp.Add(*(f.exp for f in sp.Mul.make_args(term))), t)[1]
        circle.require_nonzero(rate, setting)
        antiderivative = term / rate
    else:
        raise Declined
    return antiderivative.xreplace({t: high}) - antiderivative.xreplace({t: low})


def inverse_of(
    term: sp.Expr, s: sp.Symbol, t: sp.Expr, circle: Circle, setting: Setting
) -> sp.Expr:
    """The inverse transform of 1/(a + b s), or of a rational function of s and (s + a)**n."""
    if term.is_Pow and term.exp == -1 and is_rational(term, s):
        a, b = linear_coefficients(term.base, s)
        circle.require_nonzero(b, setting)
        return sp.exp(-a / b * t) / b
    u = sp.Dummy("u", positive=True)
    shift, shape = _in_power(term, s, u, circle, setting)
    top, bottom = normal(shape, setting.domain).as_numer_denom()
    outside, inside = bottom.as_independent(u, as_Add=False)
    (c, d), (a, b) = linear_coefficients(top, u), linear_coefficients(inside, u)
    # The transform is (c + d u)/(outside (a + b u)), with poles where u is `level`.
    level = normal(-a / b, setting.domain)
    plain = normal(d / (outside * b), setting.domain)
    factor = normal((c + d * level) / (outside * b * level), setting.domain)
    if level.has(s) or not is_rational(plain, s) or not is_rational(factor, s):
        raise Declined
    setting.require(positive(level))
    for part in (b, sp.Poly(outside, s).LC()):
        circle.require_nonzero(part, setting)
    smooth = partial_fractions(plain, s)
    on_circle = inverse_over_circle(factor, s, -shift, shift * level ** (1 / circle.n), circle.n, t)
    if on_circle is None or smooth.polynomial != 0 or any(p.location != 0 for p in smooth.poles):
        raise Declined
    setting.note("inverting the transform by residues at poles that lie evenly on a circle")
    return smooth.inverse(t) + on_circle


def _in_power(
    term: sp.Expr, s: sp.Symbol, u: sp.Symbol, circle: Circle, setting: Setting
) -> tuple[sp.Expr, sp.Expr]:
    """A positive shift, and the term with u for (1 + s/shift)**n."""

    def has_order(node: sp.Expr) -> bool:
        return bool(node.is_Pow and node.base.has(s) and not node.exp.is_Integer)

    if not all(node.exp.is_integer for node in term.find(has_order)):
        raise Declined
    term = term.replace(has_order, lambda node: whole_power(node.base, node.exp))
    bases = {node.base for node in term.find(has_order)}
    if len(bases) != 1:
        raise Declined
    (base,) = bases
    a, b = linear_coefficients(base, s)
    setting.require(positive(a), positive(b))

    def rewritten(node: sp.Expr) -> sp.Expr:
        for count in (1, -1):
            if (rest := sp.expand(node.exp - count * circle.n)).is_Integer:
                return (u * whole_power(a, circle.n)) ** count * base**rest
        raise Declined

    return a / b, term.replace(has_order, rewritten)
