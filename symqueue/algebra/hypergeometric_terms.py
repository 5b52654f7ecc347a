"""Terms whose quotient t(k + 1)/t(k) is a rational function of k."""

from dataclasses import dataclass

import sympy as sp

from symqueue.algebra.terms import linear_factors, slope

_GAMMA_LIKE = (sp.factorial, sp.binomial, sp.beta, sp.rf, sp.ff)
_STEEPEST = 12


@dataclass(frozen=True)
class Quotient:
    """t(k + 1) prod(below) = scale prod(above) t(k), with factors that are linear in k.

    Nothing is cancelled between `above` and `below`, so the identity holds even where a binomial
    coefficient in t is zero. It needs the `divisors` not to be zero.
    """

    scale: sp.Expr = sp.S.One
    above: tuple[sp.Expr, ...] = ()
    below: tuple[sp.Expr, ...] = ()
    divisors: tuple[sp.Expr, ...] = ()

    def times(self, other: "Quotient") -> "Quotient":
        return Quotient(
            self.scale * other.scale,
            self.above + other.above,
            self.below + other.below,
            self.divisors + other.divisors,
        )

    def power(self, exponent: int) -> "Quotient":
        above, below = (self.above, self.below) if exponent > 0 else (self.below, self.above)
        count = abs(exponent)
        return Quotient(self.scale**exponent, above * count, below * count, self.divisors)

    @property
    def ratio(self) -> sp.Expr:
        return self.scale * sp.Mul(*self.above) / sp.Mul(*self.below)


def shift_quotient(term: sp.Expr, k: sp.Symbol) -> Quotient | None:
    """The quotient of a product of powers, gamma functions and linear factors."""
    total = Quotient()
    for factor in sp.Mul.make_args(term):
        quotient = _factor_quotient(factor, k) if factor.has(k) else Quotient()
        if quotient is None:
            return None
        total = total.times(quotient)
    return total


def _factor_quotient(factor: sp.Expr, k: sp.Symbol) -> Quotient | None:
    base, exponent = factor.as_base_exp()
    if not base.has(k):
        rate = slope(exponent, k)
        if rate is None:
            return None
        return Quotient(base**rate, divisors=() if rate.is_positive else (base,))
    if exponent != 1:
        inner = shift_quotient(base, k)
        whole = exponent.is_Integer and abs(exponent) <= _STEEPEST
        return inner.power(int(exponent)) if inner and whole else None
    if isinstance(factor, _GAMMA_LIKE):
        return shift_quotient(as_gammas(factor), k)
    if isinstance(factor, sp.gamma):
        u, rate = factor.args[0], slope(factor.args[0], k)
        if rate is None or not rate.is_Integer or abs(rate) > _STEEPEST:
            return None
        above, below = (u + i for i in range(rate)), (u + i for i in range(rate, 0))
        return Quotient(above=tuple(above), below=tuple(below))
    if slope(factor, k):
        return Quotient(above=(factor.xreplace({k: k + 1}),), below=(factor,))
    split = linear_factors(factor, k) if factor.is_rational_function(k) else None
    return split and shift_quotient(sp.Mul(*(b**e for b, e in split[1])), k)


def as_gammas(node: sp.Function) -> sp.Expr:
    """A factorial, binomial coefficient, beta function or shifted factorial, by gamma functions."""
    if isinstance(node, sp.factorial):
        return sp.gamma(node.args[0] + 1, evaluate=False)
    a, b = node.args
    above, *below = {
        sp.binomial: (a + 1, b + 1, a - b + 1),
        sp.beta: (a, a + b),
        sp.rf: (a + b, a),
        sp.ff: (a + 1, a - b + 1),
    }[node.func]
    extra = sp.gamma(b) if isinstance(node, sp.beta) else sp.S.One
    gammas = [sp.gamma(sp.expand(u), evaluate=u.is_positive is True) for u in (above, *below)]
    return extra * gammas[0] / sp.Mul(*gammas[1:])
