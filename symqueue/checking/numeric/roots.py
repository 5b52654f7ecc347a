"""Zeros of functions and of polynomials."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from flint import arb, ctx, fmpq_poly

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Function, Number, ball, size
from symqueue.checking.numeric.failures import Imprecise, NoValue, Undefined, Unknown
from symqueue.checking.numeric.infinities import is_infinite

_OCTAVES_AT_ENDS = (120, 80, 56, 40, 30, 24, 20, 16, 13, 10, 8)


def grid(
    low: Number, high: Number, count: int, octaves: Sequence[int] = _OCTAVES_AT_ENDS
) -> list[Number]:
    """Exact points strictly between the ends, in order: even in the middle, crowded at the ends."""
    near = [arb(2) ** -n for n in octaves]
    shares = [*near, *(arb(k + 0.382) / count for k in range(count - 1))]
    shares += [1 - share for share in reversed(near)]
    if is_infinite(low) and is_infinite(high):
        points = [1 / (1 - share) - 1 / share for share in shares]
    elif is_infinite(high):
        points = [low + 8 * share / (1 - share) for share in shares]
    elif is_infinite(low):
        points = [high - 8 * (1 - share) / share for share in shares]
    else:
        points = [low + (high - low) * share for share in shares]
    return sorted(point.mid() for point in points if point.is_finite())


def sign_changes(function: Function, points: Sequence[Number]) -> list[Number]:
    """A ball around one zero or jump between each two neighbours at which the signs differ."""
    signed = []
    for x in points:
        try:
            if sign := balls.sign(function(x)):
                signed.append((x, sign))
        except NoValue:
            continue
    return [_narrowed(function, a, b) for (a, s), (b, t) in pairwise(signed) if s != t]


def _narrowed(function: Function, a: Number, b: Number) -> Number:
    """The Illinois rule, with a bisection at every fourth step in case it stalls."""
    at_a, at_b = (ball(balls.real(function(x))).mid() for x in (a, b))
    for step in range(4 * ctx.prec):
        scale = max(size(a), size(b))
        if size(b - a) < scale - ctx.prec + 8:
            break
        x = (_between(a, b) if step % 4 == 3 else (a * at_b - b * at_a) / (at_b - at_a)).mid()
        try:
            value = ball(balls.real(function(x)))
        except NoValue:
            return x if size(b - a) < scale - ctx.prec / 2 else a.union(b)
        if value.contains(0):
            return _bracketed(function, x, a.union(b))
        if (value > 0) == (at_b > 0):
            at_a /= 2
        else:
            a, at_a = b, at_b
        b, at_b = x, value.mid()
    return a.union(b)


def _between(a: Number, b: Number) -> Number:
    """The middle, on a logarithmic scale if the ends differ by orders of magnitude."""
    if a * b > 0 and abs(size(a) - size(b)) > 4:
        return a * (b / a).sqrt()
    return (a + b) / 2


def _bracketed(function: Function, x: Number, known: Number) -> Number:
    """The least ball around a near zero at whose ends the signs are certain and differ."""
    for bits in (ctx.prec - 12, 3 * ctx.prec // 4, ctx.prec // 2, ctx.prec // 4):
        margin = (abs(x) if x != 0 else known.rad()) * balls.two_to(-bits)
        if {balls.sign(function((x + side * margin).mid())) for side in (1, -1)} == {1, -1}:
            return balls.widened(x, 2 * margin)
    return known


def root_between(function: Function, low: Number, high: Number) -> Number:
    found = sign_changes(function, grid(low, high, 6, _OCTAVES_AT_ENDS[-3:]))
    if not found:
        octaves = [ctx.prec - 24 >> n for n in range(ctx.prec.bit_length() - 4)]
        found = sign_changes(function, grid(low, high, 8, octaves))
    if len(found) > 1:
        raise Undefined("there are several zeros between the bounds")
    if not found:
        raise Imprecise("no zero was found between the bounds")
    if not balls.may_be_zero(value := function(found[0])) or not balls.is_finite(value):
        raise Unknown("the sign changes at a pole or a jump between the bounds")
    return found[0]


def all_roots(polynomial: Any) -> list[Number]:
    """The roots of one of flint's polynomials, repeated by multiplicity."""
    if polynomial.degree() < 0:
        raise Undefined("every number is a root of the zero polynomial")
    if isinstance(polynomial, fmpq_poly):
        counted = polynomial.complex_roots()
        return [balls.tidy(root) for root, count in counted for _ in range(count)]
    if balls.may_be_zero(polynomial[polynomial.degree()]):
        raise Imprecise
    try:
        return polynomial.roots(tol=arb(2) ** (-3 * ctx.prec // 4), maxprec=4 * ctx.prec)
    except ValueError:
        raise Imprecise from None
