"""Functions on t >= 0 made of powers and exponentials, each switched on at some time.

They are closed under products and convolutions, and integrate in closed form.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import product
from math import comb, factorial
from typing import NamedTuple

import sympy as sp

from symqueue.algebra.residues import PartialFractions
from symqueue.errors import LimitError

MAX_TERM_PAIRS = 40_000


class Term(NamedTuple):
    """coefficient * u**power * exp(-rate * u) from `start` on, where u = t - start."""

    coefficient: sp.Expr
    power: int = 0
    rate: sp.Expr = sp.S.Zero
    start: sp.Expr = sp.S.Zero


@dataclass(frozen=True)
class ExponentialPolynomial:
    terms: tuple[Term, ...]

    @classmethod
    def of(cls, terms: Iterable[Term]) -> "ExponentialPolynomial":
        """The sum of the terms, with like ones collected."""
        collected = defaultdict(list)
        for coefficient, *shape in terms:
            collected[tuple(shape)].append(coefficient)
        sums = ((sp.Add(*coefficients), shape) for shape, coefficients in collected.items())
        return cls(tuple(Term(total, *shape) for total, shape in sums if total != 0))

    @classmethod
    def inverse_of(cls, fractions: PartialFractions) -> "ExponentialPolynomial | None":
        """The inverse Laplace transform, if each pole can be written down."""
        terms: list[Term] = []
        for group in fractions.poles:
            poles = group.members()
            if poles is None:
                return None
            terms += (
                Term(coefficient / factorial(j), j, -pole.location)
                for pole in poles
                for j, coefficient in enumerate(pole.coefficients)
            )
        return cls.of(terms)

    def __add__(self, other: "ExponentialPolynomial") -> "ExponentialPolynomial":
        return self.of(self.terms + other.terms)

    def __mul__(self, other: "ExponentialPolynomial") -> "ExponentialPolynomial":
        return self.of(term for pair in self._pairs(other) for term in _product(*pair))

    def scaled(self, factor: sp.Expr) -> "ExponentialPolynomial":
        return self.of(term._replace(coefficient=factor * term.coefficient) for term in self.terms)

    def convolved(self, other: "ExponentialPolynomial") -> "ExponentialPolynomial":
        return self.of(term for pair in self._pairs(other) for term in _convolution(*pair))

    def derivative(self) -> "ExponentialPolynomial":
        """The derivative between the jumps."""
        decay = (Term(-rate * c, power, rate, start) for c, power, rate, start in self.terms)
        growth = (Term(power * c, power - 1, rate, start) for c, power, rate, start in self.terms)
        return self.of((*decay, *growth))

    def integral(self) -> sp.Expr:
        """The integral over t >= 0 of a function that decays, though single terms may not."""
        # The antiderivatives at the upper end cancel, all but the constants of the polynomials.
        return sp.Add(
            *(
                c * (-start) ** (power + 1) / (power + 1)
                if rate == 0
                else c * factorial(power) / rate ** (power + 1)
                for c, power, rate, start in self.terms
            )
        )

    def _pairs(self, other: "ExponentialPolynomial") -> Iterable[tuple[Term, Term]]:
        if len(self.terms) * len(other.terms) > MAX_TERM_PAIRS:
            raise LimitError(f"the closed form needs more than {MAX_TERM_PAIRS} products of terms")
        return product(self.terms, other.terms)


def _restarted(term: Term, start: sp.Expr) -> Iterator[Term]:
    """The same function, written from a later start."""
    if start == term.start:
        yield term
        return
    shift = start - term.start
    scale = term.coefficient * sp.exp(-term.rate * shift)
    for j in range(term.power + 1):
        yield Term(scale * comb(term.power, j) * shift ** (term.power - j), j, term.rate, start)


def _product(first: Term, second: Term) -> Iterator[Term]:
    ends = first.start, second.start
    start = sp.Add(*ends) if 0 in ends else sp.Max(*ends)
    for a, b in product(_restarted(first, start), _restarted(second, start)):
        yield Term(a.coefficient * b.coefficient, a.power + b.power, a.rate + b.rate, start)


def _convolution(first: Term, second: Term) -> Iterator[Term]:
    """By partial fractions of the product of the two transforms."""
    start = first.start + second.start
    scale = (
        first.coefficient * second.coefficient * factorial(first.power) * factorial(second.power)
    )
    if sp.expand(first.rate - second.rate) == 0:
        power = first.power + second.power + 1
        yield Term(scale / factorial(power), power, first.rate, start)
        return
    for a, b in ((first, second), (second, first)):
        for j in range(a.power + 1):
            weight = (-1) ** j * comb(b.power + j, j) / (b.rate - a.rate) ** (b.power + j + 1)
            yield Term(scale * weight / factorial(a.power - j), a.power - j, a.rate, start)
