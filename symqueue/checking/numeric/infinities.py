"""Arithmetic in which an operand diverges: the slow path behind sums, products and powers."""

import math
from collections.abc import Callable, Sequence

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import ZERO, Number
from symqueue.checking.numeric.failures import Diverges, NoValue, Undefined, Unknown

Code = Callable[[], Number]


def extended(code: Code) -> Number:
    """The value, or a float infinity."""
    try:
        return code()
    except Diverges as divergence:
        if not divergence.sign:
            raise
        return divergence.sign * math.inf


def is_infinite(x: Number) -> bool:
    return type(x) is float


def difference_sign(x: Number, y: Number) -> int | None:
    """The sign of x - y among the extended reals, or None if the balls leave it open."""
    if is_infinite(x) or is_infinite(y):
        first, second = (z if is_infinite(z) else 0.0 for z in (x, y))
        return (first > second) - (first < second)
    return balls.sign(x - y)


def of_sum(terms: Sequence[Code]) -> NoValue:
    signs = []
    for term in terms:
        try:
            term()
        except Diverges as divergence:
            signs.append(divergence.sign)
    if len(signs) == 1 or set(signs) in ({1}, {-1}):
        return Diverges(signs[0])
    return Undefined("a difference of terms that diverge")


def of_product(factors: Sequence[Code]) -> NoValue:
    product = 1
    for factor in factors:
        try:
            value = factor()
        except Diverges as divergence:
            product *= divergence.sign
            continue
        if balls.may_be_zero(value):
            return Undefined("zero times a factor that diverges")
        product *= 0 if balls.is_complex(value) else balls.sign(value) or 0
    return Diverges(product)


def power(base: Number, exponent: Number) -> Number:
    if is_infinite(base):
        growth = difference_sign(exponent, ZERO) if base > 0 or exponent == -1 else None
    elif difference_sign(base, ZERO) == 1:
        growth = (balls.sign(base - 1) or 0) * (1 if exponent > 0 else -1)
    else:
        growth = None
    if not growth:
        raise Unknown("a power of something that diverges")
    if growth > 0:
        raise Diverges(1)
    return ZERO
