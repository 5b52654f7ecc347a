"""The nth customer's wait in M/M/1: a mixture of Erlang laws, one phase for each customer found.

The number found rises by at most one from arrival to arrival. So the hitting-time theorem gives
the chance that the reversed walk first reaches k at step j, and every quantity is a finite sum of
those chances.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.models.law_algebra import ExactLaw, Piece
from symqueue.models.lindley.recursion import customer_number
from symqueue.statements.expressions import as_expression
from symqueue.statements.trees import unused_symbol

# Up to here a sum over symbolic rates reads better written out.
_WRITTEN_OUT = 8
MAX_SYMBOLIC_CUSTOMER = 60


def ordering_matrix(n: int, p: Any) -> sp.Matrix:
    """The (n + 1) x n matrix that takes the law of the number found from arrival n to the next.

    `p` is the chance that a service ends before the next arrival.
    """

    def entry(found: int, before: int) -> sp.Expr:
        served = before + 1 - found
        return sp.S.Zero if served < 0 else p**served * (1 - p if found else 1)

    return sp.Matrix(n + 1, n, entry)


def phase_weights(customer: int, p: Any) -> list[sp.Expr]:
    """The chances that the customer finds 0, 1, ... others, by the ordering matrices."""
    chance = as_expression(p)
    if chance.is_Rational:
        odds = _apply_matrices(customer, chance.p, chance.q)
        return [sp.Rational(weight, chance.q ** (2 * customer - 2)) for weight in odds]
    if customer > MAX_SYMBOLIC_CUSTOMER:
        raise LimitError(
            f"with symbolic rates, the recursion is limited to {MAX_SYMBOLIC_CUSTOMER} customers"
        )
    _, variable = sp.ring([sp.Dummy()], sp.ZZ)
    return [
        (weight + 0 * variable).as_expr(chance) for weight in _apply_matrices(customer, variable, 1)
    ]


def _apply_matrices(customer: int, p: Any, whole: int) -> list[Any]:
    """Horner's rule on each row, for the chance p / whole. Each step scales by whole**2."""
    weights: list[Any] = [1]
    for _ in range(customer - 1):
        # The weight of k customers is a multiple of whole**k, so the divisions are exact.
        reached, following = 0, []
        for weight in reversed(weights):
            reached = weight + (p * reached // whole if whole > 1 else p * reached)
            following.append(reached * (whole - p) * whole)
        weights = [reached * p * whole, *reversed(following)]
    return weights


@dataclass(frozen=True)
class MarkovianWait:
    """The wait of one customer, at any load. The customer may be a symbol; customer 1 waits 0.

    Times t are nonnegative. `law` is the same wait by the recursion instead of the closed forms.
    """

    arrival_rate: Any
    service_rate: Any
    customer: Any

    def __post_init__(self) -> None:
        for name in ("arrival_rate", "service_rate", "customer"):
            object.__setattr__(self, name, as_expression(getattr(self, name)))
        if self.arrival_rate.is_nonpositive or self.service_rate.is_nonpositive:
            raise InputError("the arrival rate and the service rate must be positive")
        if self.customer.is_number:
            customer_number(self.customer)

    @property
    def p(self) -> sp.Expr:
        """The chance that a service ends before the next arrival."""
        return self.service_rate / (self.arrival_rate + self.service_rate)

    @property
    def q(self) -> sp.Expr:
        return self.arrival_rate / (self.arrival_rate + self.service_rate)

    @cached_property
    def law(self) -> ExactLaw:
        weights = phase_weights(customer_number(self.customer), self.p)
        pieces = (Piece(sp.S.Zero, k, self.service_rate) for k in range(1, len(weights)))
        return ExactLaw(dict(zip((Piece(sp.S.Zero), *pieces), weights, strict=True)))

    def first_passage(self, level: Any, step: Any) -> sp.Expr:
        """The chance that the free walk of the number found first reaches the level at the step."""
        ways = level * sp.binomial(2 * step - level - 1, step - 1) / step
        return ways * self.q**step * self.p ** (step - level)

    def finds_at_least(self, count: Any) -> sp.Expr:
        """The chance that the customer finds `count` others or more, for a count from 1."""
        return self._sum(lambda j: self.first_passage(count, j), "j", count)

    def survival(self, t: Any) -> sp.Expr:
        served = self.service_rate * as_expression(t)
        if served == 0:
            return self.finds_at_least(1)
        return sp.exp(-served) * self._over_levels(
            lambda k: served ** (k - 1) / sp.factorial(k - 1)
        )

    def cdf(self, t: Any) -> sp.Expr:
        return 1 - self.survival(t)

    def moment(self, order: int) -> sp.Expr:
        if order == 0:
            return sp.S.One
        total = self._over_levels(lambda k: order * sp.Mul(*(k + i for i in range(order - 1))))
        mean_power = total / self.service_rate**order
        return mean_power if total.has(sp.Sum) else sp.factor(mean_power)

    @property
    def mean(self) -> sp.Expr:
        return self.moment(1)

    @property
    def variance(self) -> sp.Expr:
        return self.moment(2) - self.mean**2

    def transform(self, s: Any) -> sp.Expr:
        rate = self.service_rate
        return 1 - s / rate * self._over_levels(lambda k: (rate / (rate + s)) ** k)

    def _over_levels(self, factor: Callable[[Any], sp.Expr]) -> sp.Expr:
        """The sum over k of factor(k) P(finds at least k)."""
        if self.p.is_Rational and self.customer.is_Integer:
            terms, at_least = [], sp.S.Zero
            for piece, weight in reversed(list(self.law.weights.items())[1:]):
                at_least += weight
                terms.append(at_least * factor(piece.phases))
            return sp.Add(*terms)
        return self._sum(lambda k: factor(k) * self.finds_at_least(k), "k", 1)

    def _sum(self, term: Callable[[Any], sp.Expr], name: str, first: Any) -> sp.Expr:
        """The sum of the terms from `first` to the number of earlier customers."""
        last = self.customer - 1
        if (
            last.is_Integer
            and (last < _WRITTEN_OUT or self.p.is_Rational)
            and sp.S(first).is_Integer
        ):
            return sp.Add(*(term(sp.Integer(i)) for i in range(first, last + 1)))
        index = unused_symbol(name, sp.Tuple(last, term(sp.Dummy())), integer=True, positive=True)
        return sp.Sum(term(index), (index, first, last))
