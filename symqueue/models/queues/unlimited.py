"""The number in GI/G/inf, the busy period of M/G/inf, and the arrivals in a window."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.errors import LimitError
from symqueue.models.busy_period import BusyPeriod
from symqueue.models.infinite_server import InfiniteServer
from symqueue.models.laws import Deterministic
from symqueue.models.queues.question import Question
from symqueue.models.queues.tidying import replaced, size, tidy
from symqueue.models.queues.variables import (
    ClosedForm,
    Uncovered,
    Variable,
    load,
    numeric_order,
    statistic,
)
from symqueue.statements.answers import Step
from symqueue.statements.expressions import Named, unfold

MAX_COUNT = 10_000

# Up to this value, a cdf is the written sum of its probabilities.
_MOST_ADDED = 40


@dataclass(frozen=True)
class Occupancy(Variable):
    question: Question
    model: InfiniteServer

    @property
    def mean(self) -> sp.Expr:
        return self.model.mean()

    @property
    def variance(self) -> sp.Expr:
        return self.model.variance()

    def moment(self, k: Any) -> sp.Expr:
        return self.model.moment(numeric_order(k))

    def pmf(self, k: sp.Expr) -> sp.Expr:
        if not (k.is_Integer and k > _MOST_ADDED and self.model.count.is_poisson):
            return self.model.pmf(_bounded(k))
        # Under a name and unevaluated, the power and the factorial are not multiplied out.
        mean = Named("m", self.mean)
        return sp.exp(-mean) * mean**k / sp.factorial(k, evaluate=False)

    def cdf(self, k: sp.Expr) -> sp.Expr:
        if self.model.count.is_poisson:
            upper = sp.uppergamma(k + 1, self.mean, evaluate=bool(k.is_Integer and k < 6))
            return upper / sp.factorial(k, evaluate=bool(k.is_Integer and k < 6))
        if k.is_Integer and k <= _MOST_ADDED:
            return sp.Add(*map(self.pmf, map(sp.Integer, range(k + 1))))
        n = self.question.variable("m", integer=True, nonnegative=True)
        return sp.Sum(self.pmf(n), (n, 0, _bounded(k)))

    def survival(self, k: sp.Expr) -> sp.Expr:
        return 1 - self.cdf(k)

    def transform(self, z: sp.Expr) -> sp.Expr:
        if self.model.count.is_poisson:
            return sp.exp(-self.mean * (1 - z))
        if not self.question.queue.has_exponential_service or self.question.quantity.window:
            raise Uncovered
        r = self.question.variable("r", integer=True, positive=True)
        return 1 + sp.Sum(self.model.binomial_moment(r) * (z - 1) ** r, (r, 1, sp.oo))


def _bounded(k: sp.Expr) -> sp.Expr:
    if k.is_Integer and k > MAX_COUNT:
        raise LimitError(
            f"without Poisson arrivals, the value of a count is limited to {MAX_COUNT}"
        )
    return k


def solve_arrivals(question: Question) -> ClosedForm:
    """The arrivals in a window are the customers present if each stays for just that long."""
    model = InfiniteServer(question.queue.arrivals, Deterministic(question.quantity.window))
    value = statistic(Occupancy(question, model), question)
    return ClosedForm(value, _count_steps(question, model, "The window"))


def solve(question: Question) -> ClosedForm:
    queue, name = question.queue, question.quantity.variable
    if name == "busy_period" and queue.has_poisson_arrivals:
        return _busy_period(question)
    if name != "number":
        raise Uncovered
    model = InfiniteServer(queue.arrivals, queue.service)
    value = statistic(Occupancy(question, model), question)
    return ClosedForm(_in_load(value, question), _number_steps(question, model))


def _in_load(value: sp.Expr, question: Question) -> sp.Expr:
    """The formula with rho for lambda/mu, if that is shorter."""
    queue, rho = question.queue, sp.Dummy(positive=True)
    rate = queue.arrival_rate
    if not rate.is_Symbol or queue.service.mean.has(rate):
        return value
    scaled = tidy(replaced(value, {rate: rho / queue.service.mean}))
    if size(unfold(scaled)) >= size(unfold(value)):
        return value
    return replaced(scaled, {rho: load(queue)})


def _count_steps(question: Question, model: InfiniteServer, window: str) -> tuple[Step, ...]:
    if model.count.is_poisson:
        return (Step(f"{window} holds a Poisson number of Poisson arrivals."),)
    s = question.variable("s", positive=True)
    return (
        Step(
            f"{window} opens at a random instant of a renewal process, whose renewal density has"
            " the transform",
            sp.Function("m^*")(s),
            model.count.density_transform(s),
        ),
        Step(
            "As a function of the window's length, the k-th binomial moment of the count has the"
            " transform lambda m^*(s)^(k - 1)/s^2, and the pmf likewise follows from the"
            " interarrival transform. Residues, or a sum over the renewals, invert it."
        ),
    )


def _number_steps(question: Question, model: InfiniteServer) -> tuple[Step, ...]:
    if model.count.is_poisson:
        says = "Poisson arrivals stay independently, so the number present is Poisson with mean"
        return (Step(says, sp.Symbol("E[N]"), model.mean()),)
    little = Step("By Little's law the mean number is the load.", sp.Symbol("E[N]"), model.mean())
    if question.quantity.statistic == "mean":
        return (little,)
    if isinstance(model.service, Deterministic):
        return little, *_count_steps(question, model, "The last service time, as a window,")
    s = question.variable("s", positive=True)
    recursion = Step(
        "Takács's recursion: the binomial moment B_k(t) is the convolution of B_(k-1)(t) P(S > t)"
        " with the renewal density, and the stationary B_k is lambda times the integral of that"
        " product. The renewal density has the transform",
        sp.Function("m^*")(s),
        model.count.density_transform(s),
    )
    if question.queue.has_exponential_service:
        return (
            little,
            recursion,
            Step(
                "With exponential service, B_k is rho/k times the product of m^*(j mu) over j < k."
            ),
        )
    if model.has_one_law:
        return (
            little,
            recursion,
            Step(
                "With one law F for both, B_1(t) = F(t). The variance is 2 lambda times the"
                " integral of F (1 - F)."
            ),
        )
    return (
        little,
        recursion,
        Step("Residues do the integrals, and the variance is 2 B_2 + rho - rho^2."),
    )


def _busy_period(question: Question) -> ClosedForm:
    queue, quantity = question.queue, question.quantity
    if quantity.statistic == "moment":
        numeric_order(quantity.argument)
    period = BusyPeriod(queue.arrival_rate, queue.service)
    value = statistic(period, question)
    t, s = (question.variable(name, positive=True) for name in "ts")
    empty = sp.Function("P_0")
    resolvent = sp.Integral(sp.exp(-s * t) * empty(t), (t, 0, sp.oo))
    steps = (
        Step(
            "After an empty start, the number present is Poisson. So the system is empty with"
            " probability",
            empty(t),
            sp.exp(-queue.arrival_rate * sp.Integral(sp.Symbol("P(S > s)"), (s, 0, t))),
        ),
        Step(
            "Idle and busy periods alternate, and the renewal equation for that probability gives"
            " the transform of the busy period.",
            sp.Function("G^*")(s),
            1 + s / queue.arrival_rate - 1 / (queue.arrival_rate * resolvent),
        ),
        Step(
            "Its series at 0 gives the moments. The peakedness is its value at the service rate,"
            " and eta is the peakedness less the part that every service law shares, normalised."
        ),
    )
    return ClosedForm(_in_load(value, question), steps)
