"""Integrals of powers of linear factors and an exponential: the gamma, beta and Euler families."""

from dataclasses import dataclass, field

import sympy as sp

from symqueue.algebra.terms import coefficients, linear_factors, root, slope
from symqueue.checking.provers.calculus.series import hypergeometric_value
from symqueue.checking.provers.calculus.setting import (
    Declined,
    Setting,
    infinite,
    nonnegative,
    nonzero,
    positive,
)


@dataclass
class Factors:
    """constant polynomial exp(exponent) prod |x - root|^power log|x - root|^logs.

    No root lies inside the interval. `sides` is 1 for a root on its left, and -1 on its right.
    """

    x: sp.Symbol
    inside: Setting
    constant: sp.Expr = sp.S.One
    polynomial: sp.Expr = sp.S.One
    exponent: sp.Expr = sp.S.Zero
    powers: dict[sp.Expr, sp.Expr] = field(default_factory=dict)
    sides: dict[sp.Expr, int] = field(default_factory=dict)
    logs: dict[sp.Expr, int] = field(default_factory=dict)

    @classmethod
    def of(cls, term: sp.Expr, x: sp.Symbol, inside: Setting) -> "Factors":
        found = cls(x, inside)
        whole, others = sp.sift(sp.Mul.make_args(term), lambda f: f.is_polynomial(x) is True, True)
        for factor in others:
            found._take(factor)
        for factor in whole:
            base, power = factor.as_base_exp()
            if slope(base, x) and root(base, x) in found.powers:
                found._take_power(base, power)
            else:
                found.polynomial *= factor
        return found

    def _take(self, factor: sp.Expr) -> None:
        base, power = factor.as_base_exp()
        if not base.has(self.x):
            self.inside.require(positive(base))
            self.exponent += power * sp.log(base)
        elif isinstance(base, sp.log) and power.is_Integer and power > 0:
            at, rate = self._distance(base.args[0])
            self.inside.require(sp.Eq(rate, 1))
            self.logs[at] = int(power)
        elif power.has(self.x):
            raise Declined
        else:
            if not power.is_integer:
                self.inside.require(positive(base))
            self._take_power(base, power)

    def _take_power(self, base: sp.Expr, power: sp.Expr) -> None:
        """The base is positive or the power is whole, so that the factors may be taken apart."""
        x = self.x
        if slope(base, x):
            at, rate = self._distance(base)
            self.constant *= (rate if power.is_integer else self._size(rate)) ** power
            self.powers[at] += power
            return
        if base.is_rational_function(x):
            split = linear_factors(base, x)
            if split is None:
                raise Declined
            constant, parts = split
        else:
            constant, rest = base.as_independent(x, as_Add=False)
            parts = [factor.as_base_exp() for factor in sp.Mul.make_args(rest)]
        self.constant *= (constant if power.is_integer else self._size(constant)) ** power
        for inner, exponent in parts:
            if inner == base:
                raise Declined
            if exponent.is_Integer and inner.has(x):
                self._take_power(inner, exponent * power)
            else:
                self.inside.require(positive(inner))
                self._take(inner ** (exponent * power))

    def _size(self, constant: sp.Expr) -> sp.Expr:
        if self.inside.holds(positive(-constant)):
            return -constant
        self.inside.insist(nonzero(constant), positive(constant))
        return constant

    def _distance(self, linear: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
        """The root, and the factor that turns the distance from it into the linear expression."""
        rate = slope(linear, self.x)
        if not rate:
            raise Declined
        self.inside.insist(nonzero(rate))
        at = root(linear, self.x)
        if at not in self.sides:
            self.sides[at] = 1 if self.inside.holds(positive(self.x - at)) else -1
            self.inside.require(positive(self.sides[at] * (self.x - at)))
            self.powers[at] = sp.S.Zero
        return at, rate * self.sides[at]


def euler_integral(
    term: sp.Expr, x: sp.Symbol, low: sp.Expr, high: sp.Expr, setting: Setting
) -> sp.Expr:
    """The integral of one term over an interval that is not empty."""
    factors = Factors.of(term, x, setting.within(x, low, high, ends=False))
    rate = slope(factors.exponent, x)
    if rate and not factors.powers and high == sp.oo and low != -sp.oo:
        factors.powers[low], factors.sides[low] = sp.S.Zero, 1
    if rate is None or not factors.powers:
        raise Declined
    # A logarithm is the derivative of a power in its exponent.
    powers = factors.powers
    nudges = {at: sp.Dummy(real=True) for at in factors.logs}
    still = setting.where(*(sp.Eq(nudge, 0) for nudge in nudges.values()))
    free = [at for at in powers if at not in (low, high)]
    if nudges and len(free) > (1 if high == sp.oo and rate == 0 else 0):
        raise Declined
    factors.powers = {at: power + nudges.get(at, 0) for at, power in powers.items()}
    value = (_beta_family if rate == 0 else _gamma_family)(factors, low, high, still)
    for at, nudge in nudges.items():
        value = value.diff(nudge, factors.logs[at]).xreplace({nudge: sp.S.Zero})
    if nudges and value.has(sp.Derivative, sp.Subs, sp.meijerg):
        raise Declined
    return factors.constant * value


def _gamma_family(factors: Factors, low: sp.Expr, high: sp.Expr, setting: Setting) -> sp.Expr:
    x, rate = factors.x, factors.exponent.diff(factors.x)
    if len(factors.powers) != 1:
        raise Declined
    ((at, power),) = factors.powers.items()
    side, u = factors.sides[at], sp.Dummy(real=True)
    near, far = (
        sp.factor(side * (end - at)) if not infinite(end) else sp.oo for end in (low, high)[::side]
    )
    decay = sp.factor(-side * rate)
    if far != sp.oo and power.is_integer and setting.holds(nonnegative(power)):
        setting.insist(nonzero(decay))
    elif decay.has(sp.I) and (near, far) == (0, sp.oo):
        setting.require(positive(sp.re(decay)))
    else:
        setting.insist(nonzero(decay))
        setting.require(positive(decay))
    if not setting.holds(positive(power + 1)):
        setting.require(positive(near))
    value = sp.S.Zero
    for degree, weight in enumerate(
        coefficients(factors.polynomial.xreplace({x: at + side * u}), u)
    ):
        s = sp.expand(power + degree + 1)
        start = sp.gamma(s) if near == 0 else sp.uppergamma(s, decay * near)
        end = sp.S.Zero if far == sp.oo else sp.uppergamma(s, decay * far)
        value += weight * (start - end) / decay**s
    setting.note("the gamma integral")
    return sp.exp(sp.expand(factors.exponent.xreplace({x: at}))) * value


def _beta_family(factors: Factors, low: sp.Expr, high: sp.Expr, setting: Setting) -> sp.Expr:
    """Map the interval to (0, 1), where the integrand is t^p (1 - t)^q (1 - z t)^-a."""
    x, t = factors.x, sp.Dummy("t", positive=True)
    if low == -sp.oo:
        raise Declined
    start = next((at for at in factors.powers if setting.zero(at - low)), None)
    end = next((at for at in factors.powers if high != sp.oo and setting.zero(at - high)), None)
    p, q = (factors.powers.get(at, sp.S.Zero) for at in (start, end))
    others = [(at, e) for at, e in factors.powers.items() if at not in (start, end) and e != 0]
    gaps = [factors.sides[at] * (low - at) for at, _ in others]
    setting.insist(*map(positive, gaps))
    width = high - low if high != sp.oo else (gaps[-1] if gaps else sp.S.One)
    constant = sp.exp(factors.exponent) * sp.Mul(
        *(g**e for g, (_, e) in zip(gaps, others, strict=True))
    )
    if high == sp.oo:
        # x = low + width t/(1 - t), which makes the last of the other factors a power of 1 - t.
        bends = [(1 - width / gap, -e) for gap, (_, e) in zip(gaps, others, strict=True)][:-1]
        constant, q = constant * width ** (p + 1), -p - 2 - sum(e for _, e in others)
    else:
        bends = [(width / (at - low), -e) for at, e in others]
        constant *= width ** (p + q + 1)
    if len(bends) > 1:
        raise Declined
    value = sp.S.Zero
    for degree, weight in enumerate(
        coefficients(factors.polynomial.xreplace({x: low + width * t}), t)
    ):
        if weight != 0:
            second = q + 1 - (degree if high == sp.oo else 0)
            value += weight * _unit_integral(p + degree + 1, second, bends, setting)
    return constant * value


def _unit_integral(
    b: sp.Expr, d: sp.Expr, bends: list[tuple[sp.Expr, sp.Expr]], setting: Setting
) -> sp.Expr:
    """The integral of t^(b - 1) (1 - t)^(d - 1) (1 - z t)^-a over (0, 1)."""
    b, d = sp.expand(b), sp.expand(d)
    setting.require(positive(b), positive(d))
    beta = sp.gamma(b) * sp.gamma(d) / sp.gamma(b + d)
    if not bends:
        setting.note("the beta integral")
        return beta
    z, a = sp.factor(bends[0][0]), sp.expand(bends[0][1])
    setting.insist(nonzero(1 - z), positive(1 - z))
    setting.note("Euler's integral for the hypergeometric function")
    value = setting.tried(hypergeometric_value, (a, b), (b + d,), z)
    if all((2 * p).is_Integer for p in (a, b, d)) and (value is None or value.has(sp.betainc)):
        # Square roots have an elementary antiderivative, which is the better answer.
        raise Declined
    return beta * (sp.hyper((a, b), (b + d,), z) if value is None else value)
