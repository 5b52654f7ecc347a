"""Statements about the signs of ratios, joined by "and" and "or"."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Atom
from symqueue.checking.provers.forms.sign import Sign


@dataclass(frozen=True)
class Fact:
    value: Ratio
    sign: Sign


@dataclass(frozen=True)
class Every:
    parts: tuple["Formula", ...] = ()


@dataclass(frozen=True)
class Some:
    parts: tuple["Formula", ...] = ()


Formula = Fact | Every | Some


def same_sign(first: Ratio, second: Ratio) -> Formula:
    return Some(tuple(Every((Fact(first, sign), Fact(second, sign))) for sign in Sign.ANY))


def leaves(formula: Formula) -> Iterator[Fact]:
    if isinstance(formula, Fact):
        yield formula
    else:
        for part in formula.parts:
            yield from leaves(part)


def atoms_of(formula: Formula) -> set[Atom]:
    return {atom for fact in leaves(formula) for atom in fact.value.atoms}


def with_defining_atoms(atoms: set[Atom]) -> set[Atom]:
    inner = {inside for atom in atoms if atom.power for inside in atom.power[1].atoms}
    return atoms if inner <= atoms else with_defining_atoms(atoms | inner)


def tightened(fact: Fact) -> Fact:
    """The fact with the strength that integers give it: 2n > 1 says that n - 1 >= 0."""
    direction, value = fact.sign.direction, fact.value
    whole = value.is_polynomial and all(atom.integer for atom in value.atoms)
    if not whole or not direction or fact.sign is Sign.ZERO or not value.atoms:
        return fact
    varying = (value - value.offset) * direction
    unit = abs(varying.content)
    bound = -direction * value.offset / unit
    least = math.floor(bound) + 1 if fact.sign.is_strict else math.ceil(bound)
    return Fact(varying / unit - least, Sign.NONNEGATIVE)


def connected(atoms: set[Atom], conditions: list[Formula]) -> list[Formula]:
    """The conditions, and the atoms' own facts, that bear on these atoms however indirectly."""
    waiting = [(condition, atoms_of(condition)) for condition in conditions]
    found: list[Formula] = []
    seen: set[Atom] = set()
    while fresh := with_defining_atoms(atoms) - seen:
        seen |= fresh
        own = [fact for atom in sorted(fresh, key=lambda atom: atom.index) for fact in atom.facts]
        found += own + [condition for condition, inside in waiting if inside & seen]
        waiting = [(condition, inside) for condition, inside in waiting if not inside & seen]
        atoms = seen.union(*map(atoms_of, found))
    return found
