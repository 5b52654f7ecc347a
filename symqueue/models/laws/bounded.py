"""Laws on a bounded range."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.algebra.exponential_polynomials import ExponentialPolynomial, Term
from symqueue.models.laws.law import Atoms, Law
from symqueue.models.laws.parameters import Requirement, nonnegative, positive
from symqueue.statements.expressions import as_expression

_HIGHEST_WRITTEN_POWER = 12


@dataclass(frozen=True)
class Deterministic(Law):
    value: Any

    def requirements(self) -> Iterator[Requirement]:
        # The number 0 is allowed for the sake of mixtures.
        check = positive if self.value.free_symbols else nonnegative
        yield check(self.value, "the value of Deterministic")

    def transform(self, s: Any) -> sp.Expr:
        return sp.exp(-self.value * s)

    def survival(self, t: Any) -> sp.Expr:
        return sp.Piecewise((1, as_expression(t) < self.value), (0, True))

    def density(self, t: Any) -> sp.Expr:
        return sp.S.Zero

    @property
    def atoms(self) -> Atoms:
        return ((self.value, sp.S.One),)

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        return self.value, self.value

    @property
    def survival_terms(self) -> ExponentialPolynomial:
        return ExponentialPolynomial.of([Term(1), Term(-1, start=self.value)])

    def moment(self, k: Any) -> sp.Expr:
        return self.value**k

    def equilibrium(self) -> Law:
        return Uniform(0, self.value)


@dataclass(frozen=True)
class Uniform(Law):
    low: Any
    high: Any

    def requirements(self) -> Iterator[Requirement]:
        yield nonnegative(self.low, "the low end of Uniform")
        complaint = f"Uniform needs its low end below its high end, not {self.low} and {self.high}"
        yield Requirement(self.low, "<", self.high, complaint)

    @property
    def width(self) -> sp.Expr:
        return self.high - self.low

    def transform(self, s: Any) -> sp.Expr:
        if s == 0:
            return sp.S.One
        return (sp.exp(-self.low * s) - sp.exp(-self.high * s)) / (self.width * s)

    def survival(self, t: Any) -> sp.Expr:
        return self._cases(t, 1, (self.high - t) / self.width)

    def density(self, t: Any) -> sp.Expr:
        return self._cases(t, 0, 1 / self.width)

    def density_within(self, t: Any) -> sp.Expr:
        return 1 / self.width

    def _cases(self, t: Any, before: Any, within: sp.Expr) -> sp.Expr:
        early = [] if self.low == 0 else [(before, t < self.low)]
        return sp.Piecewise(*early, (within, t < self.high), (0, True))

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        return self.low, self.high

    @property
    def survival_terms(self) -> ExponentialPolynomial:
        slope = 1 / self.width
        ramps = Term(-slope, 1, start=self.low), Term(slope, 1, start=self.high)
        return ExponentialPolynomial.of([Term(1), *ramps])

    def moment(self, k: Any) -> sp.Expr:
        order = as_expression(k)
        if order.is_Integer and order >= 0:
            products = (self.low**j * self.high ** (order - j) for j in range(order + 1))
            return sp.Add(*products) / (order + 1)
        low = self.low ** (order + 1) if self.low != 0 else 0
        return (self.high ** (order + 1) - low) / ((order + 1) * self.width)


@dataclass(frozen=True)
class Power(Law):
    """The cdf is t**c on [0, 1]."""

    c: Any

    def requirements(self) -> Iterator[Requirement]:
        yield positive(self.c, "the exponent of Power")

    def transform(self, s: Any) -> sp.Expr:
        if s == 0:
            return sp.S.One
        if not self._is_polynomial:
            return sp.hyper([self.c], [self.c + 1], -s)
        first_terms = sp.Add(*(s**j / sp.factorial(j) for j in range(self.c)))
        return sp.factorial(self.c) * (1 - sp.exp(-s) * first_terms) / s**self.c

    @property
    def _is_polynomial(self) -> bool:
        return bool(self.c.is_Integer and self.c <= _HIGHEST_WRITTEN_POWER)

    def survival(self, t: Any) -> sp.Expr:
        time = as_expression(t)
        return sp.Piecewise((1 - time**self.c, time < 1), (0, True))

    def density(self, t: Any) -> sp.Expr:
        return sp.Piecewise((self.density_within(t), as_expression(t) < 1), (0, True))

    def density_within(self, t: Any) -> sp.Expr:
        return self.c * as_expression(t) ** (self.c - 1)

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        return sp.S.Zero, sp.S.One

    @property
    def survival_terms(self) -> ExponentialPolynomial | None:
        if not self._is_polynomial:
            return None
        rising = ExponentialPolynomial.of([Term(1), Term(-1, int(self.c))])
        return rising * Deterministic(1).survival_terms

    def moment(self, k: Any) -> sp.Expr:
        return self.c / (self.c + k)
