"""Sums of a polynomial, the weight, times a kernel whose terms have a rational ratio."""

from functools import partial

import sympy as sp

from symqueue.algebra.hypergeometric_terms import shift_quotient
from symqueue.algebra.telescoping import reduce_polynomial
from symqueue.algebra.terms import coefficients, root, slope, split_factors
from symqueue.checking.provers.calculus.series import (
    J,
    Series,
    partial_sum,
    require_convergence,
    total,
)
from symqueue.checking.provers.calculus.setting import (
    NOT_FINITE,
    Declined,
    Setting,
    nonnegative,
    nonzero,
    positive,
)
from symqueue.checking.provers.calculus.tree_series import tree_total


def vandermonde_sum(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A polynomial times C(a, k) C(b, n - k). It holds for all a and b, even where terms vanish."""
    constant, kernel = kernel.as_independent(k, as_Add=False)
    factors = sp.Mul.make_args(kernel)
    if len(factors) != 2 or not all(isinstance(f, sp.binomial) for f in factors):
        raise Declined
    (a, up), (b, down) = (f.args for f in sorted(factors, key=lambda f: f.args[1] != k))
    n = sp.expand(up + down)
    if up != k or not n.is_integer or any(e.has(k) for e in (a, b, n)):
        raise Declined
    if high != sp.oo:
        exhausted = sp.And(nonnegative(a), nonnegative(high - a)) if a.is_integer else sp.false
        setting.require(sp.Or(nonnegative(high - n), exhausted))
    setting.require(nonnegative(low), sp.true if low.is_Integer and low < 9 else sp.false)
    setting.note("Vandermonde's convolution")
    value = -sp.Add(*((weight * kernel).xreplace({k: sp.Integer(i)}) for i in range(low)))
    for order in range(len(coefficients(weight, k))):
        difference = weight.xreplace({k: sp.S.Zero})
        value += difference * sp.binomial(a, order) * sp.binomial(a + b - order, n - order)
        weight = sp.expand(weight.xreplace({k: k + 1}) - weight)
    return constant * value


def hypergeometric_sum(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    if shift_quotient(kernel, k) is None:
        raise Declined
    low, high = _support(kernel, k, low, high, setting)

    def nonempty(inner: Setting) -> sp.Expr:
        if high == sp.oo:
            return _from_the_start(weight, kernel, k, low, high, inner)
        forward = (weight, kernel, k, low, high)
        backward = (weight.xreplace({k: -k}), kernel.xreplace({k: -k}), k, -high, -low)
        methods = (_terminating, _from_the_start)
        return inner.first(partial(m, *way) for m in methods for way in (forward, backward))

    if high == sp.oo:
        return nonempty(setting)
    return setting.branch(nonnegative(high - low), nonempty, lambda _: sp.S.Zero)


def _support(
    kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> tuple[sp.Expr, sp.Expr]:
    """The range without the indices at which a binomial coefficient is zero."""
    inside = setting.within(k, low, high, ends=True)
    for factor in sp.Mul.make_args(kernel):
        base, exponent = factor.as_base_exp()
        if not (isinstance(base, sp.binomial) and exponent.is_positive and base.args[1].is_integer):
            continue
        top, bottom = base.args
        counts = top.is_integer and inside.holds(nonnegative(top))
        for margin in (bottom, top - bottom) if counts else (bottom,):
            if slope(margin, k) == 1 and setting.holds(nonnegative(root(margin, k) - low)):
                low = root(margin, k)
            elif slope(margin, k) == -1 and setting.holds(nonnegative(high - root(margin, k))):
                high = root(margin, k)
    return low, high


def _as_series(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> tuple[Series, sp.Expr]:
    """The terms over the first value of the kernel, and the polynomial taken from the kernel."""
    quotient = shift_quotient(kernel, k)
    if quotient is None:
        raise Declined
    setting.insist(*map(nonzero, quotient.divisors))
    z, sides = quotient.scale, []
    for factors, way in ((quotient.above, 1), (quotient.below, -1)):
        rates = [factor.diff(k) for factor in factors]
        setting.insist(*map(nonzero, rates))
        z *= sp.Mul(*rates) ** way
        sides.append(tuple(sp.expand(low - root(factor, k)) for factor in factors))
    upper, lower = sides
    for b in lower:
        ends_first = high != sp.oo and setting.holds(positive(1 - b - high + low))
        if not ends_first and not (b.is_Rational and not b.is_Integer):
            setting.insist(positive(b))
    z = sp.factor(z) if z.is_rational_function() else z
    if z.free_symbols and z.is_rational_function() and setting.zero(z - 1):
        z = sp.S.One
    return Series(weight.xreplace({k: low + J}), upper, lower, z).reduced(setting)


def gosper_remainder(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A polynomial in J, linear in the weight, that is zero if the terms telescope."""
    series, _ = _as_series(weight, kernel, k, low, high, setting)
    return reduce_polynomial(series.weight, *series.quotient, J).remainder


def term_at(kernel: sp.Expr, k: sp.Symbol, index: sp.Expr) -> sp.Expr:
    value = kernel.xreplace({k: index})
    if value.has(*NOT_FINITE):
        raise Declined
    return value


def _terminating(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A finite sum that holds every term of a series which ends by itself."""
    series, _ = _as_series(weight, kernel, k, low, high, setting)
    ends = (
        sp.And(nonnegative(-a), nonnegative(high - low + a)) for a in series.upper if a.is_integer
    )
    if not any(map(setting.holds, ends)):
        raise Declined
    return term_at(kernel, k, low) * total(series, setting)


def _from_the_start(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    series, moved = _as_series(weight, kernel, k, low, high, setting)
    if high == sp.oo:
        require_convergence(series, setting)
        return term_at(kernel, k, low) * total(series, setting)
    divisor = moved.xreplace({J: high - low})
    setting.insist(nonzero(divisor))
    ends = (term_at(kernel, k, low), term_at(kernel, k, high) / divisor)
    return partial_sum(series, high - low, ends, setting)


def tree_sum(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A hypergeometric term times a power with k in both its base and its exponent."""
    power, rest = split_factors(kernel, lambda f: f.is_Pow and f.base.has(k) and f.exp.has(k))
    if high != sp.oo or not power.is_Pow or slope(power.exp, k) != 1:
        raise Declined
    rate, excess = slope(power.base, k), sp.expand(power.exp - k + low + 1)
    if not rate or not excess.is_Integer:
        raise Declined
    setting.insist(nonzero(rate))
    distance = k - root(power.base, k)
    rest *= rate**power.exp * distance**excess * sp.factorial(k - low)
    series, _ = _as_series(weight, rest, k, low, high, setting)
    return term_at(rest, k, low) * tree_total(series, distance.xreplace({k: low}), setting)
