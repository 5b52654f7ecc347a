"""The verdict on one identity, inequality, rounding or asymptotic claim."""

from sympy.core.function import AppliedUndef

from symqueue.checking import provers
from symqueue.checking.instances import proved_orders, tie_is_exact
from symqueue.checking.numeric import Status, compiled
from symqueue.checking.search import stages, wording
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.points import Sample, sample_of
from symqueue.checking.search.preparation import domain_of, hunt_for
from symqueue.checking.search.simplest import simplify
from symqueue.checking.search.space import space_of
from symqueue.checking.search.trial import Finding
from symqueue.checking.unknown_functions import judge_with_unknowns
from symqueue.errors import InputError, LimitError
from symqueue.statements.claims import SimpleClaim
from symqueue.statements.domain import Domain
from symqueue.statements.verdicts import Outcome, Proof, Verdict

_FEWEST_POINTS = 2


def judge_simple(claim: SimpleClaim) -> Verdict:
    """Glance for a counterexample, then try to prove, then search hard."""
    if any(part.has(AppliedUndef) for part in (claim.left, claim.right, *claim.assumptions)):
        return judge_with_unknowns(claim)
    domain = domain_of(claim)
    inside = _points_inside(domain)
    if inside is None:
        return _undecided("no values were found that satisfy the assumptions")
    hunt = hunt_for(claim, domain)
    stages.glance(hunt, _admitted(hunt, inside))
    _refuse_if_too_large(hunt)
    if hunt.counterexample is None and (verdict := _by_cases(hunt)):
        return verdict
    if hunt.counterexample is not None:
        return _refuted(hunt)
    gap = stages.region_without_value(hunt)
    proof = provers.prove(claim, domain)
    if proof is not None and _agrees(hunt) and gap is None:
        return _proved(hunt, proof)
    if proof is None:
        suspects = [sample_of(point) for point in provers.suspects(claim, domain)]
        stages.examine(hunt, _admitted(hunt, suspects))
    stages.search(hunt)
    return _unrefuted(hunt, domain, proof) if hunt.counterexample is None else _refuted(hunt)


def _points_inside(domain: Domain) -> list[Sample] | None:
    """Points for a domain too narrow for sampling to hit, or None if there seem to be none."""
    if space_of(domain).simple:
        return []
    if (point := provers.feasible_point(domain)) is not None:
        return [sample_of(point)]
    constants = [condition for condition in domain.conditions if not condition.free_symbols]
    if any(compiled(c).holds({}) is False for c in constants) or provers.is_empty(domain):
        raise InputError("the assumptions contradict each other: no values satisfy them all")
    return [] if space_of(domain).wide else None


def _admitted(hunt: Hunt, samples: list[Sample]) -> list[Sample]:
    complete = (sample for sample in samples if sample.keys() >= set(hunt.space.symbols))
    return [whole for whole in map(hunt.space.admit, complete) if whole is not None]


def _refuse_if_too_large(hunt: Hunt) -> None:
    """No proof of such a claim could be confirmed, and a prover would try to compute it."""
    excesses = [
        [side.reason for side in (seen.left, seen.right) if side.status is Status.TOO_LARGE]
        for seen in hunt.seen
    ]
    if excesses and all(excesses):
        raise LimitError(excesses[0][0])


def _by_cases(hunt: Hunt) -> Verdict | None:
    """A proof for a domain of few points, if arithmetic with rigorous bounds settles each."""
    cases = hunt.space.every_case()
    if not cases or not all(seen.certain for seen in hunt.seen):
        return None
    stages.examine(hunt, cases)
    seen = hunt.seen
    if hunt.counterexample is not None or len(seen) < len(cases):
        return None
    if not all(o.certain and o.finding is Finding.HOLDS and not hunt.trial.strays(o) for o in seen):
        return None
    exact = all(o.left.exact and o.right.exact for o in seen)
    method = "exact arithmetic" if exact else "interval arithmetic"
    if hunt.space.symbols:
        return Verdict(Outcome.PROVED, f"{method} in each of the {len(cases)} cases")
    return Verdict(Outcome.PROVED, method, evidence=(f"the left side is {seen[0].left.text(20)}",))


def _agrees(hunt: Hunt) -> bool:
    return bool(hunt.having(Finding.HOLDS)) and not (hunt.doubts or hunt.having(Finding.FAILS))


def _proved(hunt: Hunt, proof: Proof) -> Verdict:
    check = f"numeric evaluation agrees: {wording.coverage(hunt.having(Finding.HOLDS))}"
    scope = wording.exceptions(hunt)
    return Verdict(Outcome.PROVED, proof.method, scope, evidence=(*proof.steps, check))


def _refuted(hunt: Hunt) -> Verdict:
    simplify(hunt)
    assert hunt.counterexample is not None
    found = wording.counterexample(hunt, hunt.counterexample)
    return Verdict(Outcome.REFUTED, wording.method(hunt.counterexample), counterexample=found)


def _unrefuted(hunt: Hunt, domain: Domain, proof: Proof | None) -> Verdict:
    """The verdict after a hard search, or a refutation if a strict relation turns out tied."""
    ties = stages.stubborn_ties(hunt) if proof is None else []
    for tie in ties:
        if tie_is_exact(hunt.trial.sides, tie.sample):
            found = wording.counterexample(hunt, tie)
            return Verdict(Outcome.REFUTED, "the sides are proved equal", counterexample=found)
    if hunt.counterexample is not None:
        return _refuted(hunt)
    if ties:
        place = wording.place(ties[0])
        return _undecided(f"the sides agree to {int(ties[0].digits)} digits{place}")
    holding, gap = hunt.having(Finding.HOLDS), stages.region_without_value(hunt)
    if hunt.doubts:
        return _undecided(
            f"it may fail{wording.place(hunt.doubts[0])}, but that cannot be confirmed"
        )
    if gap is not None and (gap.finding is Finding.UNDEFINED or not holding):
        trouble = "is not real" if gap.not_real else f"is undefined ({gap.reason})"
        advice = ": an assumption may be missing" if gap.sample else ""
        return _undecided(f"a side {trouble}{wording.place(gap)}{advice}")
    if proof is not None and holding and gap is None:
        return _proved(hunt, proof)
    if len(holding) < min(_FEWEST_POINTS, len(hunt.seen)) or not holding:
        blocked = next((o for o in hunt.seen if o.finding is not Finding.HOLDS), None)
        start = "a proof was found, but it cannot be checked numerically: " if proof else ""
        return _undecided(start + (blocked.reason if blocked else "no point could be tried"))
    digits = [seen.digits for seen in holding]
    if max(digits) < hunt.trial.finest_constant:
        return _undecided("the sides cannot be computed to as many digits as the claim has")
    notes = [wording.coverage(holding), wording.exceptions(hunt)]
    if gap is not None:
        notes.append(f"a side is not real{wording.place(gap)}, where principal values agree")
    elif proof is None:
        notes.insert(0, proved_orders(hunt.trial.claim, domain))
    return Verdict(Outcome.SUPPORTED, "numeric search", "; ".join(filter(None, notes)))


def _undecided(reason: str) -> Verdict:
    return Verdict(Outcome.UNDECIDED, reason=reason)
