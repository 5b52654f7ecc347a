"""Arithmetic on quotients of polynomials in atoms."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import wraps
from typing import Any, TypeVar

import flint
import sympy as sp

from symqueue.checking.provers.forms.ring import Atom, Declined, Polynomial, Ring, digits, multiply

MOST_POWER_BITS = 400_000_000
MOST_DEGREE = 100_000
MOST_DEGREE_TO_FACTOR = 150
MOST_TERMS_TO_FACTOR = 20_000

Number = int | Fraction
Result = TypeVar("Result")


def _remembered(method: Callable[["Ratio"], Result]) -> Callable[["Ratio"], Result]:
    """The method's result is kept until the ratio changes. Callers must not alter it."""

    @wraps(method)
    def remembering(ratio: "Ratio") -> Result:
        ratio.renew()
        if method not in ratio.memory:
            ratio.memory[method] = method(ratio)
        return ratio.memory[method]

    return remembering


class Ratio:
    """A quotient in lowest terms. It follows its ring as that gains atoms and relations."""

    __slots__ = ("_epoch", "memory", "ring", "stored")

    def __init__(self, ring: Ring, top: Polynomial, bottom: Polynomial | None = None) -> None:
        self.ring, self._epoch = ring, ring.epoch
        self.memory: dict[Any, Any] = {}
        self.stored = ring.reduced(top, ring.context.constant(1) if bottom is None else bottom)

    @classmethod
    def number(cls, ring: Ring, value: Number) -> "Ratio":
        return cls(ring, ring.context.constant(flint.fmpq(value.numerator, value.denominator)))

    @classmethod
    def of(cls, ring: Ring, atom: Atom) -> "Ratio":
        return cls(ring, ring.context.gen(atom.index))

    def renew(self) -> None:
        if self._epoch != self.ring.epoch:
            self.stored = self.ring.reduced(*map(self.ring.lifted, self.stored))
            self._epoch, self.memory = self.ring.epoch, {}

    @property
    def parts(self) -> tuple[Polynomial, Polynomial]:
        self.renew()
        return self.stored

    def _parts_of(self, other: "Ratio | Number") -> tuple[Polynomial, Polynomial]:
        return (other if isinstance(other, Ratio) else Ratio.number(self.ring, other)).parts

    def __add__(self, other: "Ratio | Number") -> "Ratio":
        (a, b), (c, d) = self.parts, self._parts_of(other)
        if b == d:
            return Ratio(self.ring, a + c, b)
        common = b.gcd(d)
        b, rest = b / common, d / common
        return Ratio(self.ring, multiply(a, rest) + multiply(c, b), multiply(b, d))

    def __mul__(self, other: "Ratio | Number") -> "Ratio":
        (a, b), (c, d) = self.parts, self._parts_of(other)
        return Ratio(self.ring, multiply(a, c), multiply(b, d))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Ratio":
        return self * -1

    def __sub__(self, other: "Ratio | Number") -> "Ratio":
        return self + -other

    def __rsub__(self, other: Number) -> "Ratio":
        return -self + other

    def __truediv__(self, other: "Ratio | Number") -> "Ratio":
        if isinstance(other, Ratio):
            return self * other._reciprocal()
        return self * (1 / Fraction(other))

    def __rtruediv__(self, other: Number) -> "Ratio":
        return self._reciprocal() * other

    def _reciprocal(self) -> "Ratio":
        top, bottom = self.parts
        surds = self.numerator.atoms if self.ring.relations else []
        if not surds or not all(self._is_surd(atom) for atom in surds):
            return Ratio(self.ring, bottom, top)
        # Clearing i and the square roots of primes from a denominator keeps numbers canonical.
        plain, multiple = self.numerator.coefficients(surds[-1])
        conjugate = plain - multiple * Ratio.of(self.ring, surds[-1])
        return self.denominator * conjugate / (self.numerator * conjugate)

    def _is_surd(self, atom: Atom) -> bool:
        degree, square = self.ring.relations.get(atom, (0, self))
        return degree == 2 and atom.kind in (sp.Pow, sp.I) and square.constant is not None

    def __pow__(self, exponent: int) -> "Ratio":
        if exponent < 0:
            return self._reciprocal() ** -exponent
        if self.constant in (0, 1, -1) and exponent > 2:
            return self ** (2 - exponent % 2)
        for part in self.parts:
            _require_small_power(part, exponent)
        if exponent > 2 and any(atom in self.ring.relations for atom in self.atoms):
            half = self ** (exponent // 2)
            return half * half * self ** (exponent % 2)
        return Ratio(self.ring, *(part**exponent for part in self.parts))

    def equals(self, other: "Ratio | Number") -> bool:
        same = self.parts == self._parts_of(other)
        return same or (bool(self.ring.relations) and (self - other).is_zero)

    @property
    def is_zero(self) -> bool:
        return self.parts[0].is_zero()

    @property
    @_remembered
    def constant(self) -> Fraction | None:
        """The value, if it is a rational number."""
        top, bottom = self.parts
        if not (top.is_constant() and bottom.is_constant()):
            return None
        return Fraction(0) if top.is_zero() else _fraction(top.leading_coefficient())

    @property
    def whole_number(self) -> int | None:
        value = self.constant
        return value.numerator if value is not None and value.denominator == 1 else None

    @property
    def numerator(self) -> "Ratio":
        return Ratio(self.ring, self.parts[0])

    @property
    @_remembered
    def denominator(self) -> "Ratio":
        return Ratio(self.ring, self.parts[1])

    @property
    def is_polynomial(self) -> bool:
        return self.parts[1].is_one()

    @property
    def polynomial_part(self) -> "Ratio":
        top, bottom = self.parts
        return Ratio(self.ring, top // bottom)

    @property
    def offset(self) -> Fraction:
        """The constant term of the polynomial part."""
        top, bottom = self.parts
        return _fraction((top // bottom)[(0,) * self.ring.context.nvars()])

    @property
    def size(self) -> int:
        return sum(map(len, self.parts))

    @property
    @_remembered
    def atoms(self) -> list[Atom]:
        top, bottom = self.parts
        degrees = zip(self.ring.atoms, top.degrees(), bottom.degrees(), strict=False)
        return [atom for atom, above, below in degrees if above > 0 or below > 0]

    @property
    def lone_atom(self) -> Atom | None:
        """The atom that this ratio is, if it is one."""
        atoms = self.atoms
        return atoms[0] if len(atoms) == 1 and self.equals(Ratio.of(self.ring, atoms[0])) else None

    @property
    @_remembered
    def symbols(self) -> set[sp.Symbol]:
        return {symbol for atom in self.atoms for symbol in atom.symbols}

    @property
    def is_real(self) -> bool:
        return all(atom.sign is not None for atom in self.atoms)

    @property
    def is_rational_function(self) -> bool:
        return all(atom.kind is sp.Symbol for atom in self.atoms)

    @property
    def is_integer(self) -> bool:
        """Whether this is an integer polynomial in integer atoms."""
        whole = self.is_polynomial and all(c.q == 1 for c in self.parts[0].coeffs())
        return whole and all(atom.integer for atom in self.atoms)

    @property
    def content(self) -> Fraction:
        """The number, signed like the leading term, that leaves coprime integer coefficients."""
        numbers = [_fraction(c) for c in self.parts[0].coeffs()] or [Fraction(1)]
        common = math.gcd(*(c.numerator for c in numbers)) * (1 if numbers[0] > 0 else -1)
        return Fraction(common, math.lcm(*(c.denominator for c in numbers)))

    def degree(self, atom: Atom) -> int:
        """The degree of the numerator."""
        return max(int(self.parts[0].degrees()[atom.index]), 0)

    def coefficients(self, atom: Atom) -> list["Ratio"]:
        """Those of the atom's powers in the numerator, lowest first, over the denominator."""
        top, bottom = self.parts
        generator = self.ring.context.gen(atom.index)
        return [Ratio(self.ring, digit, bottom) for digit in digits(top, generator)]

    def slope(self, atom: Atom) -> "Ratio | None":
        """The coefficient of the atom, if the ratio is linear in it."""
        linear = self.degree(atom) == 1 and self.parts[1].degrees()[atom.index] <= 0
        return self.coefficients(atom)[1] if linear else None

    def partial(self, atom: Atom) -> "Ratio":
        """The derivative with the other atoms held fixed."""
        top, bottom = self.parts
        above, below = top.derivative(atom.index), bottom.derivative(atom.index)
        change = multiply(above, bottom) - multiply(top, below)
        return Ratio(self.ring, change, multiply(bottom, bottom))

    @_remembered
    def terms(self) -> list[tuple[Fraction, list[tuple[Atom, int]]]]:
        """The numerator's terms, each a coefficient and powers of atoms."""
        atoms = self.atoms
        return [
            (_fraction(coefficient), [(a, int(powers[a.index])) for a in atoms if powers[a.index]])
            for powers, coefficient in self.parts[0].terms()
        ]

    @_remembered
    def factors(self) -> tuple[Fraction, list[tuple["Ratio", int]]]:
        """A number and powers of polynomials, irreducible unless they are very large."""
        number, found = Fraction(1), []
        for part, direction in zip(self.parts, (1, -1), strict=True):
            content, pieces = _factored(part)
            number *= _fraction(content) ** direction
            found += [(Ratio(self.ring, piece), direction * int(n)) for piece, n in pieces]
        return number, found

    def mapped(self, image: Callable[[Atom], "Ratio"]) -> "Ratio":
        """The ratio with each atom replaced by its image."""
        images = {atom: image(atom) for atom in self.atoms}
        top, bottom = (
            total(self.ring, (math.prod((images[a] ** n for a, n in p), start=c) for c, p in terms))
            for terms in (self.terms(), self.denominator.terms())
        )
        return top / bottom

    @property
    @_remembered
    def expression(self) -> sp.Expr:
        self.ring.work += 2 * self.size
        top, bottom = (
            sp.Add(*(sp.Mul(sp.Rational(c), *(a.expression**n for a, n in p)) for c, p in terms))
            for terms in (self.terms(), self.denominator.terms())
        )
        return top / bottom

    def __repr__(self) -> str:
        return f"Ratio({self.expression})"


def total(ring: Ring, terms: Iterable[Any]) -> Ratio:
    return sum(terms, Ratio.number(ring, 0))


def product(ring: Ring, factors: Iterable[Any]) -> Ratio:
    return math.prod(factors, start=Ratio.number(ring, 1))


def combination(target: Ratio, basis: list[Ratio]) -> list[Fraction] | None:
    """Rational weights that make the target of an independent basis, if there are any."""
    columns = [*basis, target]
    for index in range(len(columns)):
        if not columns[index].is_polynomial:
            denominator = columns[index].denominator
            columns = [column * denominator for column in columns]
    tables = [column.parts[0].to_dict() for column in columns]
    monomials = {monomial for table in tables for monomial in table}
    rows = [[table.get(monomial, 0) for table in tables] for monomial in monomials]
    echelon, rank = flint.fmpq_mat(rows).rref()
    weights = [Fraction(0)] * len(basis)
    for row in range(rank):
        pivot = next(j for j in range(len(columns)) if echelon[row, j] != 0)
        if pivot == len(basis):
            return None
        weights[pivot] = _fraction(echelon[row, len(basis)])
    made = total(target.ring, (b * weight for b, weight in zip(basis, weights, strict=True)))
    return weights if made.equals(target) else None


def _fraction(number: Any) -> Fraction:
    return Fraction(int(number.p), int(number.q))


def _factored(polynomial: Polynomial) -> tuple[Any, list[tuple[Polynomial, int]]]:
    if polynomial.is_zero():
        return flint.fmpq(0), []
    monomial = polynomial.term_content()
    rest = polynomial / monomial
    if len(rest) > MOST_TERMS_TO_FACTOR or rest.total_degree() > MOST_DEGREE_TO_FACTOR:
        number, pieces = monomial.factor()
        return number, [*pieces, (rest, 1)]
    return polynomial.factor()


def _require_small_power(polynomial: Polynomial, exponent: int) -> None:
    if exponent <= 2 or polynomial.is_zero() or polynomial.is_one():
        return
    if exponent > MOST_POWER_BITS or exponent * polynomial.total_degree() > MOST_DEGREE:
        raise Declined("too high a power")
    dense = math.prod(exponent * int(degree) + 1 for degree in polynomial.degrees())
    terms = min(dense, math.comb(exponent + len(polynomial) - 1, len(polynomial) - 1))
    bits = max(c.height_bits() for c in polynomial.coeffs()) + len(polynomial).bit_length()
    if max(terms, 100) * max(bits * exponent, 1000) > MOST_POWER_BITS:
        raise Declined("too high a power")
