"""Cyclic waiting: a customer who finds the server busy tries again after each whole cycle."""

from dataclasses import dataclass
from math import comb
from typing import Any

import sympy as sp

from symqueue.errors import InputError
from symqueue.statements.expressions import Named, as_expression, unfold


def next_cyclic_wait(wait: Any, service: Any, gap: Any, cycle: Any) -> sp.Expr:
    """Lindley's next wait, rounded up to a whole number of cycles."""
    return cycle * sp.ceiling(sp.Max((wait + service - gap) / cycle, 0))


@dataclass(frozen=True)
class CyclicWait:
    """The stationary wait in M/M/1 with cyclic waiting. Times t are nonnegative.

    Counted in cycles, the wait is Lindley's walk with steps ceil((S - T) / cycle). Upward steps are
    geometric, so the ladder heights are, and P(W > k cycles) = c r**k.
    """

    arrival_rate: Any
    service_rate: Any
    cycle: Any

    def __post_init__(self) -> None:
        for name in ("arrival_rate", "service_rate", "cycle"):
            object.__setattr__(self, name, as_expression(getattr(self, name)))
            if getattr(self, name).is_nonpositive:
                raise InputError(f"the {name.replace('_', ' ')} must be positive")

    @property
    def stability(self) -> sp.Basic:
        """The condition for a stationary law to exist. It is left unevaluated."""
        gained = self.arrival_rate * (self._rise - 1)
        return sp.Lt(gained, self.service_rate * (1 - self._fall), evaluate=False)

    @property
    def drift(self) -> sp.Expr:
        """The mean step, in cycles."""
        upward = self._share(self.arrival_rate) / (1 - self._fall)
        return upward - self._share(self.service_rate) / (self._rise - 1)

    @property
    def ratio(self) -> Named:
        weighted = self.arrival_rate * self._rise + self.service_rate * self._fall
        return Named("r", self._share(weighted))

    @property
    def waiting_chance(self) -> Named:
        return Named("c", (self.ratio - self._fall) / (1 - self._fall))

    def survival(self, t: Any) -> sp.Expr:
        return self.waiting_chance * self.ratio ** sp.floor(unfold(as_expression(t) / self.cycle))

    def cdf(self, t: Any) -> sp.Expr:
        return 1 - self.survival(t)

    def moment(self, order: int) -> sp.Expr:
        if order == 0:
            return sp.S.One
        eulerian = sp.Add(*(_eulerian(order, k) * self.ratio**k for k in range(order)))
        return self.waiting_chance * self.cycle**order * eulerian / (1 - self.ratio) ** order

    @property
    def mean(self) -> sp.Expr:
        return self.moment(1)

    @property
    def variance(self) -> sp.Expr:
        c, r = self.waiting_chance, self.ratio
        return c * self.cycle**2 * (1 + r - c) / (1 - r) ** 2

    def transform(self, s: Any) -> sp.Expr:
        one_cycle = sp.exp(-s * self.cycle)
        return 1 - self.waiting_chance * (1 - one_cycle) / (1 - self.ratio * one_cycle)

    @property
    def _rise(self) -> sp.Expr:
        return sp.exp(self.arrival_rate * self.cycle)

    @property
    def _fall(self) -> sp.Expr:
        return sp.exp(-self.service_rate * self.cycle)

    def _share(self, rate: sp.Expr) -> sp.Expr:
        return rate / (self.arrival_rate + self.service_rate)


def _eulerian(n: int, ascents: int) -> int:
    return sum((-1) ** i * comb(n + 1, i) * (ascents + 1 - i) ** n for i in range(ascents + 1))
