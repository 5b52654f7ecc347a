"""The transform and moments of the M/G/inf busy period, for any service law.

After an empty start the system is empty at time t with probability exp(-rho) (1 + surplus(t)).
That is also the chance that an alternating renewal process of idle and busy periods is idle, so
the surplus determines the law of the busy period.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from symqueue.errors import LimitError
from symqueue.models.busy_period.excess import excess_within
from symqueue.models.busy_period.logistic import LogisticService
from symqueue.models.laws import Deterministic, Law
from symqueue.models.laws.gamma import is_exponential
from symqueue.models.laws.law import as_law, whole_order
from symqueue.models.laws.parameters import conditions_of, number, positive
from symqueue.statements.expressions import Named, as_expression, rebuild

# The formula for a moment has a term for each partition of the order.
MAX_ORDER = 20


@dataclass(frozen=True)
class BusyPeriod:
    """Poisson arrivals at `rate`, each with a server of its own.

    >>> BusyPeriod(2, Deterministic(1)).peakedness
    3/(2 + exp(3))
    """

    rate: Any
    service: Law

    def __post_init__(self) -> None:
        object.__setattr__(self, "rate", number(self.rate, "the arrival rate"))
        object.__setattr__(self, "service", as_law(self.service).unmixed)
        conditions_of(self._requirements())

    @cached_property
    def conditions(self) -> tuple[sp.Basic, ...]:
        return conditions_of(self._requirements())

    @cached_property
    def load(self) -> sp.Expr:
        return self.rate * self.service.mean

    def transform(self, s: Any) -> sp.Expr:
        """E exp(-s B)."""
        s, rate, rho = as_expression(s), self.rate, self.load
        if s == 0:
            return sp.S.One
        if isinstance(self.service, Deterministic):
            # B is one service after a geometric number of gaps that are each shorter than one.
            return (s + rate) / (rate + s * sp.exp(rho + s * self.service.value))
        if self._is_markovian:
            return self._first_passage(s * self.service.mean)
        return 1 + s / rate - s * sp.exp(rho) / (rate * (1 + s * self.surplus_transform(s)))

    def surplus_transform(self, s: sp.Expr) -> sp.Expr:
        """The integral of exp(-s t) surplus(t)."""
        if self._is_logistic:
            return (sp.exp(self.load) - 1) / (s + self.service.decay)  # type: ignore[attr-defined]
        t = self.service.variable("t", s, self.rate, positive=True)
        return self._against_surplus(sp.exp(-s * t), t)

    def surplus_moment(self, k: int) -> sp.Expr:
        """The integral of t^k/k! surplus(t)."""
        rho, service = self.load, self.service
        if self._is_logistic:
            return (sp.exp(rho) - 1) / service.decay ** (k + 1)  # type: ignore[attr-defined]
        if isinstance(service, Deterministic):
            start = sp.Add(*(rho**j / sp.factorial(j) for j in range(k + 2)))
            return (sp.exp(rho) - start) / self.rate ** (k + 1)
        if self._is_markovian:
            j = sp.Symbol(service.variable("j", self.rate).name, integer=True, positive=True)
            series = sp.Sum(rho**j / (j ** (k + 1) * sp.factorial(j)), (j, 1, sp.oo))
            return service.mean ** (k + 1) * series
        t = service.variable("t", self.rate, positive=True)
        return self._against_surplus(t**k / sp.factorial(k), t)

    def moment(self, k: Any) -> sp.Expr:
        """E B^k. From the third on, the surplus moments appear under the names d_0, d_1, ..."""
        order = whole_order(k)
        if order > MAX_ORDER:
            raise LimitError(f"moments of a busy period go up to the order {MAX_ORDER}, not {k}")
        surplus = [self.surplus_moment(j) for j in range(order - 1)]
        if order > 2:
            surplus = [Named(f"d_{j}", value) for j, value in enumerate(surplus)]
        return moments_from_surplus(self.rate, self.load, surplus)[order]

    @property
    def mean(self) -> sp.Expr:
        return self.moment(1)

    @property
    def variance(self) -> sp.Expr:
        return self.moment(2) - self.mean**2

    @property
    def peakedness(self) -> sp.Expr:
        """The transform at the reciprocal of the mean service time."""
        rho = self.load
        if isinstance(self.service, Deterministic):
            return (rho + 1) / (sp.exp(rho + 1) + rho)
        return self.transform(1 / self.service.mean)

    @property
    def eta(self) -> sp.Expr:
        """The peakedness less the part that no service law changes, in units of that part."""
        rho = self.load
        return self.peakedness * rho / (sp.exp(rho) - rho - 1) + 1

    @property
    def _is_markovian(self) -> bool:
        return is_exponential(self.service)

    @property
    def _is_logistic(self) -> bool:
        return isinstance(self.service, LogisticService) and self.service.rate == self.rate

    def _requirements(self) -> list[Any]:
        rate = positive(self.rate, "the arrival rate")
        mean = [positive(self.service.mean, "the mean service time")] * (self.service.mean == 0)
        return [rate, *mean, *self.service.requirements()]

    def _first_passage(self, a: sp.Expr) -> sp.Expr:
        """From one customer to none in the birth-death chain, at s = a/mean."""
        rho = self.load
        if a == 1:
            return 1 / rho - 1 / (sp.exp(rho) - 1)
        return sp.hyper([a], [a + 2], rho) / ((a + 1) * sp.hyper([a], [a + 1], rho))

    def _against_surplus(self, weight: sp.Expr, t: sp.Symbol) -> sp.Expr:
        exponent = self.rate * excess_within(self.service, t)
        body = weight * (sp.exp(exponent, evaluate=False) - 1)
        return rebuild(sp.Integral, [body, sp.Tuple(t, 0, self.service.support[1])])


def moments_from_surplus(rate: Any, load: Any, surplus: Sequence[sp.Expr]) -> list[sp.Expr]:
    """E B^0, E B^1, ..., as far as these surplus moments determine them."""
    stand_ins = sp.symbols(f"d:{len(surplus)}", cls=sp.Dummy)
    ring, *d = sp.ring(stand_ins, sp.ZZ)
    # The coefficients of 1/(1 + s D(s)) in powers of -s, where D is the surplus transform.
    series = [ring.one]
    for m in range(1, len(surplus) + 1):
        series.append(sum((d[j] * series[m - 1 - j] for j in range(m)), ring.zero))
    higher = (
        sp.factorial(m + 1) * sp.exp(load) / rate * series[m].as_expr(*surplus)
        for m in range(1, len(series))
    )
    return [sp.S.One, (sp.exp(load) - 1) / rate, *higher]
