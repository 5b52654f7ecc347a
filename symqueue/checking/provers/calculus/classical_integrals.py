"""Integrals that have no elementary antiderivative, and no place in Euler's families."""

import sympy as sp

from symqueue.algebra.terms import coefficients, slope, split_factors
from symqueue.checking.provers.calculus.euler_integrals import Factors
from symqueue.checking.provers.calculus.setting import Declined, Setting, positive


def gaussian_wave(
    term: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A polynomial times a Gaussian times a wave, over the line or, if it is even, half of it."""
    wave, rest = split_factors(term, lambda f: isinstance(f, sp.sin | sp.cos) and f.has(x))
    factors = Factors.of(rest, x, setting.within(x, low, high, ends=False))
    angle = wave.args[0] if isinstance(wave, sp.sin | sp.cos) else sp.S.Zero
    exponent = factors.exponent + sp.I * angle
    if high != sp.oo or wave.is_Mul or factors.powers or not exponent.is_polynomial(x):
        raise Declined
    parts = coefficients(exponent, x)
    if len(parts) != 3 or not exponent.has(sp.I) or (wave != 1 and rest.has(sp.I)):
        raise Declined
    if low != -sp.oo and (low != 0 or not setting.zero(term - term.xreplace({x: -x}))):
        raise Declined
    a, b = -parts[2], sp.Dummy("b")
    setting.require(positive(a))
    # Each power of x is a derivative in the linear coefficient.
    plain = sp.sqrt(sp.pi / a) * sp.exp(parts[0] + b**2 / (4 * a))
    weights = coefficients(factors.polynomial, x)
    value = sp.Add(*(w * plain.diff(b, n) for n, w in enumerate(weights))).xreplace({b: parts[1]})
    if wave != 1:
        mirror = value.xreplace({sp.I: -sp.I})
        value = (value + mirror) / 2 if isinstance(wave, sp.cos) else (value - mirror) / (2 * sp.I)
    setting.note("the Fourier transform of a Gaussian")
    return factors.constant * value / (2 if low == 0 else 1)


def inverse_gaussian(
    term: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A power of x times exp(-a x - b/x) over the half-line, which is a Bessel function K."""
    if (low, high) != (0, sp.oo):
        raise Declined
    factors = Factors.of(term, x, setting.within(x, low, high, ends=False))
    cleared = sp.cancel(factors.exponent * x)
    if not cleared.is_polynomial(x) or factors.logs or any(at != 0 for at in factors.powers):
        raise Declined
    parts = coefficients(cleared, x)
    if len(parts) != 3:
        raise Declined
    a, b = sp.factor(-parts[2]), sp.factor(-parts[0])
    setting.require(positive(a), positive(b))
    value = sp.S.Zero
    for degree, weight in enumerate(coefficients(factors.polynomial, x)):
        order = factors.powers.get(sp.S.Zero, sp.S.Zero) + degree + 1
        value += weight * 2 * (b / a) ** (order / 2) * _bessel_k(order, 2 * sp.sqrt(a * b))
    setting.note("the integral for the Bessel function K")
    return factors.constant * sp.exp(parts[1]) * value


def _bessel_k(order: sp.Expr, x: sp.Expr) -> sp.Expr:
    n = abs(order) - sp.S.Half
    if not n.is_Integer or n > 20:
        return sp.besselk(order, x)
    series = (sp.rf(n - j + 1, 2 * j) / (sp.factorial(j) * (2 * x) ** j) for j in range(n + 1))
    return sp.sqrt(sp.pi / (2 * x)) * sp.exp(-x) * sp.Add(*series)


def bessel_wave(
    term: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """exp(a cos x) cos(n x) over whole half-periods, which is a Bessel function I."""
    halves = (high - low) / sp.pi
    if not (halves.is_integer and (low / sp.pi).is_integer):
        raise Declined
    constant, shape = term.as_independent(x, as_Add=False)
    wave, rest = split_factors(shape, lambda factor: isinstance(factor, sp.cos))
    n, y = slope(wave.args[0], x) if isinstance(wave, sp.cos) else sp.S.Zero, sp.Dummy(real=True)
    base, exponent = sp.powsimp(rest).xreplace({sp.cos(x): y}).as_base_exp()
    a = slope(exponent, y)
    if n is None or not n.is_integer or wave != sp.cos(n * x) or base != sp.E or exponent.has(x):
        raise Declined
    if not a:
        raise Declined
    setting.note("the integral for the Bessel function I")
    return constant * (high - low) * sp.exp(exponent.xreplace({y: 0})) * sp.besseli(n, a)
