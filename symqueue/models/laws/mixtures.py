"""Laws that pick one of several laws at random."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp

from symqueue.algebra.exponential_polynomials import ExponentialPolynomial
from symqueue.errors import InputError
from symqueue.models.laws.bounded import Deterministic
from symqueue.models.laws.gamma import Exponential
from symqueue.models.laws.law import Atoms, Law, as_law, tidy
from symqueue.models.laws.parameters import (
    Requirement,
    listed,
    nonnegative,
    numbers,
    positive,
    probabilities,
)


class MixtureFamily(Law):
    weights: Any

    def _read(self, name: str, value: Any) -> Any:
        return numbers(value, f"the {name} of {type(self).__name__}")

    def _parts(self) -> tuple[Law, ...]:
        raise NotImplementedError

    def requirements(self) -> Iterator[Requirement]:
        name, entries = type(self).__name__, len(self.parameters[1])
        if len(self.weights) != entries:
            raise InputError(f"{name} has {len(self.weights)} weights for {entries} parts")
        yield from probabilities(self.weights, f"the weights of {name}")

    @cached_property
    def components(self) -> tuple[tuple[sp.Expr, Law], ...]:
        merged: dict[Law, sp.Expr] = {}
        for weight, part in zip(self.weights, self._parts(), strict=True):
            for share, law in part.components:
                merged[law] = merged.get(law, 0) + weight * share
        return tuple((weight, law) for law, weight in merged.items() if weight != 0)

    def _average(self, quantity: Callable[[Law], sp.Expr]) -> sp.Expr:
        return sp.Add(*(weight * quantity(law) for weight, law in self.components))

    def transform(self, s: Any) -> sp.Expr:
        return self._average(lambda law: law.transform(s))

    def survival(self, t: Any) -> sp.Expr:
        return self._average(lambda law: law.survival(t))

    def density(self, t: Any) -> sp.Expr:
        return self._average(lambda law: law.density(t))

    def moment(self, k: Any) -> sp.Expr:
        return tidy(self._average(lambda law: law.moment(k)))

    @property
    def atoms(self) -> Atoms:
        masses: dict[sp.Expr, sp.Expr] = {}
        for weight, law in self.components:
            for position, mass in law.atoms:
                masses[position] = masses.get(position, 0) + weight * mass
        return tuple(masses.items())

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        lows, highs = zip(*(law.support for _, law in self.components), strict=True)
        return sp.S.Zero if 0 in lows else sp.Min(*lows), sp.Max(*highs)

    @property
    def survival_terms(self) -> ExponentialPolynomial | None:
        total = ExponentialPolynomial(())
        for weight, law in self.components:
            terms = law.survival_terms
            if terms is None:
                return None
            total += terms.scaled(weight)
        return total


@dataclass(frozen=True)
class Mixture(MixtureFamily):
    weights: Any
    laws: Any

    def _read(self, name: str, value: Any) -> Any:
        if name == "laws":
            return tuple(map(as_law, listed(value, "the laws of Mixture")))
        return super()._read(name, value)

    def _parts(self) -> tuple[Law, ...]:
        return self.laws

    def requirements(self) -> Iterator[Requirement]:
        yield from super().requirements()
        for law in self.laws:
            yield from law.requirements()


@dataclass(frozen=True)
class Hyperexponential(MixtureFamily):
    weights: Any
    rates: Any

    def _parts(self) -> tuple[Law, ...]:
        return tuple(map(Exponential, self.rates))

    def requirements(self) -> Iterator[Requirement]:
        yield from super().requirements()
        yield from (positive(rate, "a rate of Hyperexponential") for rate in self.rates)

    @property
    def atoms(self) -> Atoms:
        return ()


@dataclass(frozen=True)
class Discrete(MixtureFamily):
    weights: Any
    values: Any

    def _parts(self) -> tuple[Law, ...]:
        return tuple(map(Deterministic, self.values))

    def requirements(self) -> Iterator[Requirement]:
        yield from super().requirements()
        for value in self.values:
            yield (positive if value.free_symbols else nonnegative)(value, "a value of Discrete")
