"""The last resort: the formula as written, point by point, with as many digits as it needs."""

import decimal
import math
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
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
            if close or (fine.is_infinite() and float(rough) == float(fine)):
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
