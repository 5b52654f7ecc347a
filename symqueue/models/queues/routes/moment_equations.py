"""M/G/1 from the recursions that define it, by equating moments before and after one step."""

from dataclasses import dataclass
from math import comb, factorial
from typing import Any

import sympy as sp

from symqueue.models.counting import raw_moment
from symqueue.models.queues.question import Question
from symqueue.models.queues.tidying import factored
from symqueue.models.queues.variables import Sojourn, Uncovered, Variable, numeric_order


@dataclass(frozen=True)
class _PoissonInput(Variable):
    question: Question

    @property
    def rate(self) -> sp.Expr:
        return self.question.queue.arrival_rate

    @property
    def idle(self) -> sp.Expr:
        return 1 - self.question.queue.load

    def service(self, k: int) -> sp.Expr:
        return self.question.queue.service.moment(k)

    def outlasting(self, s: sp.Expr) -> sp.Expr:
        """The Laplace transform of the survival function of service, as an integral."""
        law, t = self.question.queue.service, self.question.variable("u", positive=True)
        return sp.Integral(sp.exp(-s * t) * law.survival(t), (t, 0, law.support[1]))


class LindleyWait(_PoissonInput):
    """W + S - A is the next wait, or else minus an idle time, which is exponential."""

    def moment(self, k: Any) -> sp.Expr:
        def gap(n: int) -> sp.Expr:
            return factorial(n) / (-self.rate) ** n

        def step(n: int) -> sp.Expr:
            return sp.Add(*(comb(n, i) * self.service(i) * gap(n - i) for i in range(n + 1)))

        moments = [sp.S.One]
        for n in range(2, numeric_order(k) + 2):
            known = sp.Add(*(comb(n, i) * w * step(n - i) for i, w in enumerate(moments)))
            moments.append(factored((self.idle * gap(n) - known) / (n * step(1))))
        return moments[-1]

    def transform(self, s: sp.Expr) -> sp.Expr:
        """Each level of work is crossed downwards as often as upwards."""
        return self.idle / (1 - self.rate * self.outlasting(s))

    def survival(self, t: sp.Expr) -> sp.Expr:
        if t != 0:
            raise Uncovered
        return self.rate * self.outlasting(t)


class Departures(_PoissonInput):
    """The chain at departures: N' = Q + the arrivals during a service, where Q = max(N - 1, 0)."""

    @property
    def counts_all(self) -> bool:
        return self.question.quantity.variable == "number"

    def moment(self, k: Any) -> sp.Expr:
        def arrivals(n: int) -> sp.Expr:
            return raw_moment(lambda j: self.rate**j * self.service(j) / factorial(j), n)

        order, waiting = numeric_order(k), [sp.S.One]
        for n in range(2, order + 2):
            known = sp.Add(*(comb(n, i) * q * (1 - arrivals(n - i)) for i, q in enumerate(waiting)))
            waiting.append(factored((self.idle - known) / (n * self.idle)))
        if not self.counts_all:
            return waiting[-1]
        return sp.Add(*(comb(order, i) * q for i, q in enumerate(waiting))) - self.idle

    def transform(self, z: sp.Expr) -> sp.Expr:
        more = self.rate * self.outlasting(self.rate * (1 - z))
        waiting = self.idle / (1 - more)
        return waiting * (1 - (1 - z) * more) if self.counts_all else waiting


class FirstPassage(_PoissonInput):
    """The busy period, as the time that the work takes to drain, by Lagrange's inversion."""

    def moment(self, k: Any) -> sp.Expr:
        n = numeric_order(k)
        series = [(-1) ** j * self.service(j) / factorial(j) for j in range(n + 1)]
        # The Laplace exponent of the net input over its argument, and then its power -n.
        exponent = [self.idle, *(self.rate * term for term in series[2:])]
        power = [self.idle**-n]
        for j in range(1, n):
            terms = (((1 - n) * i - j) * exponent[i] * power[j - i] for i in range(1, j + 1))
            power.append(factored(sp.Add(*terms) / (j * self.idle)))
        total = sp.Add(*(j * series[j] * power[n - j] for j in range(1, n + 1)))
        return (-1) ** n * factorial(n - 1) * total


def variable(question: Question) -> Any:
    name = question.quantity.variable
    if name == "sojourn":
        return Sojourn(LindleyWait(question), question.queue.service)
    return {"wait": LindleyWait, "busy_period": FirstPassage}.get(name, Departures)(question)
