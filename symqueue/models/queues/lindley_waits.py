"""One customer's wait at any load, and the stationary wait under cyclic waiting."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.checking.numeric import compiled
from symqueue.errors import InputError
from symqueue.models.cyclic import CyclicWait
from symqueue.models.lindley import MarkovianWait, customer_wait, exact_step
from symqueue.models.queues.question import Question
from symqueue.models.queues.variables import (
    ClosedForm,
    Sojourn,
    Uncovered,
    Variable,
    numeric_order,
    statistic,
)
from symqueue.statements.answers import Step


@dataclass(frozen=True)
class _Wait(Variable):
    """A law of Lindley's recursion, whose moments need a number for their order."""

    law: Any

    def moment(self, k: Any) -> sp.Expr:
        return self.law.moment(numeric_order(k))

    @property
    def variance(self) -> sp.Expr:
        return getattr(self.law, "variance", None) or super().variance

    def survival(self, t: sp.Expr) -> sp.Expr:
        return self.law.survival(t)

    def cdf(self, t: sp.Expr) -> sp.Expr:
        return self.law.cdf(t)

    def transform(self, s: sp.Expr) -> sp.Expr:
        return self.law.transform(s)


def solve_customer(question: Question) -> ClosedForm:
    queue = question.queue
    _require_a_single_server_time(question)
    steps = [Step("Customer 1 waits 0, and Lindley's recursion gives W' = max(W + S - A, 0).")]
    if queue.is_markovian:
        law: Any = MarkovianWait(queue.arrival_rate, queue.service_rate, question.customer)
        steps += [
            Step("A service ends before the next arrival with probability", sp.Symbol("p"), law.p),
            Step(
                "The number that a customer finds rises by at most one at a time, so the"
                " hitting-time theorem gives its law. The wait is that many exponential services."
            ),
        ]
    else:
        step = exact_step(queue.service, queue.arrivals)
        if step is None:
            raise Uncovered
        law = customer_wait(step, question.customer)
        steps.append(Step("Each step is an exact convolution with the law of S - A, cut off at 0."))
    return ClosedForm(_statistic(law, question), tuple(steps))


def solve_cyclic(question: Question) -> ClosedForm:
    queue = question.queue
    _require_a_single_server_time(question)
    if not queue.is_markovian:
        raise Uncovered
    law = CyclicWait(queue.arrival_rate, queue.service_rate, question.cycle)
    if not law.stability.free_symbols and not compiled(law.stability).holds({}):
        raise InputError(
            "the queue is unstable: with a cycle T, stability needs"
            " lambda (exp(lambda T) - 1) < mu (1 - exp(-mu T))"
        )
    k = question.variable("k", integer=True, nonnegative=True)
    steps = (
        Step(
            "Counted in cycles, the wait is Lindley's walk with steps ceil((S - A)/T). It is stable"
            " if this mean step is negative:",
            sp.Symbol("d"),
            law.drift,
        ),
        Step(
            "Upward steps are geometric, and so then is the wait.",
            sp.Symbol(f"P(W > {k} T)"),
            law.waiting_chance * law.ratio**k,
        ),
    )
    return ClosedForm(_statistic(law, question), steps, law.stability)


def _require_a_single_server_time(question: Question) -> None:
    queue = question.queue
    is_time = question.quantity.variable in ("wait", "sojourn")
    if not (is_time and queue.is_single_server):
        raise Uncovered


def _statistic(law: Any, question: Question) -> sp.Expr:
    wait = _Wait(law)
    is_wait = question.quantity.variable == "wait"
    return statistic(wait if is_wait else Sojourn(wait, question.queue.service), question)
