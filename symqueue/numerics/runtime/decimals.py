"""The last resort: the formula as written, point by point, with as many digits as it needs."""

import decimal
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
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
    wide = decimal.Context(Emin=decimal.MIN_EMIN, Emax=decimal.MAX_EMAX, traps=[])
    with decimal.localcontext(wide) as rules, suppress(OverflowError):
        while digits <= _MOST_DIGITS:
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
        if k == first + 100 and abs(value) > abs(total) * Decimal("0.99"):
            break
    raise OverflowError("an endless sum does not settle")


def _decimal_product(factor: Callable[..., Any], first: Any, last: Any) -> Any:
    return math.prod(map(factor, _indices(first, last)), start=Decimal(1))


def _bracket(function: Callable[..., Any], low: Any, high: Any, span: Any, bits: int) -> Any:
    """Two points, close for their distance from the bounds, between which the sign changes.

    A bound may be a pole or another zero, so it is approached from inside, and not too closely.
    """
    middle = low + span * 7 / 16
    sign = 1 if function(middle) > 0 else -1

    def below(k: int) -> Any:
        return low + span / 2**k if k > 1 else middle

    def above(k: int) -> Any:
        return middle if k == 1 else low + span * 2**k if high is None else high - span / 2**k

    for reach in (2**j for j in range(1, 12)):
        for side in (below, above):
            clear = reach <= bits // 2 or (side is below and low == 0)
            if clear and function(side(reach)) * sign < 0:
                near, far = reach // 2, reach
                while far - near > 1:
                    k = (near + far) // 2
                    near, far = (near, k) if function(side(k)) * sign < 0 else (k, far)
                return side(near), side(far)
    return (low, low) if low == 0 and function(low) * sign <= 0 else None


def _decimal_root(function: Callable[..., Any], low: Any, high: Any) -> Decimal:
    """The one zero strictly between the bounds, by the Illinois secant method."""
    digits = decimal.getcontext().prec
    low, high = Decimal(low), Decimal(high)
    bound, span = (high, high - low) if high.is_finite() else (None, max(abs(low), Decimal(1)))
    if (ends := _bracket(function, low, bound, span, 3 * digits)) is None:
        return Decimal("NaN")
    a, b = ends
    at_a, at_b = function(a), function(b)
    for _ in range(8 * digits):
        if not at_b or abs(b - a) <= abs(b).scaleb(5 - digits):
            break
        c = b - at_b * (b - a) / (at_b - at_a)
        at_c = function(c)
        a, at_a = (b, at_b) if (at_c > 0) != (at_b > 0) else (a, at_a / 2)
        b, at_b = c, at_c
    return _noisy(b)
