"""Limits and derivatives, from values very near the point. Their errors are estimates."""

import math
from collections.abc import Callable
from itertools import pairwise

from flint import arb, ctx, fmpq, fmpq_poly

from symqueue.checking.numeric import balls, extrapolation
from symqueue.checking.numeric.balls import Function, Number, middle, size, two_to
from symqueue.checking.numeric.failures import Diverges, NoValue, Undefined, Unknown
from symqueue.checking.numeric.infinities import Code, extended, is_infinite
from symqueue.checking.numeric.run import Run

# Odd and even, and no power of two, so that a periodic function does not look constant.
_SCALES = ((1001, 0), (1237, 1))
_NEAR_WORK = 400_000
_TRUSTED_BITS = 30
_HIGHEST_ORDER = 60
_STENCIL_DEGREE = 10


class _NotReal(Undefined):
    """The function leaves the reals on this side of the point."""


def limit(
    function: Function, point: Code, sides: tuple[int, ...], nested: bool, run: Run
) -> Number:
    """The limit from these sides. A side on which the function is not real is left out."""
    run.estimated = True
    if is_infinite(end := extended(point)):
        direction = 1 if end > 0 else -1
        return _as_growing(lambda n: function(direction * n), nested, run)

    def from_side(side: int) -> Number:
        def approach(n: Number) -> Number:
            value = function(point() + side / n)
            if len(sides) > 1 and balls.is_complex(value):
                raise _NotReal("the function is not real near the point")
            return value

        return extended(lambda: _as_growing(approach, nested, run))

    found = _on_sides(from_side, sides)
    if not found:
        return limit(function, point, (1,), nested, run)
    first, last = found[0], found[-1]
    if is_infinite(first) and is_infinite(last) and first == last:
        raise Diverges(1 if first > 0 else -1)
    if is_infinite(first) or is_infinite(last) or _apart(first, last):
        raise Diverges(0, "has no limit")
    return balls.union(first, last)


def _on_sides(method: Callable[[int], Number], sides: tuple[int, ...]) -> list[Number]:
    """The results on the sides where the function is defined."""
    found, failures = [], []
    for side in sides:
        try:
            found.append(method(side))
        except Undefined as failure:
            failures.append(failure)
    if not found and not isinstance(failures[0], _NotReal):
        raise failures[0]
    return found


def _apart(x: Number, y: Number) -> bool:
    gap = x - y
    return not balls.may_be_zero(gap) and balls.accuracy(gap) > 10


def _as_growing(sequence: Function, nested: bool, run: Run) -> Number:
    """The limit of a sequence as its integer argument grows."""
    try:
        with run.rationed(_NEAR_WORK * (8 if run.careful else 1)):
            first, second = (_far_out(sequence, *scale, nested, run) for scale in _SCALES)
    except Unknown:
        if not nested:
            raise
        return _extrapolated(sequence, run)
    if is_infinite(first) and is_infinite(second) and first == second:
        raise Diverges(1 if first > 0 else -1)
    if is_infinite(first) or is_infinite(second) or _apart(first, second):
        raise Diverges(0, "has no limit")
    return balls.union(first, second)


def _far_out(sequence: Function, scale: int, shift: int, nested: bool, run: Run) -> Number:
    """The limit along scale * 2^n + shift, with n doubling. It may be a float infinity."""
    octaves = [run.goal // 4 * 2**j for j in range(4)] if nested else [64, 128, 256, 512]
    values: list[Number] = []
    while len(values) < len(octaves):
        n = octaves[len(values)]
        with run.refined(2 * n + 2 * run.goal):
            far = fmpq(scale * 2**n + shift)
            values.append(
                run.accurately(sequence, far, run.goal, -2 * run.goal, 0 if nested else 2)
            )
        if len(values) == len(octaves):
            found = _trend(values[-4:], run.goal)
            # Growth may yet level off, as x/(x + 10^200) does.
            if found is not None and (nested or n > 1024 or not is_infinite(found)):
                return found
            if n < 4096 and not nested:
                octaves.append(2 * n)
    # What is left may approach its limit like a power series in 1/log.
    value = extrapolation.richardson(
        [fmpq(1) / (n + arb(scale).log_base(2)) for n in octaves], values
    )
    if value.is_finite() and size(value.rad()) < max(map(size, values)) - _TRUSTED_BITS:
        return value
    if not nested and _swings(sequence, run):
        raise Diverges(0, "has no limit")
    raise Unknown("a limit is approached too slowly, if at all")


def _swings(sequence: Function, run: Run) -> bool:
    """Whether the sequence goes up and down as widely very far out as it does nearer."""
    spreads = []
    for n in (64, 2048):
        with run.refined(2 * n + 2 * run.goal):
            values = [sequence(fmpq(2**n * (64 + j * j) + j)) for j in range(24)]
            steps = [later - earlier for earlier, later in pairwise(values)]
        if any(balls.accuracy(x) < 16 or balls.is_complex(x) for x in steps):
            return False
        if not {1, -1} <= set(map(balls.sign, steps)):
            return False
        spreads.append(max(map(size, steps)))
    return spreads[1] > spreads[0] - 0.5


def _trend(values: list[Number], goal: int) -> Number | None:
    """The limit of four values if it is plain: the steps between them collapse, or never shrink."""
    steps = [later - earlier for earlier, later in pairwise(values)]
    last, scale = values[-1], max(size(values[-1]), min(size(values[0]), 0))
    if all(step == 0 for step in steps):
        return balls.widened(last, abs(last) * two_to(-2 * goal))
    if size(steps[-1]) < scale - min(goal, 2 * _TRUSTED_BITS) and (
        balls.may_be_zero(steps[-1]) or size(steps[-1]) < size(steps[0]) - 16
    ):
        return balls.widened(last, 4 * abs(steps[-1]))
    if any(balls.accuracy(step) < 16 or balls.is_complex(step) for step in steps):
        return None
    signs = {balls.sign(step) for step in steps}
    growth = [size(later) - size(earlier) for earlier, later in pairwise(steps)]
    # The steps of a logarithm double. Slower growth cannot be told from slow convergence.
    if signs in ({1}, {-1}) and growth[-1] >= max(growth[0] - 1e-9, 0.9):
        return math.inf * (signs.pop() or 0)
    return None


def _extrapolated(sequence: Function, run: Run) -> Number:
    """For sequences too costly to follow far, and with an expansion in 1/n or its square root."""
    roots = range(3, 21)
    with run.refined(4 * run.goal):
        values = [sequence(fmpq(root * root)) for root in roots]
        candidates = [
            extrapolation.richardson([fmpq(1, root**power) for root in roots], values)
            for power in (2, 1)
        ]
    value = extrapolation.best(
        [*candidates, extrapolation.agreed(values[-4], balls.ball(values[-1]))]
    )
    if value.is_finite() and size(value.rad()) < max(map(size, values[-4:])) - _TRUSTED_BITS:
        return value
    raise Unknown("a limit is approached too slowly, if at all")


def derivative(function: Function, point: Code, order: Number, run: Run) -> Number:
    """The derivative, on which the slopes from the left and from the right must agree."""
    if not balls.is_integer(order) or order < 0:
        raise Undefined("the order of a derivative is not a natural number")
    if order == 0:
        return function(point())
    if order > _HIGHEST_ORDER:
        raise Unknown("the order of a derivative is too high")
    run.estimated = True
    n, goal = int(order), run.goal
    x = point()
    fineness = goal // (_STENCIL_DEGREE - 1) + 8 - (0 if x == 0 else min(0, int(size(x))))
    for _ in range(4):
        lost = n * (fineness + 2) + 2 * _STENCIL_DEGREE
        with run.refined(max(ctx.prec, goal + 64) + 2 * lost, goal + lost):
            found = _slopes(function, point(), n, two_to(-fineness))
        value = balls.union(found[0], found[-1])
        if balls.accuracy(value) > goal - 16 or size(value) < -goal:
            return value
        fineness += 32
    if _apart(found[0], found[-1]):
        raise Undefined("the function has a kink")
    if balls.accuracy(value) < 16 and size(value) > -goal / 2:
        raise Unknown("a derivative does not settle")
    return value


def _slopes(function: Function, x: Number, order: int, step: Number) -> list[Number]:
    """The derivative from each side that has one. The point itself may be a removable gap."""

    def from_side(side: int) -> Number:
        try:
            count = order + _STENCIL_DEGREE
            values = [function(x + side * step * k) for k in range(1, count + 1)]
        except Diverges:
            raise Undefined("the function diverges near the point") from None
        basis, terms = fmpq_poly([1]), []
        for k, difference in enumerate(extrapolation.differences(values), 1):
            terms.append(basis[order] * difference)
            basis *= fmpq_poly([-k, 1]) / k
        scale = math.factorial(order) / (side * step) ** order
        error = 4 * (abs(middle(terms[-1])) + abs(middle(terms[-2])))
        return balls.widened(sum(terms), error) * scale

    found = _on_sides(from_side, (1, -1))
    return [slope for slope in found if not balls.is_complex(slope)] or found


def value_or_limit(function: Function, point: Code, nested: bool, run: Run) -> Number:
    """The function at the point or, as under an evaluation bar, its limit there."""
    try:
        return function(point())
    except NoValue as failure:
        if not isinstance(failure, Undefined) and not is_infinite(extended(point)):
            raise
        try:
            return limit(function, point, (1, -1), nested, run)
        except Diverges as divergence:
            if divergence.sign or is_infinite(extended(point)):
                raise
            raise failure from None
