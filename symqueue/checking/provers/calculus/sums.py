"""Sums over a range with symbolic or infinite ends."""

from collections.abc import Callable

import sympy as sp
from sympy.concrete.gosper import gosper_term

from symqueue.algebra.terms import (
    root,
    rounding_period,
    slope,
    split_factors,
    terms,
    waves_as_exponentials,
)
from symqueue.checking.effort import attempt
from symqueue.checking.provers.calculus.hypergeometric_sums import (
    hypergeometric_sum,
    term_at,
    tree_sum,
    vandermonde_sum,
)
from symqueue.checking.provers.calculus.kinks import resolved, switches
from symqueue.checking.provers.calculus.limits import Approach
from symqueue.checking.provers.calculus.regularity import continuous
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    nonnegative,
    nonzero,
    positive,
)
from symqueue.checking.provers.calculus.special_functions import plain_logarithms

_GOSPER_SECONDS = 1.0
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
    return setting.first(
        [_term_by_term, _telescoped, _by_remainder, _by_certificate], body, k, low, high
    )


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
    if not slope(switch, k):
        raise Declined
    setting.insist(nonzero(switch.diff(k)))
    index = sp.floor(root(switch, k))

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
    summands = terms(waves_as_exponentials(body.rewrite(sp.catalan, sp.binomial), k), k, rational)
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
            methods = [vandermonde_sum, _zeta, hypergeometric_sum, tree_sum]
            found = setting.first(methods, polynomial, kernel / denominator, k, low, high)
            values.append(constant * found)
    return sp.Add(*values)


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


def _by_certificate(
    body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """A rational function with poles that are not rational. SymPy suggests how it telescopes."""
    ratio = body.is_rational_function(k) and attempt(gosper_term, body, k, seconds=_GOSPER_SECONDS)
    if not ratio:
        raise Declined
    primitive = sp.factor(ratio * body)
    if not setting.within(k, low, high, ends=True).zero(
        primitive.xreplace({k: k + 1}) - primitive - body
    ):
        raise Declined
    return telescope(primitive, k, low, high, setting)


def telescope(
    primitive: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """The sum of primitive(k + 1) - primitive(k)."""
    if not continuous(primitive, None, setting.within(k, low, high + 1, ends=True)):
        raise Declined
    setting.note("telescoping")
    if high == sp.oo:
        return Approach.to_infinity(k).finite_limit(primitive, setting) - term_at(primitive, k, low)
    return term_at(primitive, k, high + 1) - term_at(primitive, k, low)
