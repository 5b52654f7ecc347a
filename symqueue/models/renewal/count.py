"""N(t), the number of renewals in a window of length t that opens at a random instant."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from symqueue.algebra.inversion import invert
from symqueue.algebra.residues import PartialFractions
from symqueue.errors import InputError
from symqueue.models.counting import (
    bounded_order,
    count_value,
    named_if_long,
    poisson_probability,
    raw_moment,
)
from symqueue.models.laws.bounded import Deterministic
from symqueue.models.laws.gamma import GammaFamily, is_exponential
from symqueue.models.laws.law import Law, Thinned, as_law
from symqueue.models.laws.parameters import conditions_of, nonnegative, number
from symqueue.models.renewal.transients import transient
from symqueue.statements.expressions import Named

# Beyond these, repeated poles make longer formulas than the series of incomplete gamma functions.
_MOST_INVERTED_PHASES = 12

_S = sp.Dummy("s")


@dataclass(frozen=True)
class RenewalCount:
    """The stationary renewal process whose intervals have this law.

    >>> from symqueue.models.laws import Erlang
    >>> RenewalCount(Erlang(2, 2)).variance(sp.Symbol("t"))
    t/2 + 1/8 - exp(-4*t)/8
    """

    law: Law

    def __post_init__(self) -> None:
        object.__setattr__(self, "law", as_law(self.law).unmixed)
        if self.law.mean == 0:
            raise InputError(
                f"the mean time between arrivals must be positive, and {self.law} has 0"
            )

    @cached_property
    def rate(self) -> sp.Expr:
        """Arrivals per unit of time, named `lambda` where the formula is long."""
        if isinstance(self.law, Thinned):
            return self.law.probability * RenewalCount(self.law.law).rate
        return named_if_long("lambda", 1 / self.law.mean)

    @cached_property
    def scv(self) -> sp.Expr:
        """The squared coefficient of variation of an interval, named where the formula is long."""
        if isinstance(self.law, Thinned):
            return 1 + self.law.probability * (RenewalCount(self.law.law).scv - 1)
        if isinstance(self.rate, Named):
            return Named("c_a^2", self.rate**2 * self.law.moment(2) - 1)
        return named_if_long("c_a^2", self.law.scv)

    @property
    def is_poisson(self) -> bool:
        return is_exponential(self.law)

    @cached_property
    def transient(self) -> PartialFractions | None:
        """The transform of the renewal density minus the rate, if it is rational."""
        return transient(self.law)

    def thinned(self, p: Any) -> "RenewalCount":
        """The renewals that are kept, each with probability p."""
        return RenewalCount(self.law.thinned(p))

    def density_transform(self, s: Any) -> sp.Expr:
        """The sum of E exp(-s T) over the times T of the renewals that follow one at 0."""
        value = self.law.transform(s)
        return value / (1 - value)

    def renewal_density(self, t: Any) -> sp.Expr:
        """The rate of renewals at time t after one at 0, for a law without atoms."""
        if self.law.atoms:
            raise InputError(f"{self.law} has atoms, and so no renewal density")
        if self.transient is None:
            return invert(self.density_transform(_S), _S, _length(t))
        return self.rate + self.transient.inverse(_length(t))

    def mean(self, t: Any) -> sp.Expr:
        return self.rate * _length(t)

    def variance(self, t: Any) -> sp.Expr:
        t, mean = _length(t), self.mean(t)
        if isinstance(self.law, Deterministic):
            return (mean - sp.floor(mean)) * (1 + sp.floor(mean) - mean)
        if self.transient is None:
            return 2 * self.binomial_moment(2, t) + mean - mean**2
        decay = self.transient.scaled(-2 * self.rate)
        return self.scv * mean + decay.residues((1 - sp.exp(_S * t)) / _S**2, _S)

    def split_covariance(self, p: Any, t: Any) -> sp.Expr:
        """The covariance of the kept and the dropped renewals, when a share p is kept."""
        return p * (1 - p) * (self.variance(t) - self.mean(t))

    def binomial_moment(self, k: Any, t: Any) -> sp.Expr:
        """E binomial(N(t), k)."""
        order, t, mean = bounded_order(k), _length(t), self.mean(t)
        if order < 2 or self.is_poisson or t == 0:
            return mean**order / sp.factorial(order)
        if isinstance(self.law, Deterministic):
            return _rounded_at_random(mean, order)
        if order == 2 and self.transient is not None:
            return (self.variance(t) - mean + mean**2) / 2
        if isinstance(self.law, GammaFamily) and not self._has_few_phases:
            j = self.law.variable("j", t, integer=True)
            if self.law.has_whole_shape:
                chance = poisson_probability(j, self.law.rate * t)
                return sp.Sum(chance * _rounded_at_random(j / self.law.shape, order), (j, 0, sp.oo))
            term = sp.binomial(j - 1, order - 2) * _time_after(self.law, j, t)
            return self.rate * sp.Sum(term, (j, order - 1, sp.oo))
        return self.rate * invert(self.density_transform(_S) ** (order - 1) / _S**2, _S, t, "theta")

    @property
    def _has_few_phases(self) -> bool:
        shape = 1 / self.law.scv
        return bool(shape.is_Integer and shape <= _MOST_INVERTED_PHASES)

    def moment(self, k: Any, t: Any) -> sp.Expr:
        """E N(t)**k."""
        return raw_moment(lambda j: self.binomial_moment(j, t), k)

    def pmf(self, j: Any, t: Any) -> sp.Expr:
        """P(N(t) = j)."""
        j, t, law = count_value(j), _length(t), self.law
        if self.is_poisson or t == 0:
            return poisson_probability(j, self.mean(t))
        if isinstance(law, Deterministic):
            return sp.Max(0, 1 - abs(self.mean(t) - j))
        if isinstance(law, GammaFamily) and law.has_whole_shape:
            # The phases that end are a Poisson count, and the window opens in a uniform phase.
            i, n = law.variable("i", j, t, integer=True), law.shape
            term = (1 - abs(i / n - j)) * poisson_probability(i, law.rate * t)
            return sp.Sum(term, (i, sp.Max(0, (j - 1) * n + 1), (j + 1) * n - 1))
        if j.is_Integer:
            return self._chance_of(j, t) if j else self._chance_of_none(t)
        return sp.Piecewise((self._chance_of_none(t), sp.Eq(j, 0)), (self._chance_of(j, t), True))

    def _chance_of_none(self, t: sp.Expr) -> sp.Expr:
        if isinstance(self.law, GammaFamily):
            return 1 - self.rate * (t - _time_after(self.law, sp.S.One, t))
        return 1 - self.rate * invert((1 - self.law.transform(_S)) / _S**2, _S, t)

    def _chance_of(self, j: sp.Expr, t: sp.Expr) -> sp.Expr:
        if isinstance(self.law, GammaFamily):
            before, at, after = (_time_after(self.law, j + shift, t) for shift in (-1, 0, 1))
            return self.rate * (before - 2 * at + after)
        value = self.law.transform(_S)
        return self.rate * invert((1 - value) ** 2 * value ** (j - 1) / _S**2, _S, t)


def _length(t: Any) -> sp.Expr:
    length = number(t, "the length of a window")
    conditions_of([nonnegative(length, "the length of a window")])
    return length


def _rounded_at_random(x: sp.Expr, order: int) -> sp.Expr:
    """The binomial moment of the count that is x rounded up or down, with mean x."""
    whole = sp.floor(x)
    return sp.binomial(whole, order) + (x - whole) * sp.binomial(whole, order - 1)


def _time_after(law: GammaFamily, j: sp.Expr, t: sp.Expr) -> sp.Expr:
    """E max(t - T, 0), where T is the sum of j intervals."""
    if j == 0:
        return t
    shape, x = j * law.folded_shape, law.rate * t
    # Written with the shape raised by one, so that it also holds where a symbol j is 0.
    tail = (x - shape) * sp.lowergamma(shape + 1, x, evaluate=False) + x ** (shape + 1) * sp.exp(-x)
    return tail / (law.rate * sp.gamma(shape + 1))
