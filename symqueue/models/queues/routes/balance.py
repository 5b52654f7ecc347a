"""M/M/c/K from its balance equations: every statistic is a sum over the states, by definition."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.algebra.inversion import invert
from symqueue.models.queues.question import Question
from symqueue.models.queues.variables import Sojourn, Uncovered, Variable
from symqueue.statements.expressions import Named

_HIGHEST_BARE_POWER = 200

Term = Callable[[sp.Expr], sp.Expr]


@dataclass(frozen=True)
class States:
    question: Question

    def weight(self, n: sp.Expr, *, full: bool) -> sp.Expr:
        """p_n / p_0: the rates up over the rates down. `full` says that n >= c."""
        queue = self.question.queue
        offered, c = queue.arrival_rate / queue.service_rate, queue.servers
        if not full:
            return _power(offered, n) / sp.factorial(n, evaluate=False)
        return self.weight(c, full=False) * _power(offered / c, n - c)

    def total(self, idle: Term, full: Term, last: sp.Expr) -> sp.Expr:
        """The weighted sum of idle(n) below c, and of full(j) at c + j up to the last state."""
        c = self.question.queue.servers
        n, j = (self.question.variable(name, integer=True) for name in "nj")
        below = sp.Sum(idle(n) * self.weight(n, full=False), (n, 0, c - 1)) if idle(n) != 0 else 0
        if last - c == -1 or full(j) == 0:
            return sp.S(below)
        return below + sp.Sum(full(j) * self.weight(c + j, full=True), (j, 0, last - c))

    def average(self, idle: Term, full: Term, last: sp.Expr) -> sp.Expr:
        return self.total(idle, full, last) / self.total(_one, _one, last)


def _one(_: sp.Expr) -> sp.Expr:
    return sp.S.One


def _none(_: sp.Expr) -> sp.Expr:
    return sp.S.Zero


def _power(base: sp.Expr, exponent: sp.Expr) -> sp.Expr:
    """Under a name, a fraction is not raised to a large power exactly. The power 0 of 0 is 1."""
    if base == 0:
        return sp.Piecewise((1, sp.Eq(exponent, 0)), (0, True))
    large = exponent.is_Integer and abs(exponent) > _HIGHEST_BARE_POWER
    return (Named("x", base) if large else base) ** exponent


class Blocking(States, Variable):
    @property
    def mean(self) -> sp.Expr:
        """The share of the offered work that the busy servers do not carry."""
        queue = self.question.queue
        busy = self.average(lambda n: n, lambda _: queue.servers, queue.room)
        return 1 - busy * queue.service_rate / queue.arrival_rate


class Count(States, Variable):
    def _expected(self, function: Term) -> sp.Expr:
        queue = self.question.queue
        if self.question.quantity.variable == "number":
            return self.average(function, lambda j: function(queue.servers + j), queue.room)
        return self.average(lambda _: function(sp.S.Zero), function, queue.room)

    def moment(self, k: Any) -> sp.Expr:
        return self._expected(lambda n: n**k)

    def transform(self, z: sp.Expr) -> sp.Expr:
        return self._expected(lambda n: _power(z, n))

    def _state(self, k: sp.Expr) -> sp.Expr:
        queue = self.question.queue
        return k if self.question.quantity.variable == "number" else k + queue.servers

    def cdf(self, k: sp.Expr) -> sp.Expr:
        queue, n = self.question.queue, self.question.variable("n", integer=True)
        last = sp.Min(self._state(k), queue.room)
        idle = sp.Sum(self.weight(n, full=False), (n, 0, sp.Min(last, queue.servers - 1)))
        full = sp.Sum(
            self.weight(n, full=True), (n, queue.servers, sp.Max(last, queue.servers - 1))
        )
        return (idle + full) / self.total(_one, _one, queue.room)

    def survival(self, k: sp.Expr) -> sp.Expr:
        return 1 - self.cdf(k)

    def pmf(self, k: sp.Expr) -> sp.Expr:
        queue, n = self.question.queue, self._state(k)
        if not k.is_Integer:
            raise Uncovered
        if k == 0:
            return self.cdf(k)
        weights = (
            (self.weight(n, full=False), n < queue.servers),
            (self.weight(n, full=True), n <= queue.room),
        )
        return sp.Piecewise(*weights, (0, True)) / self.total(_one, _one, queue.room)


class Wait(States, Variable):
    """Over the states that an admitted customer finds. In state c + j the wait has j + 1 stages."""

    @property
    def rate(self) -> sp.Expr:
        return self.question.queue.servers * self.question.queue.service_rate

    def found(self, idle: Term, full: Term) -> sp.Expr:
        return self.average(idle, full, self.question.queue.room - 1)

    def moment(self, k: Any) -> sp.Expr:
        if isinstance(k, int):
            return self.found(_none, lambda j: sp.rf(j + 1, k)) / self.rate**k
        return self.found(_none, lambda j: sp.gamma(j + 1 + k) / sp.gamma(j + 1)) / self.rate**k

    def transform(self, s: sp.Expr) -> sp.Expr:
        return self.found(_one, lambda j: (self.rate / (self.rate + s)) ** (j + 1))

    def survival(self, t: sp.Expr) -> sp.Expr:
        if t == 0:
            return self.found(_none, _one)
        if self.question.queue.room is sp.oo:
            return self.inverted(lambda _: sp.S.One, t)
        return self.found(_none, lambda j: sp.uppergamma(j + 1, self.rate * t) / sp.factorial(j))

    def inverted(self, then: Term, t: sp.Expr) -> sp.Expr:
        """With unlimited room, the tail of the wait plus a time with the transform `then`."""
        s, delayed = sp.Dummy("s"), self.found(_none, _one)
        stage, rho = self.rate / (self.rate + s), self.question.queue.load
        stages = (1 - rho) * stage / (1 - rho * stage)
        waited, spared = (invert((1 - first * then(s)) / s, s, t) for first in (stages, 1))
        return delayed * waited + (1 - delayed) * spared


class TimeInSystem(Sojourn):
    def survival(self, t: sp.Expr) -> sp.Expr:
        wait, question = self.wait, self.wait.question
        if question.queue.room is sp.oo:
            return wait.inverted(self.service.transform, t)
        u = question.variable("u", positive=True)
        stage = wait.rate * sp.exp(-wait.rate * u)
        density = wait.found(_none, lambda j: stage * (wait.rate * u) ** j / sp.factorial(j))
        delayed = sp.Integral(density * self.service.survival(t - u), (u, 0, t))
        return wait.survival(t) + wait.found(_one, _none) * self.service.survival(t) + delayed


def variable(question: Question) -> Any:
    name = question.quantity.variable
    if name == "sojourn":
        return TimeInSystem(Wait(question), question.queue.service)
    return {"blocking": Blocking, "wait": Wait}.get(name, Count)(question)
