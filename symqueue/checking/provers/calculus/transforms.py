"""Integrals up a vertical line: Mellin-Barnes integrals and inverse Laplace transforms."""

import sympy as sp

from symqueue.algebra.residues import is_rational, partial_fractions
from symqueue.algebra.terms import slope
from symqueue.checking.provers.calculus.regularity import smooth_where
from symqueue.checking.provers.calculus.series import hypergeometric_value
from symqueue.checking.provers.calculus.setting import Declined, Setting, positive


def barnes_integral(body: sp.Expr, s: sp.Symbol, abscissa: sp.Expr, setting: Setting) -> sp.Expr:
    """The integral of Gamma(-s) prod Gamma(a + s) / prod Gamma(b + s) x^s, for x > 0.

    By Barnes's theorem it is 2 pi i prod Gamma(a) / prod Gamma(b) pFq(a; b; -x), if the line
    leaves the poles of Gamma(-s) on its right and all others on its left.
    """
    constant, shape = body.as_independent(s, as_Add=False)
    upper, lower, mirrored, x = [], [], [], sp.S.One
    for factor in sp.Mul.make_args(shape):
        base, power = factor.as_base_exp()
        rate = slope(base.args[0], s) if isinstance(base, sp.gamma) else None
        if not base.has(s) and (growth := slope(power, s)) is not None:
            setting.require(positive(base))
            constant, x = constant * factor.xreplace({s: sp.S.Zero}), x * base**growth
        elif rate == 1 and power.is_Integer:
            (upper if power > 0 else lower).extend([base.args[0] - s] * abs(int(power)))
        elif rate == -1 and power == 1:
            mirrored.append(base.args[0] + s)
        else:
            raise Declined
    if len(mirrored) != 1 or len(upper) - len(lower) not in (0, 1):
        raise Declined
    (origin,) = mirrored
    upper, lower = ([sp.expand(p + origin) for p in side] for side in (upper, lower))
    line = abscissa - origin
    setting.require(positive(-line), *(positive(a + line) for a in upper), *map(positive, lower))
    setting.note("Barnes's integral for the hypergeometric function")
    value = setting.tried(hypergeometric_value, tuple(upper), tuple(lower), -x)
    if value is None:
        value = sp.hyper(upper, lower, -x)
    gammas = sp.Mul(*map(sp.gamma, upper)) / sp.Mul(*map(sp.gamma, lower))
    return 2 * sp.pi * sp.I * constant * x**origin * gammas * value


def rational_inverse(transform: sp.Expr, s: sp.Symbol, t: sp.Expr, setting: Setting) -> sp.Expr:
    """The inverse Laplace transform of a proper rational function, by residues."""
    if not is_rational(transform, s):
        raise Declined
    fractions = partial_fractions(transform, s)
    if fractions.polynomial != 0:
        raise Declined
    value = fractions.inverse(t)
    if transform.free_symbols != {s}:
        # Poles that meet show as denominators that vanish.
        setting.insist(*smooth_where(value))
    setting.note("inversion by residues")
    return value
