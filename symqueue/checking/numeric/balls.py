"""Arithmetic on numbers that are exact rationals where possible and balls otherwise."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

from flint import acb, arb, ctx, fmpq

from symqueue.checking.numeric.failures import Imprecise, TooLarge, Undefined, Unknown

# An fmpq, an arb or an acb. Where a range has no end, the end is a float infinity.
Number: TypeAlias = Any
Function: TypeAlias = Callable[[Number], Number]

ZERO, ONE, HALF = fmpq(0), fmpq(1), fmpq(1, 2)
# Rationals stay exact up to this many times the working precision, in bits.
_EXACT_LENGTHS = 24
# exp(x) is refused once x itself has this many bits before the point.
_LARGEST_EXPONENT_BITS = 1 << 15


def exact_bits() -> int:
    return _EXACT_LENGTHS * ctx.prec


def ball(x: Number) -> Number:
    return arb(x) if type(x) is fmpq else x


def shortened(x: Number) -> Number:
    """A rational that has grown too long becomes a ball."""
    return arb(x) if type(x) is fmpq and x.height_bits() > exact_bits() else x


def tidy(x: Number) -> Number:
    """A function's result in its plainest type. One that is not finite is no result."""
    if not x.is_finite():
        raise Imprecise
    if type(x) is acb:
        if not x.imag.is_zero():
            return x
        x = x.real
    if x.is_exact() and (x.is_zero() or abs(size(x)) < ctx.prec):
        return x.fmpq()
    return x


def is_finite(x: Number) -> bool:
    return type(x) is fmpq or x.is_finite()


def is_integer(x: Number) -> bool:
    return type(x) is fmpq and x.q == 1


def is_complex(x: Number) -> bool:
    """Whether the number is certainly not real."""
    return type(x) is acb and not x.imag.contains(0)


def real(x: Number) -> Number:
    """The number as a real one. Imaginary parts that cancel leave a ball around zero."""
    if type(x) is not acb:
        return x
    if is_complex(x):
        raise Undefined("a number that is not real is used as a real one")
    return x.real


def sign(x: Number) -> int | None:
    """The sign of a real number, or None if its ball leaves that open."""
    x = real(x)
    if x > 0:
        return 1
    if x < 0:
        return -1
    return 0 if x == 0 else None


def may_be_zero(x: Number) -> bool:
    return bool(x == 0 if type(x) is fmpq else x.contains(0))


def size(x: Number) -> float:
    """The binary logarithm of an upper bound on |x|. Unlike a float of x, it cannot underflow."""
    bound = ball(x).abs_upper()
    if 1e-300 < (value := float(bound)) < 1e300:
        return math.log2(value)
    if bound.is_zero():
        return -math.inf
    if not bound.is_finite():
        return math.inf
    mantissa, exponent = bound.man_exp()
    return float(max(-(10**300), min(10**300, int(exponent)))) + math.log2(int(mantissa))


def radius(x: Number) -> Number:
    return arb(0) if type(x) is fmpq else x.rad()


def accuracy(x: Number) -> float:
    """How many leading bits are certain."""
    return math.inf if type(x) is fmpq else x.rel_accuracy_bits()


def middle(x: Number) -> Number:
    return x if type(x) is fmpq else x.mid()


def widened(x: Number, error: Number) -> Number:
    """The ball around x that also allows for this error."""
    margin = arb(0, ball(error).abs_upper())
    return x + (acb(margin, margin) if type(x) is acb else margin)


def union(x: Number, y: Number) -> Number:
    if type(x) is fmpq and type(y) is fmpq and x == y:
        return x
    return acb(x).union(acb(y)) if acb in (type(x), type(y)) else ball(x).union(ball(y))


def two_to(exponent: int) -> Number:
    return fmpq(2) ** exponent


def reciprocal(x: Number) -> Number:
    if x == 0:
        raise Undefined("division by zero")
    return 1 / x


def exp(x: Number) -> Number:
    if type(x) is fmpq and x == 0:
        return ONE
    result = ball(x).exp()
    if result.is_finite():
        return result
    raise TooLarge if accuracy(x) > 0 and size(x) > _LARGEST_EXPONENT_BITS else Imprecise


def log(x: Number) -> Number:
    if x == 0:
        raise Undefined("the logarithm of zero")
    return tidy((acb(x) if type(x) is not acb and x < 0 else ball(x)).log())


def integer_power(base: Number, exponent: int) -> Number:
    if exponent == 0:
        return ONE
    if exponent < 0:
        base, exponent = reciprocal(base), -exponent
    if type(base) is fmpq:
        if base in (0, 1, -1):
            return base if exponent % 2 else base * base
        if base.height_bits() * exponent <= exact_bits():
            return base**exponent
        base = arb(base)
    if exponent == 2:
        return base * base
    if base.contains(0):
        return widened(base * 0, _bound_of_power(base, arb(exponent)))
    if exponent.bit_length() < 64:
        return base**exponent
    if type(base) is arb and base < 0:
        return (-1) ** (exponent % 2) * integer_power(-base, exponent)
    return exp(base.log() * exponent)


def power(base: Number, exponent: Number) -> Number:
    """The principal value. Zero to the power zero is one, as in a power series."""
    if type(exponent) is fmpq:
        if exponent.q == 1:
            return integer_power(base, int(exponent.p))
        if (root := _exact_root(base, int(exponent.q))) is not None:
            return integer_power(root, int(exponent.p))
    if type(base) is not acb and base > 0:
        return ONE if base == 1 else exp(ball(base).log() * exponent)
    if may_be_zero(base):
        return _power_of_zero(base, ball(exponent))
    if type(base) is not acb and type(exponent) is fmpq and exponent.q % 2 and base != -1:
        raise Unknown("an odd root of a negative number has a real and a principal value")
    return tidy(acb(base) ** acb(exponent))


def _exact_root(base: Number, degree: int) -> Number | None:
    if type(base) is not fmpq or base <= 0 or degree > base.height_bits():
        return None
    root = fmpq(base.p.root(degree), base.q.root(degree))
    return root if root**degree == base else None


def _power_of_zero(base: Number, exponent: Number) -> Number:
    if exponent.real > 0 and base == 0:
        return ZERO
    if exponent.real < 0 and base == 0:
        raise Undefined("division by zero")
    if type(exponent) is arb and exponent > 0:
        return widened(base * 0, _bound_of_power(base, exponent))
    raise Imprecise


def _bound_of_power(base: Number, exponent: Number) -> Number:
    return ZERO if base == 0 else exp(base.abs_upper().log() * exponent)
