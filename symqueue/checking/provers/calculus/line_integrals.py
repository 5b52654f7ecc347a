"""Integrals up a vertical line: Mellin-Barnes integrals and inverse Laplace transforms."""

from collections import Counter, defaultdict

import sympy as sp

from symqueue.algebra.rational_functions import is_rational
from symqueue.algebra.residues import partial_fractions
from symqueue.algebra.terms import slope
from symqueue.checking.provers.calculus.regularity import smooth_where
from symqueue.checking.provers.calculus.series import hypergeometric_value
from symqueue.checking.provers.calculus.setting import Declined, Setting, positive


def barnes_integral(body: sp.Expr, s: sp.Symbol, abscissa: sp.Expr, setting: Setting) -> sp.Expr:
    """The integral of a quotient of gamma functions times x^s, up the line Re s = abscissa."""
    constant, x, gammas = _as_gammas(body, s, abscissa, setting)
    sides: dict[tuple[int, bool], list[sp.Expr]] = defaultdict(list)
    for (way, offset), power in gammas.items():
        sides[way, power > 0] += [offset] * abs(power)
        # The line must leave the poles of each Gamma(offset + way s) on one side.
        setting.require(positive(offset + way * abscissa) if power > 0 else sp.true)
    for way in (1, -1):
        if len(sides[-way, True]) == 1 and not sides[-way, False]:
            origin, upper, lower = sides[-way, True][0], sides[way, True], sides[way, False]
            return 2 * sp.pi * sp.I * constant * _barnes(origin, upper, lower, x**way, setting)
    left, right = sides[1, True], sides[-1, True]
    if x != 1 or (len(left), len(right)) != (2, 2) or sides[1, False] or sides[-1, False]:
        raise Declined
    setting.note("Barnes's first lemma")
    value = sp.Mul(*(sp.gamma(a + b) for a in left for b in right)) / sp.gamma(sum(left + right))
    return 2 * sp.pi * sp.I * constant * value


def _as_gammas(
    body: sp.Expr, s: sp.Symbol, abscissa: sp.Expr, setting: Setting
) -> tuple[sp.Expr, sp.Expr, Counter[tuple[int, sp.Expr]]]:
    """A constant, x and the powers of Gamma(offset + way s), whose product with x^s is the body."""
    constant, shape = body.as_independent(s, as_Add=False)
    x, gammas = sp.S.One, Counter[tuple[int, sp.Expr]]()
    for factor in sp.Mul.make_args(shape):
        base, power = factor.as_base_exp()
        if not base.has(s) and (growth := slope(power, s)) is not None:
            setting.require(positive(base))
            constant, x = constant * factor.xreplace({s: sp.S.Zero}), x * base**growth
            continue
        linear = base.args[0] if isinstance(base, sp.gamma) else base
        way = slope(linear, s)
        if way not in (1, -1) or not power.is_Integer:
            raise Declined
        if linear == base:
            if setting.holds(positive(-base.xreplace({s: abscissa}))):
                constant, linear, way = constant * (-1) ** power, -linear, -way
            gammas[int(way), sp.expand(linear - way * s + 1)] += int(power)
            power = -power
        gammas[int(way), sp.expand(linear - way * s)] += int(power)
    return constant, sp.powsimp(x), gammas


def _barnes(
    origin: sp.Expr, upper: list[sp.Expr], lower: list[sp.Expr], x: sp.Expr, setting: Setting
) -> sp.Expr:
    """The integral of Gamma(origin - s) prod Gamma(a + s) / prod Gamma(b + s) x^s, over 2 pi i."""
    upper, lower = ([sp.expand(p + origin) for p in side] for side in (upper, lower))
    if len(upper) - len(lower) not in (0, 1):
        raise Declined
    setting.require(*map(positive, lower))
    setting.note("Barnes's integral for the hypergeometric function")
    value = setting.tried(hypergeometric_value, tuple(upper), tuple(lower), -x)
    if value is None:
        value = sp.hyper(upper, lower, -x)
    return x**origin * sp.Mul(*map(sp.gamma, upper)) / sp.Mul(*map(sp.gamma, lower)) * value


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
