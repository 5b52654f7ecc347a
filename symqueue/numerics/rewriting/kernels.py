"""Logarithms, roots and series as ring elements, arranged to suit one point: the witness.

Every step is an identity wherever the signs noted in `requires` hold. The witness only decides
which identity is used.
"""

import math
from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

from flint import arb, fmpz

from symqueue.numerics.graph import LOOPS, ZERO, Node
from symqueue.numerics.reference import Balls, rational_ball
from symqueue.numerics.rewriting.ring import (
    Declined,
    Polynomial,
    Ratio,
    Ring,
    atoms_of,
    generator,
    monomials,
    sole_atom,
    split,
    substituted,
)
from symqueue.numerics.tails import SERIES, Tail

_LARGEST_MERGED_POWER = 6


class Kernels(Ring):
    """`order` is how many terms of a series are split off where its argument is small."""

    def __init__(self, witness: Balls, order: int, uniform: bool) -> None:
        super().__init__()
        self.witness, self.order, self.uniform = witness, order, uniform
        self.requires: dict[Node, None] = {}
        self.notes: dict[str, None] = {}
        self.has_series = False
        # Logarithms wait here unevaluated, until it is known which of them meet.
        self._logarithms: dict[int, Ratio] = {}
        self._radicands: dict[int, Ratio] = {}

    def value(self, ratio: Ratio) -> Any:
        return self._value(ratio.above) / self._value(ratio.below)

    def _value(self, polynomial: Polynomial) -> Any:
        values = {atom: self.witness(self.atoms[atom]) for atom in atoms_of(polynomial)}
        terms = (
            math.prod(
                (x ** int(powers[atom]) for atom, x in values.items()), start=arb(coefficient)
            )
            for powers, coefficient in polynomial.terms()
        )
        return sum(terms, arb(0))

    def is_small(self, series: str, x: Ratio) -> bool:
        small = abs(self.value(x)) < rational_ball(SERIES[series].radius * Fraction(3, 4))
        self.has_series |= small
        return small

    def series(self, name: str, x: Ratio, terms: int) -> Ratio:
        """The whole series in x: its first terms written out, and the tail as an atom."""
        self.notes[f"the series of {name} gives up its first terms" if terms else ""] = None
        x = self.reduced(x)
        result = self.atom(Node("tail", self.node(x), data=Tail.of(name, terms)))
        for k in reversed(range(terms)):
            result = result * x + SERIES[name].coefficient(k)
        return result

    def call(self, op: str, *arguments: Ratio) -> Ratio:
        return self.atom(Node(op, *(self.node(self.settle(x)) for x in arguments)))

    def positive_factors(self, ratio: Ratio) -> list[tuple[Ratio, int]]:
        """Factors, each positive at the witness, of a ratio that is positive there."""
        content, factors = ratio.factors()
        if not self.value(ratio) > 0:
            raise Declined
        found = [
            (Ratio.of(p), sign * k) for part, sign in _parts(content) for p, k in _primes(part)
        ]
        for polynomial, exponent in factors:
            factor = Ratio.of(polynomial if self._value(polynomial) > 0 else -polynomial)
            found.append((self.required_positive(factor), exponent))
        return found

    def required_positive(self, ratio: Ratio) -> Ratio:
        self.requires[Node("le", ZERO, self.node(self.settle(ratio)))] = None
        return ratio

    def dominant_part(self, ratio: Ratio) -> Ratio:
        """The ratio without the terms of its numerator that are slight at the witness."""
        terms = [Ratio.of(monomial) * c / ratio.below for monomial, c in monomials(ratio.above)]
        slight = (abs(self.value(ratio)) / 8).min(arb(0.5))
        return sum((term for term in terms if not abs(self.value(term)) < slight), Ratio.of(0))

    def log(self, ratio: Ratio) -> Ratio:
        result = Ratio.of(0)
        for factor, exponent in self.positive_factors(ratio):
            if (root := sole_atom(factor.above)) in self._radicands:
                result += self.log(self._radicands[root]) * Fraction(exponent, 2)
                continue
            atom = self.atom(Node("named", Node("log", self.node(factor)), data="pending"))
            self._logarithms[atom.atoms[0]] = factor
            result += atom * exponent
        return result

    def sqrt(self, ratio: Ratio) -> Ratio:
        result = Ratio.of(1)
        for factor, exponent in self.positive_factors(ratio):
            result *= factor ** (exponent // 2)
            if exponent % 2:
                root = self.call("sqrt", factor)
                self._radicands[root.atoms[0]] = factor
                result *= root
        return result

    def has_roots(self, ratio: Ratio) -> bool:
        return any(atom in self._radicands for atom in ratio.atoms)

    def powers_out(self, exponent: Ratio) -> tuple[Ratio, Ratio]:
        """z and c, where exp(exponent) = exp(z) c and c holds the whole and half powers."""
        factor = Ratio.of(1)
        for atom in [atom for atom in exponent.atoms if atom in self._logarithms]:
            if atom in atoms_of(exponent.below):
                continue
            power = (Ratio.of(split(exponent.above, atom)[1]) / exponent.below).constant_term
            if power.denominator <= 2 and 0 < abs(power) <= _LARGEST_MERGED_POWER:
                base = self._logarithms[atom]
                factor *= base ** math.floor(power) * (self.sqrt(base) if power % 1 else 1)
                exponent -= generator(atom) * power
        return exponent, factor

    def settle(self, ratio: Ratio) -> Ratio:
        """Evaluate the waiting logarithms, and free differences of roots from cancellation."""
        if any(atom in self._logarithms for atom in ratio.atoms):
            ratio = ratio.map_factors(self._merge_logarithms)
        for _ in range(3):
            if not self.has_roots(ratio):
                break
            ratio = self.reduced(ratio)
            ratio, before = ratio.map_factors(self._conjugate), ratio
            if ratio == before:
                break
        return ratio

    def reduced(self, ratio: Ratio) -> Ratio:
        """The ratio with the square of each root replaced by its radicand."""
        if not self.has_roots(ratio):
            return ratio
        return self._reduce_roots(ratio.above) / self._reduce_roots(ratio.below)

    def _reduce_roots(self, polynomial: Polynomial) -> Ratio:
        for atom in reversed(atoms_of(polynomial)):
            if atom in self._radicands and polynomial.degrees()[atom] > 1:
                radicand = self._radicands[atom]
                if not any(inner in self._logarithms for inner in radicand.atoms):
                    polynomial = substituted(polynomial, atom, radicand, 2).above
        return Ratio.of(polynomial)

    def _conjugate(self, polynomial: Polynomial) -> Ratio:
        """a + b s = (a^2 - b^2 s^2) / (a - b s), where the two terms nearly cancel."""
        if any(self.atoms[atom].op in LOOPS for atom in atoms_of(polynomial)):
            return Ratio.of(polynomial)
        for atom in reversed(atoms_of(polynomial)):
            rest = split(polynomial, atom)[0]
            if (
                atom in self._radicands
                and abs(self._value(polynomial)) < abs(self._value(rest)) / 2
            ):
                conjugate = 2 * rest - polynomial
                self.notes["a difference of roots is multiplied by its conjugate"] = None
                return self._reduce_roots(polynomial * conjugate) / conjugate
        return Ratio.of(polynomial)

    def _merge_logarithms(self, polynomial: Polynomial) -> Ratio:
        """Logarithms with the same multiplier become the logarithm of one quotient."""
        waiting = [atom for atom in atoms_of(polynomial) if atom in self._logarithms]
        if not waiting:
            return Ratio.of(polynomial)
        rest = polynomial
        weights: dict[str, tuple[Polynomial, dict[int, Fraction]]] = {}
        for atom in waiting:
            rest, multiplier = split(rest, atom)
            if any(inner in self._logarithms for inner in atoms_of(multiplier)):
                return self._evaluate_each(polynomial, waiting)
            for monomial, coefficient in monomials(multiplier):
                weights.setdefault(str(monomial), (monomial, {}))[1][atom] = coefficient
        groups: dict[tuple[tuple[int, int], ...], Ratio] = {}
        for monomial, coefficients in weights.values():
            for powers, scale in _whole_powers(coefficients):
                groups[powers] = groups.get(powers, Ratio.of(0)) + Ratio.of(monomial) * scale
        if len(groups) > len(waiting) + 1:
            return self._evaluate_each(polynomial, waiting)
        result = Ratio.of(rest)
        for powers, multiplier in groups.items():
            argument = reduce(Ratio.__mul__, (self._logarithms[atom] ** k for atom, k in powers))
            result += multiplier * self._logarithm(argument)
        return result

    def _evaluate_each(self, polynomial: Polynomial, waiting: list[int]) -> Ratio:
        result = Ratio.of(polynomial)
        for atom in waiting:
            value = self._logarithm(self._logarithms[atom])
            result = substituted(result.above, atom, value) / result.below
        return result

    def _logarithm(self, argument: Ratio) -> Ratio:
        argument = self.settle(argument)
        if argument.constant is not None:
            return self.call("log", argument)
        excess = self.settle(argument - 1)
        small = self.is_small("log", excess)
        if small and self.order > 1:
            return excess * self.series("log", excess, self.order - 2)
        one_sided = len({c > 0 for _, c in monomials(excess.above)}) == 1
        if not (small or (self.uniform and one_sided)):
            return self.call("log", argument)
        # Of log(b) and -log(1/b), the one whose excess is positive is accurate however large.
        if self.value(excess) > 0 or (
            not self.uniform and len(excess.below) <= len(argument.above)
        ):
            return self.call("log1p", excess)
        return -self.call("log1p", Ratio.of(1) / argument - 1)

    def as_powers(self, exponent: Ratio) -> tuple[list[Node], Ratio]:
        """Each c log(b) in a settled exponent as b^c, and the rest. pow rounds only once."""
        powers = []
        for atom in atoms_of(exponent.above):
            multiplier = Ratio.of(split(exponent.above, atom)[1]) / exponent.below
            if self.atoms[atom].op == "log" and atom not in multiplier.atoms:
                powers.append(self.atoms[atom].args[0] ** self.node(multiplier))
                exponent -= multiplier * generator(atom)
        return powers, exponent


def _parts(content: Fraction) -> list[tuple[int, int]]:
    return [(abs(content.numerator), 1), (content.denominator, -1)]


def _primes(whole: int) -> list[tuple[int, int]]:
    if whole > 10**12:
        return [(whole, 1)]
    return [(int(prime), int(power)) for prime, power in fmpz(whole).factor()]


def _whole_powers(
    coefficients: Mapping[int, Fraction],
) -> list[tuple[tuple[tuple[int, int], ...], Fraction]]:
    """A combination of logarithms as multiples of logarithms of products of small powers."""
    values = list(coefficients.values())
    scale = Fraction(
        math.gcd(*(c.numerator for c in values)), math.lcm(*(c.denominator for c in values))
    ) * (1 if values[0] > 0 else -1)
    if max(abs(c / scale) for c in values) > _LARGEST_MERGED_POWER:
        return [(((atom, 1),), c) for atom, c in coefficients.items()]
    return [(tuple((atom, int(c / scale)) for atom, c in coefficients.items()), scale)]
