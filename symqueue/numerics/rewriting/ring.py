"""Exact rational functions of atoms. An atom is any node that is not plain arithmetic."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from symqueue.numerics.graph import ONE, ZERO, Node, number, product
from symqueue.numerics.rewriting.local_rules import whole_power

Polynomial = Any

_MOST_ATOMS = 32
_MOST_TERMS = 250
_HIGHEST_DEGREE = 60
LARGEST_EXPANDED_POWER = 24
_CONTEXT = fmpq_mpoly_ctx.get(("g", _MOST_ATOMS), "lex")
_GENERATORS = _CONTEXT.gens()
_UNIT = _CONTEXT.constant(1)


class Declined(Exception):
    """A rewrite does not apply, or would grow too large."""


def fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


@dataclass(frozen=True, eq=True)
class Ratio:
    """A quotient of polynomials in lowest terms."""

    above: Polynomial
    below: Polynomial

    @classmethod
    def of(cls, value: "Ratio | Polynomial | Fraction | int") -> "Ratio":
        if isinstance(value, Ratio):
            return value
        if isinstance(value, Fraction | int):
            value = _CONTEXT.constant(fmpq(value.numerator, value.denominator))
        return cls(value, _UNIT)

    @classmethod
    def _lowest(cls, above: Polynomial, below: Polynomial) -> "Ratio":
        large = any(
            len(p) > _MOST_TERMS or p.total_degree() > _HIGHEST_DEGREE for p in (above, below)
        )
        if large or below.is_zero():
            raise Declined
        common = above.gcd(below)
        common *= below.leading_coefficient() / common.leading_coefficient()
        return cls(above / common, below / common)

    def __add__(self, other: Any) -> "Ratio":
        other = Ratio.of(other)
        common = self.below.gcd(other.below)
        mine, theirs = self.below / common, other.below / common
        return self._lowest(self.above * theirs + other.above * mine, mine * other.below)

    def __mul__(self, other: Any) -> "Ratio":
        other = Ratio.of(other)
        return self._lowest(self.above * other.above, self.below * other.below)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Ratio":
        return Ratio(-self.above, self.below)

    def __sub__(self, other: Any) -> "Ratio":
        return self + -Ratio.of(other)

    def __truediv__(self, other: Any) -> "Ratio":
        other = Ratio.of(other)
        return self._lowest(self.above * other.below, self.below * other.above)

    def __pow__(self, exponent: int) -> "Ratio":
        return reduce(
            Ratio.__mul__ if exponent > 0 else Ratio.__truediv__,
            [self] * abs(exponent),
            Ratio.of(1),
        )

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    @property
    def constant(self) -> Fraction | None:
        if self.above.is_constant() and self.below.is_one():
            return fraction(self.above.leading_coefficient())
        return None

    @property
    def constant_term(self) -> Fraction:
        """The number that a polynomial adds to its other terms; zero for a true quotient."""
        return fraction(self.above[(0,) * _MOST_ATOMS]) if self.below.is_one() else Fraction(0)

    @property
    def atoms(self) -> list[int]:
        return sorted({*atoms_of(self.above), *atoms_of(self.below)})

    def factors(self) -> tuple[Fraction, list[tuple[Polynomial, int]]]:
        """A number, and irreducible polynomials with their exponents."""
        (top, above), (bottom, below) = (_factored(_Key(p)) for p in (self.above, self.below))
        return top / bottom, [*above, *((p, -k) for p, k in below)]

    def map_factors(self, rule: Callable[[Polynomial], "Ratio"]) -> "Ratio":
        content, factors = self.factors()
        return reduce(Ratio.__mul__, (rule(p) ** k for p, k in factors), Ratio.of(content))


class _Key(str):
    """A polynomial as a key of a cache."""

    polynomial: Polynomial

    def __new__(cls, polynomial: Polynomial) -> "_Key":
        key = super().__new__(cls, str(polynomial))
        key.polynomial = polynomial
        return key


@lru_cache(maxsize=20_000)
def _factored(key: _Key) -> tuple[Fraction, list[tuple[Polynomial, int]]]:
    content, factors = key.polynomial.factor()
    ordered = sorted(factors, key=lambda pair: (len(pair[0]), str(pair[0])))
    return fraction(content), [(p, int(k)) for p, k in ordered]


def generator(atom: int) -> Ratio:
    return Ratio.of(_GENERATORS[atom])


def atoms_of(polynomial: Polynomial) -> list[int]:
    return (
        [atom for atom, degree in enumerate(polynomial.degrees()) if degree] if polynomial else []
    )


def sole_atom(polynomial: Polynomial) -> int | None:
    """The atom that the polynomial is, if it is nothing more."""
    atoms = atoms_of(polynomial)
    return atoms[0] if atoms and polynomial == _GENERATORS[atoms[0]] else None


def split(polynomial: Polynomial, atom: int) -> tuple[Polynomial, Polynomial]:
    """a and b, where the polynomial is a + atom * b and a is free of the atom."""
    rest = polynomial.subs({atom: 0})
    return rest, (polynomial - rest) / _GENERATORS[atom]


def substituted(polynomial: Polynomial, atom: int, value: Ratio, power: int = 1) -> Ratio:
    """The polynomial with the value in place of this power of the atom."""
    result, degree = Ratio.of(0), 0
    while not polynomial.is_zero():
        coefficient, polynomial = split(polynomial, atom)
        if not coefficient.is_zero():
            result += value ** (degree // power) * generator(atom) ** (degree % power) * coefficient
        degree += 1
    return result


def monomials(polynomial: Polynomial) -> Iterator[tuple[Polynomial, Fraction]]:
    for exponents, coefficient in polynomial.terms():
        yield _CONTEXT.term(exp_vec=exponents), fraction(coefficient)


class Ring:
    """Numbers the atoms, and turns nodes into ratios and back."""

    def __init__(self) -> None:
        self.atoms: list[Node] = []
        self._ratios: dict[Node, Ratio] = {}
        self._written: dict[str, Node] = {}

    def atom(self, node: Node) -> Ratio:
        if node not in self.atoms:
            if len(self.atoms) == _MOST_ATOMS:
                raise Declined
            self.atoms.append(node)
        return generator(self.atoms.index(node))

    def ratio(self, node: Node) -> Ratio:
        if node not in self._ratios:
            self._ratios[node] = self._ratio(node)
        return self._ratios[node]

    def _ratio(self, node: Node) -> Ratio:
        match node.op, node.args:
            case "number", _:
                return Ratio.of(node.data)
            case "named", (inner,):
                return self.ratio(inner)
            case "neg", (inner,):
                return -self.ratio(inner)
            case "add", (a, b):
                return self.ratio(a) + self.ratio(b)
            case "sub", (a, b):
                return self.ratio(a) - self.ratio(b)
            case "mul", (a, b):
                return self.ratio(a) * self.ratio(b)
            case "div", (a, b):
                return self.ratio(a) / self.ratio(b)
            case "power", (base, exponent) if is_small_whole(exponent):
                return self.ratio(base) ** int(exponent.data)
        return self.atom(node)

    def node(self, ratio: Ratio) -> Node:
        """The ratio in factors, each by Horner's rule."""
        if not ratio:
            return ZERO
        content, factors = ratio.factors()
        above: list[Node] = []
        below: list[Node] = []
        roots = {True: ONE, False: ONE}
        for polynomial, exponent in factors:
            if (text := str(polynomial)) not in self._written:
                self._written[text] = self._horner(polynomial)
            node = self._written[text]
            if node.op == "sqrt" and abs(exponent) == 1:
                roots[exponent > 0] *= node.args[0]
            else:
                (above if exponent > 0 else below).append(whole_power(node, abs(exponent)))
        if roots[True] is not ONE:
            above.append(Node("sqrt", roots[True] / roots[False]))
        elif roots[False] is not ONE:
            below.append(Node("sqrt", roots[False]))
        if content.denominator < 1000 and below:
            above.insert(0, number(content.numerator))
            below.insert(0, number(content.denominator))
        elif abs(content.numerator) == 1:
            return (
                product([number(content.numerator), *above]) / content.denominator / product(below)
            )
        else:
            above.insert(0, number(content))
        return product(above) / product(below)

    def _horner(self, polynomial: Polynomial) -> Node:
        if (atom := sole_atom(polynomial)) is not None:
            return self.atoms[atom]

        def priority(atom: int) -> tuple[bool, int, int]:
            # Collecting the functions first leaves coefficients that often factor.
            uses = len(polynomial) - len(polynomial.subs({atom: 0}))
            return self.atoms[atom].op not in ("real", "integer", "sub"), uses, -atom

        atom = max(atoms_of(polynomial), key=priority)
        rest, coefficient = split(polynomial, atom)
        return self.node(Ratio.of(rest)) + self.node(generator(atom) * coefficient)


def is_small_whole(node: Node) -> bool:
    return node.op == "number" and node.integer and abs(node.data) <= LARGEST_EXPANDED_POWER
