"""The last resort: the formula as written, point by point, with as many digits as it needs."""

import decimal
import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache
from typing import Any

import numpy as np

_MOST_DIGITS = 1300
_MOST_DECIMAL_TERMS = 50_000


def _in_decimals(formula: Callable[..., Any]) -> Callable[..., Any]:
    """A regime that is slow, and is right wherever it gives a number."""

    def regime(*columns: Any) -> tuple[Any, bool]:
        points = zip(*columns, strict=True) if columns else [()]
        return np.array([_converged(formula, point) for point in points]), True

    return regime


def _converged(formula: Callable[..., Any], point: Sequence[float]) -> float:
    """Raise the precision until rounding down and rounding up agree to 20 digits."""
    digits = 40
    while digits <= _MOST_DIGITS:
        with decimal.localcontext(Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[]) as rules:
            rules.prec, rules.rounding = digits, decimal.ROUND_FLOOR
            rough = _at_or_beside(formula, point)
            rules.prec, rules.rounding = digits + 12, decimal.ROUND_CEILING
            fine = _at_or_beside(formula, point)
            close = abs(fine - rough) <= abs(fine).scaleb(-20) + Decimal("1e-330")
            if close or (math.isinf(rough) and float(rough) == float(fine)):
                return float(fine) + 0.0
        digits *= 2
    return math.nan


def _at_or_beside(formula: Callable[..., Any], point: Sequence[float]) -> Decimal:
    """At a removable singularity, step aside by an amount that shrinks as the precision grows."""
    step = Decimal(1).scaleb(-decimal.getcontext().prec // 5)
    places = range(len(point))
    for moved in ((), *((place,) for place in places), places):
        arguments = [Decimal(x) for x in point]
        for place in moved:
            arguments[place] += (arguments[place] or 1) * step * (place + 1) ** 2
        if (value := Decimal(formula(*arguments).real)).is_finite():
            break
    return value


def _noisy(value: Decimal) -> Decimal:
    """Decimal's functions ignore the rounding mode, and would hide the digits that they lose."""
    return value.next_plus() if value else value


def _exp(x: Any) -> Any:
    if not isinstance(x, Decimal | int):
        return x.exp()
    return _noisy(Decimal(x).exp()) if x else Decimal(1)


def _log(x: Any) -> Decimal:
    return _noisy(Decimal(x).ln())


def _sqrt(x: Any) -> Decimal:
    root = Decimal(x).sqrt()
    return root if root == round(root, 0) == x / root else _noisy(root) if x else root


def _power(base: Any, exponent: Any) -> Any:
    if not exponent:
        return Decimal(1)
    if not isinstance(base, Decimal | int):
        return base**exponent
    value = Decimal(base) ** exponent
    return value if _is_whole(exponent) else _noisy(value)


def _is_whole(x: Any) -> bool:
    return x == Decimal(x).to_integral_value()


def _floor(x: Any) -> Decimal:
    return Decimal(x).to_integral_value(decimal.ROUND_FLOOR)


def _ceil(x: Any) -> Decimal:
    return Decimal(x).to_integral_value(decimal.ROUND_CEILING)


def _indices(first: Any, last: Any) -> Iterator[Decimal]:
    if last - first > 100 * _MOST_DECIMAL_TERMS:
        raise ValueError("a sum or product has too many terms")
    return map(Decimal, range(round(first), round(last) + 1))


def _decimal_sum(term: Callable[..., Any], first: Any, last: Any) -> Any:
    if Decimal(last).is_finite():
        return sum(map(term, _indices(first, last)), Decimal(0))
    total, quiet = Decimal(0), 0
    for k in _indices(first, first + _MOST_DECIMAL_TERMS):
        value = term(k)
        total += value
        quiet = quiet + 1 if abs(value) < abs(total).scaleb(-decimal.getcontext().prec) else 0
        if quiet > 3 or not total.is_finite():
            return total
    return Decimal("NaN")


def _decimal_product(factor: Callable[..., Any], first: Any, last: Any) -> Any:
    return math.prod(map(factor, _indices(first, last)), start=Decimal(1))


def _decimal_root(function: Callable[..., Any], low: Any, high: Any) -> Decimal:
    """The one zero strictly between the bounds: a bracket, then the Illinois secant method."""
    digits = decimal.getcontext().prec
    low, high = Decimal(low), Decimal(high)
    span = high - low if high.is_finite() else max(abs(low), Decimal(1))
    a = b = low + span / 2
    sign = function(a) > 0
    for k in range(2, 8 * digits):
        step = Decimal(2) ** -k
        left, right = low + span * step, high - span * step if high.is_finite() else span / step
        if (function(left) > 0) != sign:
            b = left
            break
        if k < digits and (function(right) > 0) != sign:
            a, b = b, right
            break
        a, b = left, right if k < digits else b
    else:
        return Decimal("NaN")
    at_a, at_b = function(a), function(b)
    for _ in range(8 * digits):
        if not at_b or abs(b - a) <= abs(b).scaleb(5 - digits):
            break
        c = b - at_b * (b - a) / (at_b - at_a)
        at_c = function(c)
        a, at_a = (b, at_b) if (at_c > 0) != (at_b > 0) else (a, at_a / 2)
        b, at_b = c, at_c
    return _noisy(b)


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
