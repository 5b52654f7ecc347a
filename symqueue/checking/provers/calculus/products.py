"""Products over a range with symbolic or infinite ends."""

import sympy as sp

from symqueue.algebra.terms import linear_factors, root
from symqueue.checking.provers.calculus.hypergeometric import rising
from symqueue.checking.provers.calculus.kinks import resolved, switches
from symqueue.checking.provers.calculus.limits import Approach
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    nonnegative,
    nonzero,
    positive,
)
from symqueue.checking.provers.calculus.sums import split_at_kink, sum_of


def product_of(
    body: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """The product over a range that may be empty but is not reversed."""
    if low == -sp.oo:
        raise Declined
    if high == sp.oo:
        n = sp.Dummy("n", integer=True)
        approach = Approach.to_infinity(n)
        near = approach.along(setting).where(nonnegative(n - low))
        return approach.finite_limit(product_of(body, k, low, n, near), setting)
    if high == low:
        return resolved(body.xreplace({k: low}), setting)
    body = resolved(body, setting.within(k, low, high, ends=True))
    if any(switch.has(k) for switch in switches(body)):
        return split_at_kink(product_of, sp.Mul, body, k, low, high, setting)
    setting.note("a product of powers and shifted factorials")
    return sp.Mul(*(_factor(f, k, low, high, setting) for f in sp.Mul.make_args(body)))


def _factor(factor: sp.Expr, k: sp.Symbol, low: sp.Expr, high: sp.Expr, s: Setting) -> sp.Expr:
    count = high - low + 1
    base, exponent = factor.as_base_exp()
    if not factor.has(k):
        return factor**count
    if not base.has(k):
        s.insist(nonzero(base))
        return base ** sum_of(exponent, k, low, high, s)
    split = linear_factors(base, k) if base.is_rational_function(k) else None
    if split is None or exponent.has(k):
        raise Declined
    if not exponent.is_integer:
        s.within(k, low, high, ends=True).require(positive(base))
    value = split[0] ** count
    for linear, power in split[1]:
        rate = linear.diff(k)
        s.insist(nonzero(rate))
        value *= (rate**count * rising(sp.expand(low - root(linear, k)), count, s)) ** power
    return value**exponent
