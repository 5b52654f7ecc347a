"""Series with a factor k^k, such as those of the Borel and Borel-Tanner laws."""

import sympy as sp

from symqueue.algebra.terms import coefficients
from symqueue.checking.provers.calculus.series import J, Series
from symqueue.checking.provers.calculus.setting import Declined, Setting, nonnegative, positive


def tree_total(series: Series, a: sp.Expr, setting: Setting) -> sp.Expr:
    """The sum of weight(J) z^J (J + a)^(J - 1)/J!, for a series with no parameters but z.

    By Lagrange's inversion theorem it is exp(a T)/a for the weight 1, where T exp(-T) = z.
    """
    if series.upper or series.lower:
        raise Declined
    weights = coefficients(series.weight, J)
    tree = _tree_function(series.z, setting)
    # At T = 1 the terms are of the size J^(-3/2).
    edge = nonnegative if len(weights) == 1 else positive
    setting.require(positive(a), nonnegative(tree), edge(1 - tree))
    y, value = sp.Dummy("T", real=True), sp.S.Zero
    function = sp.exp(a * y) / a
    for weight in weights:
        value += weight * function
        function = y / (1 - y) * function.diff(y)
    setting.note("Lagrange's inversion theorem")
    return value.xreplace({y: tree})


def _tree_function(z: sp.Expr, setting: Setting) -> sp.Expr:
    exponents = [factor.exp for factor in sp.Mul.make_args(z) if isinstance(factor, sp.exp)]
    guess = -sp.Add(*exponents)
    if setting.holds(nonnegative(1 - guess)) and setting.zero(guess * sp.exp(-guess) - z):
        return guess
    setting.require(nonnegative(z), nonnegative(sp.exp(-1) - z))
    return -sp.LambertW(-z)
