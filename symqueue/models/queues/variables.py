"""What a model of a queue hands back, and how a statistic is read from it.

A variable is any object with some of `mean`, `variance`, `moment(k)`, `pmf(k)`, `survival(t)`,
`cdf(t)` and `transform(s)`, so laws and the papers' models serve as they are.
"""

from dataclasses import dataclass
from math import comb
from typing import Any

import sympy as sp

from symqueue.errors import InputError
from symqueue.models.laws import Law
from symqueue.models.queues.question import Question, Queue
from symqueue.reading.queues import Quantity
from symqueue.statements.answers import Step
from symqueue.statements.expressions import Named


class Uncovered(InputError):
    """No model gives this quantity of this queue."""


@dataclass(frozen=True)
class ClosedForm:
    """A formula and how it was found. `stability` is None where any load will do."""

    expression: sp.Expr
    steps: tuple[Step, ...]
    stability: sp.Basic | None = None
    conditions: tuple[sp.Basic, ...] = ()

    @property
    def assumptions(self) -> tuple[sp.Basic, ...]:
        """Every condition on the symbols, beyond the signs and integrality that they declare."""
        stated = (self.stability, *self.conditions)
        return tuple(dict.fromkeys(c for c in stated if c is not None and c.free_symbols))


class Variable:
    """The statistics that follow from others. Values may be expressions or numbers."""

    def moment(self, k: Any) -> Any:
        raise Uncovered

    def survival(self, t: Any) -> Any:
        raise Uncovered

    def transform(self, s: Any) -> Any:
        raise Uncovered

    @property
    def mean(self) -> Any:
        return self.moment(1)

    @property
    def variance(self) -> Any:
        return self.moment(2) - self.mean**2

    def cdf(self, t: Any) -> Any:
        return 1 - self.survival(t)


@dataclass(frozen=True)
class Sojourn(Variable):
    """A wait, and then a service time that is independent of it."""

    wait: Any
    service: Law

    @property
    def mean(self) -> sp.Expr:
        return self.wait.mean + self.service.mean

    @property
    def variance(self) -> sp.Expr:
        return self.wait.variance + self.service.variance

    def moment(self, k: Any) -> sp.Expr:
        order = numeric_order(k)
        waits = [sp.S.One, *(self.wait.moment(j) for j in range(1, order + 1))]
        return sp.Add(
            *(comb(order, j) * w * self.service.moment(order - j) for j, w in enumerate(waits))
        )

    def transform(self, s: Any) -> sp.Expr:
        return self.wait.transform(s) * self.service.transform(s)


def numeric_order(k: Any) -> int:
    if not sp.S(k).is_Integer:
        raise InputError(f"here the order must be a number, not {k}: give one with --at")
    return int(k)


def is_total_probability(quantity: Quantity) -> bool:
    """Whether it is the mean of the constant 1, where many a formula is 0/0."""
    neutral = {"moment": 0, "transform": 1 if quantity.is_count else 0}
    return quantity.statistic in neutral and quantity.argument == neutral[quantity.statistic]


def statistic(variable: Any, question: Question) -> Any:
    """The statistic that the question asks of the variable."""
    quantity = question.quantity
    name = quantity.statistic or "mean"
    argument: Any = quantity.argument
    if name == "moment" and argument == 1:
        name, argument = "mean", None
    if name == "moment" and argument.is_Integer:
        argument = int(argument)
    if quantity.is_count and name in ("cdf", "tail"):
        argument = sp.floor(argument)
    if is_total_probability(quantity):
        return sp.S.One
    member = getattr(variable, "survival" if name == "tail" else name, None)
    if member is None:
        raise Uncovered
    return member if argument is None else member(argument)


def named(name: str, value: sp.Expr) -> sp.Expr:
    """The value under a name, unless it is a symbol or 1 and so as short as a name."""
    return value if value.is_Symbol or value == 1 else Named(name, value)


def load(queue: Queue) -> sp.Expr:
    return named("rho", queue.load)


def stable_load(queue: Queue) -> sp.Basic:
    """The condition rho < 1. A queue that evidently breaks it is an error."""
    excess = queue.load - 1
    if (sp.together(excess) if len(excess.free_symbols) <= 2 else excess).is_nonnegative:
        raise InputError(
            f"the queue is unstable: its load rho = {queue.load} must be below 1, or the queue"
            " grows without end"
        )
    return sp.Lt(load(queue), 1, evaluate=False)
