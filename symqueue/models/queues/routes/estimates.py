"""Numbers from an iteration or a grid, with as many digits as repeating the work confirms."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

import sympy as sp
from flint import arb, ctx

from symqueue.checking.numeric import evaluate

MOST_DIGITS = 20
FEWEST_DIGITS = 3

_PRECISIONS = (128, 192, 512, 2048, 8192)
_DOUBLE_DIGITS = 10


class NoEstimate(Exception):
    """The route does not reach this queue, or does not settle on it."""


class Estimate(NamedTuple):
    value: arb
    digits: int


def ball(value: Any) -> arb:
    """A number or a constant expression, at the working precision."""
    if not isinstance(value, sp.Basic):
        return arb(value)
    if value.is_Rational:
        return arb(value.p) / value.q
    found = evaluate(value, digits=ctx.prec * 3 // 10)
    if not found.real:
        raise NoEstimate
    return arb(found.number)


def by_precision(compute: Callable[[], Any]) -> Estimate:
    """The value once two working precisions agree on it."""
    earlier = None
    for bits in _PRECISIONS:
        with ctx.workprec(bits):
            try:
                value = ball(compute())
            except ZeroDivisionError:
                continue
            if value.is_zero() and earlier is not None and earlier.is_zero() and bits > 512:
                return Estimate(value, MOST_DIGITS)
            if earlier is not None and abs(value.mid() / earlier - 1) < 10.0 ** -(MOST_DIGITS + 3):
                return Estimate(value.mid(), MOST_DIGITS)
            earlier = value.mid()
    raise NoEstimate


def by_refinement(compute: Callable[[int], Any], noise: float) -> Estimate:
    """Richardson's limit of a grid method of order 2. `compute` halves its step at each level.

    `noise` is an absolute rounding error that every level may share.
    """
    with ctx.workprec(96):
        values = [ball(compute(level)).mid() for level in range(4)]
        first, second, third = ((4 * fine - coarse) / 3 for coarse, fine in pairwise(values))
        return with_error(third, abs(third - second) + abs(second - first) / 4 + noise)


def with_error(value: arb, error: arb) -> Estimate:
    """An estimate from double precision, with one digit kept in reserve."""
    relative = float(error / abs(value))
    if not relative < 10.0 ** -(FEWEST_DIGITS + 1):
        raise NoEstimate
    return Estimate(value.mid(), min(_DOUBLE_DIGITS, int(-math.log10(relative or 1e-99)) - 1))
