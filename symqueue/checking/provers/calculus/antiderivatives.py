"""Candidates for an antiderivative. None is trusted before `integrals` has differentiated it."""

from collections.abc import Iterator
from functools import lru_cache, partial

import sympy as sp
from sympy.integrals.rationaltools import ratint
from sympy.simplify.fu import TR8

from symqueue.algebra.terms import (
    coefficients,
    linear_factors,
    pole_terms,
    root,
    slope,
    split_factors,
    terms,
)
from symqueue.checking.effort import attempt
from symqueue.checking.provers.calculus.setting import Declined, Setting, nonzero, positive

_DEEPEST = 4
_SECONDS = 1.0
_X = sp.Dummy("x", real=True)
_WAVES = (sp.sin, sp.cos)
_SIMPLER_DIFFERENTIATED = (
    *(sp.log, sp.atan, sp.asin, sp.acos, sp.atanh),
    *(sp.erf, sp.erfc, sp.lowergamma, sp.uppergamma),
)


def integrand_terms(body: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """The integrand as a sum of products, with at most one sine or cosine in each."""

    def hyperbolic(node: sp.Basic) -> bool:
        return isinstance(node, sp.sinh | sp.cosh) and node.has(x)

    body = body.replace(hyperbolic, lambda node: node.rewrite(sp.exp))
    found = terms(body, x, lambda part: part.is_polynomial(x) is True)
    if found is None:
        raise Declined
    return [part for term in found for part in _single_waves(term, x)]


def _single_waves(term: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    def wave(factor: sp.Expr) -> bool:
        base, power = factor.as_base_exp()
        return isinstance(base, _WAVES) and base.has(x) and power.is_Integer and 0 < power < 9

    waves, rest = split_factors(term, wave)
    if not (waves.is_Mul or waves.is_Pow):
        return [term]
    flat = sp.expand(TR8(waves), trig=False, deep=False)
    if flat == waves:
        return [term]
    return [part for summand in sp.Add.make_args(flat) for part in _single_waves(rest * summand, x)]


def candidate(body: sp.Expr, x: sp.Symbol, depth: int, inside: Setting) -> sp.Expr:
    """The setting has x inside the interval."""
    if depth > _DEEPEST:
        raise Declined
    methods = [_exponential, _power, _rational, _chain_rule, _by_parts]
    total = sp.S.Zero
    for term in integrand_terms(body, x):
        constant, shape = term.as_independent(x, as_Add=False)
        total += constant * inside.first(methods, shape, x, depth)
    return total


def candidate_from_sympy(body: sp.Expr, x: sp.Symbol) -> sp.Expr:
    found = _integrated_by_sympy(body.xreplace({x: _X}))
    if found is None or found.has(sp.Integral, sp.I):
        raise Declined
    return found.xreplace({_X: x})


@lru_cache(maxsize=64)
def _integrated_by_sympy(body: sp.Expr) -> sp.Expr | None:
    """Without the Risch heuristic, which is slow to fail."""
    quick = partial(sp.integrate, conds="none", meijerg=False, heurisch=False)
    return attempt(quick, body, _X, seconds=_SECONDS)


def _polynomial_part(term: sp.Expr, x: sp.Symbol) -> tuple[sp.Expr, sp.Expr]:
    return split_factors(term, lambda factor: factor.is_polynomial(x) is True)


def _exponential(term: sp.Expr, x: sp.Symbol, _: int, inside: Setting) -> sp.Expr:
    """A polynomial times the exponential of a quadratic, or of a linear function and a wave."""
    polynomial, rest = _polynomial_part(term, x)
    wave, rest = split_factors(rest, lambda factor: isinstance(factor, _WAVES))
    powers = [factor.as_base_exp() for factor in sp.Mul.make_args(rest) if factor != 1]
    if any(base.has(x) or not power.is_polynomial(x) for base, power in powers) or wave.is_Mul:
        raise Declined
    exponent = sp.Add(*(power * sp.log(base) for base, power in powers))
    rate = slope(exponent, x)
    if rate is None and wave == 1:
        return _gaussian(polynomial, exponent, x, inside)
    if rate is None:
        raise Declined
    if wave != 1:
        return rest * _damped_wave(polynomial, rate, wave, x, inside)
    if inside.zero(rate):
        return rest * sp.Poly(polynomial, x).integrate().as_expr()
    inside.insist(nonzero(rate))
    rate, total, sign = sp.factor(rate), sp.S.Zero, 1
    for order in range(1, len(coefficients(polynomial, x)) + 1):
        total, polynomial, sign = total + sign * polynomial / rate**order, polynomial.diff(x), -sign
    return rest * total


def _damped_wave(
    polynomial: sp.Expr, rate: sp.Expr, wave: sp.Expr, x: sp.Symbol, inside: Setting
) -> sp.Expr:
    angle = wave.args[0]
    speed = slope(angle, x)
    if speed is None:
        raise Declined
    size = rate**2 + speed**2
    inside.insist(nonzero(size))
    cosine, sine = (1, 0) if isinstance(wave, sp.cos) else (0, 1)
    total, sign = sp.S.Zero, 1
    for _ in coefficients(polynomial, x):
        cosine, sine = (rate * cosine - speed * sine) / size, (rate * sine + speed * cosine) / size
        total += sign * polynomial * (cosine * sp.cos(angle) + sine * sp.sin(angle))
        polynomial, sign = polynomial.diff(x), -sign
    return total


def _gaussian(polynomial: sp.Expr, exponent: sp.Expr, x: sp.Symbol, inside: Setting) -> sp.Expr:
    parts = coefficients(exponent, x)
    if len(parts) != 3:
        raise Declined
    a, u = sp.factor(-parts[2]), sp.Dummy(real=True)
    inside.require(positive(a))
    centre = sp.factor(parts[1] / (2 * a))
    bell = sp.exp(-a * u**2)
    moments = [sp.sqrt(sp.pi) * sp.erf(sp.sqrt(a) * u) / (2 * sp.sqrt(a)), -bell / (2 * a)]
    weights = coefficients(polynomial.xreplace({x: u + centre}), u)
    for n in range(2, len(weights)):
        moments.append(((n - 1) * moments[n - 2] - u ** (n - 1) * bell) / (2 * a))
    total = sp.Add(*(weight * moment for weight, moment in zip(weights, moments, strict=False)))
    return sp.exp(sp.factor(parts[0] + a * centre**2)) * total.xreplace({u: x - centre})


def _logarithm(u: sp.Expr, inside: Setting) -> sp.Expr:
    return sp.log(-u if inside.holds(positive(-u)) else u)


def _integrated_power(u: sp.Expr, power: sp.Expr, inside: Setting) -> sp.Expr:
    if inside.zero(power + 1):
        return _logarithm(u, inside)
    inside.insist(nonzero(power + 1))
    return u ** (power + 1) / (power + 1)


def _power(term: sp.Expr, x: sp.Symbol, _: int, inside: Setting) -> sp.Expr:
    """A polynomial times a power of a linear function."""
    polynomial, rest = _polynomial_part(term, x)
    base, power = sp.powsimp(rest).as_base_exp()
    rate, u = slope(base, x), sp.Dummy(real=True)
    if not rate or power.has(x):
        raise Declined
    inside.insist(nonzero(rate))
    weights = coefficients(polynomial.xreplace({x: root(base, x) + u / rate}), u)
    parts = (
        w * _integrated_power(base, power + n, inside) for n, w in enumerate(weights) if w != 0
    )
    return sp.Add(*parts) / rate


def _rational(term: sp.Expr, x: sp.Symbol, _: int, inside: Setting) -> sp.Expr:
    if not term.is_rational_function(x):
        raise Declined
    numerator, denominator = sp.fraction(sp.together(term))
    split = linear_factors(denominator, x)
    if split is None:
        return inside.first([_one_quadratic, _with_quadratics], term, x)
    constant, poles = split[0], {root(linear, x): int(order) for linear, order in split[1]}
    constant *= sp.Mul(*(linear.diff(x) ** order for linear, order in split[1]))
    polynomial, fractions = pole_terms(numerator / constant, poles, x)
    parts = (w * _integrated_power(x - pole, sp.Integer(-m), inside) for w, pole, m in fractions)
    return sp.Poly(polynomial, x).integrate().as_expr() + sp.Add(*parts)


def _one_quadratic(term: sp.Expr, x: sp.Symbol, inside: Setting) -> sp.Expr:
    numerator, denominator = sp.fraction(sp.cancel(term))
    if sp.degree(denominator, x) != 2:
        raise Declined
    c, b, a = coefficients(denominator, x)
    inside.require(positive(4 * a * c - b**2))
    whole, rest = sp.div(numerator, denominator, x, field=True)
    width, share = sp.sqrt(sp.factor(4 * a * c - b**2)), rest.diff(x) / (2 * a)
    angle = 2 * (rest.xreplace({x: 0}) - share * b) / width * sp.atan((2 * a * x + b) / width)
    return sp.Poly(whole, x).integrate().as_expr() + share * _logarithm(denominator, inside) + angle


def _with_quadratics(term: sp.Expr, x: sp.Symbol, inside: Setting) -> sp.Expr:
    # SymPy finds the arctangents only if it knows the signs of the parameters.
    signed = {s: sp.Dummy(positive=True) for s in term.free_symbols - {x} if inside.holds(s > 0)}
    found = attempt(lambda: ratint(term.xreplace(signed), x, real=True), seconds=_SECONDS)
    if found is None or found.has(sp.RootSum, sp.I):
        raise Declined
    found = found.xreplace({stand_in: symbol for symbol, stand_in in signed.items()})
    return found.replace(sp.log, lambda u: _logarithm(u, inside))


def _inner_functions(term: sp.Expr, x: sp.Symbol) -> Iterator[sp.Expr]:
    for factor in sp.Mul.make_args(term):
        base, power = factor.as_base_exp()
        yield from (u for u in (base, power) if u.has(x) and slope(u, x) is None)


def _chain_rule(term: sp.Expr, x: sp.Symbol, _: int, inside: Setting) -> sp.Expr:
    """A power or an exponential of a function, times the derivative of that function."""
    for u in _inner_functions(term, x):
        own = sp.Mul(*(factor for factor in sp.Mul.make_args(term) if u in factor.as_base_exp()))
        base, power = own.as_base_exp()
        derivative = u.diff(x)
        if derivative == 0 or (weight := sp.powsimp(sp.cancel(term / own / derivative))).has(x):
            continue
        if base == u and not power.has(x):
            return weight * _integrated_power(u, power, inside)
        if power == u and not base.has(x):
            return weight * own / sp.log(base)
    raise Declined


def _by_parts(term: sp.Expr, x: sp.Symbol, depth: int, inside: Setting) -> sp.Expr:
    def simpler(factor: sp.Expr) -> bool:
        base, power = factor.as_base_exp()
        return isinstance(base, _SIMPLER_DIFFERENTIATED) and power.is_Integer and power > 0

    u, rest = split_factors(term, simpler)
    if u == 1 or u.diff(x).has(sp.meijerg):
        raise Declined
    v = candidate(rest, x, depth + 1, inside)
    return u * v - candidate(v * u.diff(x), x, depth + 1, inside)
