"""Verdicts are earned: a small change to the printed side of an identity gets it refuted."""

import random

import pytest
import sympy as sp

from symqueue.checking.checker import judge_each
from symqueue.commands.papers import load, paper_names
from symqueue.statements.claims import AllOf, Comparison, Family
from symqueue.statements.expressions import Named, rebuild

ONE_PPM_MORE = sp.Rational(1_000_001, 1_000_000)
SAMPLE = 8


def identities(claim):
    if isinstance(claim, AllOf):
        return [identity for part in claim.parts for identity in identities(part)]
    if isinstance(claim, Family):
        return identities(claim.member(claim.cases[-1][1]))
    finite = isinstance(claim, Comparison) and not claim.right.is_infinite
    return [claim] if finite and claim.relation == "=" else []


def variants(tree, change):
    """Each tree that `change` gives when it is applied at one node."""
    yield from change(tree)
    if not isinstance(tree, Named):
        for index, argument in enumerate(tree.args):
            for new in variants(argument, change):
                yield with_argument(tree, index, new)


def with_argument(node, index, new):
    return rebuild(node.func, [*node.args[:index], new, *node.args[index + 1 :]])


def wrong_sign(node):
    for index, term in enumerate(node.args if node.is_Add else ()):
        yield with_argument(node, index, -term)


def wrong_index(node):
    if isinstance(node, sp.Sum | sp.Product):
        index, low, high = node.limits[0]
        yield with_argument(node, 1, sp.Tuple(index, low + 1, high))


def wrong_constant(side):
    return [side * ONE_PPM_MORE if side != 0 else ONE_PPM_MORE - 1]


def mutants(statement, chance):
    """For one identity of the statement, a mutant of each kind that applies to it."""
    claim = statement.correction if statement.erratum else statement.claim
    found = identities(claim) if claim else []
    if not found:
        return []
    identity = chance.choice(found)
    side = identity.right
    kinds = {
        "sign": list(variants(side, wrong_sign)) or [-side],
        "index": list(variants(side, wrong_index)),
        "constant": wrong_constant(side),
    }
    return [
        (f"{statement.id}, {kind}", identity, chance.choice(sides))
        for kind, sides in kinds.items()
        if sides
    ]


def survivors(cases):
    def judged(pairs):
        claims = [Comparison(left, "=", side, i.assumptions, by) for left, side, i, by in pairs]
        return [verdict.outcome for verdict in judge_each(claims, seconds=600)]

    outcomes = judged((identity.left, side, identity, identity.by) for _, identity, side in cases)
    alive = [(case, got) for case, got in zip(cases, outcomes, strict=True) if got != "refuted"]
    # A checker that proved everything would excuse every mutant below.
    assert len(alive) <= len(cases) / 4, [case[0] for case, _ in alive]
    same = judged((identity.right, side, identity, ()) for (_, identity, side), _ in alive)
    print(f"{len(cases) - len(alive)} of {len(cases)} mutants refuted")
    return [
        f"{case[0]} is {got}: {case[2]}"
        for (case, got), unchanged in zip(alive, same, strict=True)
        if not (got.established and unchanged.established)
    ]


def cases_of(paper, most=None):
    (derivation,) = load(paper)
    chance = random.Random(paper)
    statements = chance.sample(derivation.statements, len(derivation.statements))
    cases = []
    for statement in statements:
        if most is None or len(cases) < most:
            cases += mutants(statement, chance)
    return cases


@pytest.mark.parametrize("paper", paper_names())
def test_a_sample_of_mutants_is_refuted(paper):
    assert survivors(cases_of(paper, SAMPLE)) == []


@pytest.mark.exhaustive
@pytest.mark.parametrize("paper", paper_names())
def test_all_mutants_are_refuted(paper):
    assert survivors(cases_of(paper)) == []
