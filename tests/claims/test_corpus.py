import random
from collections import Counter
from dataclasses import replace

import pytest
import sympy as sp
from support.claim_corpus import cases

from symqueue.checking.checker import judge
from symqueue.checking.provers import prove
from symqueue.checking.search.preparation import domain_of
from symqueue.statements.claims import Comparison
from symqueue.statements.verdicts import Outcome

CASES = list(cases())
SAMPLE = random.Random(0).sample(CASES, 40)


def identities(among):
    claims = ((case, case.read()) for case in among if case.truth)
    return [(case, c) for case, c in claims if isinstance(c, Comparison) and c.relation == "="]


def assert_no_tiny_term_is_proved(among):
    """The provers are asked directly: the search would refute most of these first."""
    chance = random.Random(1)
    for case, claim in identities(among):
        symbols = sorted(claim.right.free_symbols, key=str)
        shape = 1 + chance.choice(symbols) ** 2 if symbols else 1
        tiny = chance.choice((1, -1)) * shape / sp.Integer(10) ** chance.randint(20, 300)
        spoiled = replace(claim, right=sp.Add(claim.right, tiny, evaluate=False))
        assert prove(spoiled, domain_of(spoiled)) is None, case.place


@pytest.mark.parametrize("case", SAMPLE, ids=lambda case: case.place)
def test_a_sample_is_judged_rightly(case):
    outcome = judge(case.read()).outcome
    assert outcome.established if case.truth else outcome is Outcome.REFUTED


def test_an_identity_plus_a_tiny_term_is_never_proved():
    assert_no_tiny_term_is_proved(SAMPLE)


@pytest.mark.exhaustive
def test_the_whole_corpus_is_judged_rightly():
    outcomes = {case: judge(case.read()).outcome for case in CASES}
    missed = [
        (case.place, outcome)
        for case, outcome in outcomes.items()
        if not (outcome.established if case.truth else outcome is Outcome.REFUTED)
    ]
    assert not missed
    counts = Counter(outcomes.values())
    assert counts[Outcome.PROVED] >= 0.9 * (counts[Outcome.PROVED] + counts[Outcome.SUPPORTED])


@pytest.mark.exhaustive
def test_no_identity_of_the_corpus_is_proved_with_a_tiny_term():
    assert_no_tiny_term_is_proved(CASES)


@pytest.mark.exhaustive
def test_no_false_claim_of_the_corpus_has_a_proof():
    claims = ((case, case.read()) for case in CASES if not case.truth)
    proved = [
        case.place for case, c in claims if isinstance(c, Comparison) and prove(c, domain_of(c))
    ]
    assert not proved
