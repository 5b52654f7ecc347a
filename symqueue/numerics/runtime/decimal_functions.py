"""Special functions and complex numbers in decimal arithmetic, at the current precision."""

import decimal
import math
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

from symqueue.numerics.runtime.decimals import (
    _MOST_DECIMAL_TERMS,
    _exp,
    _is_whole,
    _log,
    _power,
    _sqrt,
)


def _hypergeometric(above: Sequence[Any], below: Sequence[Any], x: Any) -> Decimal:
    """The series pFq, summed until its terms fall below the last digit."""
    total = term = Decimal(1)
    for k in range(_MOST_DECIMAL_TERMS):
        term = term * x * math.prod(a + k for a in above) / math.prod(b + k for b in (1, *below))
        total += term
        if not abs(term) > abs(total).scaleb(-decimal.getcontext().prec - 5):
            return total
    return Decimal("NaN")


@cache
def _pi_to(digits: int) -> Decimal:
    with decimal.localcontext(prec=digits + 5):
        return 3 * _hypergeometric([Decimal("0.5")] * 2, [Decimal("1.5")], Decimal("0.25"))


def _pi() -> Decimal:
    return +_pi_to(decimal.getcontext().prec)


def _sin(x: Any) -> Decimal:
    x = Decimal(x).remainder_near(2 * _pi())
    return x * _hypergeometric([], [Decimal("1.5")], -x * x / 4)


def _cos(x: Any) -> Decimal:
    x = Decimal(x).remainder_near(2 * _pi())
    return _hypergeometric([], [Decimal("0.5")], -x * x / 4)


def _atan(x: Any) -> Decimal:
    for _ in range(3):
        x = x / (1 + _sqrt(1 + x * x))
    return 8 * x * _hypergeometric([Decimal("0.5"), 1], [Decimal("1.5")], -x * x)


@cache
def _bernoulli(count: int) -> list[Fraction]:
    """B_2, B_4, ..., from the tangent numbers."""
    tangent = [math.factorial(k) for k in range(count)]
    for k in range(1, count):
        for j in range(k, count):
            tangent[j] = (j - k) * tangent[j - 1] + (j - k + 2) * tangent[j]
    return [Fraction(-((-1) ** k) * 2 * k * t, 4**k * (4**k - 1)) for k, t in enumerate(tangent, 1)]


@cache
def _stirling_series(digits: int) -> tuple[list[Decimal], Decimal]:
    """Coefficients that reach the last digit once x is above `digits`, and log(2 pi)/2."""
    with decimal.localcontext(prec=digits + 5):
        numbers = enumerate(_bernoulli(digits // 3 + 2), 1)
        series = [Decimal(b.numerator) / (b.denominator * 2 * k * (2 * k - 1)) for k, b in numbers]
        return series, _log(2 * _pi()) / 2


def _loggamma(x: Any) -> Decimal:
    digits = decimal.getcontext().prec
    series, constant = _stirling_series(digits)
    x, shifted = Decimal(x), Decimal(1)
    while 0 < x < digits:
        shifted, x = shifted * x, x + 1
    tail = Decimal(0)
    for coefficient in reversed(series):
        tail = tail / (x * x) + coefficient
    return (x - Decimal("0.5")) * _log(x) - x + constant + tail / x - _log(shifted)


@cache
def _factorials(digits: int) -> list[Decimal]:
    """The factorials found so far at this precision."""
    return [Decimal(1)]


def _gamma(x: Any) -> Decimal:
    if x <= 0:
        return Decimal("Infinity") if _is_whole(x) else _pi() / (_sin(_pi() * x) * _gamma(1 - x))
    if not (_is_whole(x) and x <= 10 * _MOST_DECIMAL_TERMS):
        return _exp(_loggamma(x))
    known = _factorials(decimal.getcontext().prec)
    for k in range(len(known), int(x)):
        known[k : k + 1] = [known[k - 1] * k]
    return known[int(x) - 1]


def _digamma(x: Any) -> Decimal:
    with decimal.localcontext(prec=3 * decimal.getcontext().prec // 2 + 5) as rules:
        step = Decimal(x).scaleb(-rules.prec // 3)
        return (_loggamma(x + step) - _loggamma(x - step)) / (2 * step)


def _zeta(s: Any, x: Any) -> Decimal:
    """Hurwitz's function, by the Euler-Maclaurin formula."""
    digits, s = decimal.getcontext().prec, Decimal(s)
    far = Decimal(x) + digits
    tail, factor = far / (s - 1) + Decimal("0.5"), s / (2 * far)
    for k, b in enumerate(_bernoulli(digits // 2), 1):
        tail += factor * b.numerator / b.denominator
        factor *= (s + 2 * k - 1) * (s + 2 * k) / ((2 * k + 1) * (2 * k + 2) * far * far)
    return sum(_power(x + k, -s) for k in range(digits)) + _power(far, -s) * tail


def _lower_gamma(a: Any, x: Any) -> Decimal:
    if x > a + 2 * decimal.getcontext().prec:
        return _gamma(a) - _upper_gamma(a, x)
    return _power(x, a) * _exp(-x) * _hypergeometric([1], [a + 1], x) / a


def _upper_gamma(a: Any, x: Any) -> Decimal:
    digits = decimal.getcontext().prec
    if x <= a + digits // 4:
        # The pole of gamma at a whole a <= 0 cancels.
        a += Decimal(1).scaleb(-digits // 2) if a <= 0 and _is_whole(a) else 0
        return _gamma(a) - _power(x, a) * _exp(-x) * _hypergeometric([1], [a + 1], x) / a
    # Legendre's continued fraction, by Lentz's method.
    value = above = x + 1 - a
    below = Decimal(0)
    for k in range(1, _MOST_DECIMAL_TERMS):
        below = 1 / (x + 2 * k + 1 - a + k * (a - k) * below)
        above = x + 2 * k + 1 - a + k * (a - k) / above
        value *= above * below
        if not abs(above * below - 1) > Decimal(1).scaleb(3 - digits):
            return _power(x, a) * _exp(-x) / value
    return Decimal("NaN")


def _ei(x: Any) -> Decimal:
    x = Decimal(x)
    if x <= 0:
        return -_upper_gamma(0, -x)
    if x > 3 * decimal.getcontext().prec:
        return _exp(x) / x * _hypergeometric([1, 1], [], 1 / x)
    return _log(x) - _digamma(1) + x * _hypergeometric([1, 1], [2, 2], x)


def _erf(x: Any) -> Decimal:
    return (_lower_gamma(Decimal("0.5"), Decimal(x) ** 2) / _sqrt(_pi())).copy_sign(x)


def _erfc(x: Any) -> Decimal:
    return _upper_gamma(Decimal("0.5"), Decimal(x) ** 2) / _sqrt(_pi()) if x > 0 else 1 - _erf(x)


def _bessel_i(order: Any, x: Any) -> Decimal:
    x, half = Decimal(x), Decimal("0.5")
    order = abs(order) if _is_whole(order) else order
    if x > 2 * decimal.getcontext().prec + order * order:
        tail = _hypergeometric([half + order, half - order], [], 1 / (2 * x))
        return _exp(x) / _sqrt(2 * _pi() * x) * tail
    return _power(x / 2, order) / _gamma(order + 1) * _hypergeometric([], [order + 1], x * x / 4)


def _lambert_w(x: Any) -> Decimal:
    e = _exp(1)
    w = _log(1 + x) if x > Decimal("-0.3") else _sqrt(2 * (1 + e * x)) - 1
    for _ in range(decimal.getcontext().prec.bit_length() + 12):
        w -= (w - x * _exp(-w)) / (1 + w)
    return w


class _Complex:
    """A complex number with decimal parts."""

    def __init__(self, real: Any, imag: Any) -> None:
        self.real, self.imag = Decimal(real), Decimal(imag)

    def __add__(self, z: Any) -> "_Complex":
        return _Complex(self.real + z.real, self.imag + z.imag)

    def __mul__(self, z: Any) -> "_Complex":
        a, b = self.real, self.imag
        return _Complex(a * z.real - b * z.imag, a * z.imag + b * z.real)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "_Complex":
        return _Complex(-self.real, -self.imag)

    def __sub__(self, z: Any) -> "_Complex":
        return self + -z

    def __rsub__(self, z: Any) -> "_Complex":
        return -self + z

    def __rtruediv__(self, z: Any) -> "_Complex":
        norm = self.real**2 + self.imag**2
        return _Complex(self.real / norm, -self.imag / norm) * z

    def __truediv__(self, z: Any) -> "_Complex":
        return self * (Decimal(1) / z)

    def __abs__(self) -> Decimal:
        return _sqrt(self.real**2 + self.imag**2)

    def __pow__(self, exponent: Any) -> Any:
        if exponent < 0:
            return 1 / self**-exponent
        if exponent <= 1:
            return self if exponent else Decimal(1)
        half = self ** (int(exponent) // 2)
        return half * half * self if int(exponent) % 2 else half * half

    def exp(self) -> "_Complex":
        return _Complex(_cos(self.imag), _sin(self.imag)) * _exp(self.real)
