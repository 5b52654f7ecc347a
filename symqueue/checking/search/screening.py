"""A cheap numeric test of a candidate claim. It makes no verdict."""

from collections.abc import Iterable

from symqueue.checking.search.points import sample_of
from symqueue.checking.search.preparation import domain_of, hunt_for
from symqueue.checking.search.trial import Finding
from symqueue.statements.claims import AllOf, Claim, Family
from symqueue.statements.domain import Point

_WORK = 400_000


def plausible(claim: Claim, first: Iterable[Point] = ()) -> bool | None:
    """False if the claim fails at one of a few points, True if it holds, None if that is unclear.

    The points in `first` are tried first, where they lie in the domain: a known counterexample
    dismisses most wrong repairs at once.
    """
    if isinstance(claim, Family):
        return plausible(AllOf(tuple(claim.member(case) for _, case in claim.cases)), first)
    if isinstance(claim, AllOf):
        known = list(first)
        answers = [plausible(part, known) for part in claim.parts]
        return False if False in answers else None if None in answers else True
    hunt = hunt_for(claim, domain_of(claim))
    space, verdict = hunt.space, None
    given = [space.admit(sample_of(p)) for p in first if p.keys() >= set(space.symbols)]
    work = _WORK
    for sample in [*(s for s in given if s is not None), *space.generic[:3], *space.simple[:8]]:
        seen = hunt.trial.at(sample, _WORK)
        if seen.finding is Finding.FAILS:
            return False
        verdict = verdict or seen.finding is Finding.HOLDS or None
        if (work := work - seen.work) < 0:
            break
    return verdict
