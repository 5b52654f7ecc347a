"""M/G/1: the formula of Pollaczek and Khinchine, and Kendall's equation for the busy period."""

from dataclasses import dataclass
from functools import cached_property
from math import comb
from typing import Any

import sympy as sp

from symqueue.algebra.inversion import invert
from symqueue.models.counting import raw_moment
from symqueue.models.laws import Deterministic
from symqueue.models.queues.question import Question
from symqueue.models.queues.single_server.fixed_point import fixed_point
from symqueue.models.queues.tidying import factored, outside_names, shortest, size
from symqueue.models.queues.variables import Variable, load, numeric_order
from symqueue.statements.answers import Step
from symqueue.statements.expressions import Named

_LONGEST_UNNAMED = 12


@dataclass(frozen=True)
class PoissonInput:
    """What the wait, the counts and the busy period of M/G/1 share."""

    question: Question

    @property
    def rate(self) -> sp.Expr:
        return self.question.queue.arrival_rate

    @cached_property
    def rho(self) -> sp.Expr:
        """A fraction stays bare, so that the recursions run in numbers."""
        queue = self.question.queue
        return queue.load if queue.load.is_Rational else load(queue)

    def service_moment(self, k: int) -> sp.Expr:
        value = self.question.queue.service.moment(k)
        long = size(value) > _LONGEST_UNNAMED and not value.is_Rational
        return Named(f"b_{k}", value) if long else value

    def service_transform(self, s: sp.Expr) -> sp.Expr:
        return self.question.queue.service.transform(s)

    def tidied(self, value: sp.Expr) -> sp.Expr:
        """The shortest of the forms in lambda and in rho."""
        forms = [value]
        if self.rate.is_Symbol and not self.question.queue.service.mean.has(self.rate):
            forms.append(outside_names(value, {self.rate: self.rho / self.service_moment(1)}))
        return shortest(min(forms[::-1], key=size), *map(factored, forms[::-1]))


class PoissonWait(PoissonInput, Variable):
    def moment(self, k: Any) -> sp.Expr:
        """Takács's recursion."""
        moments = [sp.S.One]
        for n in range(1, numeric_order(k) + 1):
            terms = (
                comb(n, i) * self.service_moment(i + 1) / (i + 1) * moments[n - i]
                for i in range(1, n + 1)
            )
            moments.append(factored(self.rate / (1 - self.rho) * sp.Add(*terms)))
        return moments[-1]

    @property
    def variance(self) -> sp.Expr:
        return self.mean**2 + self.rate * self.service_moment(3) / (3 * (1 - self.rho))

    def transform(self, s: sp.Expr) -> sp.Expr:
        return (1 - self.rho) * s / (s - self.rate + self.rate * self.service_transform(s))

    def cdf(self, t: sp.Expr) -> sp.Expr:
        """Erlang's sum for a fixed service time, and otherwise the inverse of the transform."""
        law = self.question.queue.service.unmixed
        if t == 0:
            return 1 - self.rho
        if not isinstance(law, Deterministic):
            s = sp.Dummy("s")
            return invert(
                outside_names(self.transform(s), {self.rho: self.question.queue.load}) / s, s, t
            )
        k = self.question.variable("k", integer=True)
        early = self.rate * (k * law.value - t)
        terms = sp.Sum(early**k * sp.exp(-early) / sp.factorial(k), (k, 0, sp.floor(t / law.value)))
        return (1 - self.rho) * terms

    def survival(self, t: sp.Expr) -> sp.Expr:
        return 1 - self.cdf(t)

    @property
    def steps(self) -> tuple[Step, ...]:
        s = self.question.variable("s", positive=True)
        return (
            Step(
                "Poisson arrivals see time averages, so the wait is a geometric number of residual"
                " service times. That is the formula of Pollaczek and Khinchine.",
                sp.Function("W^*")(s),
                self.transform(s),
            ),
        )


@dataclass(frozen=True)
class PoissonCount(PoissonInput, Variable):
    """The arrivals during a time: the number that a wait or a sojourn leaves behind."""

    time: Any

    def moment(self, k: Any) -> sp.Expr:
        def binomial_moment(j: int) -> sp.Expr:
            value = self.rate**j * self.time.moment(j) / sp.factorial(j) if j else sp.S.One
            return self.tidied(value)

        return raw_moment(binomial_moment, numeric_order(k))

    @property
    def variance(self) -> sp.Expr:
        return self.rate * self.time.mean + self.rate**2 * self.time.variance

    def transform(self, z: sp.Expr) -> sp.Expr:
        return self.time.transform(self.rate * (1 - z))


class BusyPeriod(PoissonInput, Variable):
    """A service time, and one more busy period for each arrival during it."""

    def moment(self, k: Any) -> sp.Expr:
        # Faà di Bruno's formula on Kendall's equation, in which the highest moment is linear.
        slopes: list[sp.Expr] = []
        moment = self.service_moment(1) / (1 - self.rho)
        bell = {(0, 0): sp.S.One}
        for n in range(1, numeric_order(k) + 1):
            for j in range(2, n + 1):
                parts = (
                    comb(n - 1, i) * slopes[i] * bell.get((n - 1 - i, j - 1), 0)
                    for i in range(n - j + 1)
                )
                bell[n, j] = factored(sp.Add(*parts))
            if n > 1:
                rest = sp.Add(*(self.service_moment(j) * bell[n, j] for j in range(2, n + 1)))
                moment = factored(rest / (1 - self.rho))
            slopes.append(self.rate * moment if n > 1 else 1 / (1 - self.rho))
            bell[n, 1] = slopes[-1]
        return moment

    def transform(self, s: sp.Expr) -> sp.Expr:
        if self.question.queue.has_exponential_service:
            mu = self.question.queue.service_rate
            total = self.rate + mu + s
            return (total - sp.sqrt(total**2 - 4 * self.rate * mu)) / (2 * self.rate)
        x = self.question.variable("x")
        return fixed_point(self.service_transform(s + self.rate * (1 - x)), x)

    @property
    def steps(self) -> tuple[Step, ...]:
        s = self.question.variable("s", positive=True)
        unknown = sp.Function("G^*")(s)
        return (
            Step(
                "A busy period is one service time and a further busy period for each arrival"
                " during it. That is Kendall's equation for its transform.",
                unknown,
                self.service_transform(s + self.rate * (1 - unknown)),
            ),
            Step("The transform is its root in (0, 1), and derivatives at 0 give the moments."),
        )
