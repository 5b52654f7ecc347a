"""The stationary law of M/M/c/K: Poisson up to c customers and geometric beyond.

The numbers of servers and of places may be symbols. Every formula is written in one anchor, the
chance p_c of exactly c customers, and in sums of powers of rho.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from math import comb
from typing import Any

import sympy as sp

from symqueue.models.queues.question import Question
from symqueue.models.queues.tidying import factored, tidy
from symqueue.models.queues.variables import (
    load,
    named,
)
from symqueue.statements.expressions import Named

# Up to this many terms, a sum is written out.
_WRITTEN_OUT = 6
_LARGEST_PLAIN_FACTORIAL = 20


@dataclass(frozen=True)
class Chain:
    """The stationary law. With `balanced`, the formulas are those for rho = 1."""

    question: Question
    balanced: bool = False

    @property
    def c(self) -> sp.Expr:
        return self.question.queue.servers

    @property
    def room(self) -> sp.Expr:
        return self.question.queue.room

    @property
    def places(self) -> sp.Expr:
        """How many may wait."""
        return sp.oo if self.room is sp.oo else self.room - self.c

    @property
    def mu(self) -> sp.Expr:
        return self.question.queue.service_rate

    @cached_property
    def rho(self) -> sp.Expr:
        return sp.S.One if self.balanced else load(self.question.queue)

    @cached_property
    def offered(self) -> sp.Expr:
        """a = lambda/mu, which a few servers' formulas write as c rho."""
        if self.places != 0 and is_short(self.c):
            return self.c * self.rho
        return named("rho" if self.c == 1 else "a", self.c * self.question.queue.load)

    def total(self, name: str, term: Callable[[Any], sp.Expr], low: Any, high: Any) -> sp.Expr:
        if is_short(high - low) and sp.S(low).is_Integer:
            return sp.Add(*(term(sp.Integer(i)) for i in range(low, high + 1)))
        index = self.question.variable(name, integer=True)
        return sp.Sum(term(index), (index, low, high))

    def weight(self, n: sp.Expr) -> sp.Expr:
        """p_n / p_0, up to n = c."""
        plain = n.is_Integer and n <= _LARGEST_PLAIN_FACTORIAL
        return self.offered**n / sp.factorial(n, evaluate=bool(plain))

    def power_sum(self, k: Any, last: sp.Expr) -> sp.Expr:
        """The sum of j**k rho**j from j = 0 to the last."""
        closed = sp.S(k).is_Integer and (last is sp.oo or k <= 2)
        if is_short(last) or not closed:
            return self.total("j", lambda j: j**k * self.rho**j, 0, last)
        if self.rho == 1:
            return [last + 1, last * (last + 1) / 2, last * (last + 1) * (2 * last + 1) / 6][k]
        beyond = 0 if last is sp.oo else self.rho ** (last + 1)
        sums: list[sp.Expr] = []
        for order in range(k + 1):
            # Raising j by one multiplies a term by rho, which links each order to those before.
            lower = sp.Add(*(comb(order, i) * value for i, value in enumerate(sums)))
            edge = int(order == 0) - (beyond and (last + 1) ** order * beyond)
            sums.append(factored((edge + self.rho * lower) / (1 - self.rho)))
        return sums[-1]

    @cached_property
    def empty(self) -> sp.Expr:
        """p_0."""
        if self.c == 1:
            return 1 / self.power_sum(0, self.room)
        if self.places == 0:
            return Named("p_0", 1 / self.total("n", self.weight, 0, self.c))
        queueing = replace(self, balanced=False).power_sum(0, self.places)
        if self.has_cases:
            at_one = sp.Eq(load(self.question.queue), 1, evaluate=False)
            queueing = sp.Piecewise((self.places + 1, at_one), (queueing, True))
        weight = replace(self, balanced=False).weight
        value = 1 / (self.total("n", weight, 0, self.c - 1) + weight(self.c) * queueing)
        return Named("p_0", tidy(value) if is_short(self.c) else value)

    @property
    def has_cases(self) -> bool:
        """Whether rho may be 1, where the sum of a geometric series has another formula."""
        finite = self.room is not sp.oo and not is_short(self.places)
        return finite and not self.question.queue.load.is_number

    @cached_property
    def erlang(self) -> sp.Expr:
        """Erlang's C, the chance of a wait. With no place to wait, his B, the chance of loss."""
        if self.places == 0:
            return Named("B", self.weight(self.c) / self.total("n", self.weight, 0, self.c))
        if self.c == 1:
            return self.rho
        value = self.weight(self.c) * self.empty / (1 - self.rho)
        if is_short(self.c):
            value = factored(value.xreplace({self.empty: self.empty.definition}))
        return Named("C", value)

    @cached_property
    def anchor(self) -> sp.Expr:
        """p_c."""
        if self.room is sp.oo:
            return self.erlang * (1 - self.rho)
        if self.places == 0:
            return self.erlang
        value = self.weight(self.c) * self.empty
        return value if is_short(self.c) else Named("p_c", value)

    @cached_property
    def blocking(self) -> sp.Expr:
        return sp.S.Zero if self.room is sp.oo else self.anchor * self.rho**self.places

    def beyond(self, j: sp.Expr) -> sp.Expr:
        """The chance of at least c + j customers, for j up to one more than the places."""
        return self.anchor * self.rho**j * self.power_sum(0, self.places - j)

    def outlasting(self, x: sp.Expr, last: sp.Expr) -> sp.Expr:
        """The sum over j of rho**j P(j + 1 stages outlast x), for stages of mean 1."""
        if self.rho == 1 or is_short(last):
            scale, later = sp.S.One, lambda j: self.rho**j * self.power_sum(0, last - j)
        else:
            scale, later = 1 - self.rho, lambda j: self.rho**j - self.rho ** (last + 1)
        return (
            sp.exp(-x)
            * self.total("j", lambda j: later(j) * x**j / sp.factorial(j), 0, last)
            / scale
        )

    def geometric(self, x: sp.Expr, last: sp.Expr) -> sp.Expr:
        """The sum of (rho x)**j. A finite one stays a sum, since rho x may be 1."""
        if last is sp.oo:
            return 1 / (1 - self.rho * x)
        return self.total("j", lambda j: (self.rho * x) ** j if j != 0 else sp.S.One, 0, last)


def is_short(count: Any) -> bool:
    """Whether a sum with about this many terms is written out."""
    return bool(sp.S(count).is_Integer and count <= _WRITTEN_OUT)


def cases(*branches: tuple[Callable[[], sp.Expr], sp.Basic]) -> sp.Expr:
    """The first formula whose condition holds, or else 0. One that cannot hold is not formed."""
    pairs = []
    for formula, condition in (*branches, (lambda: sp.S.Zero, sp.true)):
        if condition is not sp.false:
            pairs.append((formula(), condition))
        if condition is sp.true:
            break
    return sp.Piecewise(*pairs, evaluate=False) if len(pairs) > 1 else pairs[0][0]
