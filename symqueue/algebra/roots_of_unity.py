"""Closed forms over the n-th roots of unity w, for a symbolic n.

All follow from the factorisation of x**n - 1. They are formal: the caller answers for the
denominators.
"""

import sympy as sp

from symqueue.algebra.residues import PartialFractions, Pole, partial_fractions


def root_of_unity(k: sp.Expr, n: sp.Expr) -> sp.Expr:
    return sp.exp(2 * sp.pi * sp.I * k / n)


def whole_power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """A power with an integer exponent, taken factor by factor so that roots of unity reduce."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(base))
    return sp.Mul(*(part ** sp.expand(power * exponent) for part, power in powers))


def product_over_all(a: sp.Expr, b: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The product of a + b w over all roots."""
    return whole_power(a, n) - whole_power(-b, n)


def product_without_zero(a: sp.Expr, n: sp.Expr) -> sp.Expr:
    """The product of a + b w over all roots but the one at which that is zero."""
    return n * whole_power(a, n - 1)


def sum_without_one(fractions: PartialFractions, w: sp.Symbol, n: sp.Expr) -> sp.Expr:
    """The sum of a rational function of w over all roots but 1.

    The degree of its polynomial part, and the order of its pole at 0, must be below n.

    >>> w, n = sp.symbols("w n")
    >>> sp.factor(sum_without_one(partial_fractions(w / (1 - w) ** 2, w), w, n))
    -(n - 1)*(n + 1)/12
    """
    polynomial = fractions.polynomial
    total = n * polynomial.xreplace({w: sp.S.Zero}) - polynomial.xreplace({w: sp.S.One})
    # The logarithmic derivative of (w**n - 1)/(w - 1) has the residue 1 at each of the roots.
    kernel = n * w ** (n - 1) / (w**n - 1) - 1 / (w - 1)
    for pole in fractions.poles:
        if pole.location == 0:
            total -= sp.Add(*pole.coefficients)
        elif pole.location == 1:
            h = sp.Dummy("h")
            series = sp.expand((n * reciprocal_series(n, h, len(pole.coefficients) + 1) - 1) / h)
            total -= pole.residues((n - 1 + series.xreplace({h: w - 1})) / w, w)
        else:
            total -= pole.residues(kernel, w)
    return total


def reciprocal_series(n: sp.Expr, h: sp.Expr, terms: int) -> sp.Expr:
    """The first terms of h/((1 + h)**n - 1) in powers of h."""
    below = [sp.Mul(*((n - i) / (i + 1) for i in range(j + 1))) for j in range(terms)]
    series = [1 / n]
    for j in range(1, terms):
        series.append(sp.factor(-sp.Add(*(series[i] * below[j - i] for i in range(j))) / n))
    return sp.Add(*(coefficient * h**j for j, coefficient in enumerate(series)))


def inverse_over_circle(
    factor: sp.Expr, s: sp.Symbol, centre: sp.Expr, radius: sp.Expr, n: sp.Expr, t: sp.Expr
) -> sp.Expr | None:
    """The inverse Laplace transform of factor/(((s - centre)/radius)**n - 1).

    The factor is rational and bounded at infinity. None if it has a pole other than the rightmost
    point of the circle.
    """
    fractions, right = partial_fractions(factor, s), centre + radius
    if fractions.polynomial.has(s) or any(
        type(pole) is not Pole or sp.expand(pole.location - right) != 0 for pole in fractions.poles
    ):
        return None
    order = sum(len(pole.coefficients) for pole in fractions.poles)
    # Around the rightmost pole, these terms decide the principal part.
    h = sp.Dummy("h")
    near = (
        factor.xreplace({s: right + h}) * reciprocal_series(n, h / radius, order + 1) * radius / h
    )
    on_axis = sp.exp(right * t) * partial_fractions(near, h).inverse(t)
    k = sp.Dummy("k", integer=True)
    pole = centre + radius * root_of_unity(k, n)
    residue = factor.xreplace({s: pole}) * radius * root_of_unity(k, n) / n
    return on_axis + sp.Sum(residue * sp.exp(pole * t), (k, 1, n - 1))
