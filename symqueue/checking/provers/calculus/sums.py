"""Sums over a range with symbolic or infinite ends."""

from collections.abc import Callable

import sympy as sp

from symqueue.algebra.hypergeometric_terms import shift_quotient
from symqueue.algebra.telescoping import reduce_polynomial
from symqueue.algebra.terms import coefficients, root, rounding_period, slope, split_factors, terms
from symqueue.checking.provers.calculus.kinks import resolved, switches
from symqueue.checking.provers.calculus.limits import Approach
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
from symqueue.checking.provers.calculus.special_functions import plain_logarithms
from symqueue.checking.provers.calculus.tree_series import tree_total

OverRange = Callable[[sp.Expr, sp.Symbol, sp.Expr, sp.Expr, Setting], sp.Expr]


def sum_of(body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting) -> sp.Expr:
    """The sum over a range that may be empty but is not reversed."""
    if low == -sp.oo:
        mirrored = body.xreplace({k: -k})
        if high != sp.oo:
            return sum_of(mirrored, k, -high, sp.oo, setting)
        below = sum_of(mirrored, k, sp.S.One, high, setting)
        return below + sum_of(body, k, sp.S.Zero, high, setting)
    if high == low:
        return resolved(body.xreplace({k: low}), setting)
    if high != sp.oo and setting.holds(positive(low - high)):
        return sp.S.Zero
    body = resolved(body, setting.within(k, low, high, ends=True))
    if body == 0:
        return body
    if not body.has(k) and high != sp.oo:
        return (high - low + 1) * body
    if any(switch.has(k) for switch in switches(body)):
        return split_at_kink(sum_of, sp.Add, body, k, low, high, setting)
    return setting.first([_term_by_term, _telescoped, _by_remainder], body, k, low, high)


def _by_remainder(
    body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A body that rounds a fraction of k, summed over each class of remainders."""
    period = rounding_period(body, k)
    if period == 1:
        raise Declined
    value = sp.S.Zero
    for remainder in range(period):
        first = sp.ceiling((low - remainder) / sp.Integer(period))
        last = high if high == sp.oo else sp.floor((high - remainder) / sp.Integer(period))
        plain = body.xreplace({k: period * k + remainder})
        plain = plain.replace(
            lambda e: isinstance(e, sp.floor | sp.ceiling), lambda e: e.func(sp.expand(e.args[0]))
        )
        if rounding_period(plain, k) > 1:
            raise Declined
        value += sum_of(plain, k, first, last, setting)
    return value


def split_at_kink(
    over: OverRange,
    join: type,
    body: sp.Expr,
    k: sp.Symbol,
    low: sp.Expr,
    high: sp.Expr,
    setting: Setting,
) -> sp.Expr:
    """A sum or a product, joined from the ranges before, at and after a change of formula."""
    switch = next(s for s in switches(body) if s.has(k))
    if not slope(switch, k) or not (index := root(switch, k)).is_integer:
        raise Declined

    def piece(inner: Setting, first: sp.Expr = low, last: sp.Expr = high) -> sp.Expr:
        if inner.holds(positive(first - last)):
            return join()
        plain = resolved(body, inner.within(k, first, last, ends=True))
        if switch in switches(plain) and first != last:
            raise Declined
        return over(plain, k, first, last, inner)

    def pieces(inner: Setting) -> sp.Expr:
        ranges = [(low, index - 1), (index, index), (index + 1, high)]
        return join(*(piece(inner, *ends) for ends in ranges))

    def reached(inner: Setting) -> sp.Expr:
        return inner.branch(nonnegative(high - index), pieces, piece)

    return setting.branch(nonnegative(index - low), reached, piece)


def _term_by_term(
    body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    def rational(e: sp.Expr) -> bool:
        return bool(e.is_rational_function(k))

    body = plain_logarithms(body, k, setting.within(k, low, high, ends=True))
    summands = terms(_with_plain_powers(body, k), k, rational)
    if summands is None:
        raise Declined
    weights: dict[sp.Expr, sp.Expr] = {}
    for summand in summands:
        weight, kernel = split_factors(summand, rational)
        weights[kernel] = weights.get(kernel, sp.S.Zero) + weight
    values = []
    for kernel, weight in weights.items():
        constant, weight = weight.as_independent(k, as_Add=False)
        polynomial, denominator = sp.fraction(sp.together(weight))
        if polynomial != 0:
            methods = [_vandermonde, _zeta, _hypergeometric, _tree]
            found = setting.first(methods, polynomial, kernel / denominator, k, low, high)
            values.append(constant * found)
    return sp.Add(*values)


def _with_plain_powers(body: sp.Expr, k: sp.Symbol) -> sp.Expr:
    """Waves and hyperbolic functions as exponentials; Catalan numbers by binomial coefficients."""
    waves = (sp.sinh, sp.cosh, sp.sin, sp.cos)
    body = body.replace(lambda e: isinstance(e, waves) and e.has(k), lambda e: e.rewrite(sp.exp))
    return body.replace(lambda e: isinstance(e, sp.catalan), lambda e: e.rewrite(sp.binomial))


def _zeta(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """Powers of k whose exponent is not a whole number."""
    base, exponent = (weight * kernel).powsimp().as_base_exp()
    if slope(base, k) != 1 or exponent.has(k) or exponent.is_Integer or high != sp.oo:
        raise Declined
    start = base.xreplace({k: low})
    setting.require(positive(start), positive(-exponent - 1))
    setting.note("the series of the zeta function")
    return sp.zeta(-exponent) if start == 1 else sp.zeta(-exponent, start)


def _vandermonde(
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


def _hypergeometric(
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
        ways = [(method, ends) for method in methods for ends in (forward, backward)]
        return inner.first([lambda s, m=method, e=ends: m(*e, s) for method, ends in ways])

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


def _at(kernel: sp.Expr, k: sp.Symbol, index: sp.Expr) -> sp.Expr:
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
    return _at(kernel, k, low) * total(series, setting)


def _from_the_start(
    weight: sp.Expr, kernel: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    series, moved = _as_series(weight, kernel, k, low, high, setting)
    if high == sp.oo:
        require_convergence(series, setting)
        return _at(kernel, k, low) * total(series, setting)
    divisor = moved.xreplace({J: high - low})
    setting.insist(nonzero(divisor))
    ends = (_at(kernel, k, low), _at(kernel, k, high) / divisor)
    return partial_sum(series, high - low, ends, setting)


def _tree(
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
    return _at(rest, k, low) * tree_total(series, distance.xreplace({k: low}), setting)


def _telescoped(
    body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A body that is written as a difference of neighbouring terms."""
    inside = setting.within(k, low, high, ends=True)
    constant, shape = body.as_independent(k, as_Add=False)
    logarithm = isinstance(shape, sp.log)
    if logarithm:
        shape = sp.Add(*map(sp.log, sp.Mul.make_args(sp.factor(shape.args[0]))))
        shape = sp.expand_log(shape, force=True)
    parts = terms(shape, k, lambda _: False) or []
    for part in parts if len(parts) == 2 or logarithm else []:
        primitive = -constant * part
        if inside.zero(primitive.xreplace({k: k + 1}) - primitive - body):
            return telescope(primitive, k, low, high, setting)
    raise Declined


def telescope(
    primitive: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """The sum of primitive(k + 1) - primitive(k)."""
    setting.note("telescoping")
    if high == sp.oo:
        return Approach.to_infinity(k).finite_limit(primitive, setting) - _at(primitive, k, low)
    return _at(primitive, k, high + 1) - _at(primitive, k, low)
