"""The gamma function and its quotients, exact wherever they are rational and not too long."""

from flint import acb, fmpq, fmpz

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import ONE, ZERO, Number, ball, is_integer, size, tidy
from symqueue.checking.numeric.failures import TooLarge, Undefined

_LARGEST_GAMMA_BITS = 1 << 15


def is_pole(x: Number) -> bool:
    return is_integer(x) and x <= 0


def stays_exact(factors: Number, largest: Number) -> bool:
    return is_integer(factors) and 0 <= factors * largest.height_bits() <= balls.exact_bits()


def gamma(x: Number) -> Number:
    if is_pole(x):
        raise Undefined("a pole of the gamma function")
    if stays_exact(x, x):
        return fmpq(fmpz.fac_ui(int(x) - 1))
    if balls.accuracy(x) > 0 and size(x) > _LARGEST_GAMMA_BITS:
        raise TooLarge
    return tidy(ball(x).gamma())


def reciprocal_gamma(x: Number) -> Number:
    return ZERO if is_pole(x) else 1 / gamma(x)


def rising(x: Number, count: Number) -> Number:
    if is_integer(count) and count < 0:
        return balls.reciprocal(rising(x + count, -count))
    if type(x) is fmpq and is_integer(count) and stays_exact(count, abs(x) + count):
        if x.q == 1:
            return fmpq(x.p.rising(int(count)))
        product = ONE
        for step in range(int(count)):
            product *= x + step
        return product
    if is_integer(count) and is_pole(x):
        return ZERO if x + count > 0 else (-1) ** int(count.p % 2) * rising(1 - x - count, count)
    if is_integer(count) and count < 64:
        return tidy(acb(x).rising(acb(count)))
    return gamma(x + count) * reciprocal_gamma(x)


def binomial(n: Number, k: Number) -> Number:
    if not is_integer(k):
        return gamma(n + 1) * reciprocal_gamma(k + 1) * reciprocal_gamma(n - k + 1)
    if is_integer(n) and n >= 0:
        k = min(k, n - k)
    return ZERO if k < 0 else rising(n - k + 1, k) / gamma(k + 1)


def double_factorial(n: Number) -> Number:
    if not is_integer(n):
        raise Undefined("the double factorial of a number that is not an integer")
    pairs = fmpq((n.p + 1) // 2)
    return balls.power(fmpq(2), pairs) * rising(fmpq(1, 2) if n.p % 2 else ONE, pairs)


def beta(a: Number, b: Number | None = None) -> Number:
    b = a if b is None else b
    return gamma(a) * gamma(b) * reciprocal_gamma(a + b)
