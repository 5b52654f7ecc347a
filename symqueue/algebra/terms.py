"""An expression seen as a function of one variable: its terms, its slope, its linear factors."""

from collections.abc import Callable
from itertools import product
from math import lcm

import sympy as sp

MOST_TERMS = 400
LONGEST_PERIOD = 6


def slope(expression: sp.Expr, x: sp.Symbol) -> sp.Expr | None:
    """The coefficient of x, if the expression is linear in it."""
    if not expression.has(x):
        return sp.S.Zero
    if not expression.is_polynomial(x):
        return None
    derivative = expression.diff(x)
    if derivative.has(x):
        derivative = sp.expand(derivative)
    return None if derivative.has(x) else derivative


def root(linear: sp.Expr, x: sp.Symbol) -> sp.Expr:
    return sp.cancel(-linear.xreplace({x: sp.S.Zero}) / slope(linear, x))


def coefficients(polynomial: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """From the constant term up."""
    return sp.Poly(polynomial, x).all_coeffs()[::-1]


def terms(
    expression: sp.Expr, x: sp.Symbol, whole: Callable[[sp.Expr], bool]
) -> list[sp.Expr] | None:
    """The terms after multiplying out, but for the parts to be kept whole; None if too many."""
    if not expression.has(x) or whole(expression):
        return [expression]
    base, exponent = expression.as_base_exp()
    if expression.is_Add or expression.is_Mul:
        parts = expression.args
    elif base.is_Add and exponent.is_Integer and 1 < exponent < MOST_TERMS:
        parts = (base,) * int(exponent)
    else:
        return [expression]
    found = [] if expression.is_Add else [sp.S.One]
    for part in parts:
        inner = terms(part, x, whole)
        if inner is None or len(inner) * (1 if expression.is_Add else len(found)) > MOST_TERMS:
            return None
        joined = found + inner if expression.is_Add else [a * b for a, b in product(found, inner)]
        found = _gathered(joined, x)
    return found


def _gathered(summands: list[sp.Expr], x: sp.Symbol) -> list[sp.Expr]:
    weights: dict[sp.Expr, sp.Expr] = {}
    for summand in summands:
        weight, shape = summand.as_independent(x, as_Add=False)
        weights[shape] = weights.get(shape, sp.S.Zero) + weight
    return [weight * shape for shape, weight in weights.items() if weight != 0]


def split_factors(term: sp.Expr, test: Callable[[sp.Expr], bool]) -> tuple[sp.Expr, sp.Expr]:
    """The product of the factors that pass the test, and of the others."""
    passed, others = sp.sift(sp.Mul.make_args(term), lambda f: bool(test(f)), binary=True)
    return sp.Mul(*passed), sp.Mul(*others)


def linear_factors(
    rational: sp.Expr, x: sp.Symbol
) -> tuple[sp.Expr, list[tuple[sp.Expr, sp.Expr]]] | None:
    """A rational function as a constant times integer powers of linear factors, if it is one."""
    constant, rest = (rational if slope(rational, x) else sp.factor(rational)).as_independent(
        x, as_Add=False
    )
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor != 1]
    if all(exponent.is_Integer and slope(base, x) for base, exponent in powers):
        return constant, powers
    return None


def pole_terms(
    numerator: sp.Expr, poles: dict[sp.Expr, int], x: sp.Symbol
) -> tuple[sp.Expr, list[tuple[sp.Expr, sp.Expr, int]]]:
    """numerator / prod (x - pole)^order as a polynomial and terms weight / (x - pole)^power.

    The poles are taken to be distinct.
    """
    denominator = sp.Mul(*((x - pole) ** order for pole, order in poles.items()))
    found = []
    for pole, order in poles.items():
        regular = numerator / sp.Mul(*((x - p) ** m for p, m in poles.items() if p != pole))
        for taken in range(order):
            weight = regular.xreplace({x: pole}) / sp.factorial(taken)
            found.append((sp.factor(weight), pole, order - taken))
            regular = regular.diff(x)
    proper = sp.degree(numerator, x) < sum(poles.values())
    return sp.S.Zero if proper else sp.quo(numerator, denominator, x), found


def rounding_period(expression: sp.Basic, n: sp.Symbol) -> int:
    """The step in n that moves every floor, ceiling and remainder evenly; 1 if there is none."""
    nodes = expression.atoms(sp.floor, sp.ceiling, sp.Mod)
    rates = [slope(e.args[0] / e.args[1] if isinstance(e, sp.Mod) else e.args[0], n) for e in nodes]
    period = lcm(*(rate.q for rate in rates if rate is not None and rate.is_Rational))
    return period if period <= LONGEST_PERIOD else 1


def waves_as_exponentials(expression: sp.Expr, x: sp.Symbol) -> sp.Expr:
    waves = (sp.sin, sp.cos, sp.sinh, sp.cosh)
    return expression.replace(
        lambda node: isinstance(node, waves) and node.has(x), lambda node: node.rewrite(sp.exp)
    )
