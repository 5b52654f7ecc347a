"""The words that a derivation file is written in."""

from symqueue.statements.claims import Claim
from symqueue.statements.expressions import InverseLaplace, LineIntegral, Named, RootBetween
from symqueue.words.paper import Paper, Step
from symqueue.words.phrases import (
    all_of,
    asymptotic,
    equal,
    for_each,
    holds,
    rounds_to,
)

__all__ = [
    "Claim",
    "InverseLaplace",
    "LineIntegral",
    "Named",
    "Paper",
    "RootBetween",
    "Step",
    "all_of",
    "asymptotic",
    "equal",
    "for_each",
    "holds",
    "rounds_to",
]
