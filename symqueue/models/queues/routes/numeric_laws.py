"""Laws with numbers for parameters, in which the numeric routes end."""

from dataclasses import dataclass
from math import comb, factorial
from typing import Any

import sympy as sp
from flint import acb, arb, ctx, fmpq

from symqueue.checking.numeric import evaluate
from symqueue.models.laws import Law
from symqueue.models.queues.question import Question, Queue
from symqueue.models.queues.routes.estimates import NoEstimate, ball
from symqueue.models.queues.variables import Variable

_S = sp.Dummy("s", positive=True)


def transform_at(law: Law, s: arb) -> arb:
    mantissa, exponent = s.mid().man_exp()
    point = {_S: fmpq(mantissa) * fmpq(2) ** int(exponent)}
    found = evaluate(law.transform(_S), point, digits=ctx.prec * 3 // 10)
    if not found.real:
        raise NoEstimate
    return arb(found.number)


@dataclass(frozen=True)
class Exponential(Variable):
    """P(X > t) = chance exp(-rate t)."""

    chance: arb
    rate: arb

    def moment(self, k: Any) -> arb:
        return self.chance * factorial(k) / self.rate**k

    def survival(self, t: Any) -> arb:
        return self.chance * (-self.rate * ball(t)).exp()

    def transform(self, s: Any) -> arb:
        return 1 - ball(s) * self.chance / (self.rate + ball(s))


@dataclass(frozen=True)
class Geometric(Variable):
    """P(X > k) = chance ratio**k."""

    chance: arb
    ratio: arb

    def moment(self, k: Any) -> arb:
        powers = acb(self.ratio).polylog(-k).real
        return self.chance * (1 - self.ratio) / self.ratio * powers

    def survival(self, k: Any) -> arb:
        return self.chance * self.ratio ** ball(k)

    def pmf(self, k: Any) -> arb:
        return (self.survival(k - 1) if k else 1) - self.survival(k)

    def transform(self, z: Any) -> arb:
        return 1 - (1 - ball(z)) * self.chance / (1 - self.ratio * ball(z))


@dataclass(frozen=True)
class _Little(Variable):
    time: Any
    queue: Queue

    @property
    def mean(self) -> arb:
        return ball(self.queue.arrival_rate) * self.time.mean


def count_during(time: Any, queue: Queue) -> Variable:
    """The customers within a time of their arrival, by Little's law and its distributional form."""
    if not queue.has_exponential_service:
        return _Little(time, queue)
    # Beside its atom the time is exponential, so it outlasts each further gap with one chance.
    delayed = time.survival(0)
    rate = delayed / time.mean
    further = transform_at(queue.arrivals, rate)
    return Geometric(delayed * ball(queue.arrival_rate) * (1 - further) / rate, further)


@dataclass(frozen=True)
class _Served(Variable):
    wait: Any
    service: Law

    def moment(self, k: Any) -> arb:
        waits = [1, *(self.wait.moment(j) for j in range(1, k + 1))]
        return sum(comb(k, j) * w * ball(self.service.moment(k - j)) for j, w in enumerate(waits))

    def transform(self, s: sp.Expr) -> arb:
        return self.wait.transform(s) * ball(self.service.transform(s))


def with_service(wait: Variable, question: Question) -> Variable:
    """The numeric wait, or the sojourn if that is what the question asks."""
    return wait if question.quantity.variable == "wait" else _Served(wait, question.queue.service)
