"""The limit of a sequence from its first terms. Every error here is an estimate."""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from math import comb

from flint import arb

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Number, middle, size, widened


def agreed(first: Number, second: Number) -> Number:
    """A ball for the limit, from an estimate and a better one."""
    return widened(second, 4 * abs(middle(second) - middle(first)))


def levin(terms: Sequence[Number], first_index: int) -> Number:
    """The sum of a series whose terms behave like z^k times a power series in 1/k."""
    if any(map(balls.may_be_zero, terms)):
        return arb.nan()
    sums = list(accumulate(map(balls.ball, terms)))

    def estimate(order: int) -> Number:
        weights = [
            (-1) ** j * comb(order, j) * arb(first_index + j) ** (order - 2) / terms[j]
            for j in range(order + 1)
        ]
        return sum(w * s for w, s in zip(weights, sums, strict=False)) / sum(weights)

    # Rounding grows with the order, so the highest is not always the best.
    orders = [(len(terms) - 1) * share // 8 for share in (1, 2, 3, 4, 6, 8)]
    return best([agreed(*pair) for pair in pairwise(estimate(max(2, n)) for n in orders)])


def epsilon(sequence: Sequence[Number]) -> Number:
    """Wynn's limit of a sequence that approaches it like a sum of geometric ones."""
    older, column = [arb(0)] * len(sequence), [balls.ball(x) for x in sequence]
    found = []
    for index in range(len(sequence) - 3):
        gaps = [later - earlier for earlier, later in pairwise(column)]
        if any(map(balls.may_be_zero, gaps)):
            break
        older, column = column, [a + 1 / gap for a, gap in zip(older[1:], gaps, strict=False)]
        if index % 2:
            found.append(column[-1])
    return best([agreed(found[n // 2], found[n]) for n in range(1, len(found))])


def richardson(steps: Sequence[Number], values: Sequence[Number]) -> Number:
    """The value at step zero of the polynomial through the values. The steps shrink."""
    column, found = [balls.ball(value) for value in values], []
    for order in range(1, len(values)):
        column = [
            (steps[i] * column[i + 1] - steps[i + order] * column[i])
            / (steps[i] - steps[i + order])
            for i in range(len(column) - 1)
        ]
        found.append(column[-1])
    return best([agreed(found[2 * n // 3], found[n]) for n in range(2, len(found))])


def best(candidates: Sequence[Number]) -> Number:
    finite = [x for x in candidates if x.is_finite()]
    return min(finite, key=lambda x: size(x.rad()), default=arb.nan())


def differences(values: Sequence[Number]) -> list[Number]:
    """The forward differences of every order at the first value."""
    row, leading = [balls.ball(value) for value in values], []
    while row:
        leading.append(row[0])
        row = [later - earlier for earlier, later in pairwise(row)]
    return leading
