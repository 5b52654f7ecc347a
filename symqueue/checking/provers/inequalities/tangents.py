"""Polynomial bounds on transcendental atoms, which let z3 reason about them."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

import sympy as sp

from symqueue.checking.provers.forms.facts import Fact, Formula, Some, same_sign
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Atom
from symqueue.checking.provers.forms.sign import Sign

MOST_COMPARED = 6


def analytic_facts(field: Field, atoms: set[Atom]) -> list[Formula]:
    """Tangents, Taylor polynomials and monotonicity, for these atoms and those inside them."""
    real = [
        atom
        for atom in sorted(_with_inner(atoms), key=lambda atom: atom.index)
        if atom.sign is not None
    ]
    facts = [fact for atom in real for fact in _bounds(field, atom)]
    curve = [(a.arguments[0], field.value(a)) for a in real if a.kind is sp.exp]
    curve += [
        (exponent, value)
        for exponent, value in field.exponentials
        if len(value.atoms) > 1 and set(value.atoms) <= set(real)
    ]
    facts += [fact for point in curve for fact in _exponential_bounds(*point)]
    logs = [a for a in real if a.kind is sp.log and field.shows(a.arguments[0], Sign.POSITIVE)]
    curve += [(field.value(atom), atom.arguments[0]) for atom in logs]
    for (r, u), (s, v) in combinations(curve[:MOST_COMPARED], 2):
        facts += [same_sign(r - s, u - v), same_sign(r + s, u * v - 1)]
    for first, second in combinations(real, 2):
        if first.kind == second.kind and (direction := _direction(first, second)):
            change = (field.value(first) - field.value(second)) * direction
            facts.append(same_sign(first.arguments[-1] - second.arguments[-1], change))
    return facts


def _with_inner(atoms: set[Atom]) -> set[Atom]:
    inner = {a for atom in atoms for argument in atom.arguments for a in argument.atoms}
    return atoms if inner <= atoms else _with_inner(atoms | inner)


def _direction(first: Atom, second: Atom) -> int:
    """Whether two atoms are values of one rising (1) or falling (-1) function."""
    if not all(map(Ratio.equals, first.arguments[:-1], second.arguments[:-1])):
        return 0
    if first.kind is sp.polygamma:
        return (-1) ** (first.arguments[0].whole_number or 0)
    return int(first.kind in (sp.erf, sp.atan, sp.asin, sp.LambertW, sp.lowergamma))


def _above(gap: Ratio, unless_zero: Ratio) -> list[Formula]:
    """The gap is positive, but for one point where it may be zero."""
    return [
        Fact(gap, Sign.NONNEGATIVE),
        Some((Fact(gap, Sign.POSITIVE), Fact(unless_zero, Sign.ZERO))),
    ]


def _exponential_bounds(exponent: Ratio, value: Ratio) -> Iterator[Formula]:
    for r, g in ((exponent, value), (-exponent, 1 / value)):
        yield from _above(g - 1 - r, r)
        if r.size <= 3:
            yield Fact(g - 1 - r - r**2 / 2 - r**3 / 6, Sign.NONNEGATIVE)


def _bounds(field: Field, atom: Atom) -> Iterator[Formula]:
    if not atom.arguments:
        return
    value, x = field.value(atom), atom.arguments[-1]
    if atom.kind is sp.log and field.shows(x, Sign.POSITIVE):
        yield from _above(x - 1 - value, x - 1)
        yield from _above(value - 1 + 1 / x, x - 1)
    elif atom.kind in (sp.sin, sp.atan):
        yield same_sign(x, x - value)
        yield same_sign(x, x + value)
    elif atom.kind is sp.cos:
        yield from _above(value - 1 + x**2 / 2, x)
    elif atom.kind is sp.polygamma and (order := atom.arguments[0].whole_number):
        # Successive sums of the asymptotic series lie on either side of the function.
        first = math.factorial(order - 1) / x**order + Fraction(math.factorial(order), 2) / x ** (
            order + 1
        )
        second = first + Fraction(math.factorial(order + 1), 12) / x ** (order + 2)
        third = second - Fraction(math.factorial(order + 3), 720) / x ** (order + 4)
        size = value * (-1) ** (order + 1)
        yield from (Fact(gap, Sign.POSITIVE) for gap in (size - first, second - size, size - third))
