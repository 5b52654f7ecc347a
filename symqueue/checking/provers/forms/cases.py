"""Proof by cases, over the forks that a normal form meets."""

import math
from collections.abc import Callable

import sympy as sp

from symqueue.checking.provers.forms import solver
from symqueue.checking.provers.forms.conversion import field_over
from symqueue.checking.provers.forms.extent import numeric_range
from symqueue.checking.provers.forms.facts import Every, Formula, atoms_of, connected
from symqueue.checking.provers.forms.field import Field, Fork
from symqueue.checking.provers.forms.ring import Declined
from symqueue.statements.domain import Domain

MOST_CASES = 120
MOST_VALUES = 50


def in_every_case(test: Callable[[Field], bool], domain: Domain, *expressions: sp.Basic) -> int:
    """The number of cases that cover the domain and pass the test, or 0 if one does not."""
    waiting, passed = [domain], 0
    for count in range(MOST_CASES):
        if not waiting:
            return max(passed, 1)
        part = waiting.pop()
        field = None
        try:
            field = field_over(part, *expressions)
            if count and is_contradictory(field):
                continue
            if test(field):
                passed += 1
                continue
        except Declined:
            if field is None:
                return 0
        if (fork := next_fork(field)) is None:
            return 0
        waiting += [field.domain.where(case) for case in fork]
    return 0


def next_fork(field: Field) -> Fork | None:
    """The first fork not yet taken, or else the values of an integer with a short range."""
    for fork in field.forks:
        if not any(_among(case, field.domain) for case in fork):
            return fork
    for atom in field.live(sp.Symbol):
        low, high = numeric_range(field, atom) if atom.integer else (None, None)
        if low is not None and high is not None and 0 <= high - low < MOST_VALUES:
            values = range(math.ceil(low), math.floor(high) + 1)
            fork = tuple(sp.Eq(atom.expression, value, evaluate=False) for value in values)
            if not any(_among(case, field.domain) for case in fork):
                return fork
    return None


def _among(case: sp.Basic, domain: Domain) -> bool:
    return set(sp.And.make_args(case)) <= set(domain.conditions)


def all_facts(field: Field) -> list[Formula]:
    conditions = field.positivity.conditions
    return [*conditions, *connected(atoms_of(Every(tuple(conditions))), [])]


def is_contradictory(field: Field) -> bool:
    return solver.impossible(all_facts(field))
