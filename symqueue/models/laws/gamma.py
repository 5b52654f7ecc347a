"""The gamma laws, with the Erlang and exponential laws among them."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.algebra.exponential_polynomials import ExponentialPolynomial, Term
from symqueue.algebra.rational_functions import MAX_DEGREE
from symqueue.errors import InputError
from symqueue.models.laws.law import Atoms, Law
from symqueue.models.laws.parameters import Requirement, positive
from symqueue.statements.expressions import Named, as_expression

# Up to this many phases a survival function is written out term by term.
_MOST_WRITTEN_PHASES = 12
# SymPy would multiply out powers and factorials of a larger shape, to millions of digits.
_LARGEST_BARE_SHAPE = 40


class GammaFamily(Law):
    """The density is proportional to t**(shape - 1) exp(-rate t)."""

    shape: Any
    rate: Any

    @property
    def folded_shape(self) -> sp.Expr:
        """The shape, under a name if it is a large number."""
        if not (self.shape.is_Rational and self.shape > _LARGEST_BARE_SHAPE):
            return self.shape
        return Named(f"n_{self.shape}" if self.shape.is_Integer else "c", self.shape)

    @property
    def has_rational_transform(self) -> bool:
        return bool(self.shape.is_Integer and self.shape <= MAX_DEGREE)

    @property
    def has_whole_shape(self) -> bool:
        return bool(self.shape.is_integer) or isinstance(self, Erlang)

    def transform(self, s: Any) -> sp.Expr:
        return (self.rate / (s + self.rate)) ** self.folded_shape

    def survival(self, t: Any) -> sp.Expr:
        x, shape = self.rate * as_expression(t), self.folded_shape
        if shape.is_Integer and shape <= _MOST_WRITTEN_PHASES:
            return sp.exp(-x) * sp.Add(*(x**j / sp.factorial(j) for j in range(shape)))
        return sp.uppergamma(shape, x, evaluate=False) / sp.gamma(shape)

    def density(self, t: Any) -> sp.Expr:
        x, shape = self.rate * as_expression(t), self.folded_shape
        return self.rate * x ** (shape - 1) * sp.exp(-x) / sp.gamma(shape)

    @property
    def atoms(self) -> Atoms:
        return ()

    @property
    def survival_terms(self) -> ExponentialPolynomial | None:
        if not self.has_rational_transform:
            return None
        terms = (Term(self.rate**j / sp.factorial(j), j, self.rate) for j in range(self.shape))
        return ExponentialPolynomial.of(terms)

    def moment(self, k: Any) -> sp.Expr:
        order, shape = as_expression(k), self.folded_shape
        if order.is_Integer:
            return sp.rf(self.shape, order) / self.rate**order
        return sp.gamma(shape + order) / (sp.gamma(shape) * self.rate**order)

    @property
    def variance(self) -> sp.Expr:
        return self.shape / self.rate**2


@dataclass(frozen=True)
class Gamma(GammaFamily):
    shape: Any
    rate: Any

    def requirements(self) -> Iterator[Requirement]:
        yield positive(self.shape, "the shape of Gamma")
        yield positive(self.rate, "the rate of Gamma")


@dataclass(frozen=True)
class Erlang(GammaFamily):
    """A sum of exponential phases. Their number may be an integer symbol."""

    phases: Any
    phase_rate: Any

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "shape", self.phases)
        object.__setattr__(self, "rate", self.phase_rate)

    def requirements(self) -> Iterator[Requirement]:
        complaint = f"the number of phases of Erlang is a positive integer, not {self.phases}"
        if self.phases.is_integer is False:
            raise InputError(complaint)
        yield Requirement(self.phases, ">=", 1, complaint)
        if not self.phases.is_integer:
            yield Requirement(sp.floor(self.phases), "==", self.phases, complaint)
        yield positive(self.phase_rate, "the phase rate of Erlang")


@dataclass(frozen=True)
class Exponential(GammaFamily):
    rate: Any

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "shape", sp.S.One)

    def requirements(self) -> Iterator[Requirement]:
        yield positive(self.rate, "the rate of Exponential")

    def equilibrium(self) -> Law:
        return self

    def thinned(self, p: Any) -> Law:
        return Exponential(1 / super().thinned(p).mean)


def is_exponential(law: Law) -> bool:
    return isinstance(law, GammaFamily) and law.shape == 1
