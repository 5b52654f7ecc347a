"""What is left of a power series after its first terms, and a bound on cutting that off.

A function is its first terms plus a power of x times the tail, by the tail's definition. So the
terms that cancel can be cancelled exactly, and only the tail is approximated.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache

from flint import arb, ctx, fmpq

# The truncation stays below half a rounding of the tail.
TRUNCATION = Fraction(1, 2**54)


@dataclass(frozen=True)
class Series:
    """A series whose coefficients are known, and the largest |x| at which it is used.

    Up to that radius, each term of any tail is at most half the one before. Or the series
    is enveloping: it may diverge, but is off by less than the first term left out.
    """

    says: str
    coefficient: Callable[[int], Fraction]
    radius: Fraction


@cache
def _log_gamma_coefficient(k: int) -> Fraction:
    with ctx.workprec(160):
        size = arb(k + 1).zeta() / (k + 1) if k else arb.const_euler()
        mantissa, exponent = size.mid().man_exp()
    return (-1) ** (k + 1) * int(mantissa) * Fraction(2) ** int(exponent)


def _stirling_coefficient(k: int) -> Fraction:
    bernoulli = fmpq.bernoulli(2 * k + 2)
    return Fraction(int(bernoulli.p), int(bernoulli.q) * (2 * k + 2) * (2 * k + 1))


def _erfc_coefficient(k: int) -> Fraction:
    return Fraction((-1) ** k * math.prod(range(1, 2 * k, 2)), 2**k)


def _alternating(denominator: Callable[[int], int]) -> Callable[[int], Fraction]:
    return lambda k: Fraction((-1) ** k, denominator(k))


SERIES = {
    "exp": Series("exp(x)", lambda k: Fraction(1, math.factorial(k)), Fraction(1)),
    "log": Series("log(1 + x)/x", _alternating(lambda k: k + 1), Fraction(1, 2)),
    "cos": Series("cos(sqrt(x))", _alternating(lambda k: math.factorial(2 * k)), Fraction(1)),
    "sin": Series(
        "sin(sqrt(x))/sqrt(x)", _alternating(lambda k: math.factorial(2 * k + 1)), Fraction(1)
    ),
    "atan": Series("atan(sqrt(x))/sqrt(x)", _alternating(lambda k: 2 * k + 1), Fraction(1, 4)),
    "erf": Series(
        "sqrt(pi) erf(sqrt(x))/(2 sqrt(x))",
        _alternating(lambda k: math.factorial(k) * (2 * k + 1)),
        Fraction(1),
    ),
    "loggamma": Series("log(gamma(1 + x))/x", _log_gamma_coefficient, Fraction(1, 4)),
    "stirling": Series(
        "z log(z! e^z/(z^z sqrt(2 pi z))), where x = 1/z^2",
        _stirling_coefficient,
        Fraction(1, 128),
    ),
    "erfc": Series(
        "sqrt(pi) z exp(z^2) erfc(z), where x = 1/z^2", _erfc_coefficient, Fraction(1, 128)
    ),
}


@dataclass(frozen=True)
class Tail:
    """The sum of coefficient(order + k) x^k over k, for |x| up to the radius."""

    series: str
    order: int
    radius: Fraction

    @classmethod
    def of(cls, series: str, order: int) -> "Tail":
        return cls(series, order, SERIES[series].radius)

    def within(self, radius: Fraction) -> "Tail":
        return replace(self, radius=min(radius, self.radius))

    def coefficients(self) -> tuple[Fraction, ...]:
        return _coefficients(self)


@cache
def _coefficients(tail: Tail) -> tuple[Fraction, ...]:
    """As many as make the relative error of truncation at most TRUNCATION."""
    coefficient = SERIES[tail.series].coefficient
    kept = [coefficient(tail.order), coefficient(tail.order + 1)]
    while True:
        following = coefficient(tail.order + len(kept))
        left_out = 2 * abs(following) * tail.radius ** len(kept)
        # The tail alternates where it falls, so its first two terms bound it from below.
        least = max(abs(kept[0]) - abs(kept[1]) * tail.radius, abs(kept[0]) / 2)
        if left_out <= TRUNCATION * least:
            return tuple(kept)
        kept.append(following)
