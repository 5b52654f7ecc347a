"""Points inside a domain, and points where a claim may fail. The caller confirms them."""

from contextlib import suppress
from functools import lru_cache

import sympy as sp

from symqueue.checking.provers.forms import solver
from symqueue.checking.provers.forms.cases import (
    all_facts,
    in_every_case,
    is_contradictory,
    next_fork,
)
from symqueue.checking.provers.forms.conversion import field_over
from symqueue.checking.provers.forms.facts import Fact, Formula, connected
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.forms.ring import Declined
from symqueue.checking.provers.forms.samples import samples
from symqueue.checking.provers.forms.sign import ALLOWED
from symqueue.checking.provers.inequalities.tangents import analytic_facts
from symqueue.statements.claims import Comparison, SimpleClaim
from symqueue.statements.domain import Domain, Point
from symqueue.statements.trees import difference

MOST_SUSPECT_CASES = 16


@lru_cache(maxsize=1024)
def is_empty(domain: Domain) -> bool:
    """Whether the conditions are shown to contradict each other."""
    if not domain.conditions:
        return False
    with suppress(Declined):
        if samples(field_over(domain), 1):
            return False

    def test(field: Field) -> bool:
        if is_contradictory(field):
            return True
        facts = analytic_facts(field, set(field.atoms))
        return bool(facts) and solver.impossible(all_facts(field) + facts)

    return in_every_case(test, domain) > 0


def feasible_point(domain: Domain) -> Point | None:
    """A rational point that satisfies the conditions, as far as algebra can tell."""
    with suppress(Declined):
        field = field_over(domain)
        for sample in samples(field, 1):
            return _completed(field, {s: sp.Rational(x) for s, x in sample.items()}, domain)
        return _solved(field, [], domain)
    return None


def suspects(claim: SimpleClaim, domain: Domain) -> list[Point]:
    """Points where z3 finds the claim false, one for each case that the claim falls into."""
    if not isinstance(claim, Comparison):
        return []
    gap = difference(claim.left, claim.right)
    waiting, found = [domain], []
    for _ in range(MOST_SUSPECT_CASES):
        if not waiting:
            break
        with suppress(Declined):
            field = field_over(waiting.pop(0), gap)
            failure = Fact(field(gap), ~ALLOWED[claim.relation])
            facts = [failure, *connected(set(failure.value.atoms), [])]
            if (point := _solved(field, facts, domain)) is not None:
                found.append(point)
                waiting += [field.domain.where(case) for case in next_fork(field) or ()]
    return found


def _solved(field: Field, facts: list[Formula], domain: Domain) -> Point | None:
    values = solver.solution(all_facts(field) + facts, solver.THOROUGH // 4)
    if values is None:
        return None
    free = {atom.expression: values.get(atom, sp.S.One) for atom in field.live(sp.Symbol)}
    return _completed(field, free, domain)


def _completed(field: Field, free: dict[sp.Symbol, sp.Expr], domain: Domain) -> Point | None:
    """With the symbols that equations removed."""
    point = {symbol: field(symbol).expression.xreplace(free) for symbol in domain.symbols}
    return point if all(value.is_Rational for value in point.values()) else None
