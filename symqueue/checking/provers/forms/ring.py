"""The atoms of a normal form, and the polynomial relations between them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import flint
import sympy as sp

from symqueue.checking.provers.forms.sign import Sign

if TYPE_CHECKING:
    from symqueue.checking.provers.forms.facts import Formula
    from symqueue.checking.provers.forms.ratios import Ratio

Polynomial = Any

MOST_ATOMS = 512
MOST_TERM_PRODUCTS = 30_000_000

# Kinds of atom that are not SymPy functions: a root of an equation, (-1)^n, and exp(2 pi i/n).
ROOT, PARITY, UNITY = "root", "parity", "root of unity"
# The kinds that their polynomial facts describe completely.
ALGEBRAIC = (sp.Symbol, sp.Pow, sp.Abs, sp.floor, ROOT, PARITY)


class Declined(Exception):
    """The expression is undefined, too large, or of a kind that has no normal form."""


@dataclass(eq=False)
class Atom:
    """`kind(*arguments)`. The sign is None unless the value is known to be real.

    `power` is a degree and the value of that power of the atom, where there is such a relation.
    """

    index: int
    expression: sp.Expr
    kind: Any
    arguments: tuple["Ratio", ...]
    sign: Sign | None
    integer: bool = False
    power: tuple[int, "Ratio"] | None = None
    facts: list["Formula"] = field(default_factory=list)

    @cached_property
    def symbols(self) -> set[sp.Symbol]:
        return self.expression.free_symbols


class Ring:
    """Polynomials in a growing list of atoms.

    `epoch` changes when older polynomials need renewing. `work` counts the arithmetic done.
    """

    def __init__(self) -> None:
        self.atoms: list[Atom] = []
        self.relations: dict[Atom, tuple[int, Ratio]] = {}
        self.context = flint.fmpq_mpoly_ctx.get(("x", 8))
        self.epoch = 0
        self.work = 0

    def add(self, atom: Atom) -> None:
        if len(self.atoms) == MOST_ATOMS:
            raise Declined("too many atoms")
        self.atoms.append(atom)
        if len(self.atoms) > self.context.nvars():
            self.context = flint.fmpq_mpoly_ctx.get(("x", 2 * self.context.nvars()))
            self.epoch += 1

    def relate(self, atom: Atom, degree: int, value: "Ratio") -> None:
        """From now on, replace this power of the atom by the value."""
        self.relations[atom] = atom.power = (degree, value)
        self.epoch += 1

    def live(self, kind: Any) -> list[Atom]:
        """The atoms of a kind, without those that a relation has replaced altogether."""
        replaced = {atom for atom, (degree, _) in self.relations.items() if degree == 1}
        return [atom for atom in self.atoms if atom.kind == kind and atom not in replaced]

    def lifted(self, polynomial: Polynomial) -> Polynomial:
        same = polynomial.context() is self.context
        return polynomial if same else polynomial.project_to_context(self.context)

    def reduced(self, top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial]:
        """The quotient in lowest terms, with the relations applied and a monic denominator."""
        self.work += 1 + len(top) // 16
        while self.relations and (atom := self._reducible(top, bottom)):
            degree, value = self.relations[atom]
            power = self.context.gen(atom.index) ** degree
            above, below = map(self.lifted, value.stored)
            top, top_order = replace_power(top, power, above, below)
            bottom, bottom_order = replace_power(bottom, power, above, below)
            if top_order > bottom_order:
                bottom = multiply(bottom, below ** (top_order - bottom_order))
            else:
                top = multiply(top, below ** (bottom_order - top_order))
        if bottom.is_zero():
            raise Declined("division by zero")
        if not bottom.is_constant():
            common = top.gcd(bottom)
            top, bottom = top / common, bottom / common
        lead = bottom.leading_coefficient()
        return (top, bottom) if lead == 1 else (top / lead, bottom / lead)

    def _reducible(self, top: Polynomial, bottom: Polynomial) -> Atom | None:
        above, below = top.degrees(), bottom.degrees()
        for atom, (degree, _) in reversed(self.relations.items()):
            if above[atom.index] >= degree or below[atom.index] >= degree:
                return atom
        return None


def multiply(first: Polynomial, second: Polynomial) -> Polynomial:
    if len(first) * len(second) > MOST_TERM_PRODUCTS:
        raise Declined("too many terms")
    return first * second


def digits(polynomial: Polynomial, power: Polynomial) -> list[Polynomial]:
    """The coefficients of the polynomial in powers of a monomial, lowest first."""
    found = []
    while not polynomial.is_zero():
        polynomial, digit = divmod(polynomial, power)
        found.append(digit)
    return found or [polynomial]


def replace_power(
    polynomial: Polynomial, power: Polynomial, above: Polynomial, below: Polynomial
) -> tuple[Polynomial, int]:
    """P and k such that P/below^k is the polynomial with above/below for the monomial."""
    *lower, result = digits(polynomial, power)
    scale = below
    for digit in reversed(lower):
        result = multiply(result, above) + multiply(digit, scale)
        scale = multiply(scale, below)
    return result, len(lower)
