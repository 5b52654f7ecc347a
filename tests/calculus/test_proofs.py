"""Textbook identities are proved, and claims that fail somewhere in their domain are not.

The provers are asked alone here, without the numeric check that guards them in the product.
"""

from pathlib import Path

import pytest

from symqueue.checking.provers.calculus import prove_with_calculus
from symqueue.checking.search import plausible
from symqueue.checking.search.preparation import domain_of
from symqueue.reading.formulas import read_claim

LINES = [
    pytest.param(line, id=f"{path.stem}:{number}")
    for path in sorted(Path(__file__).with_name("claims").glob("*.txt"))
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines()[1:], 2)
]


def read(line):
    text, _, given = line.split(maxsplit=1)[1].partition(" given ")
    return read_claim(text, given.split("; ") if given else ())


@pytest.mark.parametrize("line", LINES)
def test_exactly_the_true_claims_are_proved(line):
    claim = read(line)
    assert (prove_with_calculus(claim, domain_of(claim)) is not None) == line.startswith("true")


@pytest.mark.exhaustive
@pytest.mark.parametrize("line", [p for p in LINES if p.values[0].startswith("true")])
def test_the_true_claims_survive_numeric_evaluation(line):
    assert plausible(read(line)) is not False
