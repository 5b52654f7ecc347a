"""G/G/1 with rational transforms by matrix iteration, with no roots of polynomials.

The wait is the highest level of a fluid that falls during interarrival phases and rises during
service phases. The chances of returning to a level solve a Riccati equation, and the doubling
algorithm of Guo, Lin and Xu finds them.
"""

from dataclasses import dataclass
from math import factorial
from typing import Any, NamedTuple

import sympy as sp
from flint import arb

from symqueue.models.laws import Law, PhaseType
from symqueue.models.laws.gamma import GammaFamily
from symqueue.models.queues.question import Question, Queue
from symqueue.models.queues.routes.estimates import (
    Estimate,
    NoEstimate,
    ball,
    by_precision,
    with_error,
)
from symqueue.models.queues.routes.matrices import Algebra, Balls, Doubles
from symqueue.models.queues.routes.numeric_laws import count_during
from symqueue.models.queues.variables import Variable, statistic

_LARGEST_PRECISE_ORDER = 48


class Phases(NamedTuple):
    """The transform is atom + start (s - generator)^-1 exits."""

    atom: sp.Expr
    start: list[sp.Expr]
    generator: list[list[sp.Expr]]
    exits: list[sp.Expr]


def phases_of(law: Law) -> Phases:
    parts = [(weight, _unmixed_phases(part)) for weight, part in law.components]
    size = sum(len(part.start) for _, part in parts)
    rows: list[list[sp.Expr]] = []
    for _, part in parts:
        before = len(rows)
        rows += [[0] * before + row + [0] * (size - before - len(row)) for row in part.generator]
    return Phases(
        sp.Add(*(weight * part.atom for weight, part in parts)),
        [weight * share for weight, part in parts for share in part.start],
        rows,
        [rate for _, part in parts for rate in part.exits],
    )


def _unmixed_phases(law: Law) -> Phases:
    if not law.has_rational_transform:
        raise NoEstimate
    if isinstance(law, PhaseType):
        rows = [list(row) for row in law.generator]
        return Phases(sp.S.Zero, list(law.start), rows, [-sum(row) for row in rows])
    if isinstance(law, GammaFamily):
        n, moves = int(law.shape), {0: -law.rate, 1: law.rate}
        rows = [[moves.get(j - i, 0) for j in range(n)] for i in range(n)]
        return Phases(sp.S.Zero, [1] + [0] * (n - 1), rows, [0] * (n - 1) + [law.rate])
    # Any other rational transform has a companion matrix.
    top, bottom = (side.to_field() for side in law.rational_transform(sp.Dummy("s")))
    n, (atom, rest) = bottom.degree(), top.div(bottom)
    rows = [[int(j == i + 1) for j in range(n)] for i in range(n - 1)]
    rows += [[-bottom.nth(j) / bottom.LC() for j in range(n)]] * min(n, 1)
    start = [rest.nth(j) / bottom.LC() for j in range(n)]
    return Phases(atom.as_expr(), start, rows, [int(i == n - 1) for i in range(n)])


@dataclass(frozen=True)
class PhaseTime(Variable):
    """P(X > t) = start exp(generator t) closing."""

    algebra: Algebra
    start: Any
    generator: Any
    closing: Any
    identity: Any

    def _around(self, *middle: Any) -> arb:
        return self.algebra.total(self.algebra.product(self.start, *middle, self.closing))

    def moment(self, k: Any) -> arb:
        return factorial(k) * self._around(*[self.algebra.inverse(-self.generator)] * k)

    def survival(self, t: Any) -> arb:
        return self._around(self.algebra.exponential(self.generator * self.algebra.number(t)))

    def transform(self, s: Any) -> arb:
        shifted = self.identity * self.algebra.number(s) - self.generator
        return 1 - ball(s) * self._around(self.algebra.inverse(shifted))


def _identity(algebra: Algebra, size: int) -> Any:
    return algebra.matrix([[int(i == j) for j in range(size)] for i in range(size)])


def _time(
    arrivals: Phases, service: Phases, with_service: bool, algebra: Algebra, shift: int
) -> PhaseTime:
    times, number = algebra.product, algebra.number
    alpha, beta = (algebra.matrix([law.start]) for law in (arrivals, service))
    falling, rising = (algebra.matrix(law.generator) for law in (arrivals, service))
    arrive, finish = (algebra.matrix([[r] for r in law.exits]) for law in (arrivals, service))
    # A time of length 0 passes straight on to the next one.
    skip_gap, skip_service = number(arrivals.atom), number(service.atom)
    repeats = 1 / (1 - skip_gap * skip_service)
    up = rising + times(finish, beta) * (repeats * skip_gap)
    down = falling + times(arrive, alpha) * (repeats * skip_service)
    turn_down, turn_up = times(finish, alpha) * repeats, times(arrive, beta) * repeats
    fastest = max(
        abs(rate) for law in (arrivals, service) for row in law.generator for rate in row if rate
    )
    units = [_identity(algebra, len(law.start)) for law in (arrivals, service)]
    returns = _riccati(-down, turn_up, turn_down, -up, number(shift * fastest), units, algebra)
    after_gap = times(alpha, returns)
    start = beta + after_gap * skip_service if with_service else after_gap + beta * skip_gap
    closing = times(algebra.inverse(-rising), finish)
    return PhaseTime(algebra, start * repeats, up + times(turn_down, returns), closing, units[1])


def _riccati(a: Any, b: Any, c: Any, d: Any, shift: Any, units: list[Any], algebra: Algebra) -> Any:
    """The least solution of X c X - X d - a X + b = 0."""
    times, inverse, (unit_a, unit_d) = algebra.product, algebra.inverse, units
    a, d = a + unit_a * shift, d + unit_d * shift
    over_d = inverse(d)
    over_w, over_v = inverse(a - times(b, over_d, c)), inverse(d - times(c, inverse(a), b))
    e, f = unit_d - over_v * (2 * shift), unit_a - over_w * (2 * shift)
    g, h = times(over_d, c, over_w) * (2 * shift), times(over_w, b, over_d) * (2 * shift)
    # Convergence is quadratic, so after a step this small the error is below the precision.
    small = arb(2) ** -(algebra.bits * 3 // 4)
    for _ in range(algebra.bits):
        left = times(e, inverse(unit_d - times(g, h)))
        right = times(f, inverse(unit_a - times(h, g)))
        step = times(right, h, e)
        e, f, g, h = times(left, e), times(right, f), g + times(left, g, f), h + step
        if abs(algebra.total(step)) <= small * abs(algebra.total(h)):
            return h
    raise NoEstimate


def estimate(question: Question) -> Estimate:
    queue: Queue = question.queue
    arrivals, service = phases_of(queue.arrivals), phases_of(queue.service)
    with_service = question.quantity.variable in ("sojourn", "number")

    def value(algebra: Algebra, shift: int) -> Any:
        time = _time(arrivals, service, with_service, algebra, shift)
        return statistic(
            count_during(time, queue) if question.quantity.is_count else time, question
        )

    if max(len(arrivals.start), len(service.start)) <= _LARGEST_PRECISE_ORDER:
        return by_precision(lambda: value(Balls(), 1))
    # Another shift changes every rounding error, and not the answer.
    first, *others = (ball(value(Doubles(), shift)) for shift in (1, 2, 3))
    spread = 10 * sum(abs(first - other) for other in others)
    taken_from_one = question.quantity.statistic in ("cdf", "transform")
    return with_error(first, spread + 1e-15 * taken_from_one)
