"""Queues whose ladder heights are memoryless, so that one iterated number decides everything."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import sympy as sp
from flint import arb, ctx

from symqueue.models.queues.question import Question
from symqueue.models.queues.routes.estimates import Estimate, NoEstimate, ball, by_precision
from symqueue.models.queues.routes.numeric_laws import (
    Exponential,
    Geometric,
    count_during,
    transform_at,
    with_service,
)
from symqueue.models.queues.variables import Uncovered, Variable, statistic

_MOST_STEPS = 2000


def least_fixed_point(function: Callable[[arb], arb]) -> arb:
    """For a rising convex function on [0, 1]. From the left, the secant rule never overshoots."""
    before, x = arb(0), function(arb(0)).mid()
    excess_before = x
    for _ in range(_MOST_STEPS):
        excess = (function(x) - x).mid()
        if abs(excess) <= x * arb(2) ** (24 - ctx.prec):
            return x
        before, x = x, (x + excess * (x - before) / (excess_before - excess)).mid()
        excess_before = excess
    raise NoEstimate


def exponential_service(question: Question) -> Estimate:
    """GI/M/1: the chance that the walk ever rises, from the passage through one gap."""
    queue, quantity = question.queue, question.quantity

    def value() -> Any:
        mu = ball(queue.service_rate)
        rises = least_fixed_point(lambda x: transform_at(queue.arrivals, mu * (1 - x)))
        chance = arb(1) if quantity.variable in ("sojourn", "number") else rises
        time = Exponential(chance, mu * (1 - rises))
        return statistic(count_during(time, queue) if quantity.is_count else time, question)

    return by_precision(value)


def busy_period(question: Question) -> Estimate:
    """M/G/1: the transform of the busy period, one generation of arrivals after another."""
    queue, quantity = question.queue, question.quantity
    if quantity.statistic != "transform":
        raise Uncovered

    def value() -> arb:
        s, rate = ball(quantity.argument), ball(queue.arrival_rate)
        return least_fixed_point(lambda x: transform_at(queue.service, s + rate * (1 - x)))

    return by_precision(value)


@dataclass(frozen=True)
class _Cycles(Variable):
    count: Geometric
    cycle: sp.Expr

    def moment(self, k: Any) -> arb:
        return self.count.moment(k) * ball(self.cycle) ** k

    def survival(self, t: sp.Expr) -> arb:
        return self.count.survival(sp.floor(t / self.cycle))

    def transform(self, s: sp.Expr) -> arb:
        return self.count.transform(sp.exp(-s * self.cycle))


def cyclic_wait(question: Question) -> Estimate:
    """The chance that the walk of cycles ever rises, by conditioning on its first step."""
    queue, cycle = question.queue, question.cycle

    def value() -> Any:
        lam, mu = ball(queue.arrival_rate), ball(queue.service_rate)
        more_up, more_down = ((-rate * ball(cycle)).exp() for rate in (mu, lam))

        def ratio(rises: arb) -> arb:
            return more_up + (1 - more_up) * rises

        def after_a_step(rises: arb) -> arb:
            recovers = (1 - more_down) * rises / (1 - more_down * ratio(rises))
            return (lam + mu * recovers) / (lam + mu)

        rises = least_fixed_point(after_a_step)
        return statistic(
            with_service(_Cycles(Geometric(rises, ratio(rises)), cycle), question), question
        )

    return by_precision(value)
