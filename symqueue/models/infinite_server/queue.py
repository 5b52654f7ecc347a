"""The GI/G/inf queue, and which method gives each of its quantities."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from symqueue.errors import InputError
from symqueue.models.counting import bounded_order, count_value, poisson_probability, raw_moment
from symqueue.models.infinite_server import takacs
from symqueue.models.infinite_server.covariances import excess
from symqueue.models.infinite_server.gaps import mean_gap
from symqueue.models.laws import Deterministic, Law
from symqueue.models.laws.gamma import is_exponential
from symqueue.models.laws.law import as_law
from symqueue.models.renewal import RenewalCount
from symqueue.statements.expressions import as_expression


@dataclass(frozen=True)
class InfiniteServer:
    """The number of customers at a random instant, with renewal arrivals and no waiting.

    >>> from symqueue.models.laws import Erlang, Exponential
    >>> InfiniteServer(Erlang(3, 3), Exponential(1)).variance()
    27/37
    """

    arrivals: Law
    service: Law

    def __post_init__(self) -> None:
        object.__setattr__(self, "arrivals", as_law(self.arrivals).unmixed)
        object.__setattr__(self, "service", as_law(self.service).unmixed)

    @cached_property
    def count(self) -> RenewalCount:
        """The arrival process."""
        return RenewalCount(self.arrivals)

    @property
    def conditions(self) -> tuple[sp.Basic, ...]:
        return tuple(dict.fromkeys((*self.arrivals.conditions, *self.service.conditions)))

    @property
    def has_one_law(self) -> bool:
        """Whether interarrival and service times have the same law."""
        s = sp.Dummy("s")
        return self.arrivals.transform(s) == self.service.transform(s)

    def mean(self) -> sp.Expr:
        return sp.S.One if self.has_one_law else self.count.rate * self.service.mean

    def variance(self) -> sp.Expr:
        load = self.mean()
        if self.count.is_poisson:
            return load
        if isinstance(self.service, Deterministic):
            return self.count.variance(self.service.value)
        if is_exponential(self.service):
            return load / (1 - self.arrivals.transform(1 / self.service.mean)) - load**2
        if self.has_one_law:
            # Then B_1(t) is the cdf F, and the variance is twice the rate times that of F (1 - F).
            return self.count.rate * mean_gap(self.service, self.service)
        return load + excess(self.count, self.service, self.service)

    def variance_integral(self) -> sp.Expr:
        """The variance as the integral in Takács's formula for B_2, not worked out."""
        t = self.service.variable("t", *self.arrivals.free_symbols)
        present = self.service.cdf(t) if self.has_one_law else self.binomial_moment_at(1, t)
        second = sp.Integral(present * self.service.survival(t), (t, 0, self.service.support[1]))
        return 2 * self.count.rate * second + self.mean() - self.mean() ** 2

    def marginals(self) -> tuple["InfiniteServer", ...]:
        """For each part of a mixed service law, the queue of the customers who get it."""
        parts = self.service.components
        return tuple(InfiniteServer(self.arrivals.thinned(share), law) for share, law in parts)

    def covariance(self, i: int = 0, j: int = 1) -> sp.Expr:
        """The covariance of the numbers in two of the marginal queues."""
        parts = self.service.components
        if not (0 <= i < len(parts) and 0 <= j < len(parts)):
            raise InputError(f"the parts of {self.service} are numbered 0 to {len(parts) - 1}")
        (p, first), (q, second) = parts[i], parts[j]
        own = p * self.count.rate * first.mean if i == j else 0
        return own + p * q * excess(self.count, first, second)

    def binomial_moment_at(self, k: Any, t: Any) -> sp.Expr:
        """E binomial(X(t), k), where the queue is empty at 0 and a renewal interval starts."""
        return takacs.time_dependent(self.count, self.service, bounded_order(k), as_expression(t))

    def binomial_moment(self, k: Any) -> sp.Expr:
        """E binomial(X, k). The order may be a symbol in M/G/inf and GI/M/inf."""
        k, load = count_value(k), self.mean()
        if self.count.is_poisson or k in (0, 1):
            return load**k / sp.factorial(k)
        if is_exponential(self.service):
            i = self.arrivals.variable("i", k, *self.service.free_symbols, integer=True)
            factor = self.count.density_transform(i / self.service.mean)
            if not k.is_Integer:
                return load / k * sp.Product(factor, (i, 1, k - 1))
            return load / k * sp.Mul(*(factor.xreplace({i: j}) for j in range(1, bounded_order(k))))
        if isinstance(self.service, Deterministic):
            return self.count.binomial_moment(k, self.service.value)
        if k == 2:
            return (self.variance() - load + load**2) / 2
        return takacs.stationary(self.count, self.service, bounded_order(k))

    def moment(self, k: Any) -> sp.Expr:
        """E X**k."""
        return raw_moment(self.binomial_moment, k)

    def pmf(self, j: Any) -> sp.Expr:
        """P(X = j)."""
        j = count_value(j)
        if self.count.is_poisson:
            return poisson_probability(j, self.mean())
        if isinstance(self.service, Deterministic):
            return self.count.pmf(j, self.service.value)
        if not is_exponential(self.service):
            raise InputError(
                "the pmf of the number is known in closed form for M/G/inf, GI/M/inf and GI/D/inf, "
                f"not for arrivals {self.arrivals} with service {self.service}"
            )
        r = self.arrivals.variable("r", j, *self.service.free_symbols, integer=True)
        term = (-1) ** (r - j) * sp.binomial(r, j) * self.binomial_moment(r)
        # The product formula for B_r starts at r = 1, and B_0 = 1.
        empty = sp.Piecewise((1, sp.Eq(j, 0)), (0, True))
        return empty + sp.Sum(term, (r, sp.Max(j, 1), sp.oo))
